/* Builds a layered mesh: the base is curved on every level set of nodes, and the copies stacked. */
#pragma once

#include "core/meshing/layered/layer-spacing.h"

typedef struct BtDivision BtDivision;

typedef struct {
    BtDomain domain;
    BtInterval part;
    BtCell cell;
    int threads;
    BtComplex *base;  /* on the level set domain.levels.min */
    GArray *sections; /* as from bt_layer_spacing_find(); where they end short of the part, a layer
                         closes it */
    BtDivision *division; /* NULL unless it has been refined locally */
} BtExtrusion;

/* A closing layer would not follow interior surfaces. With them there is none: the outermost layer
 * keeps its true level sets, and their values of phi are stretched to reach the end. */
static inline bool bt_extrusion_closes_below(const BtExtrusion *extrusion) {
    return !bt_domain_followed(&extrusion->domain) &&
           bt_cross_section(extrusion->sections, 0)->level > extrusion->part.min;
}

static inline bool bt_extrusion_closes_above(const BtExtrusion *extrusion) {
    return !bt_domain_followed(&extrusion->domain) &&
           bt_cross_section(extrusion->sections, (int)extrusion->sections->len - 1)->level <
               extrusion->part.max;
}

static inline int bt_extrusion_n_layers(const BtExtrusion *extrusion) {
    return (int)extrusion->sections->len / 2 + bt_extrusion_closes_below(extrusion) +
           bt_extrusion_closes_above(extrusion);
}

/* The elements over one cell of the base, in one layer. */
static inline int bt_extrusion_n_pieces(BtCell cell) {
    return bt_cell_is_simplex(cell) ? bt_cell_dimension(cell) : cell == BT_CELL_HEXAHEDRON ? 3 : 1;
}

/* A facet's `boundary` is its surface. NULL if cancelled or a node misses its surfaces. */
BtMesh *bt_extrusion_build(const BtExtrusion *extrusion, int order, int refinements,
                           GCancellable *cancellable);
