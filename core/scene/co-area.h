/* The two sides of the co-area formula, for the undeformed length or area of the members and a
 * weight c^power:
 *
 *     the integral over c of c^power |level set c|
 *         =  the integral over the bulk of phi^power |grad phi|
 */
#pragma once

#include "core/results/solution.h"

/* The c in the middle of band `index`, of `count` equal ones. */
double bt_co_area_level(const BtMesh *mesh, int index, int count);

/* The left side by the midpoint rule: each of `count` level sets stands for its band. */
double bt_co_area_sum(const BtSolution *solution, int count, int power);

/* The right side, by Gauss's rule in the elements. It looks for no level set. */
double bt_co_area_integral(const BtMesh *mesh, int power);

/* 0; or 2 where the measure is linear in c, so that without a weight one level set would be exact
 * and there would be nothing to see. */
int bt_co_area_power(const BtSolution *solution);
