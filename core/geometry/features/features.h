/* Where a problem's data are not smooth, or vary so fast that samples would miss it: the surfaces
 * that element borders should lie on. Only what is live somewhere in the domain is listed, and each
 * place once. Immutable. */
#pragma once

#include "core/expr/profiles.h"
#include "core/expr/switches.h"
#include "core/geometry/geometry.h"

/* By rising need. A mesh that ignores a guide is only less efficient. */
typedef enum {
    BT_FEATURE_GUIDE, /* one of the surfaces that are graded towards a narrow peak or step */
    BT_FEATURE_KINK,
    BT_FEATURE_JUMP,
} BtFeatureKind;

typedef struct {
    BtFeatureKind kind;
    BtExpr *function; /* 0 on the surface, and smooth; for a level it is phi - level */
    double level;     /* if the surface lies in a level set, its value of phi; else NAN */

    const BtKey *key;    /* the first that asks for it */
    bool is_of_phi;      /* phi itself kinks there */
    bool is_on_boundary; /* only boundary values ask for it, so it matters only on their walls */
    char *boundary;      /* the name of that boundary, if it is a single one */
    BtVector place;      /* a point of it where it is live */
    GPtrArray *owners;   /* BtExpr: those that break on it */
} BtFeature;

/* A peak that is narrow in every direction, and the edge length that resolves it. */
typedef struct {
    BtVector place;
    double size;
} BtPeak;

/* A part g(u) of an expression that a coarse element could miss: see profiles.h. */
typedef struct {
    BtExpr *argument;
    GArray *knots; /* BtKnot */
    const BtKey *key;
    char *boundary; /* of a boundary value, else NULL */
} BtNarrowProfile;

/* A tiny patch or strip of values so large that it matters all the same. A mesh that misses it
 * solves another problem. */
typedef struct {
    bool is_found;
    bool is_hopeless; /* it is too small for any mesh to follow, or for a check to see it */
    const BtKey *key;
    BtVector place;
} BtSpeck;

struct BtFeatures {
    GArray *surfaces; /* BtFeature: those that cross level sets */
    GArray *levels;   /* BtFeature: those that lie in one, strictly inside, by rising level */
    GArray *peaks;    /* BtPeak */
    GArray *profiles; /* BtNarrowProfile */
    double span;      /* the diameter of the domain's box */

    /* If not NULL, this key has more switches or peaks than could be listed. */
    const BtKey *unlisted;
    BtVector unlisted_place;

    BtSpeck speck; /* the worst one */
};

/* Of phi, the materials, loads and boundary values. Of `geometry` it needs only `interval`, and
 * `domain` with its box, or for a mesh file `lower` and `upper`. */
BtFeatures *bt_features_new(const BtProblem *problem, const BtGeometry *geometry);
void bt_features_free(BtFeatures *features);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtFeatures, bt_features_free)

/* Whether the data break at this point of the feature's surface: the sides of a square patch are
 * whole lines, which are live only along the patch. A guide is live everywhere. */
bool bt_feature_is_live(const BtFeatures *features, const BtFeature *feature,
                        const double point[3]);

/* Whether the same meshes serve both, as after an edit of only the size of a load. */
bool bt_features_equal(const BtFeatures *a, const BtFeatures *b);

static inline bool bt_features_have_peaks(const BtFeatures *features) {
    return features->profiles->len + features->peaks->len > 0;
}

/* Whether any of the data jump, kink or peak. */
static inline bool bt_features_exist(const BtFeatures *features) {
    return features->surfaces->len + features->levels->len > 0 || bt_features_have_peaks(features);
}
