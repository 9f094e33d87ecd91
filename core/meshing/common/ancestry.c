#include "core/meshing/common/ancestry.h"

GArray *bt_origins_new(int n_cells) {
    GArray *origins = g_array_sized_new(FALSE, FALSE, sizeof(BtOrigin), n_cells);
    for (int c = 0; c < n_cells; c++) {
        BtOrigin origin = {c, {{1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}}};
        g_array_append_val(origins, origin);
    }
    return origins;
}

/* The barycentric coordinates in the old cell of a point of the new one. */
static void map_to_old(const BtOrigin *origin, const double own[4], double old[4]) {
    for (int j = 0; j < 4; j++) {
        old[j] = 0;
        for (int i = 0; i < 4; i++)
            old[j] += own[i] * origin->vertices[i][j];
    }
}

BtOrigin bt_origin_compose(const BtOrigin *origin, const GArray *origins) {
    const BtOrigin *parent = &g_array_index(origins, BtOrigin, origin->cell);
    BtOrigin composed = {.cell = parent->cell};
    for (int i = 0; i < 4; i++)
        map_to_old(parent, origin->vertices[i], composed.vertices[i]);
    return composed;
}

BtAncestorPart bt_ancestor_part(const BtMesh *mesh, const BtOrigin *origin) {
    BtAncestorPart part = {mesh, .origin = *origin};
    for (int i = 0; i <= mesh->dimension; i++)
        bt_mesh_map(mesh, origin->cell, origin->vertices[i] + 1, part.vertices[i], NULL);
    return part;
}

void bt_ancestor_part_bend(const BtAncestorPart *part, const double weights[4], double point[3]) {
    double coordinates[4];
    BtVector curved, offset;
    map_to_old(&part->origin, weights, coordinates);
    bt_mesh_map(part->mesh, part->origin.cell, coordinates + 1, curved, NULL);
    for (int i = 0; i <= part->mesh->dimension; i++) {
        bt_subtract(curved, part->vertices[i], offset);
        bt_add_scaled(point, weights[i], offset);
    }
}
