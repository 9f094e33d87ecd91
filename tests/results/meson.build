core_tests += files('test-results.c')
