ui_sources += files(
  'gallery.c',
  'help.c',
  'lesson.c',
  'manual-page.c',
  'manual.c',
)
ui_sources += gnome.compile_resources('manual-files', 'manual.gresource.xml', c_name: 'bt_manual_files',
  source_dir: meson.project_source_root() / 'docs')
