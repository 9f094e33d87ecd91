#include "core/mesh/ridges.h"

#include "core/base/index-map.h"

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

/* False if the child has no part of the ridge. */
static bool find_part(const BtChild *child, const BtRidge *whole, BtRidge *part) {
    unsigned span = 1U << whole->ends[0] | 1U << whole->ends[1];
    int count = 0;
    for (int c = 0; c < bt_cell_n_nodes(child->cell, 1); c++)
        if (!(child->corners[c] & ~span)) {
            part->ends[0] = count++ ? part->ends[0] : c;
            part->ends[1] = c;
        }
    return count == 1 + (whole->ends[0] != whole->ends[1]);
}

void bt_mesh_inherit_ridges(BtMesh *fine, const BtMesh *coarse, const GArray *children) {
    g_autofree int *ends = bt_children_ranges(children, coarse->n_elements);
    g_autoptr(GHashTable) listed = bt_index_map_new();
    GArray *ridges = g_array_new(FALSE, FALSE, sizeof(BtRidge));
    for (int r = 0; r < coarse->n_ridges; r++) {
        const BtRidge *whole = &coarse->ridges[r];
        for (int e = ends[whole->element]; e < ends[whole->element + 1]; e++) {
            BtRidge part = {e, .boundary = whole->boundary};
            if (!find_part(&g_array_index(children, BtChild, e), whole, &part))
                continue;
            int corners[8];
            bt_mesh_corners(fine, e, corners);
            BtIndexKey key = bt_index_key_of_edge(corners[part.ends[0]], corners[part.ends[1]]);
            key.index[2] = part.boundary;
            if ((*bt_index_map_slot(listed, &key))++ == 0)
                g_array_append_val(ridges, part);
        }
    }
    bt_mesh_set_ridges(fine, ridges);
}
