/* Integrals and extremes over the whole family. */
#pragma once

#include "core/results/solution.h"

typedef struct {
    double measure, undeformed_measure; /* length or area of the level sets, integrated over c */
    double energy;                      /* stored, the bulk's included */
    double residual_error;              /* the norm of div sigma + f, element by element */
    double max_displacement, max_von_mises, min_principal_stress;
    double wrinkled_fraction, slack_fraction; /* of the undeformed measure */
} BtSummary;
