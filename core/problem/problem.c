#include "core/problem/problem.h"

#include "core/problem/source.h"

static BtProblem *compile(BtSource *source, const char *const *settings, GError **error) {
    for (; source && settings && *settings; settings++)
        if (!bt_source_apply(source, *settings, error))
            return NULL;
    return source ? bt_source_compile(source, NULL, error) : NULL;
}

BtProblem *bt_problem_new_from_text(const char *text, const char *const *settings, GError **error) {
    g_autoptr(BtSource) source = bt_source_new_from_text(text, -1, error);
    return compile(source, settings, error);
}

BtProblem *bt_problem_new_from_file(const char *path, const char *const *settings, GError **error) {
    g_autoptr(BtSource) source = bt_source_new_from_file(path, error);
    return compile(source, settings, error);
}

BtProblem *bt_problem_ref(BtProblem *problem) {
    return g_atomic_rc_box_acquire(problem);
}

static void unref_all(BtExpr *const *exprs, size_t count) {
    for (size_t i = 0; i < count; i++)
        bt_expr_unref(exprs[i]);
}

static void clear(void *data) {
    BtProblem *problem = data;
    BtExpr *scalars[] = {problem->levelset.phi,       problem->material.young,
                         problem->material.poisson,   problem->material.thickness,
                         problem->material.prestress, problem->load.pressure,
                         problem->bulk.young,         problem->bulk.poisson};
    unref_all(scalars, G_N_ELEMENTS(scalars));
    unref_all(problem->load.force, 3);
    unref_all(problem->bulk.force, 3);
    unref_all(problem->prescribed, 3);
    for (int i = 0; i < problem->n_walls; i++) {
        g_free(problem->walls[i].name);
        bt_expr_unref(problem->walls[i].function);
    }
    for (int i = 0; i < problem->n_conditions; i++) {
        g_free(problem->conditions[i].name);
        unref_all(problem->conditions[i].displacement, 3);
        unref_all(problem->conditions[i].traction, 3);
    }
    g_free(problem->walls);
    g_free(problem->conditions);
    g_free(problem->title);
    g_free(problem->notes);
    g_free(problem->mesh.file);
}

void bt_problem_unref(BtProblem *problem) {
    if (problem)
        g_atomic_rc_box_release_full(problem, clear);
}

static bool same_domain(const BtProblem *a, const BtProblem *b) {
    bool same = a->dimension == b->dimension && a->n_walls == b->n_walls;
    for (int i = 0; same && i < a->n_walls; i++)
        same = g_str_equal(a->walls[i].name, b->walls[i].name) &&
               bt_expr_equal(a->walls[i].function, b->walls[i].function);
    for (int axis = 0; same && axis < 3; axis++)
        same = a->lower[axis] == b->lower[axis] && a->upper[axis] == b->upper[axis];
    return same;
}

static bool same_levelset(const BtLevelSet *a, const BtLevelSet *b) {
    return bt_expr_equal(a->phi, b->phi) && a->min == b->min && a->max == b->max &&
           a->split == b->split && a->discrete == b->discrete;
}

static bool same_meshes(const BtMeshSettings *a, const BtMeshSettings *b) {
    return a->size == b->size && a->layout == b->layout && a->cell == b->cell &&
           g_strcmp0(a->file, b->file) == 0 && a->file_time == b->file_time;
}

/* The geometry of a mesh file checks these names against its groups. */
static bool same_boundaries(const BtProblem *a, const BtProblem *b) {
    bool same = a->n_conditions == b->n_conditions;
    for (int i = 0; same && i < a->n_conditions; i++)
        same = g_str_equal(a->conditions[i].name, b->conditions[i].name);
    return same;
}

bool bt_problem_same_geometry(const BtProblem *a, const BtProblem *b) {
    return same_domain(a, b) && same_levelset(&a->levelset, &b->levelset) &&
           same_meshes(&a->mesh, &b->mesh) && bt_problem_has_bulk(a) == bt_problem_has_bulk(b) &&
           (!a->mesh.file || same_boundaries(a, b));
}
