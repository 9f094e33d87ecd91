#include "tests/meshing/inspect.h"

#include "core/element/basis.h"
#include "core/element/quadrature.h"

BtProblem *bt_test_pose(const char *source, const char *settings) {
    g_auto(GStrv) list = g_strsplit(settings, ";", -1);
    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_strdup_printf("%s/%s.btrace", BT_TEST_PROBLEMS, source);
    g_autofree char *text = g_strdup_printf(
        "[problem]\ndimension = %s\n[levelset]\nphi = y\n[material]\nyoung = 1\n", source);
    BtProblem *problem = g_ascii_isdigit(source[0])
                             ? bt_problem_new_from_text(text, (const char *const *)list, &error)
                             : bt_problem_new_from_file(path, (const char *const *)list, &error);
    g_assert_no_error(error);
    return problem;
}

GPtrArray *bt_test_meshers(const BtGeometry *geometry, GError **error) {
    return bt_meshers_new((BtGeometry *)geometry, bt_mesher_settings(&geometry->problem->mesh, 1),
                          NULL, error);
}

BtMesh *bt_test_build(GPtrArray *meshers, int order, int refinements, GError **error) {
    g_autoptr(GPtrArray) meshes = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesh_unref);
    for (guint p = 0; p < meshers->len; p++) {
        BtMesh *mesh = bt_mesher_build(meshers->pdata[p], order, refinements, NULL, error);
        if (!mesh)
            return NULL;
        g_ptr_array_add(meshes, mesh);
    }
    return bt_mesh_join((BtMesh **)meshes->pdata, (int)meshes->len);
}

BtMesh *bt_test_mesh(const BtGeometry *geometry, int order, int refinements, GError **error) {
    g_autoptr(GPtrArray) meshers = bt_test_meshers(geometry, error);
    return meshers ? bt_test_build(meshers, order, refinements, error) : NULL;
}

BtGeometry *bt_test_survey(const char *source, const char *settings) {
    g_autoptr(BtProblem) problem = bt_test_pose(source, settings);
    g_autoptr(GError) error = NULL;
    BtGeometry *geometry = bt_geometry_new(problem, NULL, &error);
    g_assert_no_error(error);
    return geometry;
}

BtMesh *bt_test_good_mesh(const BtGeometry *geometry, int order, int refinements) {
    g_autoptr(GError) error = NULL;
    BtMesh *mesh = bt_test_mesh(geometry, order, refinements, &error);
    g_assert_no_error(error);
    return mesh;
}

GError *bt_test_mesh_refusal(const char *source, const char *settings) {
    g_autoptr(BtProblem) problem = bt_test_pose(source, settings);
    GError *error = NULL;
    g_autoptr(BtGeometry) geometry = bt_geometry_new(problem, NULL, &error);
    g_autoptr(BtMesh) mesh = geometry ? bt_test_mesh(geometry, 2, 0, &error) : NULL;
    g_assert_null(mesh);
    return error;
}

typedef struct {
    BtVector point;
    BtVector cofactors[3]; /* det J times the gradient of xi_r */
    double determinant;
    BtVector phi_gradient; /* times det J */
    double values[BT_MAX_CELL_NODES];
    int n_nodes;
} Sample;

static void sample_at(const BtMesh *mesh, int element, const double xi[3], Sample *sample) {
    BtVector tangents[3], gradients[BT_MAX_CELL_NODES], slopes = {0};
    bt_mesh_map(mesh, element, xi, sample->point, tangents);
    tangents[2][2] += mesh->dimension == 2;
    sample->n_nodes =
        bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, sample->values, gradients);
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    for (int n = 0; n < sample->n_nodes; n++)
        bt_add_scaled(slopes, mesh->phi[nodes[n]] - mesh->phi[nodes[0]], gradients[n]);
    bt_copy((BtVector){0}, sample->phi_gradient);
    for (int r = 0; r < 3; r++) {
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], sample->cofactors[r]);
        bt_add_scaled(sample->phi_gradient, slopes[r], sample->cofactors[r]);
    }
    sample->determinant = bt_dot(tangents[0], sample->cofactors[0]);
}

