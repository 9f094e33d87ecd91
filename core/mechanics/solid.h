/* The bulk material at one point: Saint Venant-Kirchhoff, in 2D in plane strain or stress.
 * gradient[a] = du/dX_a. */
#pragma once

#include "core/base/vector.h"

#include <stdbool.h>

typedef struct {
    double young, poisson;
    bool is_plane_stress;
} BtModuli;

typedef struct {
    double energy;
    double lambda, mu;
    BtVector deformed[3]; /* F_a, the columns of F */
    BtVector stress[3];   /* second Piola-Kirchhoff */
    BtVector forces[3];   /* first Piola-Kirchhoff: K_a = F_b S_ab */
} BtSolidResponse;

BtSolidResponse bt_solid_respond(BtModuli moduli, BtVector gradient[3]);

/* change[a][b][i][j] = dK_ai / d gradient[b][j] */
void bt_solid_change(const BtSolidResponse *response, double change[][4][3][3]);

/* F S F^T / det F, row by row. Returns its von Mises stress. */
double bt_solid_cauchy(const BtSolidResponse *response, double cauchy[9]);

/* |det F|, kept from 0 */
double bt_solid_volume_ratio(const BtSolidResponse *response);
