core_sources += files(
  'basis.c',
  'cell.c',
  'cut-quadrature.c',
  'lattice.c',
  'node-order.c',
  'quadrature.c',
  'symmetric-rules.c',
)
