explorer_sources = files(
  'canvas-input.c',
  'canvas-pointer.c',
  'canvas.c',
  'chart-column.c',
  'chart-view.c',
  'compositor.c',
  'display-options.c',
  'explorer.c',
  'goal-bar.c',
  'handle-layer.c',
  'level-picker.c',
  'place-menu.c',
  'result-bar.c',
  'result-text.c',
  'scene-worker.c',
  'timeline.c',
  'tour-bar.c',
  'wall-menu.c',
)

explorer_resources = import('gnome').compile_resources('explorer-resources',
  'explorer.gresource.xml', c_name: 'bt_explorer', extra_args: '--manual-register')

explorer_dependencies = [render, dependency('libadwaita-1', version: '>= 1.2', include_type: 'system')]

explorer = declare_dependency(
  link_with: static_library('bulktrace-explorer', explorer_sources, explorer_resources,
    c_args: ['-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
             '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2'],
    dependencies: explorer_dependencies),
  dependencies: explorer_dependencies)
