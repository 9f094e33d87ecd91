/* The bulk material at one point; in 2D, in plane strain or stress. gradient[a] = du/dX_a.
 *
 * A further law is one file that defines a BtSolidLaw, named in the list in solid-laws.c. */
#pragma once

#include "core/base/vector.h"

#include <stdbool.h>

typedef struct BtSolidLaw BtSolidLaw;

typedef struct {
    const BtSolidLaw *law;
    double young, poisson;
    bool is_plane_stress;
    bool may_mix; /* a pressure that is solved for may stand in for some of its bulk modulus */
} BtModuli;

typedef struct {
    BtVector deformed[3];  /* F_a, the columns of F */
    BtVector cofactors[3]; /* dJ/dF_a */
    BtVector strain[3];    /* Green-Lagrange; in plane stress without that of the thickness */
    double volume_ratio;   /* J = det F */
    double dilatation;     /* J - 1, with all its digits */

    double energy;
    double lambda, mu, spherical; /* what the law keeps for its tangent */
    BtVector stress[3];           /* second Piola-Kirchhoff */
    BtVector forces[3];           /* first Piola-Kirchhoff: K_a = F_b S_ab */
} BtSolidResponse;

struct BtSolidLaw {
    const char *name;  /* in the problem file */
    const char *label; /* in the window */

    /* From the kinematics, sets the energy and `stress`; in plane stress also the thickness. */
    void (*respond)(BtModuli moduli, BtSolidResponse *response);

    /* Sets change[a][b][i][j] = dK_ai / d gradient[b][j]. */
    void (*change)(const BtSolidResponse *response, double change[][4][3][3]);

    /* See bt_solid_mixed_modulus(). NULL if the law has no pressure, and so needs poisson < 0.5. */
    double (*mixed_modulus)(BtModuli moduli);
};

extern const BtSolidLaw bt_solid_neo_hooke, bt_solid_saint_venant_kirchhoff;

/* The laws in turn, the default first; NULL past the last. */
const BtSolidLaw *bt_solid_law_get(int index);

static inline double bt_solid_shear_modulus(BtModuli moduli) {
    return moduli.young / (2 + 2 * moduli.poisson);
}

/* The modulus k of an energy k (J - 1)^2 / 2 that the law leaves to a pressure p = k (J - 1), which
 * is positive in tension. It is 0 if there is none, and infinite in an incompressible solid. */
static inline double bt_solid_mixed_modulus(BtModuli moduli) {
    return moduli.may_mix && !moduli.is_plane_stress && moduli.law->mixed_modulus
               ? moduli.law->mixed_modulus(moduli)
               : 0;
}

/* Only the kinematics. */
BtSolidResponse bt_solid_deform(BtVector gradient[3]);

/* The invariants of the strain beyond its trace: J^2 - 1 = 2 (tr E + this). */
double bt_solid_higher_invariants(const BtSolidResponse *response);

/* Sets the stretch of a plate's thickness, and with it J. */
void bt_solid_set_thickness(BtSolidResponse *response, double stretch);

/* Without the pressure. It is finite even where J <= 0, but then means nothing. */
BtSolidResponse bt_solid_respond(BtModuli moduli, BtVector gradient[3]);

/* With it in the energy and the forces, where there is a mixed modulus. */
BtSolidResponse bt_solid_respond_with_pressure(BtModuli moduli, BtVector gradient[3],
                                               double pressure);

/* F S F^T / det F, row by row. Returns its von Mises stress. */
double bt_solid_cauchy(const BtSolidResponse *response, double cauchy[9]);

/* |det F|, kept from 0 */
double bt_solid_volume_ratio(const BtSolidResponse *response);
