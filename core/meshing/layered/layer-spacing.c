#include "core/meshing/layered/continuation.h"

/* An interval may be this many layers too thick before it gets one more. */
#define LAYER_SLACK 0.3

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

static bool add_section(const BtContinuation *path, const GArray *steps, double level,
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
static bool add_layers(const BtContinuation *path, const GArray *steps, double end,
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
    BtContinuation path = {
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
    g_autoptr(GArray) steps = bt_continuation_run(&path);
    if (!steps || steps->len < 2)
        return NULL;
    double low = bt_cross_section(steps, 0)->level,
           high = bt_cross_section(steps, (int)steps->len - 1)->level;
    g_autoptr(GArray) sections = bt_cross_sections_new();
    bool is_placed = add_section(&path, steps, low, sections);
    for (guint s = 0; is_placed && s <= plan->stops->len; s++) {
        double end = s < plan->stops->len ? g_array_index(plan->stops, double, s) : high;
        if (s == plan->stops->len || (end > low && end < high))
            is_placed = add_layers(&path, steps, end, sections);
    }
    return is_placed ? g_steal_pointer(&sections) : NULL;
}
