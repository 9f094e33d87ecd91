subdir('render')
subdir('explorer')

ui_sources = files(
  'dialogs.c',
  'form/children.c',
  'form/editor.c',
  'form/form.c',
  'form/interval-slider.c',
  'form/key-group.c',
  'form/key-row.c',
  'form/parameter-slider.c',
  'form/shapes.c',
  'notice.c',
  'report/report-window.c',
  'report/report.c',
  'teaching/gallery.c',
  'teaching/help.c',
  'teaching/lesson.c',
  'window.c',
)
ui_resources = import('gnome').compile_resources('ui', 'ui.gresource.xml', c_name: 'bt_ui')

# These versions build without warnings on later ones too.
toolkit = declare_dependency(
  compile_args: ['-DGDK_VERSION_MIN_REQUIRED=GDK_VERSION_4_8',
                 '-DADW_VERSION_MIN_REQUIRED=ADW_VERSION_1_2'],
  dependencies: explorer)

ui = declare_dependency(
  link_whole: static_library('bulktrace-ui', ui_sources, ui_resources,
    c_args: '-DBT_UI="/org/bulktrace/BulkTrace/ui/"', dependencies: toolkit),
  dependencies: toolkit)
