core_sources += files(
  'across.c',
  'difference.c',
  'estimate.c',
  'numbers.c',
  'singular-corners.c',
  'singular-loads.c',
  'singular-peaks.c',
)
