/* The facets and ridges of a mesh whose elements are children of another's. */
#include "core/mesh/bisection.h"

/* The parent's corners that a side of the child lies between. */
static unsigned span_of_side(const BtChild *child, int side) {
    int corners[4];
    unsigned span = 0;
    for (int c = bt_cell_side_nodes(child->cell, 1, side, corners) - 1; c >= 0; c--)
        span |= child->corners[corners[c]];
    return span;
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

/* The children of element e are those from ends[e] to ends[e + 1]. */
static GArray *inherit_facets(const BtMesh *coarse, const BtChild *children, const int *ends) {
    GArray *facets = g_array_new(FALSE, FALSE, sizeof(BtFacet));
    for (int f = 0; f < coarse->n_facets; f++) {
        BtFacet facet = coarse->facets[f];
        BtChild whole = {facet.element, coarse->elements[facet.element].cell, BT_OWN_CORNERS};
        unsigned span = span_of_side(&whole, facet.side);
        for (int e = ends[facet.element]; e < ends[facet.element + 1]; e++)
            for (int side = 0; side < bt_cell_n_sides(children[e].cell); side++)
                if (!(span_of_side(&children[e], side) & ~span))
                    g_array_append_vals(facets, &(BtFacet){e, side, facet.boundary}, 1);
    }
    return facets;
}

void bt_mesh_inherit_boundaries(BtMesh *fine, const BtMesh *coarse, const GArray *children) {
    g_autofree int *ends = g_new0(int, coarse->n_elements + 1);
    for (int e = 0; e < (int)children->len; e++)
        ends[g_array_index(children, BtChild, e).parent + 1] = e + 1;
    bt_mesh_set_facets(fine, inherit_facets(coarse, (const BtChild *)children->data, ends));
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
