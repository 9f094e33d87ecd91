render_sources += files(
  'chart-draw.c',
  'chart-layout.c',
  'chart.c',
  'design-state.c',
  'map-draw.c',
  'member-numbers.c',
  'plots.c',
  'section.c',
  'sweep-plot.c',
)
