trials = declare_dependency(
  link_with: static_library('trials', 'shooting.c', 'trial.c', dependencies: core),
  dependencies: [core, test_support])

executable('sweep', 'sweep.c', dependencies: trials)
