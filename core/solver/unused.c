#include "core/solver/unused.h"

#include "core/expr/bound.h"
#include "core/fem/fibres.h"
#include "core/geometry/features/features.h"
#include "core/mesh/contacts.h"

/* Relative to the extent: a wall this near to the centre of a side lies on it. */
#define ON_WALL 1e-4

/* A load is meant to be 0 if it is so within this many extents too. */
#define WIDER 1e3

/* The share of the span at which a load is tried on each side of a jump. */
#define BESIDE 1e-6

/* Where a load is tried in a cell: off its planes of symmetry. */
static const BtVector trial_points[] = {{0.13, 0.19, 0.23}, {0.59, 0.17, 0.11}, {0.07, 0.61, 0.29}};

typedef struct {
    BtResult *result;
    const BtGeometry *geometry;
    const BtProblem *problem;
    const BtMesh *mesh;
    const char *member; /* "rope" or "membrane" */
} Inspection;

static bool is_named(const Inspection *at, int boundary, const BtCondition *condition) {
    return g_str_equal(at->geometry->boundary_names[boundary], condition->name);
}

static bool has_boundary(const Inspection *at, const BtMesh *mesh, const BtCondition *condition) {
    for (int f = 0; f < mesh->n_facets; f++)
        if (is_named(at, mesh->facets[f].boundary, condition))
            return true;
    for (int r = 0; r < mesh->n_ridges; r++)
        if (is_named(at, mesh->ridges[r].boundary, condition))
            return true;
    return false;
}

/* The number of the condition's wall or interior surface, as for bt_problem_surface(); or -1. */
static int surface_of(const Inspection *at, const BtCondition *condition) {
    for (int s = 0; s < at->problem->n_walls + at->problem->n_interiors; s++)
        if (g_str_equal(bt_problem_surface(at->problem, s)->name, condition->name))
            return s;
    return -1;
}

/* Gives a point of the first or last level set of a part, if the wall passes along one. */
static bool lies_in_cap(const Inspection *at, const BtExpr *wall, double place[3]) {
    double near = ON_WALL * bt_distance(at->geometry->lower, at->geometry->upper);
    for (int f = 0; f < at->mesh->n_facets; f++) {
        if (at->mesh->facets[f].boundary >= BT_BOUNDARY_FIRST_WALL)
            continue;
        BtVector gradient;
        bt_mesh_side_center(at->mesh, at->mesh->facets[f], place);
        if (fabs(bt_expr_gradient(wall, place, gradient)) <= near * bt_norm(gradient))
            return true;
    }
    return false;
}

static void warn_of_absent(const Inspection *at, const BtCondition *condition) {
    const BtProblem *problem = at->problem;
    int surface = surface_of(at, condition);
    BtVector place;
    bool is_wall = surface >= 0 && surface < problem->n_walls;
    bool is_level = is_wall && lies_in_cap(at, problem->walls[surface].function, place);
    g_autofree char *cause = NULL;
    if (is_level || (surface < 0 && !bt_problem_has_bulk(problem)))
        cause = g_strdup_printf("it lies in a level set, so it is a %s itself and none ends on it. "
                                "To load the %ss, use [load]; to hold or pull that side, add a "
                                "[bulk] material",
                                at->member, at->member);
    else if (surface >= problem->n_walls)
        cause = g_strdup_printf(
            "it crosses no %s inside the domain. Check where its expression is 0", at->member);
    else
        cause = g_strdup("it is nowhere a part of the boundary. Check the walls and the interval");
    bt_result_warn(at->result, "unused", is_level ? place : NULL,
                   "[boundary %s] acts on nothing: %s.", condition->name, cause);
}

static void check_fibre_ends(const Inspection *at, const BtCondition *condition) {
    int count = at->problem->levelset.discrete;
    if (count == 0 || !bt_components_any(condition->traction) || surface_of(at, condition) < 0)
        return;
    BtInterval interval = at->geometry->members;
    g_autoptr(BtMesh) fibres = bt_fibres_new(at->mesh, interval.min, interval.max, count);
    BtVector place;
    if (!has_boundary(at, fibres, condition) &&
        !lies_in_cap(at, bt_problem_surface(at->problem, surface_of(at, condition))->function,
                     place))
        bt_result_warn(at->result, "unused", NULL,
                       "The traction of [boundary %s] acts on nothing: it pulls at the discrete "
                       "%ss, and none ends there. Use more of them.",
                       condition->name, at->member);
}

