/* The search for features, one expression after another. Private to the features. */
#pragma once

#include "core/geometry/features/surface-points.h"

typedef struct {
    const BtGeometry *geometry;
    const BtDomain *domain;
    BtFeatures *features;
    GPtrArray *points; /* of each of the features' surfaces: BtSurfacePoint */
    BtKeyFunction source;
    BtParallelepiped region; /* the domain's box */
} BtFeatureSearch;

static inline const char *bt_search_boundary(const BtFeatureSearch *search) {
    return search->source.condition ? search->source.condition->name : NULL;
}

/* The points of a surface where the source acts. It fills in the query's domain and wall. */
GArray *bt_search_sample(const BtFeatureSearch *search, BtSurfaceQuery query);

/* Lists the surface with these points as a feature of the source. Returns it if it crosses the
 * level sets; it stays valid until the next call. */
BtFeature *bt_search_add(BtFeatureSearch *search, BtExpr *function, GArray *points);

/* Notes that the source has more features than can be listed. */
void bt_search_give_up(BtFeatureSearch *search);

bool bt_narrow_profile_is(const BtNarrowProfile *profile, const BtExpr *argument,
                          const GArray *knots, const char *boundary);

/* Adds the source's narrow profiles, with their peaks and the guides that run along them. */
void bt_search_add_peaks(BtFeatureSearch *search);

/* Adds two guides through the apex of each cone in the source, so that it becomes a vertex. */
void bt_search_add_apexes(BtFeatureSearch *search);
