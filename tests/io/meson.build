core_tests += files(
  'test-files.c',
  'test-msh.c',
)
