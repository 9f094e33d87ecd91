/* The solve of one load step under way, and its work on one mesh. */
#pragma once

#include "core/accuracy/estimate.h"
#include "core/equilibrium/model.h"
#include "core/solver/mesh-cache.h"
#include "core/solver/solver.h"

/* Below this order a mesh gives a start and a term of the estimate, but no verdict. */
#define BT_TRUSTED_ORDER 4

/* With no accuracy given, only a greater error could mislead, and gets a warning. */
#define BT_WARNED_ERROR 0.05

typedef struct {
    BtMeshSeries *series;
    BtResolution resolution;
    BtScheme scheme;
    BtTolerances tolerances;
    bool is_final; /* if it falls short of the load, that is the answer */
} BtAttempt;

/* Replaces the attempt at `place`, which owns a reference to its series. `from` may be NULL. */
void bt_attempt_set(BtAttempt *place, const BtAttempt *from);

/* One mesh, solved. Reference-counted. */
typedef struct {
    BtAttempt attempt;
    BtModel *model; /* NULL once only its solution is needed */
    BtSolution *solution;
    BtModelReport report;
    BtModelOverview overview;
    BtEstimate *estimate; /* NULL until it was compared with */
    BtAttempt other;      /* this one */
} BtSolvedMesh;

/* Replaces the reference at `place`. Either may be NULL. */
void bt_solved_mesh_set(BtSolvedMesh **place, BtSolvedMesh *solved);

typedef struct {
    double accuracy, tolerance;
    bool names_accuracy, names_tolerance; /* the user did */
} BtAims;

/* Why no finer mesh was solved. */
typedef enum { BT_STOP_BY_CHOICE, BT_STOP_NO_EQUILIBRIUM, BT_STOP_NO_MESH } BtStop;

typedef struct {
    BtProblem *problem;
    const BtSolveOptions *options;
    BtMeshCache *cache;
    BtGeometry *geometry;
    int threads;
    int step, n_steps;
    double goal; /* the step's load factor, or share of the target */
    BtAims aims;

    /* Both are borrowed, and may be NULL: a guess for the first mesh, and the last load step. */
    BtSolution *start, *last_step;

    BtSolution *first;    /* that was solved */
    BtSolvedMesh *latest; /* the guess for the next mesh */
    BtSolvedMesh *answer; /* the best so far */
    BtStop stop;
    BtAttempt draft; /* the first mesh that is good enough for drafts; it may have no series */

    int n_meshes, n_rounds;
    double work; /* so far; see BtCost */
    GArray *iterations;
    BtSeconds seconds;
    double started;
} BtSolveState;

void bt_solve_state_clear(BtSolveState *state);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtSolveState, bt_solve_state_clear)

typedef enum {
    BT_REACHED,
    BT_FELL_SHORT,
    BT_NOT_BUILT, /* no mesh or no memory at this resolution; sets the error */
    BT_ABORTED,   /* sets the error */
} BtEnding;

/* What reaches the goal becomes `latest`, and so does a final attempt that falls short. `error` is
 * not NULL. */
BtEnding bt_solve_state_try(BtSolveState *state, BtAttempt attempt, GError **error);

/* Solves just this mesh, and makes it the answer. */
bool bt_solve_state_settle_for(BtSolveState *state, BtAttempt attempt, GError **error);

/* The caller owns a reference. */
BtDiscretization *bt_solve_state_spaces(BtSolveState *state, const BtAttempt *attempt,
                                        GError **error);

/* Borrowed from the cache. */
BtMeshSeries *bt_solve_state_series(BtSolveState *state, bool of_hexahedra, GError **error);
