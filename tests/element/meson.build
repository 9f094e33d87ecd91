core_tests += files('test-element.c')
