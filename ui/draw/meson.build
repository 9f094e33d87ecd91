render_sources += files(
  'colour.c',
  'formula.c',
  'image.c',
  'pen.c',
  'prefix.c',
  'svg-text.c',
  'ticks.c',
  'vector-file.c',
)
