/* The mechanical state at a point, and the table of fields that are drawn and exported from it. */
#pragma once

#include "core/fem/jet.h"
#include "core/results/solution.h"

/* Tensors are 3 x 3 in space, row by row. Stresses are those of the rope or membrane through the
 * point, as force over `thickness`. Every value is finite. */
typedef struct {
    BtVector point;
    double phi;
    BtVector displacement;
    double displacement_norm;
    BtVector normal; /* of the deformed level set */
    double stretch;  /* of its length or area */
    double green_lagrange[9], euler_almansi[9];
    double first_piola[9], second_piola[9], cauchy[9];
    double von_mises;
    double thickness_ratio;  /* deformed over given; of a rope's cross section */
    double true_von_mises;   /* over the deformed thickness */
    double yarn_stresses[2]; /* Cauchy's, along a fabric's deformed warp and fill; else 0 */
    double force;            /* the greatest principal stress times the thickness */
    double max_principal, min_principal;   /* of the Cauchy stress; equal in a rope */
    double energy_density;                 /* per undeformed length or area */
    double tension_state;                  /* 0 taut, 1 wrinkled, 2 slack */
    BtVector wrinkle_direction;            /* unit, along deformed wrinkles; else 0 */
    double bulk_cauchy[9], bulk_von_mises; /* of the bulk material; else 0 */
    double contact_pressure;               /* of an obstacle, per deformed length or area */
    double measure;                        /* of level sets, for each unit of the reference cell */
    double undefined; /* 1 if a value was not finite, and has been replaced by 0 */
} BtState;

void bt_state_evaluate(const BtSolution *solution, int element, const double xi[3], BtState *state);

/* Heights in one element, as its last coordinate, with what all its columns share there. */
typedef struct {
    int count;
    bool is_brief; /* of the tensors only Cauchy's are wanted, and nothing of thickness or yarns */
    double places[BT_MAX_STATIONS];
    double values[BT_MAX_STATIONS][BT_MAX_STATIONS], slopes[BT_MAX_STATIONS][BT_MAX_STATIONS];
    double shares[BT_MAX_STATIONS][BT_MAX_STATIONS]; /* of the stations */
} BtHeights;

void bt_heights_init(BtHeights *heights, const BtSolution *solution, int element, int count,
                     const double *places);

/* The states at those heights above xi. In a layer that costs little more than one. */
void bt_state_evaluate_column(const BtSolution *solution, int element, const double xi[3],
                              const BtHeights *heights, BtState *states);

/* The state at an undeformed point. Fails with BT_ERROR_INPUT outside the domain. */
bool bt_state_probe(BtSolution *solution, const double point[3], BtState *state, GError **error);

typedef struct {
    const char *name;  /* in files */
    const char *label; /* in the window */
    size_t offset;     /* in BtState */
    int n_components;  /* 1, 3 or 9 */
    bool needs_bulk, needs_fabric, needs_obstacle;
} BtField;

static inline bool bt_field_applies(const BtField *field, const BtProblem *problem) {
    return (!field->needs_bulk || bt_problem_has_bulk(problem)) &&
           (!field->needs_obstacle || problem->n_obstacles > 0) &&
           (!field->needs_fabric || problem->material.law == &bt_law_fabric);
}

/* The fields in turn, "von_mises" first; NULL past the last. */
const BtField *bt_field_get(int index);
const BtField *bt_field_find(const char *name);

static inline const double *bt_field_values(const BtField *field, const BtState *state) {
    return (const double *)((const char *)state + field->offset);
}

/* The state at every node of `nodes`, which has the solution's elements, averaged over those around
 * it. `tension_state` and `wrinkle_direction` are those of one element. Free it with g_free(). */
BtState *bt_state_at_nodes(const BtSolution *solution, const BtMesh *nodes);
