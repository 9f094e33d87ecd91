#include "core/fem/fibres.h"

#include "core/base/index-map.h"
#include "core/fem/frame.h"

static double mean_phi(const BtMesh *mesh, int element) {
    int count = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order);
    double sum = 0;
    for (int n = 0; n < count; n++)
        sum += mesh->phi[bt_mesh_element_nodes(mesh, element)[n]];
    return sum / count;
}

bool bt_side_is_level(const BtMesh *mesh, int element, int side, double *level) {
    int nodes[BT_MAX_SIDE_NODES];
    int count = bt_mesh_side_nodes(mesh, element, side, nodes);
    *level = mesh->phi[nodes[0]];
    double slack = 1e-6 * fabs(mean_phi(mesh, element) - *level);
    for (int n = 1; n < count; n++)
        if (fabs(mesh->phi[nodes[n]] - *level) > slack)
            return false;
    return true;
}

bool bt_fibres_include(double min, double max, int count, double level) {
    double index = (level - min) / (max - min) * (count - 1);
    return fabs(index - fmin(fmax(round(index), 0), count - 1)) < 1e-7;
}

/* Each is listed from the element above it; the last from the one below. */
static GArray *find_sides(const BtMesh *mesh, double min, double max, int count) {
    GArray *sides = g_array_new(false, false, sizeof(BtFacet));
    for (int e = 0; e < mesh->n_elements; e++)
        for (int side = 0; side < bt_cell_n_sides(mesh->elements[e].cell); side++) {
            double level;
            if (!bt_side_is_level(mesh, e, side, &level) ||
                !bt_fibres_include(min, max, count, level))
                continue;
            if ((mean_phi(mesh, e) > level) != (max - level < 0.5 * (max - min) / (count - 1)))
                g_array_append_val(sides, ((BtFacet){e, side, 0}));
        }
    return sides;
}

/* Whether the normal of element `own` of `sides` points out of the element whose side it is. */
static bool faces_outward(const BtMesh *mesh, BtFacet side, const BtMesh *sides, int own) {
    BtCell cell = mesh->elements[side.element].cell, own_cell = sides->elements[own].cell;
    BtVector center, xi, normal;
    BtJet jet;
    BtFrame frame, around;
    bt_cell_center(own_cell, center);
    bt_jet_evaluate(sides, NULL, own, center, &jet);
    bt_frame_from_jet(&jet, mesh->dimension, own_cell, BT_OVER_LEVEL_SETS, &frame);
    bt_cell_side_point(cell, side.side, center, xi);
    bt_jet_evaluate(mesh, NULL, side.element, xi, &jet);
    bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_VOLUME, &around);
    bt_cell_side_normal(cell, side.side, normal);
    double outward = 0;
    for (int a = 0; a < mesh->dimension; a++)
        outward += frame.axes[mesh->dimension - 1][a] * bt_dot(around.to_cell[a], normal);
    return outward > 0;
}

static void turn_over(BtMesh *fibres, int fibre) {
    BtCell cell = fibres->elements[fibre].cell;
    int *nodes = fibres->connectivity + fibres->elements[fibre].first;
    int lattice[BT_MAX_SIDE_NODES][3], before[BT_MAX_SIDE_NODES];
    int count = bt_cell_n_nodes(cell, fibres->order);
    bt_cell_lattice(cell, fibres->order, lattice);
    memcpy(before, nodes, count * sizeof(int));
    for (int n = 0; n < count; n++) {
        int mirrored[3] = {lattice[n][1], lattice[n][0], 0};
        nodes[n] = before[cell == BT_CELL_LINE ? count - 1 - n
                                               : bt_cell_node_index(cell, fibres->order, mirrored)];
    }
}

/* An interior surface has fibres on both sides, and each crossing counts once. */
static bool is_first_visit(GHashTable *visited, const BtMesh *fibres, int fibre, int side) {
    int nodes[BT_MAX_SIDE_NODES];
    int count = bt_mesh_side_nodes(fibres, fibre, side, nodes);
    BtIndexKey key = bt_index_key_of_edge(nodes[0], nodes[count - 1]);
    return (*bt_index_map_slot(visited, &key))++ == 0;
}

