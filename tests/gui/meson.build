test('test-worker',
  executable('test-worker', 'test-worker.c', 'visible-order.c', dependencies: worker,
    c_args: test_arguments),
  suite: 'threads', protocol: 'tap', timeout: 240)
# ThreadSanitizer cannot follow the threads of OpenMP or of Mesa's rasteriser.
test('test-threads',
  executable('test-threads', 'test-threads.c', 'visible-order.c',
    dependencies: [worker, ui, test_support], c_args: test_arguments),
  env: {'OMP_NUM_THREADS': '1', 'LP_NUM_THREADS': '0'},
  suite: 'threads', protocol: 'tap', timeout: 240)
test('test-document', executable('test-document', 'test-document.c', dependencies: [gui, test_support]),
  suite: 'gui', protocol: 'tap', timeout: 480)
test('test-scheduler',
  executable('test-scheduler', 'test-scheduler.c', dependencies: [gui, test_support],
    c_args: test_arguments),
  suite: 'gui', protocol: 'tap', timeout: 480)

probed_gui = executable('bulktrace-probed', 'heap-probe.c', dependencies: gui,
  objects: bulktrace_gui.extract_objects('main.c'))

# Debian's own Python has the GObject bindings.
display = find_program('with-display')
python = find_program('/usr/bin/python3')
foreach group : ['Editing', 'Seeing', 'Teaching', 'Exporting', 'Robustness', 'Release',
                 'Wayland', 'DoubleScale']
  test('window-' + group.to_lower(), display,
    args: [python.full_path(), files('test_window.py'), probed_gui, group],
    env: {'BT_SCREEN': group == 'DoubleScale' ? '2560x1440' : '1280x720',
          'BT_DISPLAY': group == 'Wayland' ? 'wayland' : 'x11'},
    suite: 'gui', timeout: 600)
endforeach
foreach group : ['Posing', 'Narrow', 'Desktop']
  test('window-' + group.to_lower(), display,
    args: [python.full_path(), files('test_posing.py'), probed_gui, group],
    suite: 'gui', timeout: 600)
endforeach
foreach group : ['Touching', 'TouchingNarrow']
  test('window-' + group.to_lower(), display,
    args: [python.full_path(), files('test_touching.py'), probed_gui, group],
    suite: 'gui', timeout: 600)
endforeach
foreach name : ['stale', 'tour', 'manual']
  test('window-' + name, display,
    args: [python.full_path(), files('test_@0@.py'.format(name)), probed_gui],
    suite: 'gui', timeout: 600)
endforeach
foreach group : ['Designing', 'Questions']
  test('window-' + group.to_lower(), display,
    args: [python.full_path(), files('test_designing.py'), probed_gui, group],
    suite: 'gui', timeout: 600)
endforeach
test('web-page', python, args: [files('test_web_page.py'), bulktrace], depends: bulktrace_gui,
  suite: 'gui', timeout: 600)
test('window-soak', display, args: [python.full_path(), files('soak.py'), probed_gui, '50'],
  suite: 'gui', timeout: 600)

# Draws the gallery's thumbnails and the manual's screenshots again.
run_target('pictures', env: {'BT_SCREEN': '1280x800'}, command: [
  display, python, files('draw_pictures.py'), bulktrace_gui,
  executable('draw-thumbnails', 'draw-thumbnails.c', dependencies: [cli, render],
    build_by_default: false)])
