core_sources += files(
  'compile.c',
  'encoding.c',
  'keys.c',
  'line.c',
  'parameters.c',
  'problem.c',
  'reader.c',
  'rename.c',
  'sample.c',
  'setting.c',
  'source-file.c',
  'source.c',
)
