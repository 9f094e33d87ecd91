/* Triangles on surfaces or in the plane, with the local operations that improve them. Each keeps
 * the topology, the edges and the corners, and does nothing if it would spoil the shapes. */
#pragma once

#include "core/meshing/common/sizing.h"

typedef struct {
    int v[3];        /* v[0] is -1 once the triangle is gone */
    BtMask edges[3]; /* the surfaces of the edge opposite each vertex */
    BtMask mask;
    int next[3]; /* the next triangle around each vertex, or -1 */
} BtTriangle;

typedef struct {
    BtVector point;
    BtMask mask;
    double size;
    int first; /* triangle, or -1 */
} BtTriangulationVertex;

typedef struct {
    const BtDomain *domain;
    const BtSizing *sizing;
    GArray *vertices, *triangles;
} BtTriangulation;

BtTriangulation *bt_triangulation_new(const BtComplex *trace, const BtDomain *domain,
                                      const BtSizing *sizing);
void bt_triangulation_free(BtTriangulation *triangulation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtTriangulation, bt_triangulation_free)

BtComplex *bt_triangulation_to_complex(const BtTriangulation *triangulation);

static inline BtTriangulationVertex *bt_triangulation_vertex(const BtTriangulation *triangulation,
                                                             int v) {
    return &g_array_index(triangulation->vertices, BtTriangulationVertex, v);
}

static inline BtTriangle *bt_triangulation_triangle(const BtTriangulation *triangulation, int t) {
    return &g_array_index(triangulation->triangles, BtTriangle, t);
}

/* As a multiple of the wanted size. */
double bt_triangulation_length(const BtTriangulation *triangulation, int a, int b);

/* 1 if equilateral, negative if folded over. */
double bt_triangulation_quality(const BtTriangulation *triangulation, const BtTriangle *triangle);

/* Whether two of its edges follow one smooth curve at corner i: curved, it would be flat there. */
bool bt_triangulation_is_ear(const BtTriangulation *triangulation, const BtTriangle *triangle,
                             int i);

/* Whether the edge opposite corner i has a triangle on its other side, or else lies on a wall. */
bool bt_triangulation_is_sealed(const BtTriangulation *triangulation, const BtTriangle *triangle,
                                int i);

/* Merges a into b, or else b into a. If `is_forced`, at any length and shape that does not fold. */
bool bt_triangulation_collapse(BtTriangulation *triangulation, int a, int b, bool is_forced);

/* The new vertex goes to the point with this share of the way to b, and onto `further` surfaces.
 * If there are any, triangles may fold. */
bool bt_triangulation_split(BtTriangulation *triangulation, int a, int b, double share,
                            BtMask further);

/* Moves a vertex to its surfaces from this point, unless a triangle would fold. */
void bt_triangulation_move(BtTriangulation *triangulation, int v, const double point[3]);

bool bt_triangulation_flip(BtTriangulation *triangulation, int a, int b);
void bt_triangulation_smooth(BtTriangulation *triangulation, int v);
