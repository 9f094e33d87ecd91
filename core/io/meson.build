core_sources += files(
  'atomic.c',
  'read.c',
)
core_sources += files(
  'atomic.c',
  'read.c','png.c')
