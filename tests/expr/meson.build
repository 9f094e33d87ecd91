core_tests += files('test-expr.c')
