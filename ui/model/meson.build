ui_sources += files('clicker.c', 'models.c', 'player.c', 'solve-model.c', 'view-model.c')