static bool is_zero_in(const Inspection *at, const BtExpr *expr, int element, int side) {
    for (size_t p = 0; p < G_N_ELEMENTS(trial_points); p++) {
        BtCell cell = at->mesh->elements[element].cell;
        BtVector trial = {0}, xi, point;
        memcpy(trial, trial_points[p], (at->mesh->dimension - (side >= 0)) * sizeof(double));
        bt_copy(trial, xi);
        if (side >= 0)
            bt_cell_side_point(cell, side, trial, xi);
        bt_mesh_map(at->mesh, element, xi, point, NULL);
        if (bt_expr_value(expr, point) != 0)
            return false;
    }
    return true;
}

/* A mesh may have failed to follow a patch, which has its own warning. */
static bool acts_beside_break(const BtFeatures *features, const BtExpr *expr) {
    for (guint f = 0; f < features->surfaces->len; f++) {
        const BtFeature *feature = &g_array_index(features->surfaces, BtFeature, f);
        BtVector sides[2];
        bt_switch_sides(feature->function, feature->place, BESIDE * features->span, sides);
        if (!feature->is_on_boundary &&
            (bt_expr_value(expr, sides[0]) != 0 || bt_expr_value(expr, sides[1]) != 0))
            return true;
    }
    return false;
}

/* Elements end where a load does, so a few points in each tell. */
static bool is_zero_all_over(const Inspection *at, const BtKeyFunction *function) {
    const BtMesh *mesh = at->mesh;
    if (!function->condition && !at->problem->mesh.file &&
        acts_beside_break(at->geometry->features, function->expr))
        return false;
    for (int e = 0; !function->condition && e < mesh->n_elements; e++)
        if (!is_zero_in(at, function->expr, e, -1))
            return false;
    for (int f = 0; function->condition && f < mesh->n_facets; f++)
        if (is_named(at, mesh->facets[f].boundary, function->condition) &&
            !is_zero_in(at, function->expr, mesh->facets[f].element, mesh->facets[f].side))
            return false;
    return true;
}

/* As when a slider has put its size to 0. */
static bool is_switched_off(const Inspection *at, const BtExpr *expr) {
    BtParallelepiped region = {0};
    bt_copy(at->geometry->lower, region.center);
    for (int d = 0; d < at->problem->dimension; d++)
        region.edges[d][d] = WIDER * bt_distance(at->geometry->lower, at->geometry->upper);
    BtBound bound = bt_expr_bound(expr, &region);
    return bound.low == 0 && bound.high == 0;
}

static bool is_load(const Inspection *at, const BtKeyFunction *function) {
    bool is_found = function->expr == at->problem->load.pressure;
    for (int i = 0; i < 3; i++)
        is_found |= function->expr == at->problem->load.force[i] ||
                    function->expr == at->problem->bulk.force[i] ||
                    (function->condition && function->expr == function->condition->traction[i]);
    return is_found;
}

static void check_function(const Inspection *at, const BtKeyFunction *function) {
    const BtCondition *condition = function->condition;
    if (!bt_expr_has_branches(function->expr) || bt_expr_uses_state(function->expr) ||
        (condition && !has_boundary(at, at->mesh, condition)))
        return;
    bool is_idle = is_load(at, function) && is_zero_all_over(at, function);
    g_autofree char *key =
        g_strdup_printf("%s%s%s.%s", function->key->section, condition ? " " : "",
                        condition ? condition->name : "", function->key->name);
    /* On a wall, or on discrete fibres, an equation can hold all along. */
    bool may_hold = condition || at->problem->levelset.discrete > 0;
    if (bt_expr_has_equality(function->expr) && (is_idle || !may_hold))
        bt_result_warn(
            at->result, "unused", NULL,
            "The == in %s holds on no length or area, so that part acts on nothing. For a "
            "weight or a line load, name the place under [interior] and give it a "
            "traction; or spread the load, as in abs(x - 1) < 0.01.",
            key);
    else if (is_idle && !is_switched_off(at, function->expr))
        bt_result_warn(
            at->result, "unused", NULL,
            "%s acts on nothing: it is 0 all over the %s. Check where its condition holds.", key,
            condition ? "boundary" : "domain");
}

void bt_warn_of_unused(BtResult *result, const BtGeometry *geometry) {
    const BtProblem *problem = result->solution->problem;
    Inspection at = {result, geometry, problem, bt_solution_as_drawn(result->solution)->mesh,
                     problem->dimension == 2 ? "rope" : "membrane"};
    for (int c = 0; c < problem->n_conditions; c++) {
        if (problem->conditions[c].is_point) /* one that is nowhere has been refused */
            continue;
        if (has_boundary(&at, at.mesh, &problem->conditions[c]))
            check_fibre_ends(&at, &problem->conditions[c]);
        else
            warn_of_absent(&at, &problem->conditions[c]);
    }
    g_autoptr(GArray) functions = bt_problem_functions(problem);
    for (guint f = 0; f < functions->len; f++)
        check_function(&at, &g_array_index(functions, BtKeyFunction, f));
}
