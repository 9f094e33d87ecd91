core_sources += files(
  'kinematics.c',
  'law-neo-hooke.c',
  'law-svk.c',
  'law.c',
  'membrane.c',
  'plane.c',
  'solid.c',
  'stress-point.c',
)
