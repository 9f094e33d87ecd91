#include "core/structure/discretization.h"

#include "core/base/parallel.h"
#include "core/fem/fibres.h"
#include "core/geometry/domain.h"
#include "core/geometry/point-places.h"
#include "core/results/smooth-zones.h"
#include "core/structure/conservative.h"

/* Below this order, so few points leave a wrinkled triangle too loose. */
#define LEAST_LEAN_ORDER 4

/* Threads pay only for slicing a mesh with more nodes. */
#define THREADED_NODES 1200

/* A slice inside a layer lies on a level set of the interpolated phi, and ends on interpolated
 * walls. */
static void make_exact(const BtGeometry *geometry, BtMesh *surface) {
    g_autofree guint64 *walls = g_new0(guint64, surface->n_nodes);
    for (int f = 0; f < surface->n_facets; f++) {
        BtFacet facet = surface->facets[f];
        int nodes[BT_MAX_SIDE_NODES];
        for (int n = bt_mesh_side_nodes(surface, facet.element, facet.side, nodes) - 1; n >= 0; n--)
            walls[nodes[n]] |= (guint64)1 << facet.boundary;
    }
    for (int n = 0; n < surface->n_nodes; n++) {
        BtVector point;
        bt_copy(surface->points[n], point);
        if (bt_geometry_project(geometry, surface->phi[n], walls[n], point))
            bt_copy(point, surface->points[n]);
    }
}

static BtMesh *fibres_new(const BtGeometry *geometry, const BtMesh *bulk) {
    BtInterval members = geometry->members;
    int count = geometry->problem->levelset.discrete;
    return count > 0 ? bt_fibres_new(bulk, members.min, members.max, count)
                     : bt_band_new(bulk, members.min, members.max);
}

static void make_slice(BtSpace *space, const BtGeometry *geometry, int index) {
    space->meshes[index] =
        bt_slice_new(space->bulk, &space->stations, index, &space->weights[index]);
    if (space->choice.kind == BT_SPACE_SURFACES ||
        (space->choice.has_exact_slices && index % (space->stations.count - 1) != 0))
        make_exact(geometry, space->meshes[index]);
}

static void make_meshes(BtSpace *space, const BtGeometry *geometry, int threads) {
    BtSpaceKind kind = space->choice.kind;
    bt_stations_init(&space->stations, space->bulk->order, space->choice.stations,
                     kind != BT_SPACE_SURFACES);
    space->n_meshes =
        bt_space_is_sliced(space) ? bt_slices_count(space->bulk, &space->stations) : 1;
    space->meshes = g_new0(BtMesh *, space->n_meshes);
    space->weights = g_new(double, space->n_meshes);
    if (!bt_space_is_sliced(space)) {
        space->meshes[0] =
            kind == BT_SPACE_FIBRES ? fibres_new(geometry, space->bulk) : bt_mesh_ref(space->bulk);
        space->weights[0] = 1;
        return;
    }
    BT_PARALLEL_JOBS(m, space->n_meshes, space->bulk->n_nodes > THREADED_NODES ? threads : 1,
                     make_slice(space, geometry, m));
}

/* A rope's stress is exact to high order in each of its elements, and needs no neighbour. The first
 * layer speaks for all slices, since features are followed from layer to layer. */
static int *zones_new(const BtGeometry *geometry, const BtSpace *space) {
    const BtMesh *solved = space->meshes[0];
    g_assert(solved);
    if (solved->elements[0].cell != BT_CELL_LINE)
        return bt_smooth_zones_find(geometry, space->bulk, solved->n_elements);
    int *zones = g_new(int, solved->n_elements);
    for (int e = 0; e < solved->n_elements; e++)
        zones[e] = e;
    return zones;
}

