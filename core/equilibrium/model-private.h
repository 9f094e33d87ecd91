/* What the files of a model share. */
#pragma once

#include "core/equilibrium/model.h"

/* One body, and its place in the whole. */
typedef struct {
    const BtSpace *space;
    int space_index;
    int index;     /* of its mesh in the space */
    int n_copies;  /* the meshes that it stands for, which differ only by a shift */
    double weight; /* of them all, in an integral over c */
    BtMesh *found; /* that mesh in the shape of the film, or NULL */
    BtSystem *system;
    BtBody *body;
    GArray *rigid;
    BtPath path;
    bool is_idle;         /* it has no load to speak of, and stays at rest */
    BtSolvedBody *solved; /* as it was last concluded */

    /* Of the last advance. */
    BtPathEnding ending;
    BtHiddenError of_iteration, of_data;
    double *data_shares;
    BtCost cost;
    GArray *log;
    GError *error;
} BtMember;

/* Poses the equations on the plan's mesh. It leaves any fault in the member's error. */
void bt_member_pose(BtMember *member, const BtSystemPlan *plan);
void bt_member_clear(BtMember *member);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtMember, bt_member_clear)

/* A matrix and its solver, which a thread keeps for all its bodies of a space. */
typedef struct {
    BtMatrix *matrix;
    BtLinearSolver *solver;
} BtWorkspace;

void bt_workspace_clear(BtWorkspace *workspace);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtWorkspace, bt_workspace_clear)

void bt_member_advance(BtMember *member, const BtModelGoal *goal, bool is_guess,
                       BtWorkspace *workspace);

struct BtModel {
    BtProblem *problem;
    BtGeometry *geometry;
    BtDiscretization *spaces;
    BtSolution *film; /* or NULL */
    int threads;
    int n_members;
    BtMember *members;
    GPtrArray *members_of_slices; /* for each space, the index of each mesh's member */
    bool is_guess;
    double progress;
};

/* Many bodies take a thread each; a few large ones take all threads in turn, and this is 1. */
int bt_model_outer_threads(const BtModel *model);

/* Passes on the first error that a member has, and drops the others. False if there was one. */
bool bt_model_collect_errors(BtModel *model, GError **error);

/* Call it once each member has tried to reach the goal. */
BtMissingFilms bt_model_find_missing_films(const BtModel *model, const BtModelGoal *goal);
