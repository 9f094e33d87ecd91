#include "core/meshing/layered/layer-spacing.h"

/* Follows a base mesh through the level sets, in steps that adapt to how fast its motion changes.
 * The layers are then laid along that path. */

typedef struct {
    const BtComplex *base;
    const BtDomain *domain;
    const BtSpacingPlan *plan;
    BtVertexTransport *transport;
    int n_vertices;
    bool has_interior;
    double span, edge, width; /* of the part, of the base's cells and of the base */
    GCancellable *cancellable;
} Continuation;

/* Step-size control, in the measure of change_between(): steps aim at the first change and are
 * rejected above the second. The limits keep a step from passing over a feature, and end a path
 * that stalls. */
#define TARGET_STEP_CHANGE 0.4
#define MAX_STEP_CHANGE 0.6
#define MIN_STEPS 8
#define MAX_STEPS 400

/* Layers for each unit of that change. They are cheap in 2D. */
#define LAYERS_PER_CHANGE_2D 1.3
#define LAYERS_PER_CHANGE_3D 1

/* The relative error at which a closing layer may take over; below the default tolerance of
 * 1e-6. */
#define WANTED_DEFECT_2D 1e-9
#define WANTED_DEFECT_3D 3e-7

/* A discrete fibre that should have shrunk to nothing keeps about 1e-6 of its measure at these. */
#define DISCRETE_DEFECT_2D 1e-15
#define DISCRETE_DEFECT_3D 1e-9

/* The largest defect that is still worth a mesh. */
#define MAX_DEFECT 1e-4

/* With interior surfaces the outermost layer is stretched over the sliver at an end (extrusion.h),
 * which costs about this many times the defect of closing it. These defects are wanted then, and
 * slivers thinner than these shares of all parts. None thicker than the last is accepted. */
#define STRETCH_COST 5
#define STRETCH_DEFECT_2D 2e-7
#define STRETCH_DEFECT_3D 1e-5
#define WANTED_SLIVER_2D 3e-6
#define WANTED_SLIVER_3D 1e-4
#define THICKEST_SLIVER 1e-3

/* In an edge under this share of the domain, rounding spoils the strain of a stiff material. So the
 * layers end there, if two surfaces meet at a small angle. */
#define SHORTEST_EDGE 3e-8

/* Within this share of the part from an end, little is left to resolve. With interior surfaces
 * there are many such ends, and a unit of change gets only this share of the layers there.
 * Triangles still need theirs, or their Jacobians would vary too much. */
#define NEAR_END 0.02
#define NEAR_END_LAYERS 0.4

/* The share of a stalled path that is kept. */
#define KEPT_OF_PATH 0.95

/* A defect counts against the part, or against this share of all parts if that is more. */
#define LEAST_PART 0.25

/* An interval may be this many layers too thick before it gets one more. */
#define LAYER_SLACK 0.3

static void clear_section(void *section) {
    g_clear_pointer(&((BtCrossSection *)section)->points, g_free);
}

static GArray *sections_new(void) {
    GArray *sections = g_array_new(FALSE, FALSE, sizeof(BtCrossSection));
    g_array_set_clear_func(sections, clear_section);
    return sections;
}

/* While the path is followed, `points` holds the velocities dx/dc after the positions. */
static BtVector *velocities_of(const Continuation *path, const BtCrossSection *section) {
    return section->points + path->n_vertices;
}

/* The sliver's share of the interval, times how much the level set changes in it. A narrow patch
 * may carry all the load, so its change counts against its own way, and its own part. */
static double defect_of(const Continuation *path, const BtCrossSection *section, double rest,
                        double fastest) {
    if (!path->has_interior)
        return rest / fmax(path->span, LEAST_PART * path->plan->span) *
               fmin(1, rest * fastest / path->width);
    double way = 0;
    for (int v = 0; v < path->n_vertices; v++)
        way = fmax(way, bt_distance(section->points[v], bt_complex_point(path->base, v)));
    double whole = fmax(path->span, path->plan->between_events);
    return STRETCH_COST * rest / whole * fmin(1, rest * fastest / (way * whole / path->span));
}

