/* Starts a model from a solution on another mesh: its displacement, and its recovered stress for
 * the geometric stiffness. The stress of that displacement on the new mesh would be noise in a
 * stiff material. */
#include "core/equilibrium/model-private.h"

#include "core/base/parallel.h"
#include "core/element/basis.h"
#include "core/results/contour.h"
#include "core/results/level-forces.h"
#include "core/structure/members/solid-pressure.h"
#include "core/structure/solved-body.h"

/* In reference coordinates: a node further outside the old mesh stays undisplaced. */
#define MAX_EXTRAPOLATION 0.5

/* Nodes have this element where there is none. */
#define NOWHERE (-1)

/* A node of a slice, in the base of the old part's layers. */
typedef struct {
    int n_nodes, n_strains;
    const int *nodes, *strains; /* of the old base, and of its recovery */
    double *factors, *strain_factors;
} TransferStencil;

typedef struct {
    BtSolution *from;
    BtGuessOrigin origin;
    int threads;
    const BtSolvedPart *part;  /* the old one that the space lies in, or NULL */
    int first_element;         /* of the space in the new mesh */
    int first_old_node;        /* of the part in the old one */
    TransferStencil *stencils; /* for each node of a slice, or NULL */
} Source;

static void look_up(BtSolution *from, const double point[3], BtMeshPoint *place) {
    if (!(bt_solution_locate(bt_solution_as_drawn(from), point, &place->element, place->xi) <
          MAX_EXTRAPOLATION))
        place->element = NOWHERE;
}

static void look_up_nodes(BtSolution *from, const BtMesh *mesh, int threads, BtMeshPoint *places) {
    BT_PARALLEL_FOR(n, mesh->n_nodes, threads, look_up(from, mesh->points[n], &places[n]));
}

static void place_in_own_elements(const BtMesh *mesh, int first_element, BtMeshPoint *places) {
    BtVector xi[BT_MAX_CELL_NODES];
    for (int e = 0; e < mesh->n_elements; e++) {
        if (e == 0 || mesh->elements[e].cell != mesh->elements[e - 1].cell)
            bt_cell_nodes(mesh->elements[e].cell, mesh->order, xi);
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n >= 0; n--)
            places[bt_mesh_element_nodes(mesh, e)[n]] =
                (BtMeshPoint){first_element + e, {xi[n][0], xi[n][1], xi[n][2]}};
    }
}

/* The slices of a part are carried along the same lines, so one search serves them all. */
static BtMeshPoint *bases_new(const Source *source, const BtSpace *space) {
    const BtSolvedPart *part = source->part;
    const BtMesh *middle = space->meshes[space->n_meshes / 2];
    g_autofree BtMeshPoint *bases = g_new0(BtMeshPoint, middle->n_nodes);
    if (source->origin == BT_FROM_SAME_ELEMENTS) {
        place_in_own_elements(middle, part->first_element, bases);
        return g_steal_pointer(&bases);
    }
    look_up_nodes(source->from, middle, source->threads, bases);
    for (int n = 0; n < middle->n_nodes; n++) {
        if (bases[n].element == NOWHERE || bt_solution_part(source->from, bases[n].element) != part)
            return NULL;
        bases[n].element = part->first_element + bt_solved_part_place(part, bases[n].element).base;
    }
    return g_steal_pointer(&bases);
}

/* One block, with the factors after the stencils. A recovery has no more nodes than its mesh. */
static TransferStencil *stencils_new(const BtSolvedPart *part, const BtMeshPoint *bases,
                                     int count) {
    const BtMesh *old = part->mesh;
    size_t room = bt_cell_n_nodes(bt_cell_base(old->elements[0].cell), old->order);
    TransferStencil *stencils = g_malloc_n(count, sizeof *stencils + 2 * room * sizeof(double));
    for (int n = 0; n < count; n++) {
        stencils[n].factors = (double *)(stencils + count) + 2 * room * n;
        stencils[n].strain_factors = stencils[n].factors + room;
        int base = bases[n].element - part->first_element;
        BtRecoveryPoint point;
        bt_recovery_locate(part->recovery, base, bases[n].xi, &point);
        stencils[n].nodes = bt_mesh_element_nodes(old, base);
        stencils[n].n_nodes = bt_basis_evaluate(bt_cell_base(old->elements[base].cell), old->order,
                                                bases[n].xi, stencils[n].factors, NULL);
        stencils[n].strains = point.nodes;
        stencils[n].n_strains = point.count;
        memcpy(stencils[n].strain_factors, point.factors, point.count * sizeof(double));
    }
    return stencils;
}

