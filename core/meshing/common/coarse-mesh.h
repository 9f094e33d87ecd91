/* What the mesher asks of its ways to mesh: layered (sweep.c), free (free.c), from a file. */
#pragma once

#include "core/geometry/complex.h"
#include "core/meshing/mark.h"

typedef struct {
    const BtGeometry *geometry;
    BtInterval part;
    BtMask followed;       /* of the interior surfaces */
    double between_events; /* as in BtMesherSettings */
    BtCell cell;
    int order;    /* at which the mesh must be valid too, or 0 */
    double size;  /* 0 for the natural one */
    double scale; /* of the natural size */
    int threads;
    GCancellable *cancellable;
} BtMeshRequest;

/* A coarse, straight mesh that can be refined and curved. */
typedef struct BtCoarseMesh BtCoarseMesh;
struct BtCoarseMesh {
    /* A facet's `boundary` is its surface. NULL if cancelled or a node misses its surfaces. */
    BtMesh *(*build)(const BtCoarseMesh *coarse, int order, int refinements,
                     GCancellable *cancellable);
    /* `marks` are on the mesh of so many refinements. The result may borrow from the first mesh of
     * its line, but not from those between. NULL if cancelled or far too large. */
    BtCoarseMesh *(*refine)(const BtCoarseMesh *coarse, int refinements, const BtMark *marks,
                            GCancellable *cancellable);
    void (*free)(BtCoarseMesh *coarse);
    double n_elements[BT_N_CELLS];
    double size, defect;
    BtInterval part; /* that layers cover */
    bool may_fold;   /* when it is refined */
};

/* Each retry samples on a grid that is finer by this much. The odd fraction moves its nodes. */
#define BT_RETRY_FINENESS 0.37

/* Both fail with BT_ERROR_ILL_POSED if they find no valid mesh. */
BtCoarseMesh *bt_coarse_mesh_new_swept(const BtMeshRequest *request, GError **error);
BtCoarseMesh *bt_coarse_mesh_new_free(const BtMeshRequest *request, GError **error);

/* Borrows the geometry. Its meshes come with phi, and with their facets named. */
BtCoarseMesh *bt_coarse_mesh_new_file(const BtGeometry *geometry, GCancellable *cancellable);

/* The orders at which a coarse mesh is tried out before it is accepted. Returns their number. In 3D
 * a thin element can be valid at orders 2 and 4, and not between. */
static inline int bt_trial_orders(const BtMeshRequest *request, int orders[4]) {
    int count = 0;
    for (int order = 2; order <= 4; order++)
        if (order != 3 || order == request->order || request->geometry->problem->dimension == 3)
            orders[count++] = order;
    if (request->order == 1 || request->order > 4)
        orders[count++] = request->order;
    return count;
}
