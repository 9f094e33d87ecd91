ui_sources += files(
  'dialogs.c',
  'follow-focus.c',
  'notice.c',
  'shrink-bin.c',
)
