test_arguments = ['-DBT_TEST_PROBLEMS="@0@"'.format(meson.current_source_dir() / 'problems')]

# Each folder adds the files that are test programs of the core alone.
core_tests = []
foreach part : ['support', 'expr', 'problem', 'element', 'mesh', 'meshing', 'geometry',
                'mechanics', 'linear', 'results', 'structure', 'equilibrium', 'solver', 'io',
                'verification', 'cli', 'render', 'scene', 'gui', 'fuzz', 'bench']
  subdir(part)
endforeach

foreach source : core_tests
  name = fs.stem(source)
  program = executable(name, source, dependencies: [core, test_support], c_args: test_arguments)
  test(name, program, suite: 'core', protocol: 'tap', timeout: 240)
endforeach
