#include "core/structure/members/stress-points.h"

/* The least stress in the geometric stiffness, over the guessed tension. It keeps the tangent
 * regular, and is too small to slow the iteration. */
#define LEAST_TENSION 1e-6

/* No product S Z may fall below this share of the barrier: the usual wide neighbourhood of the
 * central path. */
#define NEIGHBORHOOD 0.05

static const BtMemberData *data_of(const BtTermState *term) {
    return term->data;
}

/* A bulk may have fibres with no stiffness. Their stress stays as it is, on the cone's border. */
static bool is_in_cone(const BtTermState *term, const BtMemberPoint *at) {
    return term->regime->has_cones && at->law.material->stiffness > 0;
}

/* Projects the member of BtMemberPoint at `offset`, if the term has a projection. */
static void project(const BtTermState *term, BtSpan span, size_t offset) {
    for (int e = span.first_element; data_of(term)->projection && e < span.end_element; e++)
        bt_strain_projection_apply(
            data_of(term)->projection, e, offset == offsetof(BtMemberPoint, force),
            G_STRUCT_MEMBER_P(bt_member_point(term, term->region->first_point[e]), offset),
            sizeof(BtMemberPoint));
}

/* Call it once `trial` has changed. */
static void find_forces(const BtTermState *term, BtSpan span) {
    for (int q = span.first; data_of(term)->projection && q < span.end; q++)
        bt_member_point(term, q)->force = bt_member_point(term, q)->law.trial.v[0];
    project(term, span, offsetof(BtMemberPoint, force));
}

void bt_stress_points_flux(const BtTermState *term, int point, double load_factor G_GNUC_UNUSED,
                           BtFlux *fluxes) {
    const BtMemberPoint *at = bt_member_point(term, point);
    BtKinematics kinematics = bt_term_kinematics(term, point);
    bt_first_piola(&kinematics,
                   data_of(term)->projection ? (BtPlaneTensor){{at->force}} : at->law.trial,
                   fluxes->along);
}

void bt_stress_points_tangent(const BtTermState *term, int point, const BtParts *parts,
                              BtTangent *tangents) {
    const BtStressPoint *law = &bt_member_point(term, point)->law;
    int tangent_dimension = term->region->tangent_dimension;
    BtKinematics kinematics = bt_term_kinematics(term, point);
    BtPlaneMap stiffness = law->stiffness;
    for (int i = 0; i < 3; i++) {
        bt_scale(stiffness.m[i], data_of(term)->projection ? 0 : parts->material);
        tangents->by[BT_VALUE][BT_VALUE][i][i] += parts->mass * law->material->thickness;
    }
    bt_first_piola_tangent(&kinematics, tangent_dimension, &stiffness,
                           bt_plane_add(bt_plane_isotropic(tangent_dimension, parts->damping),
                                        parts->geometric, law->stress),
                           tangents->by);
}

/* With a projection, the material's part couples the points of an element. */
static void add_matrix(const BtTermState *term, int element, const BtParts *parts,
                       const BtElementMatrix *matrix) {
    if (!data_of(term)->projection)
        return;
    BtAxialStiffness points[BT_MAX_SIDE_NODES];
    for (int first = term->region->first_point[element], q = first;
         q < term->region->first_point[element + 1]; q++) {
        BtKinematics kinematics = bt_term_kinematics(term, q);
        bt_copy(kinematics.deformed[0], points[q - first].direction);
        points[q - first].stiffness =
            parts->material * bt_member_point(term, q)->law.stiffness.m[0][0];
    }
    bt_strain_projection_add_stiffness(data_of(term)->projection, element, points, matrix);
}

double bt_stress_points_energy(const BtTermState *term, int point) {
    const BtMemberPoint *at = bt_member_point(term, point);
    return bt_membrane_respond(at->law.material, at->strain, data_of(term)->wrinkles).energy;
}

void bt_stress_points_observe(const BtTermState *term, BtSpan span,
                              BtStepMeasures *sum G_GNUC_UNUSED) {
    for (int q = span.first; q < span.end; q++) {
        BtKinematics kinematics = bt_term_kinematics(term, q);
        bt_member_point(term, q)->law.material = bt_member_material(data_of(term), q);
        bt_member_point(term, q)->strain = bt_kinematics_strain(&kinematics);
    }
    project(term, span, offsetof(BtMemberPoint, strain));
}

void bt_stress_points_settle(const BtTermState *term, BtSpan span,
                             BtStepMeasures *sum G_GNUC_UNUSED) {
    for (BtMemberPoint *at = bt_member_point(term, span.first);
         at < bt_member_point(term, span.end); at++)
        at->settled = at->law.trial =
            bt_membrane_respond(at->law.material, at->strain, data_of(term)->wrinkles).stress;
    find_forces(term, span);
}

/* The geometric stiffness takes `trial` as its stress. */
static void adopt_stress(const BtRegime *regime, BtStressPoint *law) {
    if (regime->keeps_taut)
        bt_stress_point_keep_taut(law, LEAST_TENSION * regime->tension);
    else
        law->stress = law->trial;
}

static void start(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const BtRegime *regime = term->regime;
    for (BtMemberPoint *at = bt_member_point(term, span.first);
         at < bt_member_point(term, span.end); at++) {
        if (is_in_cone(term, at)) {
            bt_stress_point_center(&at->law, at->strain, regime->tension,
                                   regime->start * regime->tension);
            continue;
        }
        at->law.trial = at->settled;
        at->law.stress =
            bt_plane_isotropic(term->region->tangent_dimension, regime->start * regime->tension);
        adopt_stress(regime, &at->law);
    }
}

