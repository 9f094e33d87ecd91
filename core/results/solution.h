/* One converged load step: a displacement on a bulk mesh, and the strain that was recovered with
 * it. Reference-counted, and immutable once it is shared. */
#pragma once

#include "core/geometry/geometry.h"
#include "core/mesh/locator.h"
#include "core/results/solved-part.h"

typedef struct BtSolution {
    BtProblem *problem;
    BtGeometry *geometry; /* NULL if nothing was solved */
    bool may_jump;        /* as bt_sample_may_jump() */
    BtMesh *mesh;
    struct BtSolution *film; /* with a [form]; `mesh` is then its `found` one */
    BtMesh *found;           /* of such a film: its mesh, displaced */
    BtVector *displacement;  /* at each node */
    double load_factor;      /* where members follow their own paths, the share of the way */
    double energy;
    double least_energy, least_displacement; /* that are as good as none, beside the stress */
    double *intrusions;                      /* as in contacts.h */
    double reach;                            /* with those, the greatest displacement of a node */
    GArray *parts;      /* BtSolvedPart; NULL if the strain is just that of the displacement */
    BtLocator *locator; /* private; made on first use */
} BtSolution;

/* Takes over `displacement`. */
BtSolution *bt_solution_new(BtProblem *problem, BtMesh *mesh, BtVector *displacement,
                            double load_factor);
BtSolution *bt_solution_ref(BtSolution *solution);
void bt_solution_unref(BtSolution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSolution, bt_solution_unref)

/* (1 - share) a + share b, to be drawn between two steps on the same mesh. `a` may be NULL, for no
 * load. It is no equilibrium. */
BtSolution *bt_solution_blend(const BtSolution *a, const BtSolution *b, double share);

/* What turns an integral over c into a total: 1, but for one member alone, whose own it then is. */
static inline double bt_solution_total_factor(const BtSolution *solution) {
    BtInterval interval = solution->geometry ? solution->geometry->interval : (BtInterval){0, 1};
    return bt_problem_has_one_member(solution->problem) ? 1 / (interval.max - interval.min) : 1;
}

/* The values of c of its first and last member. */
static inline void bt_solution_level_range(const BtSolution *solution, double *min, double *max) {
    bt_mesh_phi_range(solution->mesh, min, max);
    bt_problem_clip_levels(solution->problem, min, max);
}

/* The one whose mesh lies where the members were drawn. It has the same elements. */
static inline BtSolution *bt_solution_as_drawn(const BtSolution *solution) {
    return solution->film ? solution->film : (BtSolution *)solution;
}

/* Whether any member has passed a limit point on its own path. */
bool bt_solution_has_limits(const BtSolution *solution);

/* The part that an element belongs to, or NULL. */
const BtSolvedPart *bt_solution_part(const BtSolution *solution, int element);

/* False if none was recovered there. */
bool bt_solution_strain(const BtSolution *solution, int element, const double xi[3],
                        BtPackedStrain *strain);

/* The pressure that was solved for in a nearly incompressible bulk material; else 0. */
double bt_solution_pressure(const BtSolution *solution, int element, const double xi[3]);

/* Finds the element at an undeformed point, as bt_locator_find() does. */
double bt_solution_locate(BtSolution *solution, const double point[3], int *element, double xi[3]);