static void add_ends(const BtMesh *mesh, const BtMesh *fibres, int boundary, GArray *ends) {
    g_autofree bool *is_on_wall = g_new0(bool, mesh->n_nodes);
    g_autoptr(GHashTable) visited = bt_index_map_new();
    int nodes[BT_MAX_SIDE_NODES];
    for (int f = 0; f < mesh->n_facets; f++) {
        BtFacet facet = mesh->facets[f];
        int count = facet.boundary == boundary
                        ? bt_mesh_side_nodes(mesh, facet.element, facet.side, nodes)
                        : 0;
        for (int n = 0; n < count; n++)
            is_on_wall[nodes[n]] = true;
    }
    for (int e = 0; e < fibres->n_elements; e++)
        for (int side = 0; side < bt_cell_n_sides(fibres->elements[e].cell); side++) {
            int rest = bt_mesh_side_nodes(fibres, e, side, nodes);
            while (rest > 0 && is_on_wall[nodes[rest - 1]])
                rest--;
            if (rest == 0 && is_first_visit(visited, fibres, e, side))
                g_array_append_val(ends, ((BtFacet){e, side, boundary}));
        }
}

static void find_ends(const BtMesh *mesh, BtMesh *fibres) {
    int last_boundary = 0;
    for (int f = 0; f < mesh->n_facets; f++)
        last_boundary = MAX(last_boundary, mesh->facets[f].boundary);
    GArray *ends = g_array_new(false, false, sizeof(BtFacet));
    for (int boundary = BT_BOUNDARY_FIRST_WALL; boundary <= last_boundary; boundary++)
        add_ends(mesh, fibres, boundary, ends);
    g_free(fibres->facets);
    fibres->n_facets = (int)ends->len;
    fibres->facets = (BtFacet *)g_array_free(ends, false);
}

BtMesh *bt_sides_new(const BtMesh *mesh, const GArray *sides) {
    int n_sides = (int)sides->len, most_nodes = (mesh->order + 1) * (mesh->order + 1);
    BtMesh *own =
        bt_mesh_new(mesh->dimension, mesh->order, mesh->n_nodes, n_sides, n_sides * most_nodes, 0);
    own->size = mesh->size;
    memcpy(own->points, mesh->points, mesh->n_nodes * sizeof(BtVector));
    memcpy(own->phi, mesh->phi, mesh->n_nodes * sizeof(double));
    for (int e = 0, first = 0; e < n_sides; e++) {
        BtFacet side = g_array_index(sides, BtFacet, e);
        own->elements[e] =
            (BtElement){bt_cell_side(mesh->elements[side.element].cell, side.side), first};
        first += bt_mesh_side_nodes(mesh, side.element, side.side, own->connectivity + first);
        if (!faces_outward(mesh, side, own, e))
            turn_over(own, e);
    }
    return own;
}

BtMesh *bt_fibres_new(const BtMesh *mesh, double min, double max, int count) {
    g_autoptr(GArray) sides = find_sides(mesh, min, max, count);
    BtMesh *fibres = bt_sides_new(mesh, sides);
    for (int e = 0; e < fibres->n_elements; e++)
        if (mean_phi(mesh, g_array_index(sides, BtFacet, e).element) > mean_phi(fibres, e))
            turn_over(fibres, e);
    find_ends(mesh, fibres);
    return fibres;
}

BtMesh *bt_band_new(const BtMesh *mesh, double min, double max) {
    BtMesh *band = bt_mesh_new(mesh->dimension, mesh->order, mesh->n_nodes, mesh->n_elements,
                               bt_mesh_n_connections(mesh), mesh->n_facets);
    band->size = mesh->size;
    memcpy(band->points, mesh->points, mesh->n_nodes * sizeof(BtVector));
    memcpy(band->phi, mesh->phi, mesh->n_nodes * sizeof(double));
    g_autofree int *places = g_new0(int, mesh->n_elements); /* in the band, from 1 */
    band->n_elements = band->n_facets = 0;
    for (int e = 0, first = 0; e < mesh->n_elements; e++) {
        if (mean_phi(mesh, e) < min || mean_phi(mesh, e) > max)
            continue;
        int count = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order);
        band->elements[band->n_elements] = mesh->elements[e];
        band->elements[band->n_elements].first = first;
        memcpy(band->connectivity + first, bt_mesh_element_nodes(mesh, e), count * sizeof(int));
        places[e] = ++band->n_elements;
        first += count;
    }
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (places[facet->element])
            band->facets[band->n_facets++] =
                (BtFacet){places[facet->element] - 1, facet->side, facet->boundary};
    return band;
}
