example_resources = []
if fs.exists('examples/meson.build')
  subdir('examples')
endif
