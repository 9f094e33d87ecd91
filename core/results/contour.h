/* One level set of the interpolated phi, as segments (2D) or triangles (3D) inside the elements.
 * It depends on the mesh alone, so it serves every load step. */
#pragma once

#include "core/mesh/mesh.h"

typedef struct {
    int element;
    BtVector xi;
} BtMeshPoint;

/* Vertices come element by element, and are shared only within an element. */
typedef struct {
    int n_vertices;
    BtMeshPoint *vertices;
    int n_simplices;
    int *simplices; /* `dimension` vertices each, in no particular orientation */
} BtContour;

/* An edge of an element is cut into `subdivisions` pieces. The caps are level sets too. */
BtContour *bt_contour_new(const BtMesh *mesh, double level, int subdivisions);
void bt_contour_free(BtContour *contour);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtContour, bt_contour_free)

/* Where phi = level across an element that is a layer, from 0 to 1; negative if it is not there.
 * A layer includes its bottom, but not its top. */
double bt_contour_height(const BtMesh *mesh, int element, double level);

/* The level, moved from a cap to just inside the mesh. */
double bt_contour_inner_level(const BtMesh *mesh, double level);
