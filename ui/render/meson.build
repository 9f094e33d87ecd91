render_sources = files(
  'batch.c',
  'camera.c',
  'chain-sheet.c',
  'chart-draw.c',
  'chart.c',
  'colour.c',
  'export.c',
  'figure.c',
  'framing.c',
  'image.c',
  'notes.c',
  'offscreen.c',
  'overlay.c',
  'pen.c',
  'pick.c',
  'plots.c',
  'shader.c',
  'renderer.c',
  'style.c',
  'target.c',
  'ticks.c',
)

render_dependencies = [
  core,
  dependency('epoxy', include_type: 'system'),
  dependency('cglm', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('pangocairo', include_type: 'system'),
]

render = declare_dependency(
  link_with: static_library('bulktrace-render', render_sources, shader_resources,
    dependencies: render_dependencies),
  dependencies: render_dependencies)
