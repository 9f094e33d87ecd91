#include "core/scene/strokes.h"

#include "core/scene/spacing.h"
#include "core/scene/tracer.h"

/* In units of the scene. */
static const double WRINKLE_SPACING = 0.085, CROSS_SPACING = 0.11, YARN_SPACING = 0.062;

void bt_scene_stroke_wrinkles(BtScene *scene, const BtPrimitives *membrane) {
    g_autoptr(GArray) spots = bt_primitives_spread(membrane, NULL, WRINKLE_SPACING);
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *spot = &g_array_index(spots, BtSceneVertex, i);
        BtState state;
        bt_state_evaluate(scene->solution, spot->source.element, spot->source.xi, &state);
        if (bt_norm(state.wrinkle_direction) > 0)
            bt_primitives_add_stroke(&scene->shapes[BT_ROLE_STROKES], spot, state.wrinkle_direction,
                                     -0.3 * WRINKLE_SPACING, 0.3 * WRINKLE_SPACING);
    }
}

/* The undeformed warp, fill and normal. False where the warp has no direction. */
static bool find_yarns(const BtScene *scene, const BtMeshPoint *at, BtJet *jet, BtVector axes[3]) {
    const BtSolution *solution = scene->solution;
    const BtMaterial *material = &solution->problem->material;
    bt_jet_evaluate(solution->mesh, solution->displacement, at->element, at->xi, jet);
    bt_patch_sample_normal(&(BtPatchSample){*at, .on = BT_ON_LEVEL}, solution->mesh, jet, 0,
                           axes[2]);
    BtVector warp = {0};
    for (int i = 0; i < BT_MAX_LAW_PARAMETERS && material->law->keys[i]; i++)
        if (g_str_has_prefix(material->law->keys[i]->name, "warp_"))
            warp[material->law->keys[i]->name[strlen("warp_")] - 'x'] =
                bt_expr_value(material->parameters[i], jet->value.point);
    bt_cross(axes[2], warp, axes[1]);
    bool has_direction = bt_normalize(axes[1]) > 0;
    bt_cross(axes[1], axes[2], axes[0]);
    return has_direction;
}

/* What becomes of an undeformed tangent, by Cramer's rule for its components in xi. */
static void push_forward(const BtJet *jet, double magnification, const double tangent[3],
                         double pushed[3]) {
    bt_copy(tangent, pushed);
    for (int r = 0; r < 3; r++) {
        BtVector dual;
        bt_cross(jet->slope[(r + 1) % 3].point, jet->slope[(r + 2) % 3].point, dual);
        double step = bt_dot(dual, tangent) / bt_dot(dual, jet->slope[r].point);
        bt_add_scaled(pushed, magnification * step, jet->slope[r].displacement);
    }
}

/* How far a yarn runs from a point: half the spacing, which has a sign, or to the walls or the cut.
 */
static double find_arm(const BtScene *scene, const double point[3], const double yarn[3],
                       double spacing) {
    for (int eighths = 4; eighths > 0; eighths--) {
        BtVector end;
        bt_offset(point, spacing * eighths / 8 * scene->unit, yarn, end);
        if (bt_walls_enclose(scene->problem, end) && !bt_opening_removes(&scene->opening, end))
            return spacing * eighths / 8;
    }
    return 0;
}

void bt_scene_stroke_yarns(BtScene *scene, const BtPrimitives *membrane) {
    BtJet jet;
    BtVector axes[3], pushed;
    guint count = membrane->vertices->len;
    bool is_aligned =
        count > 0 &&
        find_yarns(scene, &bt_primitives_vertex(membrane, count / 2)->source, &jet, axes);
    double spacing = YARN_SPACING * bt_scene_symbol_size(&scene->options);
    g_autoptr(GArray) spots = bt_primitives_spread(membrane, is_aligned ? axes : NULL, spacing);
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *spot = &g_array_index(spots, BtSceneVertex, i);
        if (!find_yarns(scene, &spot->source, &jet, axes))
            continue;
        for (int k = 0; k < (scene->problem->material.law == &bt_law_fabric ? 2 : 1); k++) {
            push_forward(&jet, scene->options.magnification, axes[k], pushed);
            if (isfinite(bt_norm(pushed)))
                bt_primitives_add_stroke(
                    &scene->shapes[k ? BT_ROLE_FILL_YARNS : BT_ROLE_WARP_YARNS], spot, pushed,
                    find_arm(scene, jet.value.point, axes[k], -spacing),
                    find_arm(scene, jet.value.point, axes[k], spacing));
        }
    }
}

/* The directions of the greater and the lesser stress, in the plane in which the vertex is drawn.
 */
static void find_principal_axes(const BtState *state, const BtSceneVertex *vertex,
                                BtVector axes[2]) {
    /* The columns of sigma - sigma_2 P are along the first, P being the tangential projector. */
    BtVector normal = {vertex->normal[0], vertex->normal[1], vertex->normal[2]}, column;
    bt_copy((BtVector){0}, axes[0]);
    for (int j = 0; j < 3; j++) {
        for (int i = 0; i < 3; i++)
            column[i] =
                state->cauchy[3 * i + j] - (1 - 1e-3) * state->min_principal *
                                               ((i == j) - state->normal[i] * state->normal[j]);
        if (bt_norm(column) > bt_norm(axes[0]))
            bt_copy(column, axes[0]);
    }
    bt_add_scaled(axes[0], -bt_dot(axes[0], normal), normal);
    bt_normalize(axes[0]);
    bt_cross(normal, axes[0], axes[1]);
}

GArray *bt_primitives_spread_crosses(const BtPrimitives *membrane) {
    return bt_primitives_spread(membrane, NULL, CROSS_SPACING);
}

void bt_scene_stroke_directions(BtScene *scene, const GArray *spots) {
    g_autofree BtState *states = g_new(BtState, spots->len + 1);
    double greatest = 0;
    for (guint i = 0; i < spots->len; i++) {
        const BtMeshPoint *at = &g_array_index(spots, BtSceneVertex, i).source;
        bt_state_evaluate(scene->solution, at->element, at->xi, &states[i]);
        greatest = MAX(greatest, MAX(states[i].max_principal, -states[i].min_principal));
    }
    for (guint i = 0; greatest > 0 && i < spots->len; i++) {
        const BtSceneVertex *spot = &g_array_index(spots, BtSceneVertex, i);
        BtVector axes[2];
        find_principal_axes(&states[i], spot, axes);
        for (int k = 0; k < 2; k++) {
            double arm = 0.42 * CROSS_SPACING *
                         (k ? states[i].min_principal : states[i].max_principal) / greatest;
            if (fabs(arm) > 0.02 * CROSS_SPACING)
                bt_primitives_add_stroke(&scene->shapes[BT_ROLE_STROKES], spot, axes[k], -arm, arm);
        }
    }
}
