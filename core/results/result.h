/* All that one solve gives. Immutable and reference-counted once it is returned. */
#pragma once

#include "core/results/singular-point.h"
#include "core/results/summary.h"

typedef struct {
    const char *code; /* "tolerance", "compression", ... */
    char *message;
    bool has_place;
    BtVector place; /* undeformed */
} BtWarning;

/* The force that the supports of one boundary exert, integrated over c. */
typedef struct {
    char *boundary;
    BtVector force;
} BtReaction;

/* One for each condition that holds something. `forces` is by condition. */
GArray *bt_reactions_new(const BtProblem *problem, BtVector *forces);

/* Estimates of relative errors. NAN where there is none. */
typedef struct {
    double energy;
    double stress, displacement; /* root mean squares, on the worst level set */
    double peak;                 /* of the greatest stress; NAN also where that is unbounded */
    double reactions;            /* beside the greatest of them, on the worst level set */
    double limit;                /* of the limit loads */
} BtErrors;

#define BT_NO_ERRORS ((BtErrors){NAN, NAN, NAN, NAN, NAN, NAN})

/* That of the stress on one level set. */
typedef struct {
    double c, stress;
} BtMemberError;

/* The worst of those that `accuracy` speaks of. */
static inline double bt_errors_of_fields(const BtErrors *errors) {
    return fmax(fmax(errors->stress, errors->displacement),
                fmax(errors->peak, fmax(errors->reactions, errors->limit)));
}

/* One Newton iteration. `correction` is its size in the energy norm, relative to the solution. */
typedef struct {
    int mesh; /* counts the meshes of this solve from 0 */
    double load_factor;
    double correction;
} BtIteration;

typedef struct {
    double mesh, assemble, factor, total;
} BtSeconds;

typedef struct {
    /* NULL if the full load was reached. Otherwise a BT_ERROR_NO_EQUILIBRIUM, and all below
     * describes the last state in equilibrium. */
    GError *failure;

    int step, n_steps;    /* of `solution`, from 1; fewer than asked if the load was not reached */
    GPtrArray *steps;     /* BtSolution, by rising load factor; at least one */
    BtSolution *solution; /* borrowed: the last step */
    BtSummary summary;
    BtErrors errors;
    GArray *step_errors;     /* BtErrors, of each step */
    GArray *member_errors;   /* BtMemberError, by rising c */
    GArray *singular_points; /* BtSingularPoint */
    int dofs;                /* dimension times nodes */
    BtVector load;           /* the resultant of all loads */
    GArray *reactions;       /* BtReaction */
    GArray *contacts;        /* BtVector: the force of each obstacle, integrated over c */
    GArray *iterations;      /* BtIteration */
    GArray *warnings;        /* BtWarning */
    BtSeconds seconds;
} BtResult;

BtResult *bt_result_new(void);
BtResult *bt_result_ref(BtResult *result);
void bt_result_unref(BtResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtResult, bt_result_unref)

/* The last step's result with the `n_steps` - 1 earlier ones in its `steps`. It also warns of those
 * that are less accurate. */
BtResult *bt_result_join_steps(const BtResult *last, BtResult *const *earlier);

/* The estimate for the stress of the member phi = c: the greater of those on either side. */
double bt_level_stress_error(const BtResult *result, double c);

/* `place` may be NULL. */
void bt_result_warn(BtResult *result, const char *code, const double *place, const char *format,
                    ...) G_GNUC_PRINTF(4, 5);
