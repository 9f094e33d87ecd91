#include "core/meshing/tour-meshes.h"

#include "core/meshing/mesher.h"

/* Elements along the domain's diagonal, in 2D and 3D, and an order that shows curved walls. */
static const double ELEMENTS_ACROSS[] = {[2] = 16, [3] = 9};
enum { ORDER = 3 };

/* Half the thickness of the layer, as a share of the interval. */
static const double LAYER = 1e-3;

static BtMesherSettings settings_for(const BtGeometry *geometry, BtLayout layout) {
    double size = bt_distance(geometry->lower, geometry->upper) /
                  ELEMENTS_ACROSS[geometry->problem->dimension];
    return bt_mesher_settings(&(BtMeshSettings){.order = ORDER, .size = size, .layout = layout}, 1);
}

BtMesh *bt_tour_mesh_of_bulk(BtGeometry *geometry) {
    if (geometry->file_mesh)
        return NULL;
    g_autoptr(GPtrArray) meshers =
        bt_meshers_new(geometry, settings_for(geometry, BT_LAYOUT_FREE), NULL, NULL);
    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func((GDestroyNotify)bt_mesh_unref);
    for (guint i = 0; meshers && i < meshers->len; i++) {
        BtMesh *part = bt_mesher_build(meshers->pdata[i], ORDER, 0, NULL, NULL);
        if (!part)
            return NULL;
        g_ptr_array_add(parts, part);
    }
    return parts->len > 0 ? bt_mesh_join((BtMesh *const *)parts->pdata, (int)parts->len) : NULL;
}

BtMesh *bt_tour_mesh_of_member(BtGeometry *geometry, double c) {
    for (int i = 0; !geometry->file_mesh && i < geometry->n_valid_intervals; i++) {
        BtInterval valid = geometry->valid_intervals[i];
        double half = LAYER * (valid.max - valid.min);
        if (c < valid.min || c > valid.max)
            continue;
        BtInterval layer = {fmax(c - half, valid.min), fmin(c + half, valid.max)};
        g_autoptr(BtMesher) mesher =
            bt_mesher_new(geometry, layer, settings_for(geometry, BT_LAYOUT_LAYERED), NULL, NULL);
        return mesher ? bt_mesher_build(mesher, ORDER, 0, NULL, NULL) : NULL;
    }
    return NULL;
}
