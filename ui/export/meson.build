render_sources += files(
  'caption.c',
  'chain-sheet.c',
  'figure-file.c',
  'gif.c',
  'job.c',
  'movie.c',
  'mp4.c',
  'options.c',
  'page.c',
  'paths.c',
  'surface.c',
  'sweep.c',
  'vector-scene.c',
  'web-page.c',
)
render_sources += gnome.compile_resources('export-resources', 'export.gresource.xml',
  c_name: 'bt_export')
