#include "core/io/member-mesh.h"

#include "core/base/memory.h"
#include "core/base/near-points.h"
#include "core/results/contour.h"

/* Of the mesh's diameter. Files of floats could not tell nearer points apart. */
#define WELD_DISTANCE 1e-6

/* Enough pieces for a smooth picture, and fewer where the mesh is fine. */
static int choose_subdivisions(const BtMesh *mesh) {
    double across = pow(mesh->n_elements, 1.0 / mesh->dimension);
    int wanted = (int)ceil((mesh->dimension == 2 ? 128 : 24) / across);
    return CLAMP(wanted, 2, 2 * BT_MAX_ORDER);
}

/* Each zone is moved far from the others first. */
static int *weld(const BtSolution *solution, const BtContour *contour, const int *zones) {
    BtVector lower, upper;
    bt_mesh_bounds(solution->mesh, lower, upper);
    double diameter = bt_distance(lower, upper);
    g_autofree BtVector *points = g_new(BtVector, contour->n_vertices + 1);
    for (int v = 0; v < contour->n_vertices; v++) {
        const BtMeshPoint *at = &contour->vertices[v];
        BtJet jet;
        bt_jet_evaluate(solution->mesh, solution->displacement, at->element, at->xi, &jet);
        bt_subtract(jet.value.point, lower, points[v]);
        bt_add_scaled(points[v], 1, jet.value.displacement);
        points[v][0] += zones ? 10 * diameter * zones[at->element] : 0;
    }
    return bt_points_weld(points, contour->n_vertices, WELD_DISTANCE * diameter);
}

/* Judged in the reference cell, where even a sliver has a true normal. */
static bool faces_rising_phi(const BtMesh *mesh, const BtContour *contour, const int corners[3]) {
    BtMeshPoint middle = {.element = contour->vertices[corners[0]].element};
    BtVector sides[3], normal;
    for (int k = 0; k < 3; k++) {
        bt_add_scaled(middle.xi, 1.0 / 3, contour->vertices[corners[k]].xi);
        bt_subtract(contour->vertices[corners[k]].xi, contour->vertices[corners[0]].xi, sides[k]);
    }
    bt_cross(sides[1], sides[2], normal);
    BtJet jet;
    bt_jet_evaluate(mesh, NULL, middle.element, middle.xi, &jet);
    return bt_dot(normal, (BtVector){jet.slope[0].phi, jet.slope[1].phi, jet.slope[2].phi}) > 0;
}

static int add_point(BtMemberMesh *member, const BtSolution *solution, const BtMeshPoint *at) {
    BtState state;
    bt_state_evaluate(solution, at->element, at->xi, &state);
    state.phi = member->c; /* exactly, so that a threshold picks one level set */
    g_array_append_val(member->states, state);
    return (int)member->states->len;
}

BtMemberMesh *bt_member_mesh_new(const BtSolution *solution, double c, const int *zones,
                                 GError **error) {
    const BtMesh *mesh = solution->mesh;
    g_autoptr(BtContour) contour = bt_contour_new(mesh, c, choose_subdivisions(mesh));
    if (!bt_memory_require(4.0 * sizeof(BtState) * contour->n_vertices, "the export", error))
        return NULL;
    int n = mesh->dimension;
    BtMemberMesh *member = g_new(BtMemberMesh, 1);
    *member = (BtMemberMesh){c, n, g_array_new(false, false, sizeof(BtState)),
                             g_array_new(false, false, sizeof(int))};
    g_autofree int *welded = weld(solution, contour, zones);
    g_autofree int *numbers = g_new0(int, contour->n_vertices + 1); /* from 1 */
    for (const int *corners = contour->simplices;
         corners < contour->simplices + n * contour->n_simplices; corners += n) {
        bool is_collapsed = false;
        for (int k = 0; k < n; k++)
            is_collapsed |= welded[corners[k]] == welded[corners[(k + 1) % n]];
        bool is_flipped = n == 3 && !is_collapsed && !faces_rising_phi(mesh, contour, corners);
        for (int k = 0; k < n && !is_collapsed; k++) {
            int v = welded[corners[is_flipped ? 2 - k : k]];
            if (!numbers[v])
                numbers[v] = add_point(member, solution, &contour->vertices[v]);
            g_array_append_val(member->indices, (int){numbers[v] - 1});
        }
    }
    return member;
}

void bt_member_mesh_free(BtMemberMesh *member) {
    g_array_unref(member->states);
    g_array_unref(member->indices);
    g_free(member);
}
