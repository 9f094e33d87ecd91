#include "core/meshing/layered/extrusion.h"

#include "core/base/parallel.h"
#include "core/geometry/carriers.h"
#include "core/mesh/subdivide.h"
#include "core/meshing/common/curving.h"
#include "core/meshing/layered/division.h"

/* The closing layer may change an edge by this share of its length, so that it does not fold. */
#define MAX_CLOSING_CHANGE 0.4

/* The least number of nodes that is worth a thread. */
#define NODES_PER_THREAD 600

/* One for each thread. They share the mesh. */
typedef struct {
    const BtExtrusion *extrusion;
    BtDomain domain;      /* at the level being placed */
    BtDivision *division; /* its base has the vertices of that level */
    BtCurving *curving;
    int n_base_nodes;
    BtMesh *mesh;
    bool is_placed;
} Builder;

static void connect_layer(BtMesh *mesh, const BtMesh *base, int layer) {
    BtCell base_cell = base->elements[0].cell;
    BtCell cell = base_cell == BT_CELL_LINE       ? BT_CELL_QUADRILATERAL
                  : base_cell == BT_CELL_TRIANGLE ? BT_CELL_PRISM
                                                  : BT_CELL_HEXAHEDRON;
    int n_base = bt_cell_n_nodes(base_cell, mesh->order), first = layer * base->n_elements;
    for (int e = 0; e < base->n_elements; e++) {
        mesh->elements[first + e] = (BtElement){cell, (first + e) * n_base * (mesh->order + 1)};
        int *nodes = mesh->connectivity + mesh->elements[first + e].first;
        for (int k = 0; k <= mesh->order; k++)
            for (int n = 0; n < n_base; n++)
                *nodes++ =
                    (layer * mesh->order + k) * base->n_nodes + bt_mesh_element_nodes(base, e)[n];
    }
    for (int f = 0; f < base->n_facets; f++) {
        mesh->facets[layer * base->n_facets + f] = base->facets[f];
        mesh->facets[layer * base->n_facets + f].element += first;
    }
}

static BtMesh *connect(const BtMesh *base, int n_layers) {
    int order = base->order, n_wall_facets = n_layers * base->n_facets;
    BtMesh *mesh = bt_mesh_new(
        base->dimension, order, (n_layers * order + 1) * base->n_nodes, n_layers * base->n_elements,
        n_layers * (order + 1) * bt_mesh_n_connections(base), n_wall_facets + 2 * base->n_elements);
    mesh->n_layers = n_layers;
    for (int layer = 0; layer < n_layers; layer++)
        connect_layer(mesh, base, layer);
    BtFacet *caps = mesh->facets + n_wall_facets;
    int bottom = bt_cell_n_sides(base->elements[0].cell);
    for (int e = 0; e < base->n_elements; e++) {
        caps[e] = (BtFacet){e, bottom, BT_BOUNDARY_MIN};
        caps[base->n_elements + e] =
            (BtFacet){mesh->n_elements - base->n_elements + e, bottom + 1, BT_BOUNDARY_MAX};
    }
    return mesh;
}

static double between(double from, double to, double t) {
    return t == 1 ? to : from + t * (to - from);
}

static bool place_in_middle(Builder *builder, int v, int halving) {
    const BtComplex *base = builder->division->base;
    const int *ends = (const int *)builder->division->halved->data + 2 * halving;
    BtSimplex edge = {2, {ends[0], ends[1]}, bt_complex_vertex(base, v)->mask};
    bt_simplex_center(base, &edge, bt_complex_point(base, v));
    return bt_edge_project_middle(base, &builder->domain, &edge, bt_complex_point(base, v));
}

