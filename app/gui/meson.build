# The worker needs no GTK, so its test runs under ThreadSanitizer.
worker = declare_dependency(
  sources: files('worker.c'), dependencies: [core, dependency('threads')])

gui_sources = files(
  'actions.c',
  'application.c',
  'autosave.c',
  'catalogue.c',
  'designer.c',
  'document.c',
  'earlier-steps.c',
  'edit-actions.c',
  'export-actions.c',
  'file-actions.c',
  'file-watch.c',
  'modes.c',
  'phi-range.c',
  'progress.c',
  'recent.c',
  'scheduler.c',
  'session.c',
)

gui = declare_dependency(
  link_whole: static_library('bulktrace-application', gui_sources, gallery_resources,
    dependencies: [toolkit, worker]),
  dependencies: [ui, cli])

bulktrace_gui = executable('bulktrace-gui', 'main.c', dependencies: gui,
  install: true, install_dir: gui_install_dir)
