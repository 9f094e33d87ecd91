test('test-worker',
  executable('test-worker', 'test-worker.c', dependencies: worker, c_args: test_arguments),
  suite: 'threads', protocol: 'tap', timeout: 240)
test('test-document', executable('test-document', 'test-document.c', dependencies: gui),
  suite: 'gui', protocol: 'tap', timeout: 480)

run_target('thumbnails', command: [
  executable('draw-thumbnails', 'draw-thumbnails.c', dependencies: [cli, render],
    build_by_default: false),
  meson.project_source_root() / 'assets/examples/thumbnails'])
