#include "core/scene/forces.h"

#include "core/problem/sample.h"
#include "core/scene/spacing.h"

/* Between arrows, in units of the scene. */
static const double MEMBRANE_SPACING = 0.3, ROPE_SPACING = 0.36, ROPE_LINE_SPACING = 0.17,
                    SECTION_SPACING = 0.135;

/* The same on a wall of a bulk material. */
static const double WALL_SPACING = 0.1;

/* Arrows that are nearer to each other than this would run together. */
static const double ARROW_GAP = 0.05;

/* The radius of an arrow's head, in the same units. */
static const double ARROW_LIFT = 0.015;

/* Beside concentrated loads, a spread one has shorter arrows, so that the two can be told apart. */
static const double SPREAD_LENGTH = 0.5;

BtForces bt_forces_make(BtScene *scene, const BtProblem *problem) {
    return (BtForces){scene,           problem,         bt_arrows_new(), bt_arrows_new(),
                      bt_arrows_new(), bt_arrows_new(), bt_arrows_new()};
}

void bt_forces_finish(BtForces *forces, double load_factor) {
    BtScene *scene = forces->scene;
    GArray *reactions[] = {forces->reactions, forces->point_reactions};
    double *units[] = {&scene->options.reaction_unit, &scene->options.point_reaction_unit};
    for (int i = 0; i < 2; i++) {
        /* On a point, a membrane's force for each length counts over the size of the scene. */
        double least =
            scene->options.least_reaction * (i == 1 && scene->dimension == 3 ? scene->unit : 1);
        if (*units[i] == 0)
            *units[i] = fmax(bt_arrows_greatest(reactions[i]), least);
        bt_scene_add_arrows(scene, BT_ROLE_REACTIONS, reactions[i], *units[i]);
        g_array_unref(reactions[i]);
    }
    bool is_mixed =
        bt_arrows_greatest(forces->tractions) + bt_arrows_greatest(forces->point_loads) > 0;
    GArray *applied[] = {forces->loads, forces->tractions, forces->point_loads};
    for (int i = 0; i < 3; i++) {
        double length = load_factor * (i == 0 && is_mixed ? SPREAD_LENGTH : 1);
        if (length > 0)
            bt_scene_add_arrows(scene, BT_ROLE_LOADS, applied[i],
                                bt_arrows_greatest(applied[i]) / length);
        g_array_unref(applied[i]);
    }
}

/* Also moves the point of a found form to where its data are read. */
static BtLoadState find_state(const BtForces *forces, const BtSceneVertex *vertex,
                              double point[3]) {
    BtLoadState state = {0};
    const BtSolution *solution = forces->scene->solution;
    if (!bt_problem_load_uses(forces->problem) && !forces->problem->film)
        return state;
    bt_expr_gradient(forces->problem->levelset.phi, point, state.normal);
    bt_normalize(state.normal);
    if (solution) {
        BtJet jet;
        bt_jet_evaluate(solution->mesh, solution->displacement, vertex->source.element,
                        vertex->source.xi, &jet);
        bt_copy(jet.value.displacement, state.displacement);
        if (solution->film)
            bt_patch_sample_normal(&(BtPatchSample){vertex->source, .on = BT_ON_LEVEL},
                                   solution->mesh, &jet, 0, state.normal);
        bt_sample_move_to_drawn(forces->problem, jet.value.phi, point);
    }
    return state;
}

static double load_at(const BtForces *forces, const BtSceneVertex *vertex, double load[3]) {
    const BtProblem *problem = forces->problem;
    BtVector point, normal = {vertex->normal[0], vertex->normal[1], vertex->normal[2]};
    bt_scene_to_world(forces->scene, vertex->rest, point);
    BtLoadState state = find_state(forces, vertex, point);
    BtLoadSample sample = bt_sample_load(problem, point, &state);
    bt_offset(sample.force, sample.pressure, normal, load);
    /* The two loads have different units, so only one is shown. */
    if (bt_norm(load) == 0)
        bt_sample_vector(problem->bulk.force, point, load);
    return bt_norm(load);
}

