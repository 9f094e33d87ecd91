# Pictures need no GTK, so the window and the command line draw the same ones.
render_sources = []
foreach part : ['draw', 'charts', 'render', 'export']
  subdir(part)
endforeach

render_dependencies = [
  core,
  dependency('epoxy', include_type: 'system'),
  dependency('cglm', include_type: 'system').partial_dependency(compile_args: true, includes: true),
  dependency('pangocairo', include_type: 'system'),
  dependency('imagequant', include_type: 'system'),
  cc.find_library('gif', has_headers: 'gif_lib.h'),
]

render = declare_dependency(
  link_with: static_library('bulktrace-render', render_sources, shader_resources,
    dependencies: render_dependencies),
  dependencies: render_dependencies)

subdir('explorer')

ui_sources = []
foreach part : ['model', 'widgets', 'form', 'teaching', 'report', 'window']
  subdir(part)
endforeach
ui_resources = import('gnome').compile_resources('ui', 'ui.gresource.xml', c_name: 'bt_ui')

# These versions build without warnings on later ones too.
toolkit = declare_dependency(
  compile_args: ['-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
                 '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2'],
  dependencies: explorer)

markdown = [dependency('libcmark-gfm', include_type: 'system'), cc.find_library('cmark-gfm-extensions')]

ui = declare_dependency(
  link_whole: static_library('bulktrace-ui', ui_sources, ui_resources,
    c_args: '-DBT_UI="/org/bulktrace/BulkTrace/ui/"', dependencies: [toolkit, markdown]),
  dependencies: [toolkit, markdown])
