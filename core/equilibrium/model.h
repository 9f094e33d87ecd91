/* A problem on one mesh: all its bodies, brought to the same progress, on all cores. */
#pragma once

#include "core/equilibrium/path.h"
#include "core/structure/discretization.h"

typedef struct BtModel BtModel;

/* Fails if the load is unsupported, or an expression out of range. `film` is NULL, or with a [form]
 * its solution on these spaces. */
BtModel *bt_model_new(BtProblem *problem, BtGeometry *geometry, BtDiscretization *spaces,
                      BtSolution *film, int threads, GError **error);
void bt_model_free(BtModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtModel, bt_model_free)

/* Where a guess comes from. */
typedef enum {
    BT_FROM_OTHER_PROBLEM,
    BT_FROM_OTHER_ELEMENTS,
    BT_FROM_SAME_ELEMENTS, /* of any order */
} BtGuessOrigin;

/* Makes the solution a guess for the next advance. The limit points that it has passed get the
 * loads of those in `limits`. */
void bt_model_guess(BtModel *model, BtSolution *from, BtGuessOrigin origin,
                    const BtSolution *limits);

typedef struct {
    double progress;
    bool persists; /* as in BtAdvance */
    BtTolerances tolerances;
    GCancellable *cancellable;
} BtModelGoal;

#define BT_MAX_MISSING_RANGES 4

/* The first ranges of phi in which soap has no film at the goal. None is known on a mesh that is
 * not sliced. */
typedef struct {
    int count;
    double ranges[BT_MAX_MISSING_RANGES][2];
} BtMissingFilms;

typedef struct {
    double progress; /* of all bodies */

    /* Of the one that fell short, if any did. */
    BtPathEnding ending;
    double weak_level; /* its phi, or NAN */
    double weak_load;  /* its limit load, or else its last load factor */
    BtMissingFilms missing_films;

    bool is_unstable;
    double buckling_load; /* the least that was passed, or NAN */
    BtCost cost;
} BtModelReport;

/* Falling short of the goal is no error. `log` gets BtIteration, in which bodies that work side by
 * side count once. */
bool bt_model_advance(BtModel *model, const BtModelGoal *goal, GArray *log, BtModelReport *report,
                      GError **error);

/* The solution as it is now, with its strain recovered. The two functions below speak of it. */
BtSolution *bt_model_conclude(BtModel *model);

typedef struct {
    double set_up_work;     /* see BtCost */
    double loose_share;     /* of the measure, that is wrinkled or slack */
    double strain;          /* the root mean square of the elastic one */
    double iteration_error; /* in the energy, relative */
    bool is_sliced;
} BtModelOverview;

BtModelOverview bt_model_overview(const BtModel *model, double least_energy);

/* Fills in the summary, the load and the reactions. The result's solution is the model's. */
void bt_model_describe(const BtModel *model, bool wants_residual, const BtBestSamples *known,
                       BtResult *result);
