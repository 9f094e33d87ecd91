/* The layered mesh: the middle level set is meshed and swept to both ends of the interval. */
#include "core/meshing/common/coarse-mesh.h"

#include "core/base/memory.h"
#include "core/geometry/interior.h"
#include "core/geometry/sampling/trace.h"
#include "core/geometry/survey/validity.h"
#include "core/meshing/common/quality.h"
#include "core/meshing/common/remesh.h"
#include "core/meshing/common/strips.h"
#include "core/meshing/layered/division.h"
#include "core/meshing/layered/extrusion.h"
#include "core/meshing/layered/layer-plan.h"

/* The natural size gives about five elements along a rope, or two dozen triangles on a membrane. */
#define ELEMENTS_PER_ROPE 5
#define SQUARES_PER_MEMBRANE 11

/* How far the normal may turn along an edge, in radians, so that curving does not invert
 * elements. */
#define MAX_TURN_2D 0.4
#define MAX_TURN_3D 0.55

/* After a failed attempt, the next one scales sizes and angles. */
#define MAX_ATTEMPTS 3
#define RETRY_SCALE 0.65

/* With interior surfaces it also moves the base by this share of the part: the middle of a
 * symmetric patch may be an event that was merged into a cut. */
#define RETRY_SHIFT 0.11

/* Layers that stop short are good enough if they cover the first share of the part, and better
 * than none from the second on. */
#define GOOD_COVER 0.25
#define LEAST_COVER 0.02

/* About the most layers across the domain. Unbounded, a strip 1e5 times as high as wide got 1e5. */
#define MAX_LAYERS_WITH_BULK 200
#define MAX_LAYERS 24

/* The base is refined where an edge, on another level set, exceeds its limits by this factor.
 * Each round divides a size by MAX_REFINEMENT at most. */
#define TOLERATED_EXCESS 1.7
#define MAX_REFINEMENT 4
#define MAX_ROUNDS_2D 8
#define MAX_ROUNDS_3D 3

/* The base of hexahedra has triangles that are this much larger, since each is cut in three. */
#define HEXAHEDRON_ENLARGEMENT 1.5

/* The smallest size relative to the natural one, which ends refinement at a kink. */
#define SMALLEST_SIZE 1e-4

/* A layer with a lower scaled Jacobian fails. */
#define LEAST_QUALITY 0.01

typedef struct {
    BtCoarseMesh coarse;
    BtExtrusion extrusion;
} Sweep;

static BtMesh *build(const BtCoarseMesh *coarse, int order, int refinements,
                     GCancellable *cancellable) {
    return bt_extrusion_build(&((const Sweep *)coarse)->extrusion, order, refinements, cancellable);
}

static void clear_extrusion(BtExtrusion *extrusion) {
    g_clear_pointer(&extrusion->base, bt_complex_free);
    g_clear_pointer(&extrusion->sections, g_array_unref);
}

static void free_sweep(BtCoarseMesh *coarse) {
    clear_extrusion(&((Sweep *)coarse)->extrusion);
    g_free(coarse);
}

static void free_refined_sweep(BtCoarseMesh *coarse) {
    bt_division_free(((Sweep *)coarse)->extrusion.division);
    g_free(coarse);
}

/* The result borrows all but its division. */
static BtCoarseMesh *refine(const BtCoarseMesh *coarse, int refinements, const BtMark *marks,
                            GCancellable *cancellable) {
    const BtExtrusion *extrusion = &((const Sweep *)coarse)->extrusion;
    BtDivision *division = bt_division_new_marked(extrusion, refinements, marks, cancellable);
    if (!division)
        return NULL;
    Sweep *fine = g_memdup2(coarse, sizeof(Sweep));
    fine->extrusion.division = division;
    fine->coarse.free = free_refined_sweep;
    fine->coarse.may_fold = coarse->defect > 0 && extrusion->domain.dimension == 3;
    fine->coarse.n_elements[extrusion->cell] = (double)bt_complex_n_cells(division->base) *
                                               bt_extrusion_n_pieces(extrusion->cell) *
                                               bt_division_n_layers(division);
    return &fine->coarse;
}

/* Tries a swept mesh out at a few orders before it is accepted. */

/* Drops this layer and all beyond it, if the layers may stop or closing them costs little. */
static bool close_before(BtExtrusion *extrusion, const BtSpacingPlan *plan, int layer) {
    GArray *sections = extrusion->sections;
    int last = (int)sections->len - 1, bottom = 2 * (layer - bt_extrusion_closes_below(extrusion));
    bottom = CLAMP(bottom, 0, last - 2);
    bool is_low = bt_cross_section(sections, bottom + 1)->level < extrusion->domain.levels.min;
    int border = is_low ? bottom + 2 : bottom;
    if (border == 0 || border == last ||
        !(bt_layers_may_stop(plan, &extrusion->domain) ||
          bt_layer_may_close(plan, &extrusion->domain, bt_cross_section(sections, border),
                             is_low ? plan->part.min : plan->part.max)))
        return false;
    g_array_remove_range(sections, is_low ? 0 : border + 1, is_low ? border : last - border);
    extrusion->part = bt_layers_cover(plan, &extrusion->domain, sections);
    return true;
}

