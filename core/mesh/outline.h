/* Cheap, coarse pictures of a surveyed domain, for drawing it before anything is solved. */
#pragma once

#include "core/mesh/geometry.h"

/* Segments in 2D and triangles in 3D. Pieces on one smooth side share their points. */
typedef struct {
    int n_points;
    BtVector *points;
    int n_pieces;
    int (*pieces)[3]; /* points; a segment uses two */
    int *boundaries;  /* of each piece, as in BtGeometry */
} BtOutline;

/* The whole boundary, caps included. Triangles turn anticlockwise when seen from outside. */
BtOutline *bt_outline_new_boundary(const BtGeometry *geometry);

/* One level set, which may have no pieces. */
BtOutline *bt_outline_new_level(const BtGeometry *geometry, double level);

void bt_outline_free(BtOutline *outline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtOutline, bt_outline_free)
