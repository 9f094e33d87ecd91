#include "core/meshing/common/coarse-mesh.h"

#include "core/meshing/common/quality.h"

/* Near a degenerate end, nodes slide far along their level sets for the thickness of a layer, and
 * the error of a low order can fold a new element. Halving it again cuts that error. */
#define LEAST_QUALITY 1e-3
#define MAX_TRIAL_ORDER 4
#define MAX_MENDINGS 3

/* NULL if no element is poor at any trial order. */
static BtMark *mark_poor_elements(const BtCoarseMesh *coarse, GCancellable *cancellable) {
    BtMark *marks = NULL;
    for (int order = 2; order <= MAX_TRIAL_ORDER && !marks; order++) {
        g_autoptr(BtMesh) mesh = coarse->build(coarse, order, 0, cancellable);
        g_autofree double *qualities = mesh ? bt_mesh_qualities(mesh, cancellable) : NULL;
        for (int e = 0; mesh && e < mesh->n_elements; e++)
            if (qualities[e] < LEAST_QUALITY) {
                marks = marks ? marks : g_new0(BtMark, mesh->n_elements);
                marks[e].along = 1;
            }
    }
    return marks;
}

BtCoarseMesh *bt_coarse_mesh_refine(const BtCoarseMesh *coarse, int refinements,
                                    const BtMark *marks, GCancellable *cancellable) {
    BtCoarseMesh *fine = coarse->refine(coarse, refinements, marks, cancellable);
    for (int round = 0; fine && fine->may_fold && round < MAX_MENDINGS; round++) {
        g_autofree BtMark *poor = mark_poor_elements(fine, cancellable);
        if (!poor)
            break;
        BtCoarseMesh *previous = fine;
        fine = previous->refine(previous, 0, poor, cancellable);
        previous->free(previous);
    }
    return fine;
}
