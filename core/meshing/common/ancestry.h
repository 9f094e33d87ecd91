/* Where the cells of a refined complex lie in the cells that they were cut from.
 *
 * A thin cell at a curved wall can be valid while a straight-sided part of it is not. So the parts
 * are bent as the curved ancestor is, and only the small rest is left to projection. */
#pragma once

#include "core/mesh/mesh.h"

typedef struct {
    int cell;
    double vertices[4][4]; /* the barycentric coordinates in that cell of each vertex */
} BtOrigin;

typedef struct {
    BtMesh *mesh;    /* of curved simplices; NULL if there are no ancestors */
    GArray *origins; /* the BtOrigin in that mesh of each cell */
} BtAncestry;

/* Cells that are their own origin. */
GArray *bt_origins_new(int n_cells);

/* The origin of a cell in its grandparent. `origins` are those of the parents. */
BtOrigin bt_origin_compose(const BtOrigin *origin, const GArray *origins);

/* The part of an ancestor that one cell takes. */
typedef struct {
    const BtMesh *mesh;
    BtOrigin origin;
    BtVector vertices[4];
} BtAncestorPart;

BtAncestorPart bt_ancestor_part(const BtMesh *mesh, const BtOrigin *origin);

/* Moves a point of the straight cell, given by its barycentric coordinates, by as much as that part
 * differs from a straight one. */
void bt_ancestor_part_bend(const BtAncestorPart *part, const double weights[4], double point[3]);