/* The old displacement and strain on one level set, by the nodes of the base. */
static BtVector *read_level(const Source *source, double phi, BtRecoveredStrain *strain) {
    const BtSolvedPart *part = source->part;
    const BtMesh *old = part->mesh;
    int n_bases = old->n_elements / old->n_layers, layer = 0;
    int n_nodes = old->n_nodes / (old->n_layers * old->order + 1);
    while (layer + 1 < old->n_layers && phi >= old->phi[(layer + 1) * old->order * n_nodes])
        layer++;
    double height = bt_contour_height(old, layer * n_bases, phi), factors[BT_MAX_STATIONS];
    height = height >= 0 ? height : phi > old->phi[layer * old->order * n_nodes];
    bt_stations_interpolate(&part->stations, height, factors);
    for (int s = 0; s < part->stations.count; s++)
        bt_recovered_strain_add(strain, part->recovery, factors[s],
                                &bt_solved_part_body(part, layer, s)->strain);
    bt_basis_evaluate(BT_CELL_LINE, old->order, (BtVector){height}, factors, NULL);
    BtVector *level = g_new0(BtVector, n_nodes);
    BtVector *bottom =
        source->from->displacement + source->first_old_node + layer * old->order * n_nodes;
    for (int k = 0; k <= old->order; k++)
        for (int n = 0; n < n_nodes; n++)
            bt_add_scaled(level[n], factors[k], bottom[k * n_nodes + n]);
    return level;
}

BT_VECTORIZED static void read_slice(const Source *source, BtBody *body, BtPackedStrain *strains) {
    BtRecoveredStrain strain = {0};
    g_autofree BtVector *level = read_level(source, body->system->plan.mesh->phi[0], &strain);
    for (int n = 0; n < body->system->plan.mesh->n_nodes; n++) {
        const TransferStencil *stencil = &source->stencils[n];
        BtVector sum = {0};
        for (int i = 0; i < stencil->n_nodes; i++)
            bt_add_scaled(sum, stencil->factors[i], level[stencil->nodes[i]]);
        bt_copy(sum, body->unknowns->nodal->at[n]);
        for (int k = 0; k < BT_STRAIN_QUADS; k++) {
            BtQuad quad = {0};
            for (int i = 0; strain.nodal[k] && i < stencil->n_strains; i++)
                quad += stencil->strain_factors[i] * strain.nodal[k][stencil->strains[i]];
            strains[n].quads[k] = quad;
        }
    }
    bt_recovered_strain_clear(&strain);
}

static void find_places(const Source *source, const BtBody *body, bool is_whole,
                        BtMeshPoint *places) {
    const BtSystemPlan *plan = &body->system->plan;
    const BtMesh *mesh = plan->drawn ? plan->drawn : plan->mesh;
    if (is_whole && source->origin == BT_FROM_SAME_ELEMENTS)
        place_in_own_elements(mesh, source->first_element, places);
    else
        look_up_nodes(source->from, mesh, body->system->plan.threads, places);
}

static void read_displacement(const BtSolution *from, BtMeshPoint at, double displacement[3]) {
    double factors[BT_MAX_CELL_NODES];
    int count = bt_basis_evaluate(from->mesh->elements[at.element].cell, from->mesh->order, at.xi,
                                  factors, NULL);
    const int *nodes = bt_mesh_element_nodes(from->mesh, at.element);
    BtVector sum = {0};
    for (int n = 0; n < count; n++)
        bt_add_scaled(sum, factors[n], from->displacement[nodes[n]]);
    bt_copy(sum, displacement);
}

