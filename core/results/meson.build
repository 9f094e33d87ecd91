core_sources += files(
  'contour.c',
  'field.c',
  'level.c',
  'locator.c',
  'solution.c',
  'state.c',
  'summary.c',
)

# Scenes: what is drawn of solutions and of unsolved problems.
core_sources += files(
  'preview-mesh.c',
  'preview-notes.c',
  'preview.c',
  'scene-builder.c',
  'scene-chain.c',
  'scene-patch.c',
  'scene-sampling.c',
  'scene-skin.c',
  'scene-symbols.c',
  'scene.c',
)