BtTestIntegrals bt_test_integrate(const BtMesh *mesh) {
    BtTestIntegrals sums = {.least_jacobian = INFINITY};
    for (int e = 0; e < mesh->n_elements; e++) {
        g_autoptr(BtQuadrature) rule = bt_quadrature_new(mesh->elements[e].cell, mesh->order + 1);
        double volume = 0, weight = 0, least = INFINITY;
        for (int q = 0; q < rule->n_points; q++) {
            Sample sample;
            sample_at(mesh, e, rule->points[q], &sample);
            volume += rule->weights[q] * sample.determinant;
            weight += rule->weights[q];
            least = fmin(least, sample.determinant);
            sums.measure += rule->weights[q] * bt_norm(sample.phi_gradient);
        }
        sums.volume += volume;
        sums.least_jacobian = fmin(sums.least_jacobian, least * weight / fabs(volume));
    }
    return sums;
}

double bt_test_integrate_over_levels(const BtMesh *mesh, const BtExpr *function) {
    double sum = 0;
    for (int e = 0; e < mesh->n_elements; e++) {
        g_autoptr(BtQuadrature) rule = bt_quadrature_new(mesh->elements[e].cell, 4);
        for (int q = 0; q < rule->n_points; q++) {
            Sample sample;
            sample_at(mesh, e, rule->points[q], &sample);
            sum += rule->weights[q] * bt_norm(sample.phi_gradient) *
                   bt_expr_value(function, sample.point);
        }
    }
    return sum;
}

double bt_test_interpolation_error(const BtMesh *mesh, double (*function)(const double point[3])) {
    g_autofree double *nodal = g_new0(double, mesh->n_nodes);
    for (int n = 0; n < mesh->n_nodes; n++)
        nodal[n] = function(mesh->points[n]);
    g_autoptr(BtQuadrature) rule = bt_quadrature_new(mesh->elements[0].cell, mesh->order + 1);
    double sum = 0;
    for (int e = 0; e < mesh->n_elements; e++)
        for (int q = 0; q < rule->n_points; q++) {
            Sample sample;
            sample_at(mesh, e, rule->points[q], &sample);
            double error = function(sample.point);
            for (int n = 0; n < sample.n_nodes; n++)
                error -= sample.values[n] * nodal[bt_mesh_element_nodes(mesh, e)[n]];
            sum += rule->weights[q] * sample.determinant * error * error;
        }
    return sqrt(sum);
}

double bt_test_boundary_measure(const BtMesh *mesh, int boundary) {
    double sum = 0;
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        BtCell cell = mesh->elements[facet->element].cell;
        g_autoptr(BtQuadrature) rule =
            bt_quadrature_new(bt_cell_side(cell, facet->side), mesh->order + 1);
        for (int q = 0; facet->boundary == boundary && q < rule->n_points; q++) {
            BtVector xi, normal, area = {0};
            bt_cell_side_point(cell, facet->side, rule->points[q], xi);
            bt_cell_side_normal(cell, facet->side, normal);
            Sample sample;
            sample_at(mesh, facet->element, xi, &sample);
            for (int r = 0; r < 3; r++)
                bt_add_scaled(area, normal[r], sample.cofactors[r]);
            sum += rule->weights[q] * bt_norm(area);
        }
    }
    return sum;
}