/* A load that would hang behind a whole membrane pushes on its front instead. */
static void add_load(BtForces *forces, const BtSceneVertex *vertex, const double load[3]) {
    const BtOpening *opening = &forces->scene->opening;
    BtVector normal = {vertex->normal[0], vertex->normal[1], vertex->normal[2]};
    bool is_behind = bt_dot(normal, load) * bt_dot(normal, opening->eye) < 0;
    /* One that lies in the membrane is lifted out of it, on the side that is seen. */
    BtVector position;
    float lifted[3];
    bt_from_floats(vertex->position, position);
    if (forces->scene->dimension == 3 && fabs(bt_dot(normal, load)) < 0.2 * bt_norm(load))
        bt_add_scaled(position, copysign(ARROW_LIFT, bt_dot(normal, opening->eye)), normal);
    bt_to_floats(position, lifted);
    bt_arrows_add(forces->loads, lifted, load,
                  is_behind && opening->kind == BT_WHOLE && !opening->is_round);
}

/* At the spots; and at the greatest load, if that is a patch which they miss. */
static void add_loads(BtForces *forces, const BtPrimitives *shape, const GArray *spots) {
    BtVector load;
    double greatest = 0;
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *vertex = &g_array_index(spots, BtSceneVertex, i);
        greatest = fmax(greatest, 2 * load_at(forces, vertex, load));
        add_load(forces, vertex, load);
    }
    const BtSceneVertex *peak = NULL;
    for (guint i = 0; i < shape->vertices->len; i++) {
        double size = load_at(forces, bt_primitives_vertex(shape, i), load);
        if (size > greatest && isfinite(size)) {
            greatest = size;
            peak = bt_primitives_vertex(shape, i);
        }
    }
    if (peak && load_at(forces, peak, load) > 0)
        add_load(forces, peak, load);
}

