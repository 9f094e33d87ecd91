render_sources += files(
  'chart-draw.c',
  'chart-layout.c',
  'chart.c',
  'member-numbers.c',
  'plots.c',
  'section.c',
)
