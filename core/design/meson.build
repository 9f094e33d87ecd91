core_sources += files(
  'design.c',
  'goal.c',
  'member-table.c',
  'sweep.c',
)