static BtSpace *space_new(const BtGeometry *geometry, BtMesh *bulk, BtSpaceChoice choice,
                          int threads, GError **error) {
    g_autoptr(BtSpace) space = g_atomic_rc_box_new0(BtSpace);
    space->choice = choice;
    space->bulk = bt_mesh_ref(bulk);
    make_meshes(space, geometry, threads);
    space->tables = bt_basis_tables_new(space->meshes[0], choice.rule);
    if (choice.is_estimated)
        space->finer_tables = bt_basis_tables_new(space->meshes[0], BT_RULE_FINER);
    if (choice.embeds_fibres) {
        space->fibres = fibres_new(geometry, bulk);
        space->fibre_tables = bt_basis_tables_new(space->fibres, BT_RULE_FULL);
    }
    if (choice.is_solved && !choice.embeds_fibres && choice.kind != BT_SPACE_FIBRES) {
        g_autofree int *zones = zones_new(geometry, space);
        space->recovery = bt_recovery_new(space->meshes[space->n_meshes / 2], space->tables,
                                          MAX(bulk->order - 1, 1), zones);
    }
    if (choice.is_solved) {
        space->sparsity = bt_sparsity_new(space->meshes[0], 1, choice.is_symmetric, error);
        if (!space->sparsity)
            return NULL;
    }
    return g_steal_pointer(&space);
}

BtSpace *bt_space_ref(BtSpace *space) {
    return g_atomic_rc_box_acquire(space);
}

static void clear(void *data) {
    BtSpace *space = data;
    for (int m = 0; m < space->n_meshes; m++)
        bt_mesh_unref(space->meshes[m]);
    g_free(space->meshes);
    g_free(space->weights);
    bt_mesh_unref(space->bulk);
    bt_basis_tables_free(space->tables);
    g_clear_pointer(&space->sparsity, bt_sparsity_free);
    g_clear_pointer(&space->finer_tables, bt_basis_tables_free);
    g_clear_pointer(&space->recovery, bt_recovery_unref);
    g_clear_pointer(&space->fibres, bt_mesh_unref);
    g_clear_pointer(&space->fibre_tables, bt_basis_tables_free);
}

void bt_space_unref(BtSpace *space) {
    g_atomic_rc_box_release_full(space, clear);
}

/* Fibres alone say nothing of the level sets between them. */
void bt_space_spread(const BtSpace *space, int index, BtVector *values, BtVector *field) {
    if (bt_space_is_sliced(space))
        bt_slice_spread(space->bulk, &space->stations, index, values, field);
    else if (space->choice.kind != BT_SPACE_FIBRES)
        memcpy(field, values, space->bulk->n_nodes * sizeof(BtVector));
}

static BtSpaceKind choose_kind(const BtProblem *problem, const BtMesh *mesh, bool general_path) {
    if (problem->method == BT_METHOD_SURFACE)
        return BT_SPACE_SURFACES;
    if (bt_problem_has_bulk(problem) || problem->is_prescribed || !bt_slices_are_possible(mesh))
        return BT_SPACE_WHOLE;
    return general_path ? BT_SPACE_COLLOCATED : BT_SPACE_SLICED;
}

/* Tension has to hold the modes that a projected strain does not feel. Pressure works against it,
 * and on a closed rope cancels it. */
static bool has_hanging_ropes(const BtProblem *problem) {
    return problem->dimension == 2 && problem->material.wrinkling && !problem->is_prescribed &&
           !bt_problem_has_bulk(problem) && !bt_problem_has_pressure(problem);
}

/* Elements that are thin beside a feature, or where level sets vanish, could be turned over. */
static bool may_move_slices(const BtGeometry *geometry) {
    return geometry->domain && !geometry->domain->interior && bt_geometry_has_caps(geometry);
}

static BtRule choose_rule(const BtMesh *mesh, BtSpaceKind kind, BtScheme scheme) {
    BtCell cell = mesh->elements[0].cell;
    bool is_sliced = kind == BT_SPACE_SLICED || kind == BT_SPACE_SURFACES;
    if (kind == BT_SPACE_COLLOCATED)
        return BT_RULE_COLLOCATED;
    if (scheme.is_reduced && mesh->order > 1 && (is_sliced || kind == BT_SPACE_FIBRES) &&
        (mesh->dimension == 2 || cell == BT_CELL_HEXAHEDRON))
        return BT_RULE_REDUCED;
    if (scheme.is_lean && is_sliced && mesh->order >= LEAST_LEAN_ORDER)
        return scheme.is_sparse ? BT_RULE_SPARSE : BT_RULE_LEAN;
    bool has_no_triangles =
        kind == BT_SPACE_WHOLE && cell == BT_CELL_TETRAHEDRON && mesh->order > 1;
    return scheme.is_sparse && has_no_triangles ? BT_RULE_SPARSE : BT_RULE_FULL;
}

