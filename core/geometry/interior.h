/* The surfaces inside a typed domain that element borders lie on: those that [interior] names, the
 * jumps, kinks and guides of features/features.h, and discrete fibres. And their events: the values
 * of phi at which they change how they divide a level set. Immutable. */
#pragma once

#include "core/geometry/domain.h"
#include "core/geometry/features/features.h"

/* An interior surface touches a level set, meets a wall or another, or lies in the level set. */
typedef struct {
    double value;
    BtVector place;
    BtMask surfaces; /* the interior ones that take part; none on either side of a peak */
    bool is_level;   /* the surface lies in the level set, so a layer border there follows it */
} BtEvent;

int bt_event_compare(const void *a, const void *b);

/* What a surface of the domain stands for. One that is neither has only zeros that count. */
typedef struct {
    const BtFeature *feature;
    const BtExpr *whole; /* the named function of which it is a smooth piece */
} BtSurfaceOrigin;

struct BtInterior {
    const BtFeatures *features;
    BtSurfaceOrigin origins[BT_MAX_SURFACES];

    BtMask surfaces; /* all, but for those that repeat another or a wall */
    BtMask required; /* of these: the named ones and the fibres, which no mesh may ignore */
    BtMask stops;    /* pieces of named surfaces that only end other pieces; live all over */
    BtMask guides;
    BtMask levels; /* that lie in level sets */

    GArray *events; /* BtEvent, by rising value */
};

void bt_interior_free(BtInterior *interior);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtInterior, bt_interior_free)

/* Whether this point of k, a piece of a named surface, belongs to that surface. */
bool bt_interior_is_named(const BtDomain *domain, int k, const double point[3]);

/* Whether a border is wanted at this point of the interior surface k. The sides of a square patch
 * are whole lines, which are live only along the patch. */
bool bt_interior_is_live(const BtDomain *domain, int k, const double point[3]);

/* Of `others`, one that is the same as surface k at this point of it; or none. */
BtMask bt_interior_repeats(const BtDomain *domain, int k, BtMask others, const double point[3]);

/* Layer borders are wanted up to so many of a peak's sizes away from it. */
#define BT_PEAK_REACH 8

/* By how much phi changes over one size of the peak. Gives phi at the peak. */
double bt_peak_level_step(const BtDomain *domain, const BtPeak *peak, double *level);
