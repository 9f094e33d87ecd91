/* Finds points on a surface where it lies in the domain and is live, however small that part is.
 * Private to the features. */
#pragma once

#include "core/geometry/domain.h"
#include "core/geometry/features/features.h"

typedef struct {
    const BtDomain *domain;
    const BtExpr *function;
    const BtExpr *owner; /* which must break there; NULL for a guide */
    guint64 branches;    /* of the owner, that the function decides */
    double clearance;    /* that the points keep from the other surfaces, besides the margin */
    int wall;            /* the domain's surface that the points must lie on too, or -1 */
    BtSpeck *speck;      /* if not NULL, it notes one of the owner that the surface bounds */
} BtSurfaceQuery;

typedef struct {
    BtVector point;
    BtFeatureKind kind;
    bool is_level; /* the surface lies in a level set here */
} BtSurfacePoint;

/* BtSurfacePoint. A surface that is level at all of them has one on each of its sheets. */
GArray *bt_surface_sample(const BtSurfaceQuery *query);

/* Whether all of them are level. */
bool bt_surface_is_level(const GArray *points);
