project('bulktrace', 'c',
  version: '1.0.0',
  license: 'GPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'])

fs = import('fs')
gnome = import('gnome')

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DBT_VERSION="@0@"'.format(meson.project_version()),
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  cc.get_supported_arguments(
    '-fno-math-errno', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
    '-Wformat=2', '-Wundef', '-Wfloat-conversion', '-Wpointer-arith', '-Wwrite-strings'),
  language: 'c')
# GCC clears small structures with `rep stos`, which is slow to start. Calls save 4 % of a solve.
add_project_arguments(cc.get_supported_arguments('-mstringop-strategy=libcall'), language: 'c')
# This takes an x86-64, and a C library that picks among the clones as it loads the program.
if cc.links('__attribute__((target_clones("fma", "default"))) int f(void) { return 0; }' +
    'int main(void) { return f(); }', name: 'target_clones')
  add_project_arguments('-DBT_HAVE_TARGET_CLONES', language: 'c')
endif
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('core')
subdir('assets')
subdir('shaders')
subdir('ui')
subdir('app')
if get_option('tests')
  subdir('tests')
endif
