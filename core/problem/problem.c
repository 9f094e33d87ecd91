#include "core/problem/problem.h"

#include "core/problem/keys.h"

BtProblem *bt_problem_ref(BtProblem *problem) {
    return g_atomic_rc_box_acquire(problem);
}

static bool is_named(const BtKey *key) {
    return bt_section_find(key->section)->kind == BT_SECTION_NAMED;
}

const char *bt_condition_label(const BtCondition *condition) {
    return condition->name + (condition->is_point ? strlen("point ") : 0);
}

BtShown bt_condition_section(const BtCondition *condition) {
    BtShown section;
    g_snprintf(section.text, sizeof section.text, "%s%s", condition->is_point ? "" : "boundary ",
               condition->name);
    return section;
}

bool bt_problem_has_cables(const BtProblem *problem) {
    for (int c = 0; c < problem->n_conditions; c++)
        if (bt_condition_has_cable(&problem->conditions[c]))
            return true;
    return false;
}

BtExpr *bt_material_parameter(const BtMaterial *material, const BtKey *key) {
    for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++)
        if (material->law->keys[k] == key)
            return material->parameters[k];
    return NULL;
}

unsigned bt_problem_load_uses(const BtProblem *problem) {
    unsigned used = bt_expr_uses_state(problem->load.pressure);
    for (int i = 0; i < 3; i++)
        used |= bt_expr_uses_state(problem->load.force[i]);
    return used;
}

bool bt_problem_has_follower_loads(const BtProblem *problem) {
    for (int c = 0; c < problem->n_conditions; c++)
        if (!bt_expr_is_zero(problem->conditions[c].bulk_pressure))
            return true;
    return bt_problem_has_pressure(problem) || bt_problem_load_uses(problem) & BT_USES_DISPLACEMENT;
}

static void add_function(GArray *functions, BtKeyFunction function) {
    if (function.expr)
        g_array_append_val(functions, function);
}

GArray *bt_problem_functions(const BtProblem *problem) {
    if (problem->functions)
        return g_array_ref(problem->functions);
    GArray *functions = g_array_new(false, false, sizeof(BtKeyFunction));
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++) {
        if (key->kind != BT_KEY_FUNCTION || g_str_equal(key->section, "obstacle"))
            continue;
        if (!is_named(key)) {
            BtExpr *expr = key->is_of_law ? bt_material_parameter(&problem->material, key)
                                          : G_STRUCT_MEMBER(BtExpr *, problem, key->offset);
            add_function(functions, (BtKeyFunction){key, NULL, expr});
            continue;
        }
        for (int c = 0; c < problem->n_conditions; c++) {
            const BtCondition *condition = &problem->conditions[c];
            if (condition->is_point == g_str_equal(key->section, "point"))
                add_function(functions,
                             (BtKeyFunction){key, condition,
                                             G_STRUCT_MEMBER(BtExpr *, condition, key->offset)});
        }
    }
    return functions;
}

static void free_texts(void *values, bool of_named) {
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++)
        if ((key->kind == BT_KEY_TEXT || key->kind == BT_KEY_PATH) && is_named(key) == of_named)
            g_free(G_STRUCT_MEMBER(char *, values, key->offset));
}

static void clear(void *data) {
    BtProblem *problem = data;
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    g_clear_pointer(&problem->functions, g_array_unref);
    for (guint f = 0; f < functions->len; f++)
        bt_expr_unref(g_array_index(functions, BtKeyFunction, f).expr);
    for (int i = 0; i < problem->n_walls + problem->n_interiors; i++) {
        g_free(bt_problem_surface(problem, i)->name);
        bt_expr_unref(bt_problem_surface(problem, i)->function);
    }
    for (int i = 0; i < problem->n_conditions; i++) {
        g_free(problem->conditions[i].name);
        g_free(problem->conditions[i].surfaces[0]);
        g_free(problem->conditions[i].surfaces[1]);
        free_texts(&problem->conditions[i], true);
    }
    for (int i = 0; i < problem->n_obstacles; i++) {
        g_free(problem->obstacles[i].name);
        bt_expr_unref(problem->obstacles[i].solid);
    }
    g_free(problem->obstacles);
    bt_problem_unref(problem->film);
    g_free(problem->walls);
    g_free(problem->interiors);
    g_free(problem->conditions);
    free_texts(problem, false);
}

