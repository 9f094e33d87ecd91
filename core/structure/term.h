/* One term of the weak form: a stiffness or a load, given at the points of a region.
 *
 * A term may have unknowns of its own at each point, such as a stress, which a mixed method
 * condenses there. The Newton driver moves them through the phases below, and does not know what
 * they are. Terms on the same region share one pass of the element loop. */
#pragma once

#include "core/fem/assembly.h"
#include "core/mechanics/kinematics.h"
#include "core/mechanics/soap.h"

/* The fields at the points of a region, each as [field][point]. */
typedef struct {
    BtGradient *gradients;
    BtVector *values; /* NULL unless a term reads them */
} BtPointFields;

/* The weights of the parts in a matrix. A tangent has 1 for the first four. */
typedef struct {
    double material;
    double geometric;     /* what the stress and the follower loads add */
    double load_growth;   /* of loads that feed on the motion, as ponding water does */
    double stabilization; /* stiffness that only the discretisation needs */
    double damping;       /* a tension all over, as in Levenberg's method */
    double mass;          /* for a unit density */
} BtParts;

#define BT_TANGENT_PARTS ((BtParts){1, 1, 1, 1, 0, 0})

/* What the iteration asks of the terms at present. */
typedef struct {
    double tension;  /* a guess of the stress at this load */
    double start;    /* the least stress over that, or with cones the slack strain, to start from */
    bool keeps_taut; /* the stress in the geometric stiffness stays positive */
    double step_length;

    /* The interior-point method keeps what cannot be negative inside its cone. */
    bool has_cones;
    double barrier; /* that a step aims at */
    double keep;    /* the share of each that a step leaves at least */

    double smoothing; /* the tension of members/smoothing.c */
    double film_share;
    BtFilmAnchor film_anchor;
    const double *defects; /* in BT_PHASE_PERTURB: a strain in each element, or NULL */
} BtRegime;

typedef enum {
    BT_PHASE_OBSERVE,   /* the fields have changed */
    BT_PHASE_SETTLE,    /* take the stress from the strain */
    BT_PHASE_START,     /* an iteration begins */
    BT_PHASE_LINEARIZE, /* before the flux and the tangent */
    BT_PHASE_PREVIEW,   /* measure a step that is not yet taken */
    BT_PHASE_CORRECT,   /* aim at the barrier, to second order in that step */
    BT_PHASE_FOLLOW,    /* take the step */
    BT_PHASE_PERTURB,   /* add the stress of the defects to that of the last step */
    BT_PHASE_FORGET,    /* the fields were set anew; BT_PHASE_OBSERVE follows */
    BT_N_PHASES,
} BtPhase;

/* What the terms tell of a step. */
typedef struct {
    /* Integrals of stress squared over stiffness, which is twice an energy: after the step, of its
     * change, of its negative part, and of what stabilisation adds. */
    double stress, change, compression, added;
    double gap[3]; /* between the cones' pairs, as a polynomial in the step's length */
    double motion, normal_motion; /* integrals of the step squared, on a film */

    /* Greatest values. A step of the length 1 / `overshoot` goes just as far as it may. */
    double overshoot;
    double shrinkage; /* infinite where a solid is turned inside out */
    double approach;  /* the same as `overshoot`, but no method may go further: see contact.c */
    double intrusion; /* into an obstacle before the step, over the size of the body */
} BtStepMeasures;

typedef struct BtTermKind BtTermKind;

/* Immutable. */
typedef struct {
    const BtTermKind *kind;
    const BtRegion *region;
    void *data;
} BtFormTerm;

/* A term in a body. */
typedef struct {
    const BtTermKind *kind;
    const BtRegion *region;
    const void *data;
    const BtPointFields *now, *step;
    const BtNodal *nodal;
    const BtRegime *regime;
    void *own;     /* its unknowns, by point */
    void *scratch; /* whatever `prepare` keeps */
} BtTermState;

/* Some elements, and their points. Several threads work at once, each on its own. */
typedef struct {
    int first_element, end_element, first, end;
} BtSpan;

typedef void BtPhaseFunction(const BtTermState *term, BtSpan span, BtStepMeasures *sum);

/* Any function may be NULL. Fluxes and tangents are added to, as in BtBilinearForm. */
struct BtTermKind {
    int n_fields; /* whose gradients it reads; 0 is 1 */
    bool reads_values;
    bool is_load;     /* a follower load: it has a source, and `load_factor` scales it */
    size_t own_bytes; /* at each point */

    /* Internal minus external forces, the parts of their derivative, and the stored energy. */
    void (*flux)(const BtTermState *term, int point, double load_factor, BtFlux *fluxes);
    void (*tangent)(const BtTermState *term, int point, const BtParts *parts, BtTangent *tangents);
    double (*energy)(const BtTermState *term, int point);

    /* The same for what acts on an element as a whole. A load adds its external forces at full
     * size. */
    void (*add_forces)(const BtTermState *term, BtNodal *forces);
    void (*add_matrix)(const BtTermState *term, int element, const BtParts *parts,
                       const BtElementMatrix *matrix);

    void (*prepare)(BtTermState *term); /* on one thread, before BT_PHASE_LINEARIZE */
    BtPhaseFunction *phases[BT_N_PHASES];
    GDestroyNotify free_scratch, free_data; /* without the second, g_free() */
};

static inline double bt_term_weight(const BtTermState *term, int point) {
    return term->region->frames[point].weight;
}

static inline BtKinematics bt_term_kinematics(const BtTermState *term, int point) {
    return bt_kinematics(term->region->tangent_dimension, term->region->frames[point].axes,
                         term->now->gradients[point].along);
}
