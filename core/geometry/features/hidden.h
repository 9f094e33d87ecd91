/* Checks a mesh against the features: which elements hold what their quadrature points would miss.
 * It costs nothing for a problem that has no features. */
#pragma once

#include "core/geometry/features/features.h"

typedef struct {
    int element;
    BtFeatureKind kind; /* a jump or kink runs through it, or (guide) a peak is too narrow for it */
    const BtKey *key;
    BtVector place;
    BtVector across; /* the unit normal of the jump or peak: the direction to refine in */
    double width;    /* of the peak's narrowest piece in the element; 0 for a jump or kink */
    double pieces;   /* how many of that width the element holds */
} BtHiddenFeature;

/* BtHiddenFeature, for each such element the one of the greatest kind. Bisection rids an element of
 * a narrow peak, but only makes the error of a jump smaller. */
GArray *bt_features_hidden(const BtGeometry *geometry, const BtMesh *mesh);

/* What to warn of, if this is the final mesh: NULL if it resolves every feature, else a sentence
 * with the key and the place. Free it with g_free(). */
char *bt_features_unresolved(const BtGeometry *geometry, const BtMesh *mesh, double place[3]);