static int compare_ints(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

static GBytes *sorted_side(const BtMesh *mesh, int element, int side) {
    int nodes[BT_MAX_SIDE_NODES];
    int count = bt_cell_side_nodes(mesh->elements[element].cell, mesh->order, side, nodes);
    for (int n = 0; n < count; n++)
        nodes[n] = bt_mesh_element_nodes(mesh, element)[nodes[n]];
    qsort(nodes, count, sizeof *nodes, compare_ints);
    return g_bytes_new(nodes, count * sizeof *nodes);
}

static GHashTable *unshared_sides(const BtMesh *mesh) {
    GHashTable *sides =
        g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    for (int e = 0; e < mesh->n_elements; e++)
        for (int s = 0; s < bt_cell_n_sides(mesh->elements[e].cell); s++) {
            g_autoptr(GBytes) side = sorted_side(mesh, e, s);
            if (!g_hash_table_remove(sides, side))
                g_hash_table_add(sides, g_steal_pointer(&side));
        }
    return sides;
}

/* Whether a function that jumps at a point has both signs around it. */
static bool jumps_over_zero(const BtExpr *function, const double point[3], double reach) {
    bool has_sign[2] = {false, false};
    for (int corner = 0; corner < 8; corner++) {
        BtVector near;
        for (int d = 0; d < 3; d++)
            near[d] = point[d] + (corner >> d & 1 ? reach : -reach);
        has_sign[bt_expr_value(function, near) > 0] = true;
    }
    return has_sign[0] && has_sign[1];
}

/* As on the cut of atan2, and at its pole. */
static bool is_zero_beside(const BtExpr *function, const double point[3], double reach) {
    for (int k = 0; k < 6; k++) {
        BtVector beside = {point[0], point[1], point[2]}, gradient;
        beside[k / 2] += (k % 2 ? 0.01 : -0.01) * reach;
        double value = bt_expr_gradient(function, beside, gradient);
        if (fabs(value) <= reach * bt_norm(gradient))
            return true;
    }
    return false;
}

static bool lies_on(const BtMesh *mesh, const BtGeometry *geometry, GBytes *side, int boundary,
                    double tolerance) {
    const BtProblem *problem = geometry->problem;
    gsize size;
    const int *nodes = g_bytes_get_data(side, &size);
    bool is_cap = boundary < BT_BOUNDARY_FIRST_WALL;
    if (!is_cap && geometry->file_mesh)
        return true;
    double level = boundary == BT_BOUNDARY_MIN ? geometry->interval.min : geometry->interval.max;
    level = geometry->domain && !bt_problem_has_bulk(problem) ? mesh->phi[nodes[0]] : level;
    const BtExpr *function =
        is_cap ? problem->levelset.phi
               : bt_problem_surface(problem, boundary - BT_BOUNDARY_FIRST_WALL)->function;
    for (size_t n = 0; n < size / sizeof *nodes; n++) {
        BtVector gradient;
        double value = bt_expr_gradient(function, mesh->points[nodes[n]], gradient);
        double reach = tolerance * bt_distance(geometry->lower, geometry->upper);
        if (!(fabs(value - (is_cap ? level : 0)) <= reach * bt_norm(gradient)) &&
            (is_cap || !jumps_over_zero(function, mesh->points[nodes[n]], reach)) &&
            (is_cap || !is_zero_beside(function, mesh->points[nodes[n]], reach)))
            return false;
    }
    return true;
}

const char *bt_test_find_fault(const BtMesh *mesh, const BtGeometry *geometry, double tolerance) {
    g_autoptr(GHashTable) unshared = unshared_sides(mesh);
    g_autoptr(GHashTable) unnamed = unshared_sides(mesh);
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++) {
        g_autoptr(GBytes) side = sorted_side(mesh, facet->element, facet->side);
        if (!g_hash_table_contains(unshared, side) && !geometry->file_mesh &&
            facet->boundary < BT_BOUNDARY_FIRST_WALL + geometry->problem->n_walls)
            return "a facet lies between two elements";
        if (!lies_on(mesh, geometry, side, facet->boundary, tolerance))
            return "a facet is off its boundary";
        g_hash_table_remove(unnamed, side);
    }
    return g_hash_table_size(unnamed) > 0 ? "a side has no neighbour and no boundary" : NULL;
}
