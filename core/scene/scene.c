#include "core/scene/scene.h"

#include <string.h>

BtSceneOptions bt_scene_options_default(const BtProblem *problem) {
    /* Ropes that hold water need room for it. */
    const BtExpr *pressure = problem->load.pressure;
    int n_ropes = pressure && bt_expr_uses_state(pressure) & BT_USES_DISPLACEMENT ? 6 : 13;
    return (BtSceneOptions){
        .field = bt_field_get(0),
        .n_levels = problem->dimension == 2 ? n_ropes : 3,
        .n_levels_apart = problem->dimension == 2 ? 5 : 4,
        .arrangement = BT_APART_IF_HIDDEN,
        .picked = NAN,
        .magnification = NAN,
        .bulk = bt_problem_has_bulk(problem) ? BT_BULK_TRANSLUCENT : BT_BULK_HIDDEN,
        .domain = true,
        .forces = true,
        .cut = {.fraction = 0.5},
        .detail = 1,
    };
}

GPtrArray *bt_scene_fields(const BtProblem *problem) {
    static const BtField components[] = {
        {"ux", "Displacement in x", offsetof(BtState, displacement[0]), .n_components = 1},
        {"uy", "Displacement in y", offsetof(BtState, displacement[1]), .n_components = 1},
        {"uz", "Displacement in z", offsetof(BtState, displacement[2]), .n_components = 1},
    };
    GPtrArray *fields = g_ptr_array_new();
    const BtField *field;
    for (int i = 0; (field = bt_field_get(i)); i++)
        if (field->n_components == 1 && bt_field_applies(field, problem))
            g_ptr_array_add(fields, (void *)field);
    for (int axis = 0; axis < problem->dimension; axis++)
        g_ptr_array_add(fields, (void *)&components[axis]);
    return fields;
}

const BtField *bt_scene_find_field(const BtProblem *problem, const char *name, GError **error) {
    g_autoptr(GPtrArray) fields = bt_scene_fields(problem);
    g_autoptr(GString) names = g_string_new(NULL);
    for (guint i = 0; i < fields->len; i++) {
        const BtField *field = fields->pdata[i];
        if (g_str_equal(field->name, name))
            return field;
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "", field->name);
    }
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT,
                "This problem has no field \"%s\" to draw. It has %s.", name, names->str);
    return NULL;
}

const BtField *bt_scene_shown_field(const BtProblem *problem, const BtField *field) {
    static const BtField tension = {"von_mises", "Tension", offsetof(BtState, max_principal),
                                    .n_components = 1};
    return problem->dimension == 2 && field == bt_field_get(0) ? &tension : field;
}

bool bt_scene_field_is_tension(const BtField *field) {
    return field->offset == offsetof(BtState, tension_state);
}

bool bt_scene_field_is_motion(const BtField *field) {
    return field->offset <= offsetof(BtState, displacement_norm);
}

static void note_clear(void *note) {
    g_free(((BtNote *)note)->text);
}

BtScene *bt_scene_new(int dimension, const double lower[3], const double upper[3],
                      const BtSceneOptions *options) {
    BtScene *scene = g_atomic_rc_box_new0(BtScene);
    scene->dimension = dimension;
    scene->options = *options;
    scene->unit = bt_distance(lower, upper) / 2;
    for (int axis = 0; axis < dimension; axis++)
        scene->origin[axis] = (lower[axis] + upper[axis]) / 2;
    for (int role = 0; role < BT_N_ROLES; role++)
        scene->shapes[role] = bt_primitives_make();
    scene->extremes[0] = scene->extremes[1] = NAN;
    scene->notes = g_array_new(false, false, sizeof(BtNote));
    g_array_set_clear_func(scene->notes, note_clear);
    return scene;
}

BtScene *bt_scene_ref(BtScene *scene) {
    return g_atomic_rc_box_acquire(scene);
}

static void scene_clear(void *data) {
    BtScene *scene = data;
    for (int role = 0; role < BT_N_ROLES; role++)
        bt_primitives_clear(&scene->shapes[role]);
    g_clear_pointer(&scene->geometry, bt_geometry_unref);
    g_clear_pointer(&scene->problem, bt_problem_unref);
    g_array_unref(scene->notes);
    g_clear_pointer(&scene->solution, bt_solution_unref);
}

void bt_scene_unref(BtScene *scene) {
    g_atomic_rc_box_release_full(scene, scene_clear);
}

void bt_scene_to_world(const BtScene *scene, const float position[3], double point[3]) {
    for (int axis = 0; axis < 3; axis++)
        point[axis] = scene->origin[axis] + scene->unit * position[axis];
}

void bt_scene_from_world(const BtScene *scene, const double point[3], float position[3]) {
    for (int axis = 0; axis < 3; axis++)
        position[axis] = (float)((point[axis] - scene->origin[axis]) / scene->unit);
}

void bt_scene_add_note(BtScene *scene, BtNoteKind kind, const double point[3],
                       const double direction[3], const char *text) {
    BtNote note = {.kind = kind, .text = g_strdup(text)};
    bt_scene_from_world(scene, point, note.position);
    if (direction)
        bt_to_floats(direction, note.direction);
    g_array_append_val(scene->notes, note);
}

