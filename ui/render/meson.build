# Apart, so that the command line and the fuzzer can read a picture's problem without OpenGL.
png_text_source = files('png-text.c')

render_sources = files(
)

render_dependencies = [
  core,
  dependency('epoxy', include_type: 'system'),
  dependency('cglm', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('pangocairo', include_type: 'system'),
]

render = declare_dependency(
  link_with: static_library('bulktrace-render', render_sources, png_text_source,
    dependencies: render_dependencies),
  dependencies: render_dependencies)
