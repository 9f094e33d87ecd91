ui_sources += files('clicker.c', 'models.c', 'player.c', 'solve-model.c', 'tour-route.c',
  'view-model.c')
