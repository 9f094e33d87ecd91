ui_sources += files(
  'export-dialog.c',
  'export-preview.c',
  'remedies.c',
  'window.c',
)
