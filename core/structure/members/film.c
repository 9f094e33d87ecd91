#include "core/structure/members/film.h"

static BtPlaneTensor metric_at(const BtTermState *term, int point) {
    return bt_plane_add(bt_plane_isotropic(term->region->tangent_dimension, 1), 2,
                        bt_member_point(term, point)->strain);
}

/* Tells the inverse of the least stretch. */
static void observe(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    bt_stress_points_observe(term, span, sum);
    int last = term->region->tangent_dimension - 1;
    for (int q = span.first; q < span.end; q++)
        sum->shrinkage =
            fmax(sum->shrinkage,
                 1 / sqrt(fmax(bt_plane_principal(last + 1, metric_at(term, q)).values[last], 0)));
}

static void linearize(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    for (BtMemberPoint *at = bt_member_point(term, span.first);
         at < bt_member_point(term, span.end); at++) {
        BtResponse response = bt_soap_respond(at->law.material, at->strain,
                                              term->regime->film_share, term->regime->film_anchor);
        at->law.trial = at->law.stress = response.stress;
        at->law.stiffness = response.stiffness;
    }
}

/* Only this part of a move changes the shape. */
static double normal_square(const BtKinematics *kinematics, int tangent_dimension,
                            const double move[3]) {
    BtVector direction;
    if (tangent_dimension == 1)
        bt_copy(kinematics->deformed[0], direction);
    else
        bt_kinematics_area(kinematics, tangent_dimension, direction);
    bt_normalize(direction);
    if (tangent_dimension == 2)
        return pow(bt_dot(move, direction), 2);
    BtVector across;
    bt_cross(move, direction, across);
    return bt_dot(across, across);
}

/* A step that changes a line element by its whole length could fold an element. */
static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    int tangent_dimension = term->region->tangent_dimension;
    for (int q = span.first; q < span.end; q++) {
        const BtGradient *step = &term->step->gradients[q];
        BtKinematics kinematics = bt_term_kinematics(term, q);
        BtPlaneTensor inverse = bt_plane_inverse(tangent_dimension, metric_at(term, q));
        double weight = bt_term_weight(term, q), *move = term->step->values[q];
        sum->overshoot =
            fmax(sum->overshoot,
                 sqrt(bt_dot(inverse.v, bt_symmetric_product(step->along, step->along).v)));
        sum->stress += weight * bt_member_point(term, q)->law.material->prestress;
        sum->motion += weight * bt_dot(move, move);
        sum->normal_motion += weight * normal_square(&kinematics, tangent_dimension, move);
    }
}

const BtTermKind bt_film_kind = {.reads_values = true,
                                 .own_bytes = sizeof(BtMemberPoint),
                                 .flux = bt_stress_points_flux,
                                 .tangent = bt_stress_points_tangent,
                                 .energy = bt_stress_points_energy,
                                 .phases = {[BT_PHASE_OBSERVE] = observe,
                                            [BT_PHASE_SETTLE] = bt_stress_points_settle,
                                            [BT_PHASE_LINEARIZE] = linearize,
                                            [BT_PHASE_PREVIEW] = preview},
                                 .free_data = bt_member_data_free};
