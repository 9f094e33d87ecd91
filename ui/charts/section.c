#include "ui/charts/section.h"

#include "core/base/chains.h"
#include "core/element/lattice.h"
#include "core/fem/jet.h"

/* About so many segments across the mesh. A membrane's cost goes with their square. */
enum { ROPE_SEGMENTS = 160, MEMBRANE_SEGMENTS = 48 };

static BtSectionPoint point_at(const BtMesh *mesh, BtMeshPoint source) {
    BtSectionPoint point = {.source = source};
    BtJet jet;
    bt_jet_evaluate(mesh, NULL, source.element, source.xi, &jet);
    bt_copy(jet.value.point, point.place);
    return point;
}

/* The plane y = constant, unless the membrane nearly lies in it. */
static int choose_axis(const BtContour *contour, const BtSectionPoint *vertices) {
    double area = 0, facing = 0;
    for (const int *corners = contour->simplices;
         corners < contour->simplices + 3 * contour->n_simplices; corners += 3) {
        BtVector first, second, normal;
        bt_subtract(vertices[corners[1]].place, vertices[corners[0]].place, first);
        bt_subtract(vertices[corners[2]].place, vertices[corners[0]].place, second);
        bt_cross(first, second, normal);
        area += sqrt(bt_dot(normal, normal));
        facing += fabs(normal[1]);
    }
    return facing > 0.8 * area ? 2 : 1;
}

static void find_plane(BtMemberSection *section, const BtContour *contour,
                       const BtSectionPoint *vertices) {
    BtVector lower = {INFINITY, INFINITY, INFINITY}, upper = {-INFINITY, -INFINITY, -INFINITY};
    for (int v = 0; v < contour->n_vertices; v++)
        for (int axis = 0; axis < 3; axis++) {
            lower[axis] = MIN(lower[axis], vertices[v].place[axis]);
            upper[axis] = MAX(upper[axis], vertices[v].place[axis]);
        }
    section->axis = choose_axis(contour, vertices);
    section->extent = bt_distance(lower, upper);
    /* At a round value, and then a little off the faces of a symmetric mesh. */
    double unit = pow(10, floor(log10(section->extent)) - 1);
    double middle = (lower[section->axis] + upper[section->axis]) / 2;
    if (upper[section->axis] - lower[section->axis] > 4 * unit)
        middle = unit * round(middle / unit);
    section->place = middle + 1e-7 * section->extent;
}

static void cut_triangle(const BtMemberSection *section, const BtSectionPoint *vertices,
                         const int corners[3], GArray *ends) {
    double heights[3];
    for (int k = 0; k < 3; k++)
        heights[k] = vertices[corners[k]].place[section->axis] - section->place;
    BtEdgeCut cuts[4];
    int count = bt_simplex_cut((int[]){0, 1, 2}, 3, heights, cuts);
    for (const BtEdgeCut *cut = cuts; cut < cuts + count; cut++) {
        BtSectionPoint end = vertices[corners[cut->inside]];
        const BtSectionPoint *beyond = &vertices[corners[cut->outside]];
        bt_edge_cut_point(cut, end.source.xi, beyond->source.xi, end.source.xi);
        bt_edge_cut_point(cut, end.place, beyond->place, end.place);
        g_array_append_val(ends, end);
    }
}

/* The two ends of each segment, in no order. */
static GArray *find_segments(const BtMesh *mesh, double c, BtMemberSection *section) {
    bool is_rope = mesh->dimension == 2;
    double across = pow(mesh->n_elements, 1.0 / mesh->dimension);
    int subdivisions = (int)CLAMP((is_rope ? ROPE_SEGMENTS : MEMBRANE_SEGMENTS) / across, 2, 48);
    g_autoptr(BtContour) contour = bt_contour_new(mesh, c, subdivisions);
    GArray *ends = g_array_new(false, false, sizeof(BtSectionPoint));
    if (contour->n_simplices == 0)
        return ends;
    g_autofree BtSectionPoint *vertices = g_new0(BtSectionPoint, contour->n_vertices);
    for (int v = 0; v < contour->n_vertices; v++)
        vertices[v] = point_at(mesh, contour->vertices[v]);
    if (!is_rope)
        find_plane(section, contour, vertices);
    for (int s = 0; s < contour->n_simplices; s++) {
        const int *corners = contour->simplices + s * mesh->dimension;
        for (int k = 0; is_rope && k < 2; k++)
            g_array_append_val(ends, vertices[corners[k]]);
        if (!is_rope)
            cut_triangle(section, vertices, corners, ends);
    }
    return ends;
}

static void append_chain(GArray *points, const BtChain *chain, const BtSectionPoint *ends) {
    double distance =
        points->len ? g_array_index(points, BtSectionPoint, points->len - 1).distance : 0;
    for (guint i = 0; i < chain->entries->len; i++) {
        int end = g_array_index(chain->entries, int, i);
        BtSectionPoint pair[2] = {ends[end], ends[end ^ 1]};
        pair[0].starts_piece = i == 0;
        pair[0].distance = distance;
        pair[1].distance = distance += bt_distance(pair[0].place, pair[1].place);
        g_array_append_vals(points, pair, 2);
    }
}

BtMemberSection bt_member_section(const BtMesh *mesh, double c) {
    BtMemberSection section = {.axis = -1,
                               .points = g_array_new(false, false, sizeof(BtSectionPoint))};
    g_autoptr(GArray) segments = find_segments(mesh, c, &section);
    BtSectionPoint *ends = (void *)segments->data;
    double mean = 0;
    for (guint i = 0; i < segments->len; i += 2)
        mean += 2 * bt_distance(ends[i].place, ends[i + 1].place) / segments->len;
    /* Slivers would only confuse the order. */
    g_autofree BtVector *places = g_new(BtVector, segments->len + 1);
    int count = 0;
    for (guint i = 0; i < segments->len; i += 2) {
        if (bt_distance(ends[i].place, ends[i + 1].place) <= 1e-3 * mean)
            continue;
        for (guint k = i; k < i + 2; k++) {
            bt_copy(ends[k].place, places[count]);
            ends[count++] = ends[k];
        }
    }
    g_autoptr(GArray) chains = bt_chains_new(places, count, mean / 2, false);
    for (guint i = 0; i < chains->len; i++)
        append_chain(section.points, &g_array_index(chains, BtChain, i), ends);
    return section;
}

void bt_member_section_clear(BtMemberSection *section) {
    g_clear_pointer(&section->points, g_array_unref);
}
