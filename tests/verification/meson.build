trials = declare_dependency(
  link_with: static_library('trials', 'shooting.c', 'trial.c', dependencies: core),
  dependencies: [core, test_support])

executable('sweep', 'sweep.c', dependencies: trials)
test('test-rates', executable('test-rates', 'test-rates.c', dependencies: trials),
  suite: 'core', protocol: 'tap', timeout: 240)
