/* A problem on one mesh: all its bodies, brought to the same load factor, on all cores. */
#pragma once

#include "core/equilibrium/load-stepping.h"
#include "core/structure/discretization.h"

typedef struct BtModel BtModel;

/* Fails if the load is unsupported, or an expression out of range. */
BtModel *bt_model_new(BtProblem *problem, BtGeometry *geometry, BtDiscretization *spaces,
                      int threads, GError **error);
void bt_model_free(BtModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtModel, bt_model_free)

/* How a solution is related to a model. */
typedef enum {
    BT_UNRELATED,     /* it is of an earlier problem */
    BT_SAME_PROBLEM,  /* on other elements */
    BT_SAME_ELEMENTS, /* of any order */
} BtKinship;

/* Makes the solution a guess for the next advance. */
void bt_model_guess(BtModel *model, BtSolution *from, BtKinship kinship);

typedef struct {
    BtAdvance advance;
    BtTolerances tolerances;
    GCancellable *cancellable;
} BtModelGoal;

#define BT_MAX_MISSING_RANGES 4

/* The first ranges of phi in which soap has no film at a load factor. None is known on a mesh
 * that is not sliced. */
typedef struct {
    double load_factor;
    int count;
    double ranges[BT_MAX_MISSING_RANGES][2];
} BtMissingFilms;

typedef struct {
    double load_factor; /* reached by all bodies */
    bool is_unstable;
    double iteration_error; /* relative, in the energy */
    double stress_error;    /* that the iterations left, relative */
    double weak_level;      /* phi of the level set that fell short, or NAN */
    BtMissingFilms missing_films;
    GArray *log; /* BtIteration; bodies that work side by side count once */
    BtCost cost;
} BtModelReport;

/* Adds to the report's log and cost. Falling short of the load is no error. */
bool bt_model_advance(BtModel *model, const BtModelGoal *goal, BtModelReport *report,
                      GError **error);

/* The solution as it is now, with its strain recovered. The two functions below speak of it. */
BtSolution *bt_model_conclude(BtModel *model);

typedef struct {
    double energy_scale; /* an energy far below this is rounding */
    double set_up_work;  /* see BtCost */
    double loose_share;  /* of the measure, that is wrinkled or slack */
    double strain;       /* the root mean square of the elastic one */
    bool is_sliced;
} BtModelOverview;

BtModelOverview bt_model_overview(const BtModel *model);

/* Fills in the summary, the load and the reactions. The result's solution is the model's. */
void bt_model_describe(const BtModel *model, bool wants_residual, const BtBestSamples *known,
                       BtResult *result);
