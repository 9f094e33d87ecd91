#include "core/meshing/mesher.h"

#include "core/base/memory.h"
#include "core/geometry/boundaries.h"
#include "core/geometry/interior.h"
#include "core/meshing/common/coarse-mesh.h"
#include "core/meshing/common/quality.h"

/* While a mesh is being built. */
#define BYTES_PER_NODE 250.0
#define BYTES_PER_ELEMENT 500.0

/* The coarse mesh has at most this many elements along the diagonal of the domain. */
#define COARSE_ELEMENTS_2D 64
#define COARSE_ELEMENTS_3D 24

/* A file's edges may be this much longer than the wanted size before they are halved. */
#define FILE_SIZE_SLACK 1.2

/* Rough sizes, to refuse too many discrete fibres before any is meshed. */
#define NODES_PER_FIBRE 1e2
#define NODES_PER_SHEET 2e3

/* An element whose scaled Jacobian is no more than this counts as inverted. */
#define INVERTED_QUALITY 1e-6

/* In a part under this share of the interval, the check of the mesh may miss an ignored jump. */
#define THIN_PART 1e-3

/* Near a degenerate end, nodes slide far along their level sets for the thickness of a layer, and
 * the error of a low order can fold a new element. Halving it again cuts that error. */
#define LEAST_QUALITY 1e-3
#define MAX_TRIAL_ORDER 4
#define MAX_MENDINGS 3

struct BtMesher {
    BtGeometry *geometry;
    BtInterval part;
    BtMesherSettings settings;
    BtCoarseMesh *coarse;
    double size;        /* before any refinement that is asked for */
    int halvings;       /* that take the coarse mesh to that size */
    BtMesher *ancestor; /* the first of a refined mesher's line, which `coarse` borrows from */
};

/* Fine meshes are refined from coarser ones, which is faster and keeps them well shaped. */
static int halvings_for(double size, double finest_coarse) {
    return size > 0 && size < finest_coarse ? (int)ceil(log2(finest_coarse / size) - 1e-9) : 0;
}

static bool fail_past_limit(double n_nodes, GError **error) {
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "The mesh would have about %s nodes, and the limit is %d. Use a larger mesh "
                   "size or a lower order.",
                   bt_show_number(fmin(round(n_nodes), 1e300)).text, BT_MAX_NODES);
}

/* The nodes that an element adds to a large mesh. */
static double nodes_per_element(BtCell cell, int order) {
    double share = cell == BT_CELL_TETRAHEDRON ? 1.0 / 6 : 1.0 / bt_cell_simplex_dimension(cell);
    return share * pow(order, bt_cell_dimension(cell));
}

static bool check_limits(const BtMesher *mesher, int order, int refinements, GError **error) {
    double n_elements = 0, n_nodes = 0;
    for (BtCell cell = BT_CELL_TRIANGLE; cell < BT_N_CELLS; cell++) {
        n_elements += mesher->coarse->n_elements[cell];
        n_nodes += mesher->coarse->n_elements[cell] * nodes_per_element(cell, order);
    }
    double growth =
        exp2((double)mesher->geometry->problem->dimension * (mesher->halvings + refinements));
    if (growth * n_nodes > BT_MAX_NODES)
        return fail_past_limit(growth * n_nodes, error);
    return bt_memory_require(growth * (BYTES_PER_NODE * n_nodes + BYTES_PER_ELEMENT * n_elements),
                             "the mesh", error);
}

static bool make_coarse_mesh(BtMesher *mesher, double size, GCancellable *cancellable,
                             GError **error) {
    const BtGeometry *geometry = mesher->geometry;
    bool is_flat = geometry->problem->dimension == 2;
    bool is_layered = mesher->settings.layout != BT_LAYOUT_FREE;
    BtCell cell = mesher->settings.cell;
    if (cell == BT_CELL_POINT && is_layered)
        cell = is_flat ? BT_CELL_QUADRILATERAL : BT_CELL_PRISM;
    else if (cell == BT_CELL_POINT)
        cell = is_flat ? BT_CELL_TRIANGLE : BT_CELL_TETRAHEDRON;
    double diagonal = bt_distance(geometry->lower, geometry->upper);
    mesher->halvings =
        halvings_for(size, diagonal / (is_flat ? COARSE_ELEMENTS_2D : COARSE_ELEMENTS_3D));
    BtMeshRequest request = {.geometry = geometry,
                             .part = mesher->part,
                             .followed = mesher->settings.followed,
                             .between_events = mesher->settings.between_events,
                             .cell = cell,
                             .order = mesher->settings.order,
                             .size = ldexp(size, mesher->halvings),
                             .scale = mesher->settings.scale,
                             .threads = mesher->settings.threads,
                             .cancellable = cancellable};
    mesher->coarse =
        (is_layered ? bt_coarse_mesh_new_swept : bt_coarse_mesh_new_free)(&request, error);
    if (!mesher->coarse)
        return false;
    mesher->size = size > 0 ? size : mesher->coarse->size;
    mesher->part = is_layered ? mesher->coarse->part : mesher->part;
    return true;
}

static bool adopt_file(BtMesher *mesher, double size, GCancellable *cancellable, GError **error) {
    const BtMesh *file = mesher->geometry->file_mesh;
    if (mesher->geometry->problem->levelset.discrete > 0)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "Discrete fibres need a layered mesh of a typed domain, not a mesh file.");
    mesher->coarse = bt_coarse_mesh_new_file(mesher->geometry, cancellable);
    mesher->halvings = halvings_for(FILE_SIZE_SLACK * size, file->size);
    mesher->size = ldexp(file->size, -mesher->halvings);
    return !g_cancellable_set_error_if_cancelled(cancellable, error);
}

