/* Integrals and extremes over the whole family. */
#pragma once

#include "core/fem/basis-table.h"
#include "core/results/extremes.h"

typedef struct {
    double measure, undeformed_measure; /* length or area of the level sets, integrated over c */
    double energy;                      /* stored, the bulk's included */
    double residual_error;              /* the norm of div sigma + f, element by element */
    double wrinkled_fraction, slack_fraction; /* of the undeformed measure */

    /* Of the fields as they are drawn; no sum of pieces has these. */
    double max_displacement, max_von_mises, max_bulk_von_mises, min_principal_stress;
    BtVector peak_place, bulk_peak_place, least_stress_place; /* undeformed */
    bool has_undefined;                                       /* a field is not finite somewhere: */
    BtVector undefined_place;
} BtSummary;

/* What a mesh's elements are made of. */
typedef enum { BT_OF_MEMBRANES = 1, BT_OF_BULK = 2 } BtMadeOf;

/* A displaced mesh: the bulk, one of its slices, or its fibres. All is borrowed. */
typedef struct {
    const BtProblem *problem;
    const BtGeometry *geometry; /* may be NULL if there is no cover */
    const BtMesh *mesh;
    const BtBasisTables *tables;
    BtVector *displacement;
    const double *pressure; /* as in BtSolvedBody */
    double load_factor;
    double data_level; /* on which the data are read; NAN for at the points themselves */
    unsigned made_of;

    /* If not NULL, the residual is that of this recovered stress. The paper's is that of the
     * displacement, which means nothing between the points of a reduced rule. */
    const BtRecovery *recovery;
    const BtRecoveredStrain *strain;
    bool is_projected;   /* then that strain means nothing at the points either */
    bool skips_residual; /* which is most of the work */
} BtPiece;

/* A summary is the sum of those of its pieces, which starts from zeros and is then finished. Until
 * then it holds the square of the residual error, and measures for fractions. */
BtSummary bt_summary_of_piece(const BtPiece *piece, int threads);
void bt_summary_add(BtSummary *sum, double weight, const BtSummary *part);

/* Turns the sums into their final values, and adds the extremes. */
void bt_summary_finish(BtSummary *summary, const BtSolution *solution, const BtExtremes *extremes);
