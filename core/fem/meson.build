core_sources += files(
  'assembly.c',
  'basis-table.c',
  'fibres.c',
  'frame.c',
  'jet.c',
  'pressure-basis.c',
  'recovery.c',
  'region.c',
  'slices.c',
  'strain-projection.c',
)
