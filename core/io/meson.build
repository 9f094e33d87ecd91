core_sources += files(
)
core_sources += files('png.c')
