core_sources += files(
  'basis.c',
  'cell.c',
  'quadrature.c',
)
