#include "core/mesh/contacts.h"

#include "core/base/index-map.h"
#include "core/mesh/locator.h"

/* In units of an element. Two meshes of one curved face leave gaps of a few per cent, and reach as
 * far into each other; a side deeper than this in another element is an overlap. */
#define WIDEST_GAP 0.03
#define DEEPEST_TOUCH 0.15
#define JUST_OUTSIDE 1e-6

/* At the centre of a side: its outward normal, as long as the element is high. */
static void find_outward(const BtMesh *mesh, BtFacet side, double center[3], double outward[3]) {
    BtCell cell = mesh->elements[side.element].cell;
    BtVector xi, normal, tangents[3], cofactor;
    bt_cell_side_center(cell, side.side, xi);
    bt_cell_side_normal(cell, side.side, normal);
    bt_mesh_map(mesh, side.element, xi, center, tangents);
    tangents[2][2] += mesh->dimension == 2;
    outward[0] = outward[1] = outward[2] = 0;
    for (int r = 0; r < 3; r++) {
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], cofactor);
        bt_add_scaled(outward, normal[r], cofactor);
    }
    bt_scale(outward, fabs(bt_dot(cofactor, tangents[2])) / bt_dot(outward, outward));
}

/* Two elements on one side of their common side are a fold, and so are three. */
static bool find_fold(const BtMesh *mesh, double place[3], GCancellable *cancellable) {
    enum { MOST_SIDES = 6 };
    g_autoptr(GHashTable) firsts = bt_index_map_new();
    for (int e = 0; e < mesh->n_elements && !g_cancellable_is_cancelled(cancellable); e++)
        for (int side = 0; side < bt_cell_n_sides(mesh->elements[e].cell); side++) {
            BtIndexKey key = bt_mesh_side_key(mesh, e, side);
            guint64 *slot = bt_index_map_slot(firsts, &key), first = *slot;
            *slot = first ? G_MAXUINT64 : (guint64)e * MOST_SIDES + side + 1;
            if (!first)
                continue;
            BtVector own, other;
            find_outward(mesh, (BtFacet){.element = e, .side = side}, place, own);
            if (first == G_MAXUINT64)
                return true;
            BtFacet neighbour = {(int)((first - 1) / MOST_SIDES), (int)((first - 1) % MOST_SIDES),
                                 0};
            find_outward(mesh, neighbour, place, other);
            if (bt_dot(own, other) > 0)
                return true;
        }
    return false;
}

/* How deep a point lies in another element than `own`; negative if it lies in none. */
static double depth_in_other(const BtLocator *locator, int own, const double point[3]) {
    int element;
    BtVector xi;
    double excess = bt_locator_find(locator, point, &element, xi);
    return element == own ? -1 : -excess;
}

static void probe_side(const BtMesh *mesh, const BtLocator *locator, BtFacet side,
                       BtContacts *contacts) {
    BtVector point, outward, middle;
    bt_mesh_element_center(mesh, side.element, middle);
    find_outward(mesh, side, point, outward);
    bt_add_scaled(point, JUST_OUTSIDE, outward);
    double depth = depth_in_other(locator, side.element, point);
    contacts->overlaps =
        depth > DEEPEST_TOUCH || depth_in_other(locator, side.element, middle) > DEEPEST_TOUCH;
    bt_copy(point, contacts->overlap);
    bt_add_scaled(point, WIDEST_GAP, outward);
    if (depth >= 0 || depth_in_other(locator, side.element, point) >= 0)
        g_array_append_val(contacts->touching, side);
}

BtContacts bt_mesh_find_contacts(const BtMesh *mesh, const GArray *outer_sides,
                                 GCancellable *cancellable) {
    BtContacts contacts = {.touching = g_array_new(FALSE, FALSE, sizeof(BtFacet))};
    contacts.overlaps = find_fold(mesh, contacts.overlap, cancellable);
    g_autoptr(BtLocator) locator = bt_locator_new(mesh);
    for (guint s = 0;
         s < outer_sides->len && !contacts.overlaps && !g_cancellable_is_cancelled(cancellable);
         s++)
        probe_side(mesh, locator, g_array_index(outer_sides, BtFacet, s), &contacts);
    return contacts;
}