static bool find_velocities(const Continuation *path, BtCrossSection *section, double end) {
    double fastest = 0;
    for (int v = 0; v < path->n_vertices; v++) {
        BtMask mask = bt_complex_vertex(path->base, v)->mask;
        BtNormalSpace space = bt_domain_normal_space(path->domain, mask, section->points[v]);
        if (space.rank < MIN(bt_mask_count(mask), path->domain->dimension))
            return false;
        bt_copy(space.solution, velocities_of(path, section)[v]);
        fastest = fmax(fastest, bt_norm(space.solution));
    }
    section->defect = defect_of(path, section, fabs(end - section->level), fastest);
    return isfinite(fastest);
}

/* By how much a vertex misses the trapezoidal rule. */
static void find_miss(const Continuation *path, const BtCrossSection *from,
                      const BtCrossSection *to, int v, double miss[3]) {
    double step = to->level - from->level;
    bt_subtract(to->points[v], from->points[v], miss);
    bt_add_scaled(miss, -step / 2, velocities_of(path, from)[v]);
    bt_add_scaled(miss, -step / 2, velocities_of(path, to)[v]);
}

static double change_of_edges(const Continuation *path, const BtCrossSection *from,
                              const BtCrossSection *to) {
    double change = 0;
    for (int c = 0; c < bt_complex_n_cells(path->base); c++) {
        const BtSimplex *cell = bt_complex_cell(path->base, c);
        for (int i = 0; i < cell->n; i++) {
            int a = cell->v[i], b = cell->v[(i + 1) % cell->n];
            double ratio = bt_distance(to->points[a], to->points[b]) /
                           bt_distance(from->points[a], from->points[b]);
            change = fmax(change, fabs(log(ratio)) / (2 * G_LN2));
        }
    }
    return change;
}

/* The measure that controls the step size. It is 1 if a velocity doubles, an edge grows fourfold,
 * or a corner misses the trapezoidal rule by a quarter of its step, as when it changes branch. */
static double change_between(const Continuation *path, const BtCrossSection *from,
                             const BtCrossSection *to) {
    double change = change_of_edges(path, from, to), step = to->level - from->level;
    for (int v = 0; v < path->n_vertices; v++) {
        const double *before = velocities_of(path, from)[v], *after = velocities_of(path, to)[v];
        double speed = sqrt(bt_norm(before) * bt_norm(after));
        change = fmax(change, bt_distance(before, after) / speed / G_LN2);
        if (bt_mask_count(bt_complex_vertex(path->base, v)->mask) < path->domain->dimension)
            continue;
        BtVector miss;
        find_miss(path, from, to, v, miss);
        change = fmax(change, 4 * bt_norm(miss) / fabs(step * speed));
    }
    return change;
}

/* Across a layer, elements are polynomials. They have to follow the path of an interior surface to
 * a small share of the cells beside it, however narrow. The miss grows as the cube of the step. */
static double layers_for_narrow_cells(const Continuation *path, const BtCrossSection *from,
                                      const BtCrossSection *to) {
    double worst = 0;
    for (int c = 0; c < bt_complex_n_cells(path->base); c++) {
        const BtSimplex *cell = bt_complex_cell(path->base, c);
        for (int corner = 0; corner < cell->n * cell->n; corner++) {
            int v = cell->v[corner / cell->n], other = cell->v[corner % cell->n];
            BtMask mask = bt_complex_vertex(path->base, v)->mask;
            if (v == other || !(mask & path->domain->interior))
                continue;
            BtVector miss, along, middle = {0};
            find_miss(path, from, to, v, miss);
            bt_mix(from->points[v], to->points[v], 0.5, middle);
            BtNormalSpace space = bt_domain_normal_space(path->domain, mask, middle);
            bt_copy(miss, along);
            bt_normal_space_flatten(&space, along);
            worst = fmax(worst, bt_distance(miss, along) /
                                    fmax(bt_distance(from->points[v], from->points[other]),
                                         bt_distance(to->points[v], to->points[other])));
        }
    }
    return cbrt(worst);
}

