/* The domain's functions, sampled on simplices that fill its box. The simplices are bisected until
 * each surface is nearly flat in them, so small holes and narrow gaps are not overlooked. */
#pragma once

#include "core/expr/bound.h"
#include "core/geometry/complex.h"

typedef struct {
    double value, slope;
    BtVector gradient;
    double clearance; /* the distance from the surface, in cells of the first, regular grid */
} BtGridSample;

typedef struct {
    BtVector point;
    unsigned sides; /* of the box, as for bt_box_grow() */
    int last_split; /* the last pass that bisected an edge of this node */
} BtGridNode;

typedef struct {
    int v[4], depth;
    bool is_coarse; /* still too coarse for its surfaces */
    BtMask near;    /* surfaces that may pass through */
    BtMask inside;  /* the others that it is inside of */
} BtGridCell;

typedef enum {
    BT_GRID_SURVEY,   /* resolves phi too; surfaces may still repeat each other */
    BT_GRID_BOUNDARY, /* resolves the whole boundary, and the interior surfaces */
    BT_GRID_LEVEL,    /* resolves the lower cap only */
    BT_GRID_EVENTS,   /* resolves interior surfaces where phi may be stationary on them */
} BtGridPurpose;

typedef struct {
    const BtDomain *domain;
    GArray *nodes, *cells;
    GArray *samples; /* for each node, those of the surfaces and then that of phi */

    bool has_flaw; /* a function is undefined or jumps in the domain: */
    int flawed;    /* this surface's, or phi if it is n_surfaces, */
    BtVector flaw; /* here */

    /* Not yet a flaw: phi jumps at `flaw`, and wherever else it does, between these two values, as
     * atan2 does across its cut. Both are 0 if it does not. */
    BtInterval seam;
} BtGrid;

/* `fineness` is 1, or more for a second try. The domain is borrowed. */
BtGrid *bt_grid_new(const BtDomain *domain, BtGridPurpose purpose, double fineness);

/* On given simplices, which are not refined. The domain must have no active surface. */
BtGrid *bt_grid_new_on(const BtDomain *domain, const BtComplex *complex);

/* The last steps of bt_grid_new(). One gives undefined nodes the last finite value on the way to
 * them. The other keeps a jump of phi, as in atan2, from being taken for a level set. */
void bt_grid_fill_gaps(BtGrid *grid);
void bt_grid_mend_jumps(BtGrid *grid, BtGridPurpose purpose);

typedef enum { BT_TILT_CANNOT_VANISH, BT_TILT_MAY_VANISH, BT_TILT_VANISHES_EVERYWHERE } BtTilt;

/* The tilt is the part of the unit gradient of phi that is tangential to the surfaces. It may
 * vanish in a cell across which it changes by more than its own size. */
BtTilt bt_grid_tilt(const BtGrid *grid, const BtGridCell *cell, BtMask walls);

/* A point of a wall that a trace lacks: of a hole or piece that is thinner than the cells. */
typedef struct {
    int boundary;
    BtVector place;
    double size; /* of the cells there; 0 if there is no such point */
} BtUntraced;

/* Looks where the grid ran out of nodes. */
BtUntraced bt_grid_find_untraced(const BtGrid *grid, const BtComplex *trace);

BtParallelepiped bt_grid_region(const BtGrid *grid, const BtGridCell *cell);

void bt_grid_free(BtGrid *grid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtGrid, bt_grid_free)

static inline BtGridNode *bt_grid_node(const BtGrid *grid, int node) {
    return &g_array_index(grid->nodes, BtGridNode, node);
}

static inline BtGridCell *bt_grid_cell(const BtGrid *grid, guint cell) {
    return &g_array_index(grid->cells, BtGridCell, cell);
}

static inline BtGridSample *bt_grid_sample(const BtGrid *grid, int node, int function) {
    return &g_array_index(grid->samples, BtGridSample,
                          node * (grid->domain->n_surfaces + 1) + function);
}

static inline bool bt_grid_touches_domain(const BtGrid *grid, const BtGridCell *cell) {
    return bt_domain_holds(grid->domain, cell->inside | cell->near);
}
