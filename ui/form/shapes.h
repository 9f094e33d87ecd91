/* Ready-made domains, and the other edits that change several keys at once. */
#pragma once

#include "core/problem/source.h"

typedef struct {
    const char *name, *label;
    int dimension;
    const char *counterpart;      /* the shape in the other dimension */
    const char *parameters[3][2]; /* names and values, up to the first NULL */
    const char *walls[5][2];      /* the same */
    const char *phi, *min, *max;  /* a family that is valid in it */
} BtDomainPreset;

/* The shapes in turn; NULL past the last. */
const BtDomainPreset *bt_domain_preset_get(int index);
const BtDomainPreset *bt_domain_preset_find(const char *name);

/* Replaces the domain and the level sets, and clamps every wall. */
void bt_domain_preset_apply(const BtDomainPreset *shape, BtSource *source);

/* A new problem of that shape, which hangs under its weight. */
BtSource *bt_domain_preset_new_source(const BtDomainPreset *shape);

/* Removes the walls or the mesh file, and all supports. */
void bt_source_remove_domain(BtSource *source);

/* Poses a like problem in the other dimension; up is y in 2D and z in 3D. A ready-made shape gives
 * way to its counterpart. Other ropes become strips of this width, and membranes their sections. */
void bt_source_change_dimension(BtSource *source, int dimension, double width);

/* Adds a parameter or a wall, and returns its name. Free that with g_free(). */
char *bt_source_add_entry(BtSource *source, const char *section);

/* The same for a point, whose section it returns. */
char *bt_source_add_point(BtSource *source);

/* The same for an obstacle, which is a floor at first. */
char *bt_source_add_obstacle(BtSource *source);

/* A wall takes its supports along. */
void bt_source_remove_entry(BtSource *source, const char *section, const char *key);
