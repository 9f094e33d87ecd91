# `bulktrace` finds `bulktrace-gui` relative to itself, so an installed tree can be moved.
gui_install_dir = get_option('libexecdir') / 'bulktrace'
bin_to_prefix = ''
foreach folder : get_option('bindir').split('/')
  bin_to_prefix += '../'
endforeach

cli_sources = files(
  'cli/check.c',
  'cli/cli.c',
  'cli/converge.c',
  'cli/invocation.c',
  'cli/list.c',
  'cli/options.c',
  'cli/outputs.c',
  'cli/report-design.c',
  'cli/report-json.c',
  'cli/report-text.c',
  'cli/solve.c',
  'cli/terminal.c',
  'examples.c',
)

cli = declare_dependency(
  link_with: static_library('bulktrace-cli', cli_sources,
    c_args: '-DBT_GUI_FOLDER="@0@"'.format(bin_to_prefix / gui_install_dir),
    dependencies: core),
  sources: example_resources,
  dependencies: core)

bulktrace = executable('bulktrace', 'main.c', dependencies: cli, install: true)

if fs.exists('gui/meson.build')
  subdir('gui')
endif
