core_sources += files(
  'basis.c',
  'cell.c',
  'lattice.c',
  'node-order.c',
  'quadrature.c',
  'symmetric-rules.c',
)
