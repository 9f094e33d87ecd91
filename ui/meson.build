subdir('render')
subdir('explorer')
