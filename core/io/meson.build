core_sources += files(
  'csv.c',
  'file-name.c',
  'json.c',
  'member-mesh.c',
  'surface-file.c',
  'vtu.c',
)