void bt_forces_strew_loads(BtForces *forces, const BtPrimitives *members) {
    const BtScene *scene = forces->scene;
    const BtOpening *opening = &scene->opening;
    BtVector axes[3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    if (scene->dimension == 3) {
        bt_copy(opening->right, axes[0]);
        bt_copy(opening->front, axes[1]);
        bt_copy(opening->up, axes[2]);
    }
    double spacing = scene->dimension == 2 ? ROPE_SPACING : MEMBRANE_SPACING;
    g_autoptr(GArray) spots =
        bt_primitives_spread(members, axes, spacing * sqrt(bt_scene_symbol_size(&scene->options)));
    add_loads(forces, members, spots);
}

static bool is_at_end(const BtSceneVertex *spot, const BtPrimitives *ends) {
    for (guint i = 0; i < ends->vertices->len; i++)
        if (bt_float_distance(bt_primitives_vertex(ends, i)->rest, spot->rest) < ARROW_GAP)
            return true;
    return false;
}

void bt_forces_line_loads(BtForces *forces, const BtPrimitives *line, const BtPrimitives *member,
                          const BtPrimitives *ends) {
    g_autoptr(GArray) spots = bt_primitives_space_out(
        line,
        forces->scene->dimension == 2
            ? ROPE_LINE_SPACING
            : SECTION_SPACING * bt_scene_symbol_size(&forces->scene->options),
        NULL);
    for (guint i = spots->len; i > 0; i--)
        if (is_at_end(&g_array_index(spots, BtSceneVertex, i - 1), ends))
            g_array_remove_index(spots, i - 1);
    add_loads(forces, member, spots);
}

/* A pressure that pushes down, and grows as the member sinks, is that of a liquid. It would vanish
 * at the liquid's surface. */
static double find_water_depth(const BtForces *forces, const BtSceneVertex *vertex) {
    int up = forces->scene->dimension - 1;
    BtVector point;
    bt_scene_to_world(forces->scene, vertex->rest, point);
    BtLoadState state = find_state(forces, vertex, point);
    BtLoadSample sample = bt_sample_load(forces->problem, point, &state);
    double depth = -sample.pressure / sample.pressure_slope[up];
    return sample.pressure * vertex->normal[up] < 0 && depth > 0 && isfinite(depth) ? depth : 0;
}

void bt_forces_add_water(BtForces *forces, const BtPrimitives *line) {
    BtScene *scene = forces->scene;
    BtPrimitives *water = &scene->shapes[BT_ROLE_WATER];
    if (!bt_problem_load_uses(forces->problem) || scene->solution->load_factor == 0)
        return;
    water->corners = 3;
    for (guint i = 0; i < line->indices->len; i += 2) {
        BtSceneVertex corners[4];
        double depths = 0;
        for (int end = 0; end < 2; end++) {
            corners[end] = corners[2 + end] = *bt_primitives_corner(line, i + end);
            double depth = scene->options.magnification * find_water_depth(forces, &corners[end]);
            corners[2 + end].position[scene->dimension - 1] += (float)(depth / scene->unit);
            depths += depth;
        }
        /* A depth far beyond the domain is no pond, but a pressure that hardly changes. */
        if (!(depths > 0 && depths < 4 * scene->unit))
            continue;
        int n = (int)water->vertices->len;
        g_array_append_vals(water->indices, (int[]){n, n + 1, n + 2, n + 1, n + 2, n + 3}, 6);
        g_array_append_vals(water->vertices, corners, 4);
    }
}

void bt_forces_add_traction(BtForces *forces, const BtCondition *condition,
                            const BtSceneVertex *vertex) {
    BtVector point, traction;
    bt_scene_to_world(forces->scene, vertex->rest, point);
    bt_sample_vector(condition->traction, point, traction);
    bt_arrows_add(forces->tractions, vertex->position, traction, false);
}

void bt_forces_strew_bulk_loads(BtForces *forces, const BtCondition *condition,
                                const BtPrimitives *wall) {
    g_autoptr(GArray) spots = bt_primitives_space_out(
        wall, forces->scene->dimension == 2 ? WALL_SPACING : 2 * WALL_SPACING, NULL);
    for (guint i = 0; i < spots->len; i++) {
        const BtSceneVertex *vertex = &g_array_index(spots, BtSceneVertex, i);
        BtVector point, load, normal = {vertex->normal[0], vertex->normal[1], vertex->normal[2]};
        bt_scene_to_world(forces->scene, vertex->rest, point);
        bt_sample_vector(condition->bulk_traction, point, load);
        if (condition->bulk_pressure)
            bt_add_scaled(load, -bt_expr_value(condition->bulk_pressure, point), normal);
        bt_arrows_add(forces->tractions, vertex->position, load, bt_dot(load, normal) < 0);
    }
}

/* Adds sign * thickness * P N: the pull across a line with the undeformed conormal N. */
static void add_pull(const BtSolution *solution, const BtMeshPoint *at, const double conormal[3],
                     double sign, double force[3]) {
    BtState state;
    bt_state_evaluate(solution, at->element, at->xi, &state);
    double thickness = bt_expr_value(solution->problem->material.thickness, state.point);
    for (int axis = 0; axis < 3; axis++)
        force[axis] += sign * thickness * bt_dot(state.first_piola + 3 * axis, conormal);
}

static bool is_crowded(const GArray *arrows, const float position[3]) {
    for (guint i = 0; i < arrows->len; i++)
        if (bt_float_distance(g_array_index(arrows, BtArrow, i).position, position) < ARROW_GAP)
            return true;
    return false;
}

void bt_forces_add_reaction(BtForces *forces, const BtCondition *condition,
                            const BtPatchSample *contact, const BtSceneVertex *vertex) {
    BtSolution *solution = forces->scene->solution;
    BtVector point, conormal, force;
    if (is_crowded(forces->reactions, vertex->position))
        return;
    bt_patch_sample_conormal(contact, solution->mesh, point, conormal);
    bt_sample_vector(condition->traction, point, force);
    bt_scale(force, -solution->load_factor);
    add_pull(solution, &contact->at, conormal, 1, force);

    /* A support inside the domain is pulled from its other side too. */
    BtMeshPoint beyond;
    bt_add_scaled(point, 1e-4 * forces->scene->unit, conormal);
    if (contact->boundary >= BT_BOUNDARY_FIRST_WALL + forces->problem->n_walls &&
        bt_solution_locate(solution, point, &beyond.element, beyond.xi) <= 1e-9 &&
        beyond.element != contact->at.element)
        add_pull(solution, &beyond, conormal, -1, force);
    for (int axis = 0; axis < 3; axis++)
        force[axis] = condition->is_mirror || condition->displacement[axis] ? force[axis] : 0;
    bt_arrows_add(forces->reactions, vertex->position, force, false);
}