static BtSpaceChoice choose(const BtProblem *problem, const BtGeometry *geometry,
                            const BtMesh *mesh, BtSpaceKind kind, BtScheme scheme) {
    bool is_sliced = kind == BT_SPACE_SLICED || kind == BT_SPACE_SURFACES;
    int most_stations = is_sliced && scheme.stations > 0 ? scheme.stations : BT_MAX_STATIONS;
    return (BtSpaceChoice){.kind = kind,
                           .rule = choose_rule(mesh, kind, scheme),
                           .has_exact_slices = scheme.has_exact_slices && may_move_slices(geometry),
                           .stations = MIN(mesh->order + 1, most_stations),
                           .is_solved = !problem->is_prescribed,
                           .is_estimated = scheme.is_estimated,
                           .may_project = scheme.is_reduced && kind == BT_SPACE_WHOLE &&
                                          mesh->order > 1 && has_hanging_ropes(problem),
                           .is_symmetric = bt_loads_are_conservative(problem, geometry, mesh),
                           .embeds_fibres =
                               bt_geometry_n_borders(geometry) > 0 && bt_problem_has_bulk(problem)};
}

static bool same_choice(BtSpaceChoice a, BtSpaceChoice b) {
    return a.kind == b.kind && a.rule == b.rule && a.stations == b.stations &&
           a.has_exact_slices == b.has_exact_slices && a.is_solved == b.is_solved &&
           a.is_estimated == b.is_estimated && a.may_project == b.may_project &&
           a.is_symmetric == b.is_symmetric && a.embeds_fibres == b.embeds_fibres;
}

static bool add_space(BtDiscretization *spaces, const BtGeometry *geometry, BtMesh *mesh,
                      BtSpaceChoice choice, const BtDiscretization *known, int threads,
                      GError **error) {
    unsigned index = spaces->spaces->len;
    BtSpace *old = known && index < known->spaces->len ? known->spaces->pdata[index] : NULL;
    bool fits = old && old->bulk == mesh && same_choice(old->choice, choice);
    BtSpace *space = fits ? bt_space_ref(old) : space_new(geometry, mesh, choice, threads, error);
    if (space)
        g_ptr_array_add(spaces->spaces, space);
    return space != NULL;
}

/* Discrete fibres with no bulk between them are level sets of the continuous family. That is
 * solved for the picture, and the fibres once more for the integrals. */
BtDiscretization *bt_discretization_new(const BtProblem *problem, const BtGeometry *geometry,
                                        GPtrArray *meshes, BtScheme scheme,
                                        const BtDiscretization *known, int threads,
                                        GError **error) {
    g_autoptr(BtDiscretization) spaces = g_atomic_rc_box_new(BtDiscretization);
    *spaces = (BtDiscretization){known ? bt_mesh_ref(known->mesh)
                                       : bt_mesh_join((BtMesh **)meshes->pdata, (int)meshes->len),
                                 g_ptr_array_new_with_free_func((GDestroyNotify)bt_space_unref)};
    if (!bt_points_check(problem, geometry, spaces->mesh, error))
        return NULL;
    for (unsigned m = 0; m < meshes->len; m++) {
        BtMesh *mesh = meshes->pdata[m];
        BtSpaceKind kind = choose_kind(problem, mesh, scheme.general_path);
        if (!add_space(spaces, geometry, mesh, choose(problem, geometry, mesh, kind, scheme), known,
                       threads, error))
            return NULL;
    }
    if (problem->levelset.discrete > 0 && !bt_problem_has_bulk(problem) &&
        !add_space(spaces, geometry, spaces->mesh,
                   choose(problem, geometry, spaces->mesh, BT_SPACE_FIBRES, scheme), known, threads,
                   error))
        return NULL;
    return g_steal_pointer(&spaces);
}

BtDiscretization *bt_discretization_ref(BtDiscretization *spaces) {
    return g_atomic_rc_box_acquire(spaces);
}

static void clear_discretization(void *data) {
    BtDiscretization *spaces = data;
    bt_mesh_unref(spaces->mesh);
    g_ptr_array_unref(spaces->spaces);
}

void bt_discretization_unref(BtDiscretization *spaces) {
    g_atomic_rc_box_release_full(spaces, clear_discretization);
}