static double layers_for_change(const Continuation *path, const BtCrossSection *from,
                                const BtCrossSection *to, double change) {
    double n_layers =
        change * (path->domain->dimension == 2 ? LAYERS_PER_CHANGE_2D : LAYERS_PER_CHANGE_3D);
    if (!path->has_interior)
        return n_layers;
    BtInterval part = path->plan->part;
    bool is_near_end = fmin(to->level - part.min, part.max - to->level) < NEAR_END * path->span;
    double least = path->domain->dimension == 3 ? change_of_edges(path, from, to) : 0;
    return fmax(is_near_end ? fmax(least, NEAR_END_LAYERS * n_layers) : n_layers,
                layers_for_narrow_cells(path, from, to));
}

/* The mean distance between two level sets. */
static double distance_between(const Continuation *path, const BtCrossSection *from,
                               const BtCrossSection *to) {
    double sum = 0;
    for (int v = 0; v < path->n_vertices; v++)
        sum += bt_distance(from->points[v], to->points[v]);
    return sum / path->n_vertices;
}

/* Returns the change, which is infinite if the step fails. */
static double try_step(const Continuation *path, const BtCrossSection *from, BtCrossSection *to,
                       double end) {
    to->points = g_memdup2(from->points, sizeof(BtVector) * 2 * path->n_vertices);
    if (!bt_vertex_transport_step(path->transport, from->level, to->level, to->points) ||
        !find_velocities(path, to, end))
        return INFINITY;
    double change = change_between(path, from, to);
    double distance = distance_between(path, from, to);
    double n_layers =
        fmax(layers_for_change(path, from, to, change), distance / path->plan->thickness);
    to->n_layers = from->n_layers + copysign(n_layers, to->level - from->level);
    return fmax(change, 0.3 * distance / fmax(path->edge, 0.02 * path->domain->diameter));
}

bool bt_layer_may_close(const BtSpacingPlan *plan, const BtDomain *domain,
                        const BtCrossSection *from, double end) {
    for (guint s = 0; s < plan->stops->len; s++) {
        double stop = g_array_index(plan->stops, double, s);
        if ((stop - from->level) * (end - stop) >= 0)
            return false;
    }
    double sliver = bt_domain_followed(domain) ? fabs(end - from->level) / plan->span : 0;
    return plan->may_close && from->defect < MAX_DEFECT && sliver < THICKEST_SLIVER;
}

BtInterval bt_layers_cover(const BtSpacingPlan *plan, const BtDomain *domain,
                           const GArray *sections) {
    if (!bt_layers_may_stop(plan, domain))
        return plan->part;
    const BtCrossSection *low = bt_cross_section(sections, 0), *high = low + sections->len - 1;
    bool has_min =
        low->level == plan->reach.min || bt_layer_may_close(plan, domain, low, plan->part.min);
    bool has_max =
        high->level == plan->reach.max || bt_layer_may_close(plan, domain, high, plan->part.max);
    return (BtInterval){has_min ? plan->part.min : low->level,
                        has_max ? plan->part.max : high->level};
}

static bool has_tiny_edge(const Continuation *path, const BtCrossSection *section) {
    for (int c = 0; c < bt_complex_n_cells(path->base); c++) {
        const BtSimplex *cell = bt_complex_cell(path->base, c);
        for (int i = 0; i < cell->n; i++)
            if (bt_distance(section->points[cell->v[i]],
                            section->points[cell->v[(i + 1) % cell->n]]) <
                SHORTEST_EDGE * path->domain->diameter)
                return true;
    }
    return false;
}

