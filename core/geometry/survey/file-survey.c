#include "core/geometry/survey/file-survey.h"

#include "core/base/nearest.h"
#include "core/geometry/boundaries.h"
#include "core/geometry/survey/validity.h"
#include "core/mesh/contacts.h"
#include "core/mesh/msh/msh.h"

/* Mesh files round their coordinates, so phi on a cap may be off by this share of the interval. */
#define CAP_TOLERANCE 1e-6

/* The cap that a side lies in, or -1. */
static int cap_of(const BtGeometry *geometry, const BtFacet *facet) {
    return bt_mesh_facet_cap(geometry->file_mesh, facet, geometry->interval, CAP_TOLERANCE);
}

/* Without a bulk material a cap is one of the ropes or membranes, and belongs to no group.
 * `whole` is the boundary that gets every side, or -1. */
static void add_facets(BtGeometry *geometry, const GArray *sides, int whole) {
    BtMesh *mesh = geometry->file_mesh;
    bool has_bulk = bt_problem_has_bulk(geometry->problem);
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    for (int f = 0; f < mesh->n_facets; f++)
        if (has_bulk || cap_of(geometry, &mesh->facets[f]) < 0)
            g_array_append_val(facets, mesh->facets[f]);
    for (guint s = 0; s < sides->len; s++) {
        BtFacet side = g_array_index(sides, BtFacet, s);
        int cap = cap_of(geometry, &side);
        if (cap >= 0)
            g_array_append_vals(facets, &(BtFacet){side.element, side.side, cap}, 1);
        if (whole >= 0 && (has_bulk || cap < 0))
            g_array_append_vals(facets, &(BtFacet){side.element, side.side, whole}, 1);
    }
    bt_mesh_set_facets(mesh, facets);
}

static bool has_group(char **groups, const char *name) {
    while (*groups && g_ascii_strcasecmp(*groups, name) != 0)
        groups++;
    return *groups != NULL;
}

/* A group keeps its name, also that of a cap. Returns the boundary that stands for all of it, or -1
 * if a group has taken that name. */
static int name_boundaries(BtGeometry *geometry, char **groups) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_strv_builder_add(names, has_group(groups, "min") ? "least phi" : "min");
    g_strv_builder_add(names, has_group(groups, "max") ? "greatest phi" : "max");
    g_strv_builder_addv(names, (const char **)groups);
    bool is_taken = has_group(groups, BT_WHOLE_BOUNDARY);
    if (!is_taken)
        g_strv_builder_add(names, BT_WHOLE_BOUNDARY);
    geometry->boundary_names = g_strv_builder_end(names);
    geometry->n_boundaries = (int)g_strv_length(geometry->boundary_names);
    return is_taken ? -1 : geometry->n_boundaries - 1;
}

/* A group that differs only in case takes on the condition's spelling. */
static bool match_condition(BtGeometry *geometry, const char *name, GError **error) {
    if (g_strv_contains((const char *const *)geometry->boundary_names, name))
        return true;
    BtNearest nearest = {.word = name};
    for (char **known = geometry->boundary_names; *known; known++) {
        if (g_ascii_strcasecmp(*known, name) == 0) {
            g_free(*known);
            *known = g_strdup(name);
            return true;
        }
        bt_nearest_offer(&nearest, *known);
    }
    if (geometry->file_mesh->n_facets + geometry->file_mesh->n_ridges == 0)
        return bt_fail(error, BT_ERROR_INPUT,
                       "[boundary %s]: the mesh file has no such group, nor any other on its "
                       "boundary. MSH 2.2 loses all physical groups under -save_all or "
                       "Mesh.SaveAll: save without that, or as MSH 4.1.",
                       name);
    g_autofree char *list = g_strjoinv(", ", geometry->boundary_names + BT_BOUNDARY_FIRST_WALL);
    return bt_fail(error, BT_ERROR_INPUT,
                   "[boundary %s]: the mesh file has no such group.%s Its boundaries are: %s.",
                   name, bt_nearest_hint(&nearest).text, list);
}

static bool match_groups(BtGeometry *geometry, const BtCondition *condition, GError **error) {
    if (!condition->is_point)
        return match_condition(geometry, condition->name, error);
    for (int s = 0; s < 2 && condition->surfaces[s]; s++)
        if (bt_geometry_boundary(geometry, condition->surfaces[s]) < 0) {
            g_autofree char *list =
                g_strjoinv(", ", geometry->boundary_names + BT_BOUNDARY_FIRST_WALL);
            return bt_fail(error, BT_ERROR_INPUT,
                           "[%s]: the mesh file has no group '%s'. It has: %s.", condition->name,
                           condition->surfaces[s], list);
        }
    return true;
}

