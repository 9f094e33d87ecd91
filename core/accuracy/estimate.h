/* The error of every reported number, from two orders on the same elements. For each,
 *
 *     error = factor * change + data + iteration,
 *
 * where `change` is its difference between the orders, and the factor follows from the rate at
 * which such changes were seen to fall. The other two are measured on each body. Nothing here knows
 * what accuracy was asked for. */
#pragma once

#include "core/accuracy/across.h"
#include "core/accuracy/singularities.h"
#include "core/results/result.h"

/* Of the error over the change, in one element. */
typedef struct {
    double of[BT_N_COMPARED];
} BtFieldFactors;

/* What earlier solutions have shown. All zeros is nothing. Its pointers are borrowed from an
 * estimate. */
typedef struct {
    const BtDifference *difference; /* of the two orders before, on the same elements */
    const BtFieldFactors *factors;  /* without that, those of another load step on them */
    BtAcross across;
    BtPeakGrowth growth;
} BtEvidence;

/* The errors of a row of the difference, or across a layer. Those of the energy are shares of the
 * whole, and add up. */
typedef struct {
    double of[BT_N_NUMBERS];
    double of_data[BT_N_NUMBERS]; /* their part that the data term gives */
    double square;                /* the sum of bt_estimate_share() */
} BtLocalErrors;

typedef struct {
    BtDifference *difference;
    BtEvidence evidence;     /* with these two solutions */
    BtFieldFactors *factors; /* by element */
    double gain;   /* the same for the stress as a whole: about what a further order would leave */
    bool has_rate; /* else those are of the slowest */
    BtErrors errors;
    double at_peak; /* the part of the peak's error that was seen there */
    double of_data,
        of_others; /* the greatest error in stress from the data; and from all but the change */
    double lasting_energy,
        iteration_energy; /* the parts that no finer mesh removes; and tighter tolerances do */
    BtLocalErrors *rows, *layers; /* without those */
    GArray *singular_points;
    GArray *members; /* BtMemberError */
} BtEstimate;

/* Of `judged`, which is usually the higher order. `defect` is the relative error of integrals that
 * its mesh has at any order. */
BtEstimate *bt_estimate_new(BtSolution *judged, BtSolution *other, const BtEvidence *before,
                            double defect, int threads);
void bt_estimate_free(BtEstimate *estimate);

/* A piece's part in the squares of its row's errors of discretisation. */
double bt_estimate_share(const BtEstimate *estimate, int element, const BtRowShare *share);

/* By how much, relatively, the greatest stress could be off because of this element. */
double bt_estimate_peak_excess(const BtEstimate *estimate, int element);

/* The middle of the element that has the greatest part in the error. */
void bt_estimate_worst_place(const BtEstimate *estimate, double place[3]);

/* Goes on to other elements. */
static inline void bt_evidence_restart(BtEvidence *evidence) {
    evidence->difference = NULL;
    evidence->factors = NULL;
}

/* Call it for the last order of each mesh that is then refined at its peak. If the peak keeps
 * growing, it becomes a singular point. */
void bt_estimate_follow_peak(BtEstimate *estimate);
