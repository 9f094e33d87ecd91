core_sources += files(
  'error.c',
  'memory.c',
  'nearest.c',
)
