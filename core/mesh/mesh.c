#include "core/mesh/mesh.h"

#include "core/base/simd.h"
#include "core/element/basis.h"

int bt_mesh_corners(const BtMesh *mesh, int element, int corners[8]) {
    BtCell cell = mesh->elements[element].cell;
    int lattice[8][3], count = bt_cell_n_nodes(cell, 1);
    bt_cell_lattice(cell, 1, lattice);
    for (int c = 0; c < count; c++) {
        int ijk[3] = {mesh->order * lattice[c][0], mesh->order * lattice[c][1],
                      mesh->order * lattice[c][2]};
        corners[c] =
            bt_mesh_element_nodes(mesh, element)[bt_cell_node_index(cell, mesh->order, ijk)];
    }
    return count;
}

BtMesh *bt_mesh_new(int dimension, int order, int n_nodes, int n_elements, int n_connections,
                    int n_facets) {
    BtMesh *mesh = g_atomic_rc_box_new0(BtMesh);
    *mesh = (BtMesh){
        .dimension = dimension,
        .order = order,
        .n_nodes = n_nodes,
        .points = g_new0(BtVector, n_nodes),
        .phi = g_new0(double, n_nodes),
        .n_elements = n_elements,
        .elements = g_new0(BtElement, n_elements),
        .connectivity = g_new0(int, n_connections),
        .n_facets = n_facets,
        .facets = g_new0(BtFacet, n_facets),
    };
    return mesh;
}

BtMesh *bt_mesh_ref(BtMesh *mesh) {
    return g_atomic_rc_box_acquire(mesh);
}

static void clear(void *data) {
    BtMesh *mesh = data;
    g_free(mesh->points);
    g_free(mesh->phi);
    g_free(mesh->elements);
    g_free(mesh->connectivity);
    g_free(mesh->facets);
    g_free(mesh->ridges);
}

void bt_mesh_unref(BtMesh *mesh) {
    g_atomic_rc_box_release_full(mesh, clear);
}

int bt_mesh_n_connections(const BtMesh *mesh) {
    if (mesh->n_elements == 0)
        return 0;
    BtElement last = mesh->elements[mesh->n_elements - 1];
    return last.first + bt_cell_n_nodes(last.cell, mesh->order);
}

int bt_mesh_side_nodes(const BtMesh *mesh, int element, int side, int *nodes) {
    int count = bt_cell_side_nodes(mesh->elements[element].cell, mesh->order, side, nodes);
    for (int n = 0; n < count; n++)
        nodes[n] = bt_mesh_element_nodes(mesh, element)[nodes[n]];
    return count;
}

BtIndexKey bt_mesh_side_key(const BtMesh *mesh, int element, int side) {
    int corners[8], on_side[4];
    bt_mesh_corners(mesh, element, corners);
    int count = bt_cell_side_nodes(mesh->elements[element].cell, 1, side, on_side);
    for (int i = 0; i < count; i++)
        on_side[i] = corners[on_side[i]];
    return bt_index_key_of_vertices(on_side, count);
}

GArray *bt_mesh_outer_sides(const BtMesh *mesh) {
    g_autoptr(GHashTable) counts = bt_index_map_new();
    GArray *sides = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    for (int pass = 0; pass < 2; pass++)
        for (int e = 0; e < mesh->n_elements; e++)
            for (int side = 0; side < bt_cell_n_sides(mesh->elements[e].cell); side++) {
                BtIndexKey key = bt_mesh_side_key(mesh, e, side);
                if (pass == 0)
                    ++*bt_index_map_slot(counts, &key);
                else if (bt_index_map_get(counts, &key) == 1)
                    g_array_append_vals(sides, &(BtFacet){.element = e, .side = side}, 1);
            }
    return sides;
}

BtMesh *bt_mesh_of_boundary(const BtMesh *mesh, int boundary) {
    int count = 0, most_nodes = (mesh->order + 1) * (mesh->order + 1);
    for (int f = 0; f < mesh->n_facets; f++)
        count += mesh->facets[f].boundary == boundary;
    BtMesh *sides =
        bt_mesh_new(mesh->dimension, mesh->order, mesh->n_nodes, count, count * most_nodes, 0);
    sides->size = mesh->size;
    memcpy(sides->points, mesh->points, mesh->n_nodes * sizeof(BtVector));
    memcpy(sides->phi, mesh->phi, mesh->n_nodes * sizeof(double));
    for (int f = 0, e = 0, first = 0; e < count; f++) {
        BtFacet facet = mesh->facets[f];
        if (facet.boundary != boundary)
            continue;
        sides->elements[e++] =
            (BtElement){bt_cell_side(mesh->elements[facet.element].cell, facet.side), first};
        first += bt_mesh_side_nodes(mesh, facet.element, facet.side, sides->connectivity + first);
    }
    return sides;
}