/* Returns whether there is a strain for each node. */
static bool read_points(const Source *source, const BtMember *member, BtPackedStrain *strains,
                        double *pressures) {
    BtBody *body = member->body;
    int n_nodes = body->system->plan.mesh->n_nodes;
    g_autofree BtMeshPoint *places = g_new0(BtMeshPoint, n_nodes);
    find_places(source, body, member->space->meshes[0] == member->space->bulk, places);
    bool has_strain = source->origin != BT_FROM_OTHER_PROBLEM && member->space->recovery;
#pragma omp parallel for num_threads(body->system->plan.threads) reduction(&& : has_strain)
    for (int n = 0; n < n_nodes; n++) {
        bt_copy((BtVector){0}, body->unknowns->nodal->at[n]);
        if (places[n].element != NOWHERE)
            read_displacement(source->from, places[n], body->unknowns->nodal->at[n]);
        if (places[n].element != NOWHERE && pressures)
            pressures[n] = bt_solution_pressure(source->from, places[n].element, places[n].xi);
        has_strain = has_strain && places[n].element != NOWHERE &&
                     bt_solution_strain(source->from, places[n].element, places[n].xi, &strains[n]);
    }
    return has_strain;
}

static void guess_body(const Source *source, const BtSolution *limits, BtMember *member) {
    BtBody *body = member->body;
    g_autofree BtPackedStrain *strains = g_new0(BtPackedStrain, body->system->plan.mesh->n_nodes);
    if (source->stencils)
        read_slice(source, body, strains);
    g_autofree double *pressures =
        body->system->volume ? g_new0(double, body->system->layout.n_nodes) : NULL;
    bool has_strain = source->stencils || read_points(source, member, strains, pressures);
    bt_body_move_to(body, body->unknowns->nodal);
    if (pressures)
        bt_body_guess_pressure(body, pressures);
    if (has_strain)
        bt_body_guess_strain(body, strains);
    BtOwnLoad *own = &body->unknowns->load;
    for (int k = 0; member->path.has_targets && k < own->stations.count; k++) {
        double level = bt_own_load_level(own, k);
        own->load_factors[k] = bt_level_load_factor(source->from, level);
        own->limits[k] = isnan(bt_level_limit_load_factor(source->from, level))
                             ? NAN
                             : bt_level_limit_load_factor(limits, level);
    }
}

static Source source_for(BtSolution *from, BtGuessOrigin origin, const BtModel *model,
                         guint index) {
    const BtDiscretization *spaces = model->spaces;
    Source source = {.from = from, .origin = origin, .threads = model->threads};
    for (guint s = 0; s < index; s++)
        source.first_element += ((BtSpace *)spaces->spaces->pdata[s])->bulk->n_elements;
    const BtSpace *space = spaces->spaces->pdata[index];
    if (origin == BT_FROM_OTHER_PROBLEM || index >= from->parts->len || !bt_space_is_sliced(space))
        return source;
    source.part = &g_array_index(from->parts, BtSolvedPart, index);
    double min, max, old_min, old_max;
    bt_mesh_phi_range(space->bulk, &min, &max);
    bt_mesh_phi_range(source.part->mesh, &old_min, &old_max);
    if (!source.part->is_sliced || !source.part->recovery ||
        !(fabs(min - old_min) + fabs(max - old_max) < 1e-6 * (max - min)))
        return source;
    for (guint p = 0; p < index; p++)
        source.first_old_node += g_array_index(from->parts, BtSolvedPart, p).mesh->n_nodes;
    g_autofree BtMeshPoint *bases = bases_new(&source, space);
    source.stencils = bases ? stencils_new(source.part, bases, space->meshes[0]->n_nodes) : NULL;
    return source;
}

void bt_model_guess(BtModel *model, BtSolution *from, BtGuessOrigin origin,
                    const BtSolution *limits) {
    const GPtrArray *spaces = model->spaces->spaces;
    g_autofree Source *sources = g_new(Source, spaces->len);
    for (guint s = 0; s < spaces->len; s++)
        sources[s] = source_for(from, origin, model, s);
    int threads = bt_model_outer_threads(model);
    BT_PARALLEL_JOBS(
        m, model->n_members, threads,
        guess_body(&sources[model->members[m].space_index], limits, &model->members[m]));
    for (guint s = 0; s < spaces->len; s++)
        g_free(sources[s].stencils);
    model->is_guess = true;
}
