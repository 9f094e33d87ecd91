ui_sources += files(
  'choices.c',
  'dialogs.c',
  'follow-focus.c',
  'notice.c',
  'shrink-bin.c',
)