/* A vertex follows the parabola through its three sections, projected: a smooth path. */
static bool move_vertices(Builder *builder, const BtCrossSection sections[3], double t) {
    double weights[3] = {(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
    int n_coarse = bt_complex_n_vertices(builder->extrusion->base);
    for (int v = 0; v < bt_complex_n_vertices(builder->division->base); v++) {
        BtVertex *vertex = bt_complex_vertex(builder->division->base, v);
        BtVector point = {0};
        for (int s = 0; v < n_coarse && s < 3; s++)
            bt_add_scaled(point, weights[s], sections[s].points[v]);
        bt_copy(point, vertex->point);
        if (!(v < n_coarse ? bt_domain_project(&builder->domain, vertex->mask, vertex->point)
                           : place_in_middle(builder, v, v - n_coarse)))
            return false;
    }
    return true;
}

/* The value of phi that the mesh has on a section. */
static double label_of(const BtExtrusion *extrusion, const BtCrossSection *section) {
    const GArray *sections = extrusion->sections;
    if (section == bt_cross_section(sections, 0) && !bt_extrusion_closes_below(extrusion))
        return extrusion->part.min;
    bool is_last = section == bt_cross_section(sections, (int)sections->len - 1);
    return is_last && !bt_extrusion_closes_above(extrusion) ? extrusion->part.max : section->level;
}

static bool place_level(Builder *builder, int index, const BtCrossSection sections[3], double t) {
    builder->domain.levels.min = between(sections[0].level, sections[2].level, t);
    if (!move_vertices(builder, sections, t) ||
        !bt_curving_place(builder->curving, &builder->domain))
        return false;
    int first = index * builder->n_base_nodes;
    double phi = between(label_of(builder->extrusion, &sections[0]),
                         label_of(builder->extrusion, &sections[2]), t);
    for (int n = 0; n < builder->n_base_nodes; n++) {
        bt_copy(bt_curving_mesh(builder->curving)->points[n], builder->mesh->points[first + n]);
        builder->mesh->phi[first + n] = phi;
    }
    return true;
}

/* The share of the way to `end` that the level set can go along its gradient without folding. */
static double closing_share(const BtExtrusion *extrusion, const BtCrossSection *section,
                            double end) {
    double share = 1;
    for (int corner = 0; corner < extrusion->domain.dimension * bt_complex_n_cells(extrusion->base);
         corner++) {
        const BtSimplex *cell =
            bt_complex_cell(extrusion->base, corner / extrusion->domain.dimension);
        const double *a = section->points[cell->v[corner % cell->n]];
        const double *b = section->points[cell->v[(corner + 1) % cell->n]];
        double spread =
            bt_distance(bt_domain_normal_space(&extrusion->domain, BT_LEVEL, a).solution,
                        bt_domain_normal_space(&extrusion->domain, BT_LEVEL, b).solution);
        share = fmin(share, MAX_CLOSING_CHANGE * bt_distance(a, b) /
                                (spread * fabs(end - section->level)));
    }
    return share;
}

/* How far the level `index` lies above the lower border of the extrusion's layer `layer`. */
static double height_of(const Builder *builder, int index, int layer) {
    int order = builder->mesh->order;
    double from = bt_division_border(builder->division, index / order) - layer;
    double to = bt_division_border(builder->division, (index + order - 1) / order) - layer;
    return between(from, to, (double)(index % order) / order);
}

/* The level on the lower border of the extrusion's layer. */
static int first_level_of(const Builder *builder, int layer) {
    int border = 0;
    while (bt_division_border(builder->division, border) < layer)
        border++;
    return border * builder->mesh->order;
}

/* Fills a closing layer by extruding its inner border along the gradient, up (1) or down (-1) to
 * the value `end`. */
static void close_end(Builder *builder, int layer, int direction, double end) {
    BtMesh *mesh = builder->mesh;
    const GArray *sections = builder->extrusion->sections;
    double share =
        closing_share(builder->extrusion,
                      bt_cross_section(sections, direction < 0 ? 0 : (int)sections->len - 1), end);
    int border = layer + (direction < 0), index = first_level_of(builder, border);
    int n_steps = abs(first_level_of(builder, border + direction) - index);
    for (int n = index * builder->n_base_nodes; n < (index + 1) * builder->n_base_nodes; n++) {
        BtNormalSpace frame = bt_domain_normal_space(&builder->domain, BT_LEVEL, mesh->points[n]);
        for (int step = 1; step <= n_steps; step++) {
            int to = n + direction * step * builder->n_base_nodes;
            mesh->phi[to] = between(mesh->phi[n], end,
                                    fabs(height_of(builder, index + direction * step, border)));
            bt_offset(mesh->points[n], share * (mesh->phi[to] - mesh->phi[n]), frame.solution,
                      mesh->points[to]);
        }
    }
}

/* Places every `n_shares`-th level, from the level `share` on. */
static bool place_levels(Builder *builder, int share, int n_shares, GCancellable *cancellable) {
    const BtExtrusion *extrusion = builder->extrusion;
    int layer = bt_extrusion_closes_below(extrusion), index = first_level_of(builder, layer);
    for (int s = 0; s + 1 < (int)extrusion->sections->len; s += 2, layer++)
        for (double t = 0; t < 1; index++) {
            t = height_of(builder, index, layer);
            if (index % n_shares == share &&
                (g_cancellable_is_cancelled(cancellable) ||
                 !place_level(builder, index, bt_cross_section(extrusion->sections, s), t)))
                return false;
        }
    return true;
}

static bool place_nodes(Builder *builders, int threads, BtMesh *mesh, GCancellable *cancellable) {
    const BtExtrusion *extrusion = builders->extrusion;
    for (int k = 0; k < threads; k++)
        builders[k].mesh = mesh;
    BT_PARALLEL_FOR(k, threads, threads,
                    builders[k].is_placed = place_levels(&builders[k], k, threads, cancellable));
    for (int k = 0; k < threads; k++)
        if (!builders[k].is_placed)
            return false;
    if (bt_extrusion_closes_below(extrusion))
        close_end(builders, 0, -1, extrusion->part.min);
    if (bt_extrusion_closes_above(extrusion))
        close_end(builders, bt_extrusion_n_layers(extrusion) - 1, 1, extrusion->part.max);
    return true;
}

static Builder make_builder(const BtExtrusion *extrusion, int order, int refinements,
                            GCancellable *cancellable) {
    BtDivision *division = bt_division_new(extrusion, refinements, cancellable);
    BtCurving *curving = bt_curving_new(division->base, &extrusion->domain, (BtAncestry){0}, order,
                                        extrusion->cell == BT_CELL_HEXAHEDRON, cancellable);
    return (Builder){extrusion, extrusion->domain, division, curving,
                     .n_base_nodes = bt_curving_mesh(curving)->n_nodes};
}

static int count_threads(const BtExtrusion *extrusion, int order, int refinements) {
    double along = ldexp(order, refinements), n_levels = along * bt_extrusion_n_layers(extrusion);
    double n_nodes = n_levels * bt_complex_n_cells(extrusion->base) *
                     (extrusion->domain.dimension == 2 ? along : along * along / 2);
    return (int)fmax(fmin(fmin(extrusion->threads, n_levels / 2), n_nodes / NODES_PER_THREAD), 1);
}

BtMesh *bt_extrusion_build(const BtExtrusion *extrusion, int order, int refinements,
                           GCancellable *cancellable) {
    int threads = count_threads(extrusion, order, refinements);
    g_assert(threads > 0);
    g_autofree Builder *builders = g_new0(Builder, threads);
    BT_PARALLEL_FOR(k, threads, threads,
                    builders[k] = make_builder(extrusion, order, refinements, cancellable));
    g_autoptr(BtMesh) mesh =
        g_cancellable_is_cancelled(cancellable)
            ? NULL
            : connect(bt_curving_mesh(builders->curving), bt_division_n_layers(builders->division));
    bool is_placed = mesh && place_nodes(builders, threads, mesh, cancellable);
    for (int k = 0; k < threads; k++) {
        bt_curving_free(builders[k].curving);
        bt_division_free(builders[k].division);
    }
    if (!is_placed)
        return NULL;
    return bt_cell_is_simplex(extrusion->cell) ? bt_mesh_split_stacks(mesh)
                                               : g_steal_pointer(&mesh);
}
