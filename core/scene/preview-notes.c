#include "core/scene/preview-notes.h"

#include "core/scene/conditions.h"
#include "core/scene/spacing.h"

enum { MAX_MARKED_POINTS = 12 };

static char *describe_boundary(const char *name, const BtCondition *condition, int dimension) {
    int held = 0, zero = 0;
    for (int axis = 0; condition && axis < dimension; axis++) {
        held += condition->displacement[axis] != NULL;
        zero += condition->displacement[axis] && bt_expr_is_zero(condition->displacement[axis]);
    }
    if (held == 0)
        return g_strdup(name);
    if (held == dimension)
        return g_strdup_printf("%s: %s", name, zero == held ? "clamped" : "moved");
    GString *text = g_string_new(name);
    g_string_append(text, zero == held ? ": held in" : ": moved in");
    for (int axis = 0; axis < dimension; axis++)
        if (condition->displacement[axis])
            g_string_append_printf(text, " %c", "xyz"[axis]);
    return g_string_free(text, false);
}

/* A central vertex that faces as the whole boundary does, or to the right if that turns round. */
static const BtSceneVertex *find_anchor(const BtPrimitives *boundary) {
    BtVector center = {0}, facing = {0};
    guint count = boundary->vertices->len;
    for (guint i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++) {
            center[axis] += (double)bt_primitives_vertex(boundary, i)->position[axis] / count;
            facing[axis] += (double)bt_primitives_vertex(boundary, i)->normal[axis] / count;
        }
    if (bt_normalize(facing) < 0.6)
        bt_copy((BtVector){0.75, boundary->corners == 2 ? 0.66 : -0.66}, facing);
    const BtSceneVertex *anchor = bt_primitives_vertex(boundary, 0);
    double best = -INFINITY;
    for (guint i = 0; i < count; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(boundary, i);
        const float *at = vertex->position, *normal = vertex->normal;
        double score = bt_dot(facing, (BtVector){normal[0], normal[1], normal[2]}) -
                       0.1 * bt_distance(center, (BtVector){at[0], at[1], at[2]});
        if (score > best) {
            best = score;
            anchor = vertex;
        }
    }
    return anchor;
}

void bt_preview_note_boundary(BtForces *forces, const char *name, const BtPrimitives *boundary) {
    BtScene *scene = forces->scene;
    if (boundary->indices->len == 0)
        return;
    const BtCondition *condition = bt_scene_find_condition(scene->problem, name);
    const BtSceneVertex *anchor = find_anchor(boundary);
    bool has_cable = condition && bt_condition_has_cable(condition);
    BtVector point, outwards = {anchor->normal[0], anchor->normal[1], anchor->normal[2]};
    bt_scene_to_world(scene, anchor->position, point);
    g_autofree char *held = describe_boundary(name, condition, scene->dimension);
    g_autofree char *text = g_strconcat(held, has_cable ? ", with a cable" : "", NULL);
    bt_scene_add_note(scene, BT_NOTE_NAME, point, outwards, text);
    if (condition && (condition->bulk_pressure || bt_components_any(condition->bulk_traction)))
        bt_forces_strew_bulk_loads(forces, condition, boundary);
    g_autoptr(GArray) spots =
        bt_primitives_spread(boundary, NULL, scene->dimension == 2 ? 0.15 : 0.35);
    for (guint i = 0; condition && i < spots->len; i++)
        bt_forces_add_traction(forces, condition, &g_array_index(spots, BtSceneVertex, i));
}

void bt_preview_note_critical_points(BtScene *scene, const BtGeometry *geometry) {
    static const char *const kinds[] = {"minimum", "maximum", "saddle", "ends change"};
    for (int i = 0; i < MIN(geometry->n_critical_points, MAX_MARKED_POINTS); i++) {
        const BtCriticalPoint *point = &geometry->critical_points[i];
        g_autofree char *text =
            g_strdup_printf("%s at c = %s", kinds[point->kind], bt_show_number(point->value).text);
        bt_scene_add_note(scene, BT_NOTE_ALERT, point->place, NULL, text);
    }
}