static bool is_near_enough(const Continuation *path, const BtCrossSection *from, double rest) {
    bool is_flat = path->domain->dimension == 2;
    if (path->plan->is_discrete)
        return from->defect < (is_flat ? DISCRETE_DEFECT_2D : DISCRETE_DEFECT_3D);
    if (path->has_interior)
        return has_tiny_edge(path, from) ||
               (rest < (is_flat ? WANTED_SLIVER_2D : WANTED_SLIVER_3D) * path->plan->span &&
                from->defect < (is_flat ? STRETCH_DEFECT_2D : STRETCH_DEFECT_3D));
    return from->defect < (is_flat ? WANTED_DEFECT_2D : WANTED_DEFECT_3D);
}

/* Takes back the end of a path that has stalled, where the mesh is about to fold. */
static bool stop_short(const Continuation *path, GArray *sections) {
    double base = path->domain->levels.min;
    double stall = bt_cross_section(sections, (int)sections->len - 1)->level - base;
    while ((bt_cross_section(sections, (int)sections->len - 1)->level - base) / stall >
           KEPT_OF_PATH)
        g_array_remove_index(sections, sections->len - 1);
    return bt_layers_may_stop(path->plan, path->domain);
}

/* Adds sections after the last one, up to `goal`, which is the part's `end` or just short of it. */
static bool continue_to(const Continuation *path, GArray *sections, double goal, double end) {
    double step = path->span / MIN_STEPS;
    for (int i = 0; i < MAX_STEPS && !g_cancellable_is_cancelled(path->cancellable); i++) {
        const BtCrossSection *from = bt_cross_section(sections, (int)sections->len - 1);
        double rest = fabs(goal - from->level);
        if (rest == 0)
            return true;
        bool is_last = rest < 1.2 * step;
        BtCrossSection to = {.level =
                                 is_last ? goal : from->level + copysign(step, goal - from->level)};
        double change = try_step(path, from, &to, goal);
        step = fmin(fabs(to.level - from->level) * fmin(2, fmax(0.4, TARGET_STEP_CHANGE / change)),
                    path->span / MIN_STEPS);
        if (change <= MAX_STEP_CHANGE) {
            g_array_append_val(sections, to);
            continue;
        }
        clear_section(&to);
        if (bt_layer_may_close(path->plan, path->domain, from, end) &&
            is_near_enough(path, from, rest))
            return true;
        if (step < 1e-6 * rest + 1e-12 * path->span)
            return bt_layer_may_close(path->plan, path->domain, from, end) ||
                   stop_short(path, sections);
    }
    return stop_short(path, sections);
}

/* The sections on both sides of the base, by rising level. NULL if it cannot be followed. */
static GArray *follow_base(const Continuation *path) {
    g_autoptr(GArray) sections = sections_new();
    BtCrossSection start = {.level = path->domain->levels.min};
    start.points = g_malloc_n(path->n_vertices, 2 * sizeof(BtVector));
    for (int v = 0; v < path->n_vertices; v++)
        bt_copy(bt_complex_point(path->base, v), start.points[v]);
    bool can_start = find_velocities(path, &start, path->plan->part.min);
    g_array_append_val(sections, start);
    if (!can_start || !continue_to(path, sections, path->plan->reach.min, path->plan->part.min))
        return NULL;
    for (int low = 0, high = (int)sections->len - 1; low < high; low++, high--) {
        BtCrossSection swapped = *bt_cross_section(sections, low);
        *bt_cross_section(sections, low) = *bt_cross_section(sections, high);
        *bt_cross_section(sections, high) = swapped;
    }
    return continue_to(path, sections, path->plan->reach.max, path->plan->part.max)
               ? g_steal_pointer(&sections)
               : NULL;
}

