# Without the option the targets are only compiled, so that they keep up with the core.
foreach name : ['expr', 'problem', 'msh', 'png']
  source = 'fuzz-@0@.c'.format(name)
  if get_option('fuzz')
    executable('fuzz-' + name, source, dependencies: core, link_args: '-fsanitize=fuzzer')
  else
    static_library('fuzz-' + name, source, dependencies: core)
  endif
endforeach
