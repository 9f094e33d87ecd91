mesh_checks = declare_dependency(
  link_with: static_library('mesh-checks', 'inspect.c', 'random-domain.c', 'random-marks.c',
    dependencies: core, c_args: test_arguments),
  dependencies: [core, test_support])

foreach name : ['test-shapes', 'test-mesher', 'test-curving', 'test-mesh-file',
                'test-interior', 'test-random-domains', 'test-refinement', 'test-chain-system']
  test(name, executable(name, name + '.c', dependencies: mesh_checks),
    suite: 'core', protocol: 'tap', timeout: 240)
endforeach

executable('survey-domains', 'survey-domains.c', dependencies: mesh_checks)