static bool check_interval(BtInterval range, BtInterval wanted, GError **error) {
    BtShown min = bt_show_number(range.min), max = bt_show_number(range.max);
    double slack = bt_interval_slack(range);
    if (wanted.min > range.max || wanted.max < range.min)
        return bt_validity_fail_empty(range, error);
    if (wanted.min > range.min + slack || wanted.max < range.max - slack)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The interval from min to max cuts through the mesh file, in which phi goes "
                       "from %s to %s. Leave out min and max, or mesh that part alone.",
                       min.text, max.text);
    return true;
}

/* With no bulk material, a seam along a level set cuts nothing. */
static bool cuts_anything(const BtGeometry *geometry, const BtFacet *side) {
    const BtMesh *mesh = geometry->file_mesh;
    int nodes[BT_MAX_SIDE_NODES];
    for (int n = bt_mesh_facet_nodes(mesh, side, nodes) - 1; n > 0; n--)
        if (fabs(mesh->phi[nodes[n]] - mesh->phi[nodes[0]]) >
            CAP_TOLERANCE * (geometry->interval.max - geometry->interval.min))
            return true;
    return bt_problem_has_bulk(geometry->problem);
}

static bool check_contacts(BtGeometry *geometry, const GArray *sides, GCancellable *cancellable,
                           GError **error) {
    const BtMesh *mesh = geometry->file_mesh;
    BtContacts contacts = bt_mesh_find_contacts(mesh, sides, cancellable);
    g_autoptr(GArray) touching = contacts.touching;
    if (contacts.overlaps || sides->len == 0)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The elements of the mesh file overlap each other, as at %s. The mesh is "
                       "folded, or two parts take the same room: in Gmsh, apply BooleanFragments.",
                       bt_show_point(contacts.overlap, mesh->dimension).text);
    for (guint s = 0; s < touching->len && !geometry->unjoined; s++) {
        if (!cuts_anything(geometry, &g_array_index(touching, BtFacet, s)))
            continue;
        bt_mesh_side_center(mesh, g_array_index(touching, BtFacet, s), geometry->unjoined_place);
        geometry->unjoined = g_strdup_printf(
            "Parts of the mesh file touch but share no nodes, as at %s, so everything is cut "
            "there. To join them in Gmsh, apply Coherence or BooleanFragments before meshing.",
            bt_show_point(geometry->unjoined_place, mesh->dimension).text);
    }
    return true;
}

bool bt_file_survey(BtGeometry *geometry, BtInterval wanted, GCancellable *cancellable,
                    GError **error) {
    const BtProblem *problem = geometry->problem;
    g_auto(GStrv) groups = NULL;
    BtMesh *mesh = bt_msh_read(problem->mesh.file, problem->dimension, &groups, error);
    geometry->file_mesh = mesh;
    if (!mesh || !bt_mesh_evaluate_phi(mesh, problem->levelset.phi, error))
        return false;
    int whole = name_boundaries(geometry, groups);
    for (int c = 0; c < problem->n_conditions; c++)
        if (!match_groups(geometry, &problem->conditions[c], error))
            return false;
    bt_mesh_bounds(mesh, geometry->lower, geometry->upper);
    bt_mesh_phi_range(mesh, &geometry->interval.min, &geometry->interval.max);
    g_autoptr(GArray) sides = bt_mesh_outer_sides(mesh);
    if (!check_contacts(geometry, sides, cancellable, error))
        return false;
    g_autoptr(BtSurvey) survey = bt_file_find_candidates(geometry, sides, cancellable);
    if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
        !bt_validity_judge(geometry, survey, (BtInterval){-INFINITY, INFINITY}, error))
        return false;
    add_facets(geometry, sides, whole);
    return check_interval(geometry->interval, wanted, error);
}

static bool keeps_caps(const BtMesh *mesh, BtInterval interval) {
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (facet->boundary < BT_BOUNDARY_FIRST_WALL &&
            bt_mesh_facet_cap(mesh, facet, interval, CAP_TOLERANCE) < 0)
            return false;
    return true;
}

void bt_file_choose_phi(const BtGeometry *geometry, BtMesh *mesh) {
    g_autofree double *interpolated = g_memdup2(mesh->phi, mesh->n_nodes * sizeof(double));
    if (!bt_mesh_evaluate_phi(mesh, geometry->problem->levelset.phi, NULL) ||
        !keeps_caps(mesh, geometry->interval))
        memcpy(mesh->phi, interpolated, mesh->n_nodes * sizeof(double));
}
