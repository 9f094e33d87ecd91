test_support_sources = files(
  'scratch.c',
  'solve.c',
)

test_support = declare_dependency(
  link_with: static_library('test-support', test_support_sources,
    dependencies: core, c_args: test_arguments))
