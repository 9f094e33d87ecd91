/* One converged load step: a displacement on a bulk mesh. Immutable and reference-counted. */
#pragma once

#include "core/mesh/mesh.h"
#include "core/problem/problem.h"

typedef struct BtLocator BtLocator;

typedef struct {
    BtProblem *problem;
    BtMesh *mesh;
    BtVector *displacement; /* at each node */
    double load_factor;
    BtLocator *locator; /* private; made on first use */
} BtSolution;

/* Takes over `displacement`. */
BtSolution *bt_solution_new(BtProblem *problem, BtMesh *mesh, BtVector *displacement,
                            double load_factor);
BtSolution *bt_solution_ref(BtSolution *solution);
void bt_solution_unref(BtSolution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSolution, bt_solution_unref)

/* Finds the element at an undeformed point. A point outside gets the nearest element and false. */
bool bt_solution_locate(BtSolution *solution, const double point[3], int *element, double xi[3]);

/* The largest displacement of a node. */
double bt_solution_max_displacement(const BtSolution *solution);