BtMesher *bt_mesher_new(BtGeometry *geometry, BtInterval part, BtMesherSettings settings,
                        GCancellable *cancellable, GError **error) {
    g_autoptr(BtMesher) mesher = g_atomic_rc_box_new0(BtMesher);
    mesher->geometry = bt_geometry_ref(geometry);
    mesher->part = part;
    mesher->settings = settings;
    const BtProblem *problem = geometry->problem;
    double size = settings.size;
    if (size > 0)
        size = fmax(size, 1e-30 * bt_distance(geometry->lower, geometry->upper));
    double discrete_nodes =
        problem->levelset.discrete * (problem->dimension == 2 ? NODES_PER_FIBRE : NODES_PER_SHEET);
    if (discrete_nodes > BT_MAX_NODES) {
        fail_past_limit(discrete_nodes, error);
        return NULL;
    }
    bool is_made = geometry->file_mesh ? adopt_file(mesher, size, cancellable, error)
                                       : make_coarse_mesh(mesher, size, cancellable, error);
    if (!is_made || !check_limits(mesher, MAX(1, settings.order), 0, error))
        return NULL;
    return g_steal_pointer(&mesher);
}

static void clear_mesher(void *data) {
    BtMesher *mesher = data;
    if (mesher->coarse)
        mesher->coarse->free(mesher->coarse);
    g_clear_pointer(&mesher->ancestor, bt_mesher_free);
    bt_geometry_unref(mesher->geometry);
}

void bt_mesher_free(BtMesher *mesher) {
    g_atomic_rc_box_release_full(mesher, clear_mesher);
}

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

/* As its `refine`, and further where that would fold an element. */
static BtCoarseMesh *refine_coarse_mesh(const BtCoarseMesh *coarse, int refinements,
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

BtMesher *bt_mesher_refine(const BtMesher *mesher, const BtMark *marks, GCancellable *cancellable,
                           GError **error) {
    g_autoptr(BtMesher) fine = g_atomic_rc_box_new(BtMesher);
    *fine = *mesher;
    bt_geometry_ref(fine->geometry);
    fine->ancestor =
        g_atomic_rc_box_acquire(mesher->ancestor ? mesher->ancestor : (BtMesher *)mesher);
    fine->halvings = 0;
    fine->coarse = refine_coarse_mesh(mesher->coarse, mesher->halvings, marks, cancellable);
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return NULL;
    if (!fine->coarse) {
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                    "The refined mesh would pass the limit of %d nodes.", BT_MAX_NODES);
        return NULL;
    }
    return g_steal_pointer(&fine);
}

int bt_mesher_n_elements(const BtMesher *mesher) {
    double count = 0;
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++)
        count += mesher->coarse->n_elements[cell];
    return (int)ldexp(count, mesher->geometry->problem->dimension * mesher->halvings);
}

BtInterval bt_mesher_part(const BtMesher *mesher) {
    return mesher->part;
}

double bt_mesher_defect(const BtMesher *mesher) {
    return mesher->coarse->defect;
}

bool bt_mesher_may_hide_feature(const BtMesher *mesher) {
    const BtInterior *interior = mesher->geometry->interior;
    BtInterval interval = mesher->geometry->interval;
    return interior && interior->surfaces & ~interior->guides & ~mesher->settings.followed &&
           mesher->part.max - mesher->part.min < THIN_PART * (interval.max - interval.min);
}

static bool check_mesh(const BtMesh *mesh, GCancellable *cancellable, GError **error) {
    g_autofree double *qualities = mesh ? bt_mesh_qualities(mesh, cancellable) : NULL;
    if (g_cancellable_set_error_if_cancelled(cancellable, error))
        return false;
    if (!mesh)
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "The mesh could not be curved onto the walls. Try a smaller mesh size.");
    for (int e = 0; e < mesh->n_elements; e++) {
        if (qualities[e] > INVERTED_QUALITY)
            continue;
        BtVector center;
        bt_mesh_element_center(mesh, e, center);
        return bt_fail(error, BT_ERROR_ILL_POSED,
                       "At order %d, the element at %s is inverted. Try another order or a finer "
                       "mesh.",
                       mesh->order, bt_show_point(center, mesh->dimension).text);
    }
    return true;
}

BtMesh *bt_mesher_build(BtMesher *mesher, int order, int refinements, GCancellable *cancellable,
                        GError **error) {
    if (!check_limits(mesher, order, refinements, error))
        return NULL;
    const BtGeometry *geometry = mesher->geometry;
    const BtCoarseMesh *coarse = mesher->coarse;
    g_autoptr(BtMesh) mesh =
        coarse->build(coarse, order, mesher->halvings + refinements, cancellable);
    if (!check_mesh(mesh, cancellable, error))
        return NULL;
    mesh->size = ldexp(mesher->size, -refinements);
    if (geometry->file_mesh)
        return g_steal_pointer(&mesh);
    if (mesh->n_layers == 0 && !bt_mesh_evaluate_phi(mesh, geometry->problem->levelset.phi, error))
        return NULL;
    bt_mesh_name_facets(mesh, geometry, mesher->part);
    return g_steal_pointer(&mesh);
}
