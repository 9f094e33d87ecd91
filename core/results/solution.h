/* One converged load step: a displacement on a bulk mesh. Immutable and reference-counted. */
#pragma once

#include "core/fem/slices.h"
#include "core/problem/problem.h"
#include "core/results/locator.h"

typedef struct {
    BtProblem *problem;
    BtMesh *mesh;
    BtVector *displacement; /* at each node */
    double load_factor;
    BtStations stations; /* where the level sets of a stack were solved */
    BtLocator *locator;  /* private; made on first use */
} BtSolution;

/* Takes over `displacement`. */
BtSolution *bt_solution_new(BtProblem *problem, BtMesh *mesh, BtVector *displacement,
                            double load_factor);
BtSolution *bt_solution_ref(BtSolution *solution);
void bt_solution_unref(BtSolution *solution);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSolution, bt_solution_unref)

/* Finds the element at an undeformed point, as bt_locator_find() does. */
double bt_solution_locate(BtSolution *solution, const double point[3], int *element, double xi[3]);

/* The largest displacement near xi, of the points that differ from it in the first `n_free`
 * coordinates. */
double bt_solution_peak_displacement(const BtSolution *solution, int element, const double xi[3],
                                     int n_free);

/* The largest displacement, also between the nodes. */
double bt_solution_max_displacement(const BtSolution *solution);
