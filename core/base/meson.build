core_sources += files(
  'atomic-write.c',
  'edge-map.c',
  'error.c',
  'index-map.c',
  'memory.c',
  'nearest.c',
  'number-text.c',
  'read-file.c',
)
