render_sources = files(
  'chart.c',
)

render_dependencies = [
  core,
  dependency('epoxy', include_type: 'system'),
  dependency('cglm', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('pangocairo', include_type: 'system'),
]

render = declare_dependency(
  link_with: static_library('bulktrace-render', render_sources,
    dependencies: render_dependencies),
  dependencies: render_dependencies)
