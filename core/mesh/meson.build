core_sources += files(
  'bisection.c',
  'contacts.c',
  'inheritance.c',
  'locator.c',
  'mesh.c',
  'msh/msh-complete.c',
  'msh/msh-file.c',
  'msh/msh-ridges.c',
  'msh/msh-scanner.c',
  'msh/msh.c',
  'subdivide.c',
)