bool bt_mesh_element_is_layer(const BtMesh *mesh, int element) {
    BtCell cell = mesh->elements[element].cell;
    if (bt_cell_is_simplex(cell) || mesh->n_layers > 0)
        return !bt_cell_is_simplex(cell);
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int count = bt_cell_n_nodes(bt_cell_base(cell), mesh->order);
    for (int k = 0; k <= mesh->order; k++)
        for (int n = 1; n < count; n++)
            if (mesh->phi[nodes[k * count + n]] != mesh->phi[nodes[k * count]])
                return false;
    return mesh->phi[nodes[0]] < mesh->phi[nodes[mesh->order * count]];
}

BT_VECTORIZED void bt_mesh_map(const BtMesh *mesh, int element, const double xi[3], double point[3],
                               BtVector tangents[3]) {
    double values[BT_MAX_CELL_NODES];
    BtVector gradients[BT_MAX_CELL_NODES];
    int count = bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, values,
                                  tangents ? gradients : NULL);
    /* Sums relative to one node keep their digits far from the origin. */
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    const double *first = mesh->points[nodes[0]];
    BtQuad origin = {first[0], first[1], first[2], 0}, sum = {0}, slopes[3] = {{0}};
    for (int n = 1; n < count; n++) {
        const double *x = mesh->points[nodes[n]];
        BtQuad offset = (BtQuad){x[0], x[1], x[2], 0} - origin;
        sum += values[n] * offset;
        for (int r = 0; tangents && r < 3; r++)
            slopes[r] += gradients[n][r] * offset;
    }
    for (int i = 0; i < 3; i++) {
        point[i] = origin[i] + sum[i];
        for (int r = 0; tangents && r < 3; r++)
            tangents[r][i] = slopes[r][i];
    }
}

double bt_mesh_phi(const BtMesh *mesh, int element, const double xi[3]) {
    double values[BT_MAX_CELL_NODES], change = 0;
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int count = bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, values, NULL);
    for (int n = 1; n < count; n++)
        change += values[n] * (mesh->phi[nodes[n]] - mesh->phi[nodes[0]]);
    return mesh->phi[nodes[0]] + change;
}

int bt_mesh_ridge_nodes(const BtMesh *mesh, const BtRidge *ridge, int nodes[BT_MAX_ORDER + 1]) {
    BtCell cell = mesh->elements[ridge->element].cell;
    int lattice[8][3], count = ridge->ends[0] == ridge->ends[1] ? 1 : mesh->order + 1;
    bt_cell_lattice(cell, 1, lattice);
    for (int n = 0; n < count; n++) {
        int ijk[3];
        for (int d = 0; d < 3; d++)
            ijk[d] =
                (mesh->order - n) * lattice[ridge->ends[0]][d] + n * lattice[ridge->ends[1]][d];
        nodes[n] =
            bt_mesh_element_nodes(mesh, ridge->element)[bt_cell_node_index(cell, mesh->order, ijk)];
    }
    return count;
}

void bt_mesh_set_ridges(BtMesh *mesh, GArray *ridges) {
    g_free(mesh->ridges);
    mesh->n_ridges = (int)ridges->len;
    mesh->ridges = (BtRidge *)g_array_free(ridges, FALSE);
}

void bt_mesh_set_facets(BtMesh *mesh, GArray *facets) {
    g_free(mesh->facets);
    mesh->n_facets = (int)facets->len;
    mesh->facets = (BtFacet *)g_array_free(facets, FALSE);
}

void bt_mesh_element_center(const BtMesh *mesh, int element, double center[3]) {
    BtVector xi;
    bt_cell_center(mesh->elements[element].cell, xi);
    bt_mesh_map(mesh, element, xi, center, NULL);
}

void bt_mesh_side_center(const BtMesh *mesh, BtFacet side, double center[3]) {
    BtVector xi;
    bt_cell_side_center(mesh->elements[side.element].cell, side.side, xi);
    bt_mesh_map(mesh, side.element, xi, center, NULL);
}

void bt_mesh_bounds(const BtMesh *mesh, double lower[3], double upper[3]) {
    bt_copy(mesh->points[0], lower);
    bt_copy(mesh->points[0], upper);
    for (int n = 1; n < mesh->n_nodes; n++)
        bt_widen(lower, upper, mesh->points[n]);
}

