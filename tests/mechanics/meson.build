core_tests += files('test-laws.c')
