trials = declare_dependency(
  link_with: static_library('trials', 'check-supports.c', 'draw-cables.c', 'draw-features.c',
    'draw-held.c', 'draw-round.c', 'draw-smooth.c', 'draw-targets.c', 'meridian.c', 'pulses.c',
    'shooting.c', 'span.c', 'statics.c', 'trial.c', dependencies: core),
  dependencies: [core, test_support])

executable('sweep', 'sweep.c', dependencies: trials)
test('test-rates', executable('test-rates', 'test-rates.c', dependencies: trials),
  suite: 'core', protocol: 'tap', timeout: 240)
test('test-sweep', executable('test-sweep', 'test-sweep.c', dependencies: trials),
  suite: 'core', protocol: 'tap', timeout: 240)
