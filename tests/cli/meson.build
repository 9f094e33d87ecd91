# Debian's VTK and meshio belong to Debian's Python, which need not be the first on the PATH.
python = find_program('/usr/bin/python3', 'python3')

foreach name : ['commands', 'design', 'figures', 'release', 'steps', 'surfaces', 'vtk']
  test(name, python, args: [files('test-@0@.py'.format(name)), bulktrace],
    suite: 'cli', protocol: 'tap', timeout: 240)
endforeach

foreach group : ['main', 'meshes', 'paper', 'solver', 'input', 'typing', 'features', 'accuracy', 'faults', 'structures', 'numbers', 'design', 'composites', 'forms']
  test('expected-' + group, python, args: [files('test-expected.py'), bulktrace, group],
    suite: 'expected', protocol: 'tap', timeout: 240)
endforeach

test('desktop-file', find_program('desktop-file-validate', required: false, disabler: true),
  args: desktop_file, suite: 'cli')
test('appstream', find_program('appstreamcli', required: false, disabler: true),
  args: ['validate', '--no-net', metainfo_file], suite: 'cli')