char *bt_scene_name_member(const BtScene *scene, double c) {
    double unit = pow(10, floor(log10(scene->c_span / MAX(scene->options.n_levels - 1, 3))) - 1);
    return g_strdup_printf("%s = %s", bt_scene_name_of_c(scene),
                           bt_show_number(unit * round(c / unit) + 0.0).text);
}

void bt_primitives_append_indices(BtPrimitives *shape, int corners, const GArray *indices) {
    guint first = shape->indices->len;
    shape->corners = corners;
    g_array_append_vals(shape->indices, indices->data, indices->len);
    for (guint i = first; i < shape->indices->len; i++)
        g_array_index(shape->indices, int, i) += (int)shape->vertices->len;
}

BtPrimitives bt_primitives_make(void) {
    return (BtPrimitives){.corners = 2,
                          .vertices = g_array_new(false, true, sizeof(BtSceneVertex)),
                          .indices = g_array_new(false, false, sizeof(int))};
}

void bt_primitives_clear(BtPrimitives *shape) {
    g_array_unref(shape->vertices);
    g_array_unref(shape->indices);
}

void bt_primitives_append(BtPrimitives *shape, const BtPrimitives *more) {
    if (more->indices->len == 0)
        return;
    shape->coloured = more->coloured;
    bt_primitives_append_indices(shape, more->corners, more->indices);
    g_array_append_vals(shape->vertices, more->vertices->data, more->vertices->len);
}

BtSceneVertex bt_primitives_interpolate(const BtPrimitives *shape, guint first,
                                        const double weights[3]) {
    BtSceneVertex sum = {.source.element = bt_primitives_corner(shape, first)->source.element};
    for (int i = 0; i < shape->corners; i++) {
        const BtSceneVertex *corner = bt_primitives_corner(shape, first + i);
        bt_add_scaled(sum.source.xi, weights[i], corner->source.xi);
        sum.value += weights[i] * corner->value;
        for (int axis = 0; axis < 3; axis++) {
            sum.position[axis] += (float)weights[i] * corner->position[axis];
            sum.rest[axis] += (float)weights[i] * corner->rest[axis];
            sum.normal[axis] += (float)weights[i] * corner->normal[axis];
        }
    }
    return sum;
}

double bt_primitives_rest_measure(const BtPrimitives *shape, guint first) {
    BtVector corners[3] = {{0}}, area;
    for (int i = 0; i < shape->corners; i++)
        bt_from_floats(bt_primitives_corner(shape, first + i)->rest, corners[i]);
    bt_subtract(corners[1], corners[0], corners[1]);
    bt_subtract(corners[2], corners[0], corners[2]);
    bt_cross(corners[1], corners[2], area);
    return shape->corners == 2 ? bt_norm(corners[1]) : bt_norm(area) / 2;
}

void bt_primitives_rest_bounds(const BtPrimitives *shape, double lower[3], double upper[3]) {
    for (int axis = 0; axis < 3; axis++) {
        lower[axis] = INFINITY;
        upper[axis] = -INFINITY;
        for (guint i = 0; i < shape->vertices->len; i++) {
            lower[axis] = fmin(lower[axis], bt_primitives_vertex(shape, i)->rest[axis]);
            upper[axis] = fmax(upper[axis], bt_primitives_vertex(shape, i)->rest[axis]);
        }
    }
}

void bt_primitives_add_stroke(BtPrimitives *strokes, const BtSceneVertex *middle,
                              const double direction[3], double from, double to) {
    for (int i = 0; i < 2; i++) {
        BtSceneVertex end = *middle;
        for (int axis = 0; axis < 3; axis++)
            end.position[axis] += (float)((i == 0 ? from : to) * direction[axis]);
        g_array_append_vals(strokes->indices, &(int){(int)strokes->vertices->len}, 1);
        g_array_append_val(strokes->vertices, end);
    }
}

void bt_scene_append_at_rest(const BtScene *scene, BtPrimitives *shape, const BtMesh *mesh,
                             const BtPatch *patch) {
    bt_primitives_append_indices(shape, patch->corners, patch->indices);
    for (guint i = 0; i < patch->samples->len; i++) {
        BtVector point, normal;
        BtSceneVertex vertex = {
            .value = bt_patch_sample_at_rest(bt_patch_sample(patch, i), mesh, point, normal)};
        bt_to_floats(normal, vertex.normal);
        bt_scene_from_world(scene, point, vertex.position);
        bt_scene_from_world(scene, point, vertex.rest);
        g_array_append_val(shape->vertices, vertex);
    }
}

void bt_scene_append_from(const BtScene *scene, BtPrimitives *shape, const BtScene *other,
                          BtRole role) {
    guint first = shape->vertices->len;
    bt_primitives_append(shape, &other->shapes[role]);
    for (guint i = first; i < shape->vertices->len; i++) {
        BtSceneVertex *vertex = bt_primitives_vertex(shape, i);
        BtVector point;
        bt_scene_to_world(other, vertex->position, point);
        bt_scene_from_world(scene, point, vertex->position);
        bt_scene_to_world(other, vertex->rest, point);
        bt_scene_from_world(scene, point, vertex->rest);
    }
}
