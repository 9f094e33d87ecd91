/* One solve under way, and its work on one mesh. refinement.c chooses the meshes, and load-path.c
 * solves the load steps before the last. */
#pragma once

#include "core/equilibrium/model.h"
#include "core/solver/error-estimate.h"
#include "core/solver/mesh-cache.h"
#include "core/solver/solver.h"

/* For states that are only drawn for a moment, or only lead to a finer mesh. */
#define BT_LOOSE_TOLERANCES ((BtTolerances){2e-3, 1e-2})

/* Below this order a mesh gives a start and a term of the error estimate, but no verdict. */
#define BT_TRUSTED_ORDER 4

typedef struct {
    BtMeshFamily *family;
    BtResolution resolution;
    BtScheme scheme;
    BtTolerances tolerances;
    bool is_path;  /* the load steps are solved on it */
    bool is_final; /* if it falls short of the load, that is the answer */
} BtAttempt;

/* One mesh, solved. Reference-counted. */
typedef struct {
    BtAttempt attempt; /* it has a reference to the family */
    BtModel *model;
    BtSolution *solution;
    BtModelReport report;
    BtModelOverview overview;
    BtBestSamples *best_samples; /* of each element, once it was compared with a lower order */
} BtSolvedMesh;

/* Replaces the reference at `place`. Either may be NULL. */
void bt_solved_mesh_set(BtSolvedMesh **place, BtSolvedMesh *solved);

/* The mesh for drafts, which a solver keeps from solve to solve. It owns its references. */
typedef struct {
    BtProblem *problem; /* that it was made for; NULL if there is none yet */
    BtMeshFamily *family;
    int order;
    BtScheme scheme;
} BtDraftPlan;

void bt_draft_plan_clear(BtDraftPlan *plan);

/* Why no finer mesh was solved. */
typedef enum { BT_STOP_BY_CHOICE, BT_STOP_NO_EQUILIBRIUM, BT_STOP_NO_MESH } BtStop;

typedef struct {
    BtProblem *problem;
    const BtSolveOptions *options;
    BtMeshCache *cache;
    BtGeometry *geometry;
    int threads, steps;
    BtResult *result;

    BtSolvedMesh *answer;   /* the best so far; the result has its errors */
    BtSolvedMesh *witness;  /* another order on the same elements, that they come from; or NULL */
    BtFieldRule field_rule; /* from their difference to the answer's error */
    BtVector worst_place;
    BtStop stop;

    /* Starts for the next mesh. */
    BtSolution *earlier; /* `first` of the solve before this one, or NULL; borrowed */
    BtSolution *first;
    BtSolvedMesh *latest;

    BtDraftPlan *draft;
    bool has_draft_plan; /* this solve has settled it */

    int n_meshes;
    double work;         /* so far, not counting the load steps; see BtCost */
    bool has_path;       /* the steps before the last are in the result */
    double unshown_work; /* since the last picture */
    int shown_nodes;     /* of its mesh */
} BtSolveState;

/* Frees all but the result. */
void bt_solve_state_clear(BtSolveState *state);

typedef enum {
    BT_REACHED,
    BT_FELL_SHORT,
    BT_NOT_BUILT, /* no mesh or no memory at this resolution; sets the error */
    BT_ABORTED,   /* sets the error */
} BtEnding;

/* What reaches the load becomes `latest`, and so does a final attempt that falls short. `error` is
 * not NULL. */
BtEnding bt_solve_state_try(BtSolveState *state, BtAttempt attempt, GError **error);

/* The caller owns a reference. */
BtDiscretization *bt_solve_state_spaces(BtSolveState *state, const BtAttempt *attempt,
                                        GError **error);

/* Borrowed from the cache. */
BtMeshFamily *bt_solve_state_family(BtSolveState *state, bool of_hexahedra, GError **error);

/* bt_model_advance(), with its iterations and times added to the result. */
bool bt_solve_state_advance(BtSolveState *state, BtModel *model, BtAdvance advance,
                            BtTolerances tolerances, BtModelReport *report, GError **error);

/* Makes a solution the guess for a model's next advance. */
void bt_solve_state_guess(const BtSolveState *state, BtModel *model, BtSolution *from,
                          BtKinship kinship);

void bt_solve_state_show(BtSolveState *state, BtSolution *solution, int step);
