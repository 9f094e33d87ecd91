/* The stiffness of what has no bending stiffness: ropes, membranes, cables and films. Their stress
 * is an unknown of its own at each point, as in mechanics/stress-point.h. */
#pragma once

#include "core/fem/strain-projection.h"
#include "core/mechanics/stress-point.h"
#include "core/structure/system.h"

typedef struct {
    BtMembrane *materials; /* by point */
    bool is_uniform;       /* then there is only one */
    bool wrinkles;
    double share;                   /* by which its stress counts in the size of the solution */
    BtStrainProjection *projection; /* of the strain that the law sees, or NULL */

    /* Of a cable; else the width is 0. */
    int condition;
    double width;
} BtMemberData;

typedef struct {
    BtStressPoint law;
    BtPlaneTensor strain;
    BtPlaneTensor settled;           /* the stress that the last step gave */
    BtPlaneTensor linear, quadratic; /* the parts of the previewed step's change in strain */
    double force;                    /* with a projection, the stress that works on E itself */
} BtMemberPoint;

/* A film's kind differs only in how it is linearised and how far it may step. */
extern const BtTermKind bt_stress_points_kind;

/* Takes over the materials. */
void bt_stress_points_add(BtSystem *system, const BtTermKind *kind, const BtRegion *region,
                          BtMemberData data);

static inline const BtMembrane *bt_member_material(const BtMemberData *data, int point) {
    return &data->materials[data->is_uniform ? 0 : point];
}

static inline BtMemberPoint *bt_member_point(const BtTermState *term, int point) {
    return (BtMemberPoint *)term->own + point;
}

/* What that kind is made of. */
void bt_stress_points_flux(const BtTermState *term, int point, double load_factor, BtFlux *fluxes);
void bt_stress_points_tangent(const BtTermState *term, int point, const BtParts *parts,
                              BtTangent *tangents);
double bt_stress_points_energy(const BtTermState *term, int point);
BtPhaseFunction bt_stress_points_observe, bt_stress_points_settle;
void bt_member_data_free(void *data);
