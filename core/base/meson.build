core_sources += files(
  'atomic-write.c',
  'chains.c',
  'child-process.c',
  'edge-map.c',
  'error.c',
  'index-map.c',
  'memory.c',
  'near-points.c',
  'nearest.c',
  'read-file.c',
)
