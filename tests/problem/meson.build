core_tests += files(
  'test-problem.c',
  'test-source.c',
)