/* Of the layers with a poor element, the one nearest to the base; or -1. */
static int find_poor_layer(const BtExtrusion *extrusion, const BtMesh *mesh,
                           GCancellable *cancellable) {
    g_autofree double *qualities = bt_mesh_qualities(mesh, cancellable);
    int poor = -1;
    double nearest = INFINITY;
    for (int e = 0; e < mesh->n_elements; e++) {
        double level = mesh->phi[bt_mesh_element_nodes(mesh, e)[0]];
        if (qualities[e] < LEAST_QUALITY && fabs(level - extrusion->domain.levels.min) < nearest) {
            nearest = fabs(level - extrusion->domain.levels.min);
            poor = e / (mesh->n_elements / mesh->n_layers);
        }
    }
    return poor;
}

static bool stays_within_walls(const BtExtrusion *extrusion, const BtMesh *mesh) {
    BtDomain walls = extrusion->domain;
    bt_domain_set_levels(&walls, (BtInterval){-INFINITY, INFINITY});
    int per_layer = mesh->n_nodes / (mesh->n_layers * mesh->order + 1) * mesh->order;
    return bt_mesh_find_stray(mesh, bt_extrusion_closes_below(extrusion) * per_layer,
                              mesh->n_nodes - bt_extrusion_closes_above(extrusion) * per_layer,
                              &walls) < 0;
}

/* Nothing else would show a surface that lies wholly off the base, if its events were missed. */
static bool follows_interior(const BtExtrusion *extrusion, const BtMeshRequest *request,
                             const BtMesh *mesh) {
    BtDomain domain = extrusion->domain;
    domain.active |= request->followed & ~request->geometry->interior->levels;
    double slack = fmin(bt_interval_slack(request->geometry->interval),
                        (extrusion->part.max - extrusion->part.min) / 3);
    domain.levels = (BtInterval){extrusion->part.min + slack, extrusion->part.max - slack};
    int per_layer = mesh->n_elements / mesh->n_layers;
    return bt_mesh_find_straddler(
               mesh, bt_extrusion_closes_below(extrusion) * per_layer,
               mesh->n_elements - bt_extrusion_closes_above(extrusion) * per_layer, &domain) < 0;
}

/* Whether its elements are valid, stay within the walls and follow the interior surfaces. Poor
 * outer layers are dropped where the plan allows it. Sets the extrusion's part to what is left. */
static bool passes_trials(BtExtrusion *extrusion, const BtMeshRequest *request,
                          const BtSpacingPlan *plan) {
    extrusion->part = bt_layers_cover(plan, &extrusion->domain, extrusion->sections);
    double trial_nodes = (double)bt_extrusion_n_layers(extrusion) *
                         bt_complex_n_cells(extrusion->base) * pow(4, extrusion->domain.dimension);
    if (trial_nodes > BT_MAX_NODES) /* too large to try, as with many fibres; checked when built */
        return true;
    int orders[4];
    for (int i = 0; i < bt_trial_orders(request, orders);) {
        g_autoptr(BtMesh) mesh = bt_extrusion_build(extrusion, orders[i], 0, request->cancellable);
        if (!mesh || !stays_within_walls(extrusion, mesh) ||
            (orders[i] == 4 && !follows_interior(extrusion, request, mesh)))
            return false;
        int poor = find_poor_layer(extrusion, mesh, request->cancellable);
        if (poor >= 0 && !close_before(extrusion, plan, poor))
            return false;
        i = poor >= 0 ? 0 : i + 1;
    }
    return true;
}

static double natural_size(const BtComplex *trace, int dimension) {
    g_autofree int *pieces = bt_complex_components(trace);
    int n_pieces = 0;
    for (int v = 0; v < bt_complex_n_vertices(trace); v++)
        n_pieces += pieces[v] == v;
    double measure = bt_complex_measure(trace) / n_pieces;
    return dimension == 2 ? measure / ELEMENTS_PER_ROPE : sqrt(measure / SQUARES_PER_MEMBRANE);
}

/* With no bulk material between them, level sets need few layers however far apart they lie. */
static double layer_thickness(const BtMeshRequest *request, double size) {
    double diameter = request->geometry->domain->diameter;
    if (request->size > 0)
        return size;
    if (bt_problem_has_bulk(request->geometry->problem))
        return fmax(size, diameter / MAX_LAYERS_WITH_BULK);
    return fmax((request->scale < 1 ? 1 : 2) * size, request->scale * diameter / MAX_LAYERS);
}

