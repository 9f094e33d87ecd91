#include "core/results/smooth-zones.h"

#include "core/geometry/features/features.h"

static void add_breaks(const GArray *features, GPtrArray *breaks) {
    for (guint f = 0; f < features->len; f++) {
        const BtFeature *feature = &g_array_index(features, BtFeature, f);
        if (feature->kind != BT_FEATURE_GUIDE && !feature->is_on_boundary)
            g_ptr_array_add(breaks, feature->function);
    }
}

/* A zone is a hash of the sides on which the middle of an element lies. */
int *bt_smooth_zones_find(const BtGeometry *geometry, const BtMesh *mesh, int count) {
    g_autoptr(GPtrArray) breaks = g_ptr_array_new();
    add_breaks(geometry->features->surfaces, breaks);
    add_breaks(geometry->features->levels, breaks);
    for (int k = 0; k < geometry->problem->n_interiors; k++)
        g_ptr_array_add(breaks, geometry->problem->interiors[k].function);
    if (breaks->len == 0)
        return NULL;
    int *zones = g_new(int, count);
    for (int e = 0; e < count; e++) {
        BtVector xi, middle;
        bt_cell_center(mesh->elements[e].cell, xi);
        bt_mesh_map(mesh, e, xi, middle, NULL);
        guint zone = 0;
        for (guint b = 0; b < breaks->len; b++)
            zone = 31 * zone + (bt_expr_value(breaks->pdata[b], middle) > 0);
        zones[e] = (int)(zone & G_MAXINT);
    }
    return zones;
}
