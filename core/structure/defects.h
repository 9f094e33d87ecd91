/* What a body's rule misses of its data. Two orders can miss a load, a stiffness or a length alike,
 * and then agree. So each element is integrated once more, at the present state, with a finer rule
 * that follows the true level sets. */
#pragma once

#include "core/structure/body.h"

typedef struct {
    BtNodal *forces; /* the loads that the finer rule adds */
    double *strains; /* by element: the mean strain that it adds to what the law sees */
    double *works;   /* by element: the magnitude of the work that both would do */
    double energy;   /* what the same stress would store more */
    double level;    /* as in BtHiddenError */
} BtDefects;

BtDefects bt_defects_find(const BtBody *body, const BtBasisTables *finer);
void bt_defects_clear(BtDefects *defects);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtDefects, bt_defects_clear)