/* Asks for smaller cells where an edge bends or stretches too much on its way. */
static bool refine_for_edge(const BtExtrusion *extrusion, BtSizing *sizing, const BtSimplex *edge) {
    double factor = 1;
    for (int s = 0; s < (int)extrusion->sections->len; s++) {
        const BtCrossSection *section = bt_cross_section(extrusion->sections, s);
        const double *a = section->points[edge->v[0]], *b = section->points[edge->v[1]];
        factor =
            fmax(factor, bt_turn_between(&extrusion->domain, edge->mask, a, b) / sizing->angle);
        factor = fmax(factor, 0.8 * bt_distance(a, b) / sizing->largest);
    }
    BtVector center;
    bt_simplex_center(extrusion->base, edge, center);
    double size = bt_simplex_measure(extrusion->base, edge) / fmin(factor, MAX_REFINEMENT);
    if (extrusion->domain.dimension == 3)
        size = fmax(size, sizing->largest / 8);
    return factor > TOLERATED_EXCESS && bt_sizing_limit(sizing, center, size);
}

static bool refine_for_other_levels(const BtExtrusion *extrusion, BtSizing *sizing) {
    bool is_refined = false;
    for (int c = 0; c < bt_complex_n_cells(extrusion->base); c++) {
        const BtSimplex *cell = bt_complex_cell(extrusion->base, c);
        for (int i = 0; i < cell->n; i++) {
            BtSimplex edge = {2, {cell->v[i], cell->v[(i + 1) % cell->n]}, cell->mask};
            is_refined |= edge.v[0] < edge.v[1] && refine_for_edge(extrusion, sizing, &edge);
        }
    }
    const GArray *borders = extrusion->base->borders;
    for (guint b = 0; b < borders->len; b++)
        is_refined |= refine_for_edge(extrusion, sizing, &g_array_index(borders, BtSimplex, b));
    return is_refined;
}

/* Meshes the base until it resolves all level sets. If a later round fails, the last one stands. */
static bool lay_layers(BtExtrusion *extrusion, const BtMeshRequest *request, const BtComplex *trace,
                       BtSizing *sizing, const BtSpacingPlan *plan) {
    bool is_flat = extrusion->domain.dimension == 2;
    for (int round = 0; round < (is_flat ? MAX_ROUNDS_2D : MAX_ROUNDS_3D); round++) {
        if (round > 0 && !refine_for_other_levels(extrusion, sizing))
            break;
        g_autoptr(BtComplex) base =
            is_flat ? bt_remesh_curves(trace, &extrusion->domain, sizing)
                    : bt_remesh_triangles(trace, &extrusion->domain, sizing, request->cancellable);
        GArray *sections =
            base ? bt_layer_spacing_find(base, &extrusion->domain, plan, request->cancellable)
                 : NULL;
        if (!sections)
            break;
        clear_extrusion(extrusion);
        extrusion->base = g_steal_pointer(&base);
        extrusion->sections = sections;
    }
    return extrusion->sections != NULL;
}

/* Leaves active only the interior surfaces that the base crosses. */
static BtComplex *trace_base(BtExtrusion *extrusion, const BtMeshRequest *request, int number) {
    BtDomain *domain = &extrusion->domain;
    domain->active |= request->followed & ~request->geometry->interior->levels;
    /* With a bulk material, one base serves both sides of a jump in phi. */
    domain->is_all_live = bt_problem_has_bulk(request->geometry->problem) &&
                          request->geometry->features->levels->len > 0;
    BtComplex *trace = bt_trace_level(domain, 1 + BT_RETRY_FINENESS * number);
    domain->active &= ~domain->interior;
    for (int v = 0; v < bt_complex_n_vertices(trace); v++)
        domain->active |= bt_complex_vertex(trace, v)->mask & domain->interior;
    return trace;
}

static BtSlide last_resort(const BtDomain *domain, const BtComplex *trace) {
    if (trace->borders->len == 0)
        return BT_SLIDE_TO_SHAPE;
    return bt_domain_followed(domain) ? BT_SLIDE_STIFFENED : BT_SLIDE_WITH_WALLS;
}

/* The share of the part that the layers cover. */
static double cover_of(const BtExtrusion *extrusion, BtInterval part) {
    return extrusion->sections ? (extrusion->part.max - extrusion->part.min) / (part.max - part.min)
                               : 0;
}

static void keep_better(BtExtrusion *best, BtExtrusion *other, BtInterval part) {
    if (cover_of(other, part) <= cover_of(best, part))
        return;
    clear_extrusion(best);
    *best = *other;
    other->base = NULL;
    other->sections = NULL;
}

