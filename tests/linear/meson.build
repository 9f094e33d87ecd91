core_tests += files(
  'test-blas.c',
  'test-dense.c',
  'test-solvers.c',
)
