/* A mesh of straight simplices whose parts know the surfaces that they lie on. */
#pragma once

#include "core/base/index-map.h"
#include "core/geometry/domain.h"

typedef struct {
    BtVector point;
    BtMask mask;
} BtVertex;

typedef struct {
    int n, v[4];
    BtMask mask;
} BtSimplex;

/* An edge or face lies on the surfaces of all cells and borders that contain it. Its vertices do
 * not tell: a chord has both ends on a wall. */
typedef struct {
    GArray *vertices; /* BtVertex */
    GArray *cells;    /* BtSimplex, of one dimension */
    GArray *borders;  /* BtSimplex: sides of cells that lie on further surfaces */
} BtComplex;

BtComplex *bt_complex_new(void);
BtComplex *bt_complex_copy(const BtComplex *complex);
void bt_complex_free(BtComplex *complex);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtComplex, bt_complex_free)

static inline BtVertex *bt_complex_vertex(const BtComplex *complex, int v) {
    return &g_array_index(complex->vertices, BtVertex, v);
}

static inline double *bt_complex_point(const BtComplex *complex, int v) {
    return bt_complex_vertex(complex, v)->point;
}

static inline BtSimplex *bt_complex_cell(const BtComplex *complex, int c) {
    return &g_array_index(complex->cells, BtSimplex, c);
}

static inline int bt_complex_n_vertices(const BtComplex *complex) {
    return (int)complex->vertices->len;
}

static inline int bt_complex_n_cells(const BtComplex *complex) {
    return (int)complex->cells->len;
}

int bt_complex_add_vertex(BtComplex *complex, const double point[3], BtMask mask);

/* Drops the vertices of no cell. */
void bt_complex_compact(BtComplex *complex);

/* The masks of the edges and faces that have one, by bt_index_key_of_vertices(). */
GHashTable *bt_complex_masks(const BtComplex *complex);

/* For each vertex, the lowest vertex that cells connect it with. */
int *bt_complex_components(const BtComplex *complex);

/* The total length, area or volume of the cells. */
double bt_complex_measure(const BtComplex *complex);
double bt_complex_mean_edge(const BtComplex *complex);

/* The vertices whose bit is set in `subset`, in their order. */
BtSimplex bt_simplex_part(const BtSimplex *simplex, unsigned subset);

/* The side opposite vertex i, facing outward if the simplex is positively oriented. */
BtSimplex bt_simplex_side(const BtSimplex *simplex, int i);
void bt_simplex_flip(BtSimplex *simplex);
void bt_simplex_center(const BtComplex *complex, const BtSimplex *simplex, double center[3]);
double bt_simplex_measure(const BtComplex *complex, const BtSimplex *simplex);

/* Of a segment in 2D or a triangle: as long as the simplex is large. */
void bt_simplex_normal(const BtComplex *complex, const BtSimplex *simplex, double normal[3]);

/* Signed, of a triangle in 2D or a tetrahedron. */
double bt_simplex_volume(const BtComplex *complex, const BtSimplex *simplex);
