/* Each adder gives a system what its problem asks for of one kind: terms, dead loads, constraints,
 * or nothing. A further one is a file in members/ or loads/, named in the list in pose.c. */
#pragma once

#include "core/structure/system.h"

typedef bool BtAdder(BtSystem *system, GError **error);

BtAdder bt_add_membranes, bt_add_cables, bt_add_solid, bt_add_solid_pressure;
BtAdder bt_add_pressure, bt_add_weight, bt_add_shape_loads, bt_add_tractions, bt_add_point_loads;
BtAdder bt_add_supports;

/* It needs the supports, and adds to the guessed tension. */
BtAdder bt_add_contacts;

/* These need the guessed tension. */
BtAdder bt_add_strain_projection, bt_add_hourglass_springs, bt_add_smoothing;
