/* A Gmsh file as the coarse mesh. Its refinements are nested, so they keep its shape exactly.
 * It is first cut, so that element borders lie on the jumps and kinks of the data. */
#include "core/meshing/common/coarse-mesh.h"

#include "core/geometry/features/features.h"
#include "core/geometry/geometry.h"
#include "core/geometry/survey/file-survey.h"
#include "core/mesh/bisection.h"
#include "core/mesh/subdivide.h"
#include "core/meshing/common/local-refinement.h"
#include "core/meshing/common/quality.h"
#include "core/meshing/free/cutting.h"

/* A curve turns by this much at most in an element that it cuts, in radians. At CURVED_ORDER the
 * new sides then miss it by less than bt_features_hidden() notices. Each retry halves the turn. */
#define MAX_TURN 0.4
#define CURVED_ORDER 6
#define MAX_ATTEMPTS 4

#define FLAT_TURN 1e-7

/* A node within this share of the span is on the surface already. */
#define ON_SURFACE 3e-9

/* Cutting may add this many elements, and as many as the file has. */
#define MAX_NEW_ELEMENTS 20000

/* A cut may lower the least scaled Jacobian to this. */
#define LEAST_QUALITY 0.02

/* By how much the normal turns between the element's nodes, or 0 if the surface is far away. */
static double turn_in(const BtMesh *mesh, int element, const BtExpr *function) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    BtVector normal, lower = {1, 1, 1}, upper = {-1, -1, -1};
    double nearest = INFINITY, reach = 0;
    for (int n = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1; n >= 0; n--) {
        double value = bt_expr_gradient(function, mesh->points[nodes[n]], normal);
        nearest = fmin(nearest, fabs(value) / bt_normalize(normal));
        reach = fmax(reach, bt_distance(mesh->points[nodes[n]], mesh->points[nodes[0]]));
        bt_widen(lower, upper, normal);
    }
    return nearest < reach / mesh->order ? bt_distance(lower, upper) : 0;
}

static bool is_curved(const BtMesh *mesh, const BtExpr *function) {
    for (int e = 0; e < mesh->n_elements; e++)
        if (turn_in(mesh, e, function) > FLAT_TURN)
            return true;
    return false;
}

/* Refines until the surface is nearly flat in each element. NULL if that takes too many. */
static BtMesh *resolve(BtMesh *mesh, const BtCutSurface *surface, double turn, int most_elements,
                       GCancellable *cancellable) {
    BtMesh *fine = bt_mesh_ref(mesh);
    while (true) {
        g_autoptr(BtMesh) coarse = fine;
        if (coarse->n_elements > most_elements || g_cancellable_is_cancelled(cancellable))
            return NULL;
        g_autofree BtHalvings *halvings = g_new0(BtHalvings, coarse->n_elements);
        for (int e = 0; e < coarse->n_elements; e++)
            halvings[e].all = turn_in(coarse, e, surface->function) > turn;
        g_autoptr(GArray) children = bt_mesh_bisect(coarse, halvings, 100 * surface->tolerance);
        if (!children)
            return g_steal_pointer(&coarse);
        fine = bt_mesh_of_children(coarse, children, NULL, cancellable);
    }
}

/* At its own order and at the lowest that bends. */
static double least_quality(const BtMesh *mesh, GCancellable *cancellable) {
    g_autoptr(BtMesh) quadratic = bt_mesh_subdivide(mesh, 1, 2, cancellable);
    g_autofree double *own = bt_mesh_qualities(mesh, cancellable);
    g_autofree double *low = bt_mesh_qualities(quadratic, cancellable);
    double least = 1;
    for (int e = 0; e < mesh->n_elements; e++)
        least = fmin(least, fmin(own[e], low[e]));
    return least;
}