static void linearize(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const BtRegime *regime = term->regime;
    for (BtMemberPoint *at = bt_member_point(term, span.first);
         at < bt_member_point(term, span.end); at++) {
        (is_in_cone(term, at) ? bt_stress_point_linearize_barrier
                              : bt_stress_point_linearize)(&at->law, at->strain);
        if (is_in_cone(term, at) && regime->barrier > 0)
            bt_stress_point_correct(&at->law, regime->barrier, 0, at->law.trial,
                                    (BtPlaneTensor){0});
    }
    find_forces(term, span);
}

static BtPlaneTensor predicted_stress(const BtMemberPoint *at) {
    return bt_plane_add(at->law.trial, 1, bt_plane_apply(&at->law.stiffness, at->linear));
}

static void measure_point(const BtTermState *term, int point, BtStepMeasures *sum) {
    const BtMemberPoint *at = bt_member_point(term, point);
    const BtMembrane *material = at->law.material;
    double weight = bt_term_weight(term, point);
    double compliance = material->stiffness > 0 ? weight / material->stiffness : 0;
    BtPlaneTensor stress = predicted_stress(at), change = bt_plane_add(stress, -1, at->settled);
    sum->stress += data_of(term)->share * compliance * bt_dot(stress.v, stress.v);
    sum->change += compliance * bt_dot(change.v, change.v);
    if (is_in_cone(term, at)) {
        BtVector gap;
        sum->overshoot = fmax(sum->overshoot, bt_stress_point_preview(&at->law, stress, gap));
        bt_add_scaled(sum->gap, weight, gap);
        return;
    }
    double least = bt_plane_principal(material->tangent_dimension, stress)
                       .values[material->tangent_dimension - 1];
    sum->compression += least < 0 ? compliance * least * least : 0;
}

static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    for (int q = span.first; q < span.end; q++) {
        BtKinematics kinematics = bt_term_kinematics(term, q);
        const BtGradient *step = &term->step->gradients[q];
        BtMemberPoint *at = bt_member_point(term, q);
        at->linear = bt_symmetric_product((const BtVector *)kinematics.deformed, step->along);
        at->quadratic = bt_symmetric_product(step->along, step->along);
        bt_scale(at->quadratic.v, 0.5);
    }
    project(term, span, offsetof(BtMemberPoint, linear));
    project(term, span, offsetof(BtMemberPoint, quadratic));
    for (int q = span.first; q < span.end; q++)
        measure_point(term, q, sum);
}

static void correct(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    for (BtMemberPoint *at = bt_member_point(term, span.first);
         at < bt_member_point(term, span.end); at++)
        if (is_in_cone(term, at))
            bt_stress_point_correct(&at->law, term->regime->barrier, term->regime->step_length,
                                    predicted_stress(at), at->quadratic);
    find_forces(term, span);
}

static void follow(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    const BtRegime *regime = term->regime;
    for (int q = span.first; q < span.end; q++) {
        BtMemberPoint *at = bt_member_point(term, q);
        at->settled = at->law.trial = predicted_stress(at);
        if (!is_in_cone(term, at)) {
            adopt_stress(regime, &at->law);
            continue;
        }
        bt_stress_point_follow(&at->law, regime->step_length, regime->keep);
        bt_stress_point_recenter(&at->law, NEIGHBORHOOD * regime->barrier);
        sum->gap[0] += bt_term_weight(term, q) * bt_dot(at->law.stress.v, at->law.wrinkle.v);
    }
    find_forces(term, span);
}

static void perturb(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const double *defects = data_of(term)->width == 0 ? term->regime->defects : NULL;
    for (int e = span.first_element; e < span.end_element; e++)
        for (int q = term->region->first_point[e]; q < term->region->first_point[e + 1]; q++) {
            BtMemberPoint *at = bt_member_point(term, q);
            BtPlaneTensor strain =
                bt_plane_isotropic(term->region->tangent_dimension, defects ? defects[e] : 0);
            at->law.trial =
                bt_plane_add(at->settled, 1, bt_plane_apply(&at->law.stiffness, strain));
        }
    find_forces(term, span);
}

void bt_member_data_free(void *data) {
    BtMemberData *member = data;
    g_free(member->materials);
    g_clear_pointer(&member->projection, bt_strain_projection_free);
    g_free(member);
}

const BtTermKind bt_stress_points_kind = {.own_bytes = sizeof(BtMemberPoint),
                                          .flux = bt_stress_points_flux,
                                          .tangent = bt_stress_points_tangent,
                                          .energy = bt_stress_points_energy,
                                          .add_matrix = add_matrix,
                                          .phases = {bt_stress_points_observe,
                                                     bt_stress_points_settle, start, linearize,
                                                     preview, correct, follow, perturb},
                                          .free_data = bt_member_data_free};

void bt_stress_points_add(BtSystem *system, const BtTermKind *kind, const BtRegion *region,
                          BtMemberData data) {
    for (int q = 0; q < region->n_points; q++)
        if (bt_member_material(&data, q)->stiffness > 0)
            system->scales.cone_measure += region->tangent_dimension * region->frames[q].weight;
    bt_system_add_term(system, kind, region, g_memdup2(&data, sizeof data));
}
