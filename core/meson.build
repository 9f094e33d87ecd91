suitesparse = declare_dependency(
  dependencies: [cc.find_library('cholmod'), cc.find_library('umfpack')])

# Fedora has no openblas.pc. Its header has a folder of its own, and its threaded library ends in p.
openblas = dependency('openblas', include_type: 'system', required: false)
if not openblas.found()
  openblas = cc.find_library('openblasp', required: false)
  openblas = declare_dependency(
    dependencies: openblas.found() ? openblas : cc.find_library('openblas'),
    compile_args: fs.is_dir('/usr/include/openblas') ? ['-isystem', '/usr/include/openblas'] : [])
endif

# OpenBLAS comes first, since the loader looks up thousands of its symbols in this order.
core_dependencies = [
  openblas,
  dependency('gio-2.0', version: '>= 2.74', include_type: 'system'),
  dependency('zlib'),
  dependency('openmp'),
  suitesparse,
  cc.find_library('m'),
]

core_sources = []
foreach part : ['base', 'expr', 'element', 'mechanics', 'problem', 'mesh', 'linear', 'fem',
                'geometry', 'results', 'meshing', 'structure', 'scene', 'equilibrium', 'accuracy',
                'solver', 'design', 'io']
  subdir(part)
endforeach

root = include_directories('..')
core = declare_dependency(
  link_with: static_library('bulktrace-core', core_sources,
    include_directories: root, dependencies: core_dependencies),
  include_directories: root,
  dependencies: core_dependencies)