void bt_mesh_phi_range(const BtMesh *mesh, double *min, double *max) {
    *min = *max = mesh->phi[0];
    for (int n = 1; n < mesh->n_nodes; n++) {
        *min = MIN(*min, mesh->phi[n]);
        *max = MAX(*max, mesh->phi[n]);
    }
}

typedef struct {
    int nodes, elements, connections, facets;
} Counts;

static void count(Counts *counts, const BtMesh *mesh) {
    counts->nodes += mesh->n_nodes;
    counts->elements += mesh->n_elements;
    counts->connections += bt_mesh_n_connections(mesh);
    counts->facets += mesh->n_facets;
}

static void insert(BtMesh *whole, Counts at, const BtMesh *part) {
    memcpy(whole->points + at.nodes, part->points, part->n_nodes * sizeof(BtVector));
    memcpy(whole->phi + at.nodes, part->phi, part->n_nodes * sizeof(double));
    for (int e = 0; e < part->n_elements; e++) {
        whole->elements[at.elements + e] = part->elements[e];
        whole->elements[at.elements + e].first += at.connections;
    }
    for (int i = bt_mesh_n_connections(part) - 1; i >= 0; i--)
        whole->connectivity[at.connections + i] = at.nodes + part->connectivity[i];
    for (int f = 0; f < part->n_facets; f++) {
        whole->facets[at.facets + f] = part->facets[f];
        whole->facets[at.facets + f].element += at.elements;
    }
    whole->size = MAX(whole->size, part->size);
}

BtMesh *bt_mesh_join(BtMesh *const *meshes, int n_meshes) {
    if (n_meshes == 1)
        return bt_mesh_ref(meshes[0]);
    Counts total = {0}, at = {0};
    for (int m = 0; m < n_meshes; m++)
        count(&total, meshes[m]);
    BtMesh *whole = bt_mesh_new(meshes[0]->dimension, meshes[0]->order, total.nodes, total.elements,
                                total.connections, total.facets);
    for (int m = 0; m < n_meshes; m++) {
        insert(whole, at, meshes[m]);
        count(&at, meshes[m]);
    }
    return whole;
}

/* The copies of one node are a linked list. */
typedef struct {
    int original, zone, next;
    bool is_used;
} NodeCopy;

static int copy_in_zone(GArray *copies, int node, int zone) {
    for (int at = node;;) {
        NodeCopy *copy = &g_array_index(copies, NodeCopy, at);
        if (!copy->is_used)
            *copy = (NodeCopy){node, zone, 0, true};
        if (copy->zone == zone)
            return at;
        if (copy->next == 0)
            copy->next = (int)copies->len;
        at = copy->next;
        g_array_set_size(copies, MAX((int)copies->len, at + 1));
    }
}

BtMesh *bt_mesh_separate_zones(const BtMesh *mesh, const int *zones) {
    g_autoptr(GArray) copies = g_array_new(false, true, sizeof(NodeCopy));
    g_array_set_size(copies, mesh->n_nodes);
    g_autofree int *connectivity = g_new0(int, bt_mesh_n_connections(mesh));
    for (int e = 0; e < mesh->n_elements; e++)
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n >= 0; n--)
            connectivity[mesh->elements[e].first + n] =
                copy_in_zone(copies, bt_mesh_element_nodes(mesh, e)[n], zones[e]);
    BtMesh *separated = bt_mesh_new(mesh->dimension, mesh->order, (int)copies->len,
                                    mesh->n_elements, bt_mesh_n_connections(mesh), 0);
    memcpy(separated->elements, mesh->elements, mesh->n_elements * sizeof(BtElement));
    memcpy(separated->connectivity, connectivity, bt_mesh_n_connections(mesh) * sizeof(int));
    for (int n = 0; n < separated->n_nodes; n++) {
        int original = n < mesh->n_nodes ? n : g_array_index(copies, NodeCopy, n).original;
        bt_copy(mesh->points[original], separated->points[n]);
        separated->phi[n] = mesh->phi[original];
    }
    return separated;
}

BtMesh *bt_mesh_displaced(const BtMesh *mesh, BtVector *displacement) {
    BtMesh *moved = bt_mesh_new(mesh->dimension, mesh->order, mesh->n_nodes, mesh->n_elements,
                                bt_mesh_n_connections(mesh), mesh->n_facets);
    insert(moved, (Counts){0}, mesh);
    moved->n_layers = mesh->n_layers;
    moved->n_ridges = mesh->n_ridges;
    moved->ridges = g_memdup2(mesh->ridges, mesh->n_ridges * sizeof(BtRidge));
    for (int n = 0; n < mesh->n_nodes; n++)
        bt_add_scaled(moved->points[n], 1, displacement[n]);
    return moved;
}
