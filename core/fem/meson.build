core_sources += files(
  'assembly.c',
  'fibres.c',
  'frame.c',
  'jet.c',
  'pattern.c',
  'region.c',
  'slices.c',
  'table.c',
)
