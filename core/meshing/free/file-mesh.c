/* A Gmsh file as the coarse mesh. Its refinements are nested, so they keep its shape exactly. */
#include "core/meshing/common/coarse-mesh.h"

#include "core/geometry/survey/file-survey.h"
#include "core/mesh/subdivide.h"
#include "core/meshing/common/local-refinement.h"
#include "core/meshing/free/file-borders.h"

typedef struct {
    BtCoarseMesh coarse;
    const BtGeometry *geometry;
    BtMesh
        *mesh; /* of the file's order or more, with the phi that the file's elements interpolate */
} FileMesh;

static BtCoarseMesh *file_mesh_new(const BtGeometry *geometry, BtMesh *mesh);

static BtMesh *build(const BtCoarseMesh *coarse, int order, int refinements,
                     GCancellable *cancellable) {
    const FileMesh *self = (const FileMesh *)coarse;
    BtMesh *mesh = bt_mesh_subdivide(self->mesh, 1 << refinements, order, cancellable);
    if (!g_cancellable_is_cancelled(cancellable))
        bt_file_choose_phi(self->geometry, mesh);
    return mesh;
}

static BtCoarseMesh *refine(const BtCoarseMesh *coarse, int refinements, const BtMark *marks,
                            GCancellable *cancellable) {
    const FileMesh *self = (const FileMesh *)coarse;
    const double *lower = self->geometry->lower, *upper = self->geometry->upper;
    double shortest = bt_shortest_edge(bt_distance(lower, upper), lower);
    BtMesh *fine = bt_mesh_subdivide(self->mesh, 1 << refinements, self->mesh->order, cancellable);
    BtHalvings *left = g_new0(BtHalvings, fine->n_elements);
    for (int e = 0; e < fine->n_elements; e++)
        bt_halvings_raise(&left[e], MAX(marks[e].along, marks[e].across), marks[e].corners);
    while (true) {
        g_autoptr(BtMesh) mesh = fine;
        g_autofree BtHalvings *wanted = left;
        if (g_cancellable_is_cancelled(cancellable))
            return NULL;
        g_autoptr(GArray) children = bt_mesh_bisect(mesh, wanted, shortest);
        if (!children)
            return file_mesh_new(self->geometry, mesh);
        if (children->len * pow(mesh->order, mesh->dimension - 1) > BT_MAX_REFINED_CELLS)
            return NULL;
        fine = bt_mesh_of_children(mesh, children, NULL, cancellable);
        left = bt_halvings_inherit(wanted, children);
    }
}

static void free_coarse_mesh(BtCoarseMesh *coarse) {
    bt_mesh_unref(((FileMesh *)coarse)->mesh);
    g_free(coarse);
}

static BtCoarseMesh *file_mesh_new(const BtGeometry *geometry, BtMesh *mesh) {
    FileMesh *self = g_new(FileMesh, 1);
    *self = (FileMesh){
        {build, refine, free_coarse_mesh, .size = mesh->size}, geometry, bt_mesh_ref(mesh)};
    for (int e = 0; e < mesh->n_elements; e++)
        self->coarse.n_elements[mesh->elements[e].cell]++;
    return &self->coarse;
}

BtCoarseMesh *bt_coarse_mesh_new_file(const BtGeometry *geometry, GCancellable *cancellable) {
    g_autoptr(BtMesh) mesh = bt_file_follow_features(geometry, cancellable);
    return file_mesh_new(geometry, mesh);
}
