explorer = declare_dependency(
  dependencies: [render, dependency('libadwaita-1', include_type: 'system')])