static void try_slides(BtExtrusion *best, BtExtrusion *extrusion, const BtMeshRequest *request,
                       const BtComplex *trace, BtSizing *sizing, BtSpacingPlan plan) {
    for (plan.slide = BT_SLIDE_TO_SHAPE;
         plan.slide <= last_resort(&extrusion->domain, trace) && cover_of(best, plan.part) < 1;
         plan.slide++) {
        if (lay_layers(extrusion, request, trace, sizing, &plan) &&
            passes_trials(extrusion, request, &plan))
            keep_better(best, extrusion, plan.part);
        clear_extrusion(extrusion);
    }
}

static void attempt(BtExtrusion *best, const BtMeshRequest *request, BtSpacingPlan plan,
                    int number) {
    BtExtrusion *extrusion = &(BtExtrusion){*request->geometry->domain, .cell = request->cell,
                                            .threads = request->threads};
    double shift = request->followed ? RETRY_SHIFT * number : 0;
    extrusion->domain.levels.min = (request->part.min + request->part.max) / 2 +
                                   shift * (request->part.max - request->part.min);
    int dimension = extrusion->domain.dimension;
    g_autoptr(BtComplex) trace = trace_base(extrusion, request, number);
    if (bt_complex_n_cells(trace) == 0)
        return;
    double shrink = pow(RETRY_SCALE, number), natural = natural_size(trace, dimension);
    double size = request->size > 0 ? request->size : request->scale * natural;
    double enlargement = extrusion->cell == BT_CELL_HEXAHEDRON ? HEXAHEDRON_ENLARGEMENT : 1;
    g_autoptr(GArray) spots = bt_spots_new();
    BtSizing sizing = {fmin(size * enlargement, 2 * natural) * shrink, SMALLEST_SIZE * natural,
                       (dimension == 2 ? MAX_TURN_2D : MAX_TURN_3D) * sqrt(enlargement) * shrink,
                       spots};
    if (dimension == 3 && bt_strips_choose(&extrusion->domain, trace, &sizing)) {
        BtDomain rest = bt_strips_leave_out(&extrusion->domain);
        bt_complex_free(trace);
        trace = bt_trace_level(&rest, 1 + BT_RETRY_FINENESS * number);
    }
    bt_sizing_follow_surfaces(&sizing, &extrusion->domain, trace);

    plan.thickness = layer_thickness(request, size) * shrink;
    try_slides(best, extrusion, request, trace, &sizing, plan);
}

/* Layers that stop short leave nothing out: another part goes on from there. */
static double defect_of(const BtExtrusion *extrusion, BtInterval part) {
    const GArray *sections = extrusion->sections;
    g_assert(sections);
    return (extrusion->part.min == part.min ? bt_cross_section(sections, 0)->defect : 0) +
           (extrusion->part.max == part.max
                ? bt_cross_section(sections, (int)sections->len - 1)->defect
                : 0);
}

static void describe(Sweep *sweep, BtInterval part) {
    const BtExtrusion *extrusion = &sweep->extrusion;
    bool is_hexahedral = extrusion->cell == BT_CELL_HEXAHEDRON;
    sweep->coarse = (BtCoarseMesh){
        build,
        refine,
        free_sweep,
        .size =
            bt_complex_mean_edge(extrusion->base) / (is_hexahedral ? HEXAHEDRON_ENLARGEMENT : 1),
        .defect = defect_of(extrusion, part),
        .part = extrusion->part,
    };
    sweep->coarse.n_elements[extrusion->cell] = (double)bt_complex_n_cells(extrusion->base) *
                                                bt_extrusion_n_pieces(extrusion->cell) *
                                                bt_extrusion_n_layers(extrusion);
}

BtCoarseMesh *bt_coarse_mesh_new_swept(const BtMeshRequest *request, GError **error) {
    BtSpacingPlan plan;
    if (!bt_layer_plan_init(&plan, request, error))
        return NULL;
    Sweep *sweep = g_new0(Sweep, 1);
    for (int number = 0;
         number < MAX_ATTEMPTS && cover_of(&sweep->extrusion, plan.part) < GOOD_COVER &&
         !g_cancellable_is_cancelled(request->cancellable);
         number++)
        attempt(&sweep->extrusion, request, plan, number);
    g_array_unref(plan.stops);
    if (cover_of(&sweep->extrusion, plan.part) > LEAST_COVER) {
        describe(sweep, plan.part);
        return &sweep->coarse;
    }
    free_sweep(&sweep->coarse);
    if (!g_cancellable_set_error_if_cancelled(request->cancellable, error))
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                    "No layered mesh could follow the level sets from phi = %s to %s: they shrink "
                    "to nothing, touch a wall or change their shape too much.",
                    bt_show_number(request->part.min).text, bt_show_number(request->part.max).text);
    return NULL;
}
