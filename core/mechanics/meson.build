core_sources += files(
  'law.c',
  'law-neo-hooke.c',
  'law-svk.c',
)
