/* The material of a rope or membrane at one point, and its hyperelastic law. Stresses and energy
 * are integrated over the thickness.
 *
 * A further law is one file that defines a BtLaw with its keys, named in the list in laws.c. An
 * isotropic one gives only its principal response, and isotropic.h does the rest. */
#pragma once

#include "core/base/key.h"
#include "core/mechanics/plane.h"

#define BT_MAX_LAW_PARAMETERS 8

typedef struct BtLaw BtLaw;

typedef struct {
    const BtLaw *law;
    int tangent_dimension;
    double thickness;
    double stiffness;    /* a typical one, such as Young's modulus times the thickness */
    double prestress;    /* in an isotropic law it adds prestress * tr E to the energy */
    double elongation;   /* the law's strain is measured from 1 + this times the drawn size */
    double constants[6]; /* the law's own */
} BtMembrane;

/* Uniaxial tension lies on the border of wrinkling. Compression under this share of the tension is
 * taken for its noise, and is dropped but not called a wrinkle. */
#define BT_LEAST_WRINKLING 1e-3

typedef enum { BT_TAUT, BT_WRINKLED, BT_SLACK } BtTension;

typedef struct {
    double energy;
    BtPlaneTensor stress; /* second Piola-Kirchhoff */
    BtPlaneMap stiffness; /* its derivative by the Green-Lagrange strain */
    BtTension tension;
} BtResponse;

/* What a law's constants are made from, at one point. */
typedef struct {
    double parameters[BT_MAX_LAW_PARAMETERS]; /* in the order of the law's keys */
    double thickness;
    const BtVector *axes; /* of the frame in which tensors are given */
    bool slackens;        /* as in BtMaterial */
} BtLawInput;

/* What is wrong with parameters that are each in range. `key` is NULL if nothing is. */
typedef struct {
    const BtKey *key;
    const char *cause;
    bool is_harmless_at_points; /* such as the pole of a dome */
} BtLawFault;

struct BtLaw {
    const char *name;                         /* in the problem file */
    const char *label;                        /* in the window */
    const BtKey *keys[BT_MAX_LAW_PARAMETERS]; /* its parameters under [material]; laws may share */

    /* Sets the membrane's stiffness and constants. */
    void (*prepare)(const BtLawInput *input, BtMembrane *membrane);

    /* See bt_membrane_respond(). It knows nothing of elongation, nor does the next. */
    BtResponse (*respond)(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling);

    /* See bt_membrane_thickness_ratio(). NULL if the law keeps its thickness. */
    double (*thickness_ratio)(const BtMembrane *membrane, BtPlaneTensor strain);

    /* May be NULL. Without `input->axes` it judges only what holds everywhere. */
    BtLawFault (*check)(const BtLawInput *input, int tangent_dimension);
    const BtKey *unbounded; /* a key whose usual range gives way to that check, or NULL */

    /* Its force grows faster than its stretch. Only then can a single point hold a membrane. */
    bool stiffens;
};

extern const BtKey bt_key_young, bt_key_poisson;
extern const BtLaw bt_law_saint_venant_kirchhoff, bt_law_neo_hooke, bt_law_hooke,
    bt_law_mooney_rivlin, bt_law_fabric, bt_law_soap, bt_law_fibres;

/* The laws in turn, the default first; NULL past the last. */
const BtLaw *bt_law_get(int index);

static inline bool bt_law_has_warp(const BtLaw *law) {
    return law == &bt_law_fabric || law == &bt_law_fibres;
}

bool bt_law_has_key(const BtLaw *law, const BtKey *key);

/* The values that a key may have under this law. */
BtRange bt_law_range(const BtLaw *law, const BtKey *key);

static inline BtMembrane bt_membrane_new(const BtLaw *law, int tangent_dimension,
                                         const BtLawInput *input, double prestress) {
    BtMembrane membrane = {.law = law,
                           .tangent_dimension = tangent_dimension,
                           .thickness = input->thickness,
                           .prestress = input->thickness * prestress};
    law->prepare(input, &membrane);
    return membrane;
}

/* The strain of the size that `elongation` gives. */
static inline BtPlaneTensor bt_membrane_free_strain(const BtMembrane *membrane) {
    return bt_plane_isotropic(membrane->tangent_dimension,
                              membrane->elongation * (1 + membrane->elongation / 2));
}

BtResponse bt_membrane_respond_elongated(const BtMembrane *membrane, BtPlaneTensor strain,
                                         bool wrinkling);

/* With `wrinkling`, tension-field theory holds: the material shortens freely wherever the law would
 * give compression, so its energy is the least W(E + Z) over all positive semidefinite Z. */
static inline BtResponse bt_membrane_respond(const BtMembrane *membrane, BtPlaneTensor strain,
                                             bool wrinkling) {
    return membrane->elongation == 0 ? membrane->law->respond(membrane, strain, wrinkling)
                                     : bt_membrane_respond_elongated(membrane, strain, wrinkling);
}

/* The deformed thickness, or a rope's cross section, over the given one, at an elastic strain. */
double bt_membrane_thickness_ratio(const BtMembrane *membrane, BtPlaneTensor strain);

/* The strain at which the law gives this stress, by Newton's method from `start`. It is `start`
 * where the law is not convex, since a stress then has no one strain. */
BtPlaneTensor bt_membrane_strain_of(const BtMembrane *membrane, BtPlaneTensor stress,
                                    BtPlaneTensor start);