/* The order that holds the file's shape and the new sides; 0 if the mesh cannot be cut. */
static int order_for_cut(const BtMesh *mesh, int file_order, bool is_bent) {
    if (mesh->dimension == 3)
        return is_bent ? 0 : mesh->order;
    if (!is_bent && file_order == 1)
        return mesh->order;
    for (int e = 0; e < mesh->n_elements; e++)
        if (mesh->elements[e].cell == BT_CELL_QUADRILATERAL)
            return CLAMP(2 * file_order, MAX(mesh->order, CURVED_ORDER), BT_MAX_ORDER);
    return MAX(mesh->order, CURVED_ORDER);
}

/* Whether the new sides keep to a curve between their nodes too. */
static bool is_accurate(const BtMesh *cut, const BtCutSurface *surface, GCancellable *cancellable) {
    g_autoptr(BtMesh) other = bt_mesh_subdivide(cut, 1, CURVED_ORDER + 1, cancellable);
    return !bt_mesh_is_crossed(other, surface);
}

/* NULL if the mesh need not or cannot be cut. */
static BtMesh *follow_surface(const BtMesh *mesh, const BtMesh *file, BtCutSurface *surface,
                              GCancellable *cancellable) {
    surface->is_curved = is_curved(mesh, surface->function);
    int order = order_for_cut(mesh, file->order, surface->is_curved);
    if (order == 0 || !(surface->is_curved || bt_mesh_is_crossed(mesh, surface)))
        return NULL;
    g_autoptr(BtMesh) raised = bt_mesh_subdivide(mesh, 1, order, cancellable);
    double wanted = fmin(LEAST_QUALITY, least_quality(mesh, cancellable) / 2);
    int most = 2 * file->n_elements + MAX_NEW_ELEMENTS;
    g_autoptr(BtMesh) best = NULL;
    for (int attempt = 0; attempt < (surface->is_curved ? MAX_ATTEMPTS : 1); attempt++) {
        g_autoptr(BtMesh) fine =
            resolve(raised, surface, ldexp(MAX_TURN, -attempt), most, cancellable);
        g_autoptr(BtMesh) cut = fine ? bt_mesh_cut(fine, surface, cancellable) : NULL;
        if (!cut)
            break;
        if (!(least_quality(cut, cancellable) > wanted))
            continue;
        g_clear_pointer(&best, bt_mesh_unref);
        best = g_steal_pointer(&cut);
        if (!surface->is_curved || is_accurate(best, surface, cancellable))
            break;
    }
    return g_steal_pointer(&best);
}

/* The file's mesh, cut where that works: in 2D along any curve, and in 3D along planes through
 * tetrahedra. Its shape and boundaries stay, but its order may rise, and quadrilaterals that are
 * cut become triangles. What is left uncut, bt_features_hidden() finds. */
static BtMesh *follow_features(const BtGeometry *geometry, GCancellable *cancellable) {
    const BtFeatures *features = geometry->features;
    const GArray *lists[] = {features->surfaces, features->levels};
    g_autoptr(GPtrArray) functions = g_ptr_array_new();
    for (size_t l = 0; l < G_N_ELEMENTS(lists); l++)
        for (guint f = 0; f < lists[l]->len; f++)
            if (g_array_index(lists[l], BtFeature, f).kind != BT_FEATURE_GUIDE)
                g_ptr_array_add(functions, g_array_index(lists[l], BtFeature, f).function);
    BtMesh *mesh = bt_mesh_ref(geometry->file_mesh);
    for (guint f = 0; f < functions->len && !g_cancellable_is_cancelled(cancellable); f++) {
        BtCutSurface surface = {functions->pdata[f], functions, geometry->problem->levelset.phi,
                                .tolerance = ON_SURFACE * features->span};
        g_autoptr(BtMesh) previous = mesh;
        mesh = follow_surface(previous, geometry->file_mesh, &surface, cancellable);
        mesh = mesh ? mesh : bt_mesh_ref(previous);
    }
    return mesh;
}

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
    g_autoptr(BtMesh) mesh = follow_features(geometry, cancellable);
    return file_mesh_new(geometry, mesh);
}
