foreach name : ['scene', 'staging', 'symbols', 'tour', 'handles']
  program = executable('test-' + name, 'test-@0@.c'.format(name), render_fixture,
    dependencies: [render, test_support], c_args: test_arguments)
  test('test-' + name, program, suite: 'render', protocol: 'tap', timeout: 240)
endforeach
