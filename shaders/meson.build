# The files have no #version line: ui/render/shader.c adds that of OpenGL or OpenGL ES.
shader_resources = import('gnome').compile_resources('shader-resources', 'shaders.gresource.xml',
  c_name: 'bt_shaders')
