core_sources += files(
  'evaluate.c',
  'functions.c',
  'gradient.c',
  'graph.c',
  'lexer.c',
  'parser.c',
  'program.c',
  'scope.c',
  'split.c',
)
