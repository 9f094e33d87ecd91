core_tests += files(
  'test-accuracy.c',
  'test-factor.c',
  'test-loads.c',
  'test-newton.c',
)
