#include "core/meshing/common/remesh.h"

/* Even the shortest curve gets this many, so that a closed one does not collapse. */
#define LEAST_SEGMENTS 4

/* A curve may be this many segments too long before it gets one more. */
#define SEGMENT_SLACK 0.25

/* Vertices nearer than so many resolutions of the domain are one. */
#define COINCIDENT 100

typedef struct {
    const BtComplex *trace;
    const BtDomain *domain;
    const BtSizing *sizing;
    BtComplex *result;
} Resampler;

/* A place on a curve, and how many segments of the wanted size lie before it. */
typedef struct {
    BtVertex vertex;
    double count;
} Mark;

static void extend(const Resampler *resampler, GArray *marks, BtVertex to) {
    Mark mark = g_array_index(marks, Mark, marks->len - 1);
    for (bool has_arrived = false; !has_arrived;) {
        double size = bt_sizing_at(resampler->sizing, mark.vertex.point);
        BtVector direction;
        bt_subtract(to.point, mark.vertex.point, direction);
        double rest = bt_normalize(direction), step = fmin(rest, size / 4);
        has_arrived = !(step < rest);
        bt_add_scaled(mark.vertex.point, step, direction);
        mark.vertex.mask = has_arrived ? to.mask : BT_LEVEL;
        mark.count += step / size;
        g_array_append_val(marks, mark);
    }
}

static BtVertex vertex_at(const GArray *marks, double count, guint *at) {
    while (*at + 2 < marks->len && g_array_index(marks, Mark, *at + 1).count < count)
        ++*at;
    const Mark *from = &g_array_index(marks, Mark, *at), *to = from + 1;
    double t = (count - from->count) / fmax(to->count - from->count, 1e-300);
    BtVertex vertex = {.mask = BT_LEVEL};
    bt_mix(from->vertex.point, to->vertex.point, t, vertex.point);
    return vertex;
}

/* Adds the vertex to the curve that began at `first`. One that coincides with the last only
 * gives that its surfaces. */
static bool append(Resampler *resampler, int first, BtVertex vertex) {
    BtComplex *result = resampler->result;
    if (!bt_domain_project(resampler->domain, vertex.mask, vertex.point))
        return false;
    int last = bt_complex_n_vertices(result) - 1;
    if (last >= first && vertex.mask != BT_LEVEL &&
        bt_distance(vertex.point, bt_complex_point(result, last)) <
            COINCIDENT * resampler->domain->resolution) {
        bt_complex_vertex(result, last)->mask |= vertex.mask;
        return true;
    }
    bt_complex_add_vertex(result, vertex.point, vertex.mask);
    if (last >= first)
        g_array_append_vals(result->cells, &(BtSimplex){2, {last, last + 1}, BT_LEVEL}, 1);
    return true;
}

/* Each stretch between interior surfaces is divided evenly. */
static bool divide(Resampler *resampler, const GArray *marks, bool is_closed) {
    const Mark *from = &g_array_index(marks, Mark, 0), *last = from + marks->len - 1;
    int first = bt_complex_n_vertices(resampler->result);
    bool is_placed = append(resampler, first, from->vertex);
    guint at = 0;
    for (const Mark *to = from + 1; is_placed && to <= last; to++) {
        if (to < last && to->vertex.mask == BT_LEVEL)
            continue;
        double wanted = to->count - from->count;
        int count = (int)ceil(fmax(wanted, LEAST_SEGMENTS * wanted / last->count) - SEGMENT_SLACK);
        for (int i = 1; is_placed && i < count; i++)
            is_placed =
                append(resampler, first, vertex_at(marks, from->count + wanted * i / count, &at));
        if (to < last || !is_closed)
            is_placed = is_placed && append(resampler, first, to->vertex);
        from = to;
    }
    BtSimplex closing = {2, {bt_complex_n_vertices(resampler->result) - 1, first}, BT_LEVEL};
    if (is_closed)
        g_array_append_val(resampler->result->cells, closing);
    return is_placed;
}

static bool is_on_wall(const Resampler *resampler, int v) {
    return bt_complex_vertex(resampler->trace, v)->mask & ~BT_LEVEL & ~resampler->domain->interior;
}

/* Uses up the links of the curve. `next` is 1 more than the following vertex, or 0. */
static bool resample(Resampler *resampler, int *next, int start) {
    g_autoptr(GArray) marks = g_array_new(FALSE, FALSE, sizeof(Mark));
    g_array_append_val(marks, (Mark){.vertex = *bt_complex_vertex(resampler->trace, start)});
    int v = start;
    while (next[v]) {
        int following = next[v] - 1;
        next[v] = 0;
        v = following;
        extend(resampler, marks, *bt_complex_vertex(resampler->trace, v));
    }
    return (v == start || is_on_wall(resampler, v)) && divide(resampler, marks, v == start);
}

/* Open curves start on a wall, and closed ones on an interior surface if they cross one. */
static int rank_as_start(const Resampler *resampler, int v) {
    return is_on_wall(resampler, v)
               ? 0
               : 1 + (bt_complex_vertex(resampler->trace, v)->mask == BT_LEVEL);
}

BtComplex *bt_remesh_curves(const BtComplex *trace, const BtDomain *domain,
                            const BtSizing *sizing) {
    g_autoptr(BtComplex) result = bt_complex_new();
    Resampler resampler = {trace, domain, sizing, result};
    g_autofree int *next = g_new0(int, trace->vertices->len);
    for (int c = 0; c < bt_complex_n_cells(trace); c++)
        next[bt_complex_cell(trace, c)->v[0]] = bt_complex_cell(trace, c)->v[1] + 1;
    for (int rank = 0; rank < 3; rank++)
        for (int v = 0; v < bt_complex_n_vertices(trace); v++)
            if (next[v] && rank_as_start(&resampler, v) == rank && !resample(&resampler, next, v))
                return NULL;
    return g_steal_pointer(&result);
}