void bt_problem_unref(BtProblem *problem) {
    if (problem)
        g_atomic_rc_box_release_full(problem, clear);
}

static bool same_value(BtKeyKind kind, const void *a, const void *b) {
    switch (kind) {
    case BT_KEY_FUNCTION:
        return bt_expr_equal(*(BtExpr *const *)a, *(BtExpr *const *)b);
    case BT_KEY_NUMBER:
        return *(const double *)a == *(const double *)b;
    case BT_KEY_SWITCH:
        return *(const bool *)a == *(const bool *)b;
    case BT_KEY_TEXT:
    case BT_KEY_PATH:
        return g_strcmp0(*(char *const *)a, *(char *const *)b) == 0;
    default:
        return *(const int *)a == *(const int *)b;
    }
}

static bool same_keys(const BtProblem *a, const BtProblem *b, BtInvalidates what) {
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++)
        if (key->invalidates == what &&
            !same_value(key->kind, (const char *)a + key->offset, (const char *)b + key->offset))
            return false;
    return true;
}

static bool same_walls(const BtProblem *a, const BtProblem *b) {
    bool same = a->n_walls == b->n_walls && a->n_interiors == b->n_interiors;
    for (int i = 0; same && i < a->n_walls + a->n_interiors; i++) {
        const BtWall *one = bt_problem_surface(a, i), *other = bt_problem_surface(b, i);
        same = g_str_equal(one->name, other->name) && bt_expr_equal(one->function, other->function);
    }
    return same;
}

/* The geometry of a mesh file checks these names against its groups. */
static bool same_boundaries(const BtProblem *a, const BtProblem *b) {
    bool same = a->n_conditions == b->n_conditions;
    for (int i = 0; same && i < a->n_conditions; i++)
        same = g_str_equal(a->conditions[i].name, b->conditions[i].name) &&
               g_strcmp0(a->conditions[i].at, b->conditions[i].at) == 0;
    return same;
}

bool bt_problem_same_geometry(const BtProblem *a, const BtProblem *b) {
    return same_keys(a, b, BT_INVALIDATES_GEOMETRY) && same_walls(a, b) &&
           a->mesh.file_time == b->mesh.file_time &&
           bt_problem_has_bulk(a) == bt_problem_has_bulk(b) &&
           (!a->mesh.file || same_boundaries(a, b));
}

bool bt_problem_same_meshes(const BtProblem *a, const BtProblem *b) {
    return bt_problem_same_geometry(a, b) && same_keys(a, b, BT_INVALIDATES_MESHES);
}

bool bt_problem_same_equations(const BtProblem *a, const BtProblem *b) {
    bool same = a->material.law == b->material.law && same_boundaries(a, b) &&
                a->functions->len == b->functions->len;
    for (guint f = 0; same && f < a->functions->len; f++) {
        const BtKeyFunction *one = &g_array_index(a->functions, BtKeyFunction, f),
                            *other = &g_array_index(b->functions, BtKeyFunction, f);
        same = one->key == other->key && bt_expr_equal(one->expr, other->expr) &&
               (!one->condition || g_str_equal(one->condition->name, other->condition->name));
    }
    const BtKey *key;
    for (int i = 0; (key = bt_key_get(i)); i++)
        for (int c = 0; key->kind == BT_KEY_SWITCH && is_named(key) && c < a->n_conditions; c++)
            same = same && G_STRUCT_MEMBER(bool, &a->conditions[c], key->offset) ==
                               G_STRUCT_MEMBER(bool, &b->conditions[c], key->offset);
    return same;
}
