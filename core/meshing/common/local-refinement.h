/* Refines a complex: evenly, or locally by rounds of the bisection in bisection.h. */
#pragma once

#include "core/base/memory.h"
#include "core/geometry/complex.h"
#include "core/mesh/bisection.h"
#include "core/meshing/common/ancestry.h"

/* Refinement gives up past this many cells: they would have too many nodes at any useful order. */
#define BT_MAX_REFINED_CELLS (BT_MAX_NODES / 4.0)

/* Refinement stops at this length, where rounding would begin to distort elements of order 8. */
static inline double bt_shortest_edge(double diameter, const double center[3]) {
    return 3e-12 * (diameter + bt_norm(center));
}

/* Halves every edge, with the new vertices on their surfaces. Cells keep their orientation, and
 * old vertices their numbers. `halved`, unless NULL, gains the edge of each new one, as int[2].
 * Once cancelled, it leaves cells out. */
BtComplex *bt_complex_refine(const BtComplex *complex, const BtDomain *domain, GArray *halved,
                             GCancellable *cancellable);

typedef struct {
    const BtDomain *domain;
    double shortest;
    GArray *halved; /* as for bt_complex_refine() */
    GCancellable *cancellable;
    BtAncestry ancestry; /* of the complex */
} BtBisectionPlan;

/* `halvings` is by cell. New vertices lie on their surfaces, and old ones keep their numbers.
 * Gives the BtOrigin of each new cell. NULL if cancelled or past BT_MAX_REFINED_CELLS. */
BtComplex *bt_complex_bisect(const BtComplex *complex, const BtHalvings *halvings,
                             const BtBisectionPlan *plan, GArray **origins);

/* Asks for `count` halvings of a cell: towards the corners whose bits are set, or else of all. */
void bt_halvings_raise(BtHalvings *halvings, int count, unsigned corners);

/* The same for one of the three quadrilaterals of a triangle. Only its first corner is one of the
 * triangle, so a mark at any other halves the whole triangle once. */
void bt_halvings_raise_third(BtHalvings *triangle, int third, int count, unsigned corners);