/* Finds the step that holds this level or layer count. Returns the position in it, from 0 to 1. */
static double locate(const GArray *steps, bool by_layers, double value,
                     const BtCrossSection **from) {
    *from = bt_cross_section(steps, 0);
    const BtCrossSection *last = bt_cross_section(steps, (int)steps->len - 2);
    while (*from < last && (by_layers ? (*from)[1].n_layers : (*from)[1].level) < value)
        ++*from;
    const BtCrossSection *a = *from, *b = a + 1;
    return by_layers ? (value - a->n_layers) / (b->n_layers - a->n_layers)
                     : (value - a->level) / (b->level - a->level);
}

static double layers_at(const GArray *steps, double level) {
    const BtCrossSection *from;
    double t = locate(steps, false, level, &from);
    return from[0].n_layers + t * (from[1].n_layers - from[0].n_layers);
}

static double level_at(const GArray *steps, double n_layers) {
    const BtCrossSection *from;
    double t = locate(steps, true, n_layers, &from);
    return from[0].level + t * (from[1].level - from[0].level);
}

static bool add_section(const Continuation *path, const GArray *steps, double level,
                        GArray *sections) {
    const BtCrossSection *from;
    double t = locate(steps, false, level, &from);
    BtCrossSection section = {level, g_new0(BtVector, path->n_vertices),
                              .defect = (1 - t) * from[0].defect + t * from[1].defect};
    g_array_append_val(sections, section);
    if (g_cancellable_is_cancelled(path->cancellable))
        return false;
    if (path->has_interior) { /* a chord of the path might miss a narrow patch */
        const BtCrossSection *start = from[1].level <= path->domain->levels.min ? from + 1 : from;
        memcpy(section.points, start->points, path->n_vertices * sizeof(BtVector));
        return bt_vertex_transport_step(path->transport, start->level, level, section.points);
    }
    for (int v = 0; v < path->n_vertices; v++)
        bt_mix(from[0].points[v], from[1].points[v], t, section.points[v]);
    return bt_vertex_transport_settle(path->transport, level, section.points);
}

/* Adds the layers from the last section up to `end`. */
static bool add_layers(const Continuation *path, const GArray *steps, double end,
                       GArray *sections) {
    double level = bt_cross_section(sections, (int)sections->len - 1)->level;
    double first = layers_at(steps, level), n_layers = layers_at(steps, end) - first;
    int count = MAX(1, (int)ceil(n_layers - LAYER_SLACK));
    for (int layer = 1; layer <= count; layer++) {
        double next = layer == count ? end : level_at(steps, first + n_layers * layer / count);
        if (!add_section(path, steps, (level + next) / 2, sections) ||
            !add_section(path, steps, next, sections))
            return false;
        level = next;
    }
    return true;
}

GArray *bt_layer_spacing_find(const BtComplex *base, const BtDomain *domain,
                              const BtSpacingPlan *plan, GCancellable *cancellable) {
    g_autoptr(BtVertexTransport) transport = bt_vertex_transport_new(base, domain, plan->slide);
    Continuation path = {
        base,
        domain,
        plan,
        transport,
        .n_vertices = bt_complex_n_vertices(base),
        .has_interior = bt_domain_followed(domain),
        .span = plan->part.max - plan->part.min,
        .edge = bt_complex_mean_edge(base),
        .width = pow(bt_complex_measure(base), 1.0 / (domain->dimension - 1)),
        .cancellable = cancellable,
    };
    g_autoptr(GArray) steps = follow_base(&path);
    if (!steps || steps->len < 2)
        return NULL;
    double low = bt_cross_section(steps, 0)->level,
           high = bt_cross_section(steps, (int)steps->len - 1)->level;
    g_autoptr(GArray) sections = sections_new();
    bool is_placed = add_section(&path, steps, low, sections);
    for (guint s = 0; is_placed && s <= plan->stops->len; s++) {
        double end = s < plan->stops->len ? g_array_index(plan->stops, double, s) : high;
        if (s == plan->stops->len || (end > low && end < high))
            is_placed = add_layers(&path, steps, end, sections);
    }
    return is_placed ? g_steal_pointer(&sections) : NULL;
}
