/* Meshes one part of a geometry. A mesher finds a coarse, straight mesh once, and then refines
 * and curves it on request. Discrete fibres lie on the borders of layers. One thread uses a
 * mesher at a time. */
#pragma once

#include "core/geometry/geometry.h"
#include "core/meshing/mark.h"

typedef struct BtMesher BtMesher;

/* All that a mesher depends on besides the geometry, which may be that of an earlier problem. */
typedef struct {
    int order;   /* the coarse mesh is also checked at this order, unless it is 0 */
    double size; /* 0: the natural size, the coarsest that resolves the shape at orders 4 to 8 */
    BtLayout layout;
    BtCell cell;      /* BT_CELL_POINT: the mesher chooses */
    double scale;     /* multiplies the natural size */
    guint64 followed; /* the domain's interior surfaces that element borders are to lie on */
    /* Unless it is 0, the length of the interval between events that the part lies in. Layers then
     * cover only as much of the part, around its middle, as they can follow those surfaces. */
    double between_events;
    int threads; /* that curve layers; they change no result */
} BtMesherSettings;

static inline BtMesherSettings bt_mesher_settings(const BtMeshSettings *mesh, double scale) {
    return (BtMesherSettings){mesh->order, mesh->size, mesh->layout, mesh->cell, scale, 0, 0, 1};
}

/* One attempt, with no fallback: a free mesh if the settings say so, and else layers. */
BtMesher *bt_mesher_new(BtGeometry *geometry, BtInterval part, BtMesherSettings settings,
                        GCancellable *cancellable, GError **error);
void bt_mesher_free(BtMesher *mesher);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMesher, bt_mesher_free)

/* The meshers of the whole interval, by rising phi, from the first attempt in partition.c that
 * succeeds; so a caller has nothing to retry. They choose `followed` and `between_events`
 * themselves. Without a bulk material the interval is cut wherever that gives layers. Fails as
 * bt_geometry_parts() and bt_mesher_new() do. */
GPtrArray *bt_meshers_new(BtGeometry *geometry, BtMesherSettings settings,
                          GCancellable *cancellable, GError **error);

/* The part that it meshes. */
BtInterval bt_mesher_part(const BtMesher *mesher);

/* About how far, relatively, integrals over its meshes stay off at any order. It is 0 unless the
 * level sets degenerate at an end of the part, where the last sliver is only approximated. */
double bt_mesher_defect(const BtMesher *mesher);

/* Whether the part ignores a jump or kink, and is so thin that a check of its mesh may miss that.
 */
bool bt_mesher_may_hide_feature(const BtMesher *mesher);

/* The mesh of `order` after `refinements` halvings. For one number of refinements, all
 * orders have the same elements, in the same sequence and with the same corners. Fails rather than
 * give an inverted element, or pass the limits of memory.h. */
BtMesh *bt_mesher_build(BtMesher *mesher, int order, int refinements, GCancellable *cancellable,
                        GError **error);

/* A mesher whose mesh is refined locally, and stays conforming. `marks` is by element of
 * bt_mesher_build(mesher, any order, 0). Either mesher may be freed first. Edges stop being halved
 * at about 1e-11 of the domain, so the new mesh may equal the old. */
BtMesher *bt_mesher_refine(const BtMesher *mesher, const BtMark *marks, GCancellable *cancellable,
                           GError **error);

/* The number of elements of bt_mesher_build(mesher, any order, 0). */
int bt_mesher_n_elements(const BtMesher *mesher);
