/* How an extrusion is divided into elements: its base and its layers, as refined so far. */
#pragma once

#include "core/meshing/layered/extrusion.h"
#include "core/meshing/mark.h"

struct BtDivision {
    /* Its first vertices are those of the extrusion's base, and `halved` has the edge of each later
     * one, as int[2]. Its cells face the way that makes their stacks positively oriented. */
    BtComplex *base;
    GArray *halved;

    /* The borders of the layers, as double. The extrusion's layer i goes from i to i + 1. */
    GArray *borders;
};

/* The extrusion's own division, with everything halved `refinements` times. Unfinished if
 * cancelled. */
BtDivision *bt_division_new(const BtExtrusion *extrusion, int refinements,
                            GCancellable *cancellable);
void bt_division_free(BtDivision *division);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDivision, bt_division_free)

/* That division refined by marks on its elements. NULL if cancelled or past BT_MAX_REFINED_CELLS.
 */
BtDivision *bt_division_new_marked(const BtExtrusion *extrusion, int refinements,
                                   const BtMark *marks, GCancellable *cancellable);

static inline int bt_division_n_layers(const BtDivision *division) {
    return (int)division->borders->len - 1;
}

static inline double bt_division_border(const BtDivision *division, int border) {
    return g_array_index(division->borders, double, border);
}
