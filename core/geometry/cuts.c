#include "core/geometry/cuts.h"

#include "core/geometry/survey/validity.h"

/* The corners of a small patch lie close together, and layers of ropes fit between them down to
 * this share of the usual slack. */
#define PATCH_SLACK_SHARE 0.01

/* Of the height of a patch. It is a tenth of the error at which a result warns by default. */
#define NOTABLE_SHARE 1e-3

GArray *bt_cuts_list(const BtGeometry *geometry, BtMask followed) {
    GArray *cuts = g_array_new(FALSE, FALSE, sizeof(BtEvent));
    const GArray *candidates = geometry->survey->candidates, *events = geometry->interior->events;
    for (guint c = 0; c < candidates->len; c++) {
        const BtCriticalCandidate *candidate = &g_array_index(candidates, BtCriticalCandidate, c);
        BtEvent cut = {.value = candidate->point.value};
        bt_copy(candidate->point.place, cut.place);
        if (candidate->walls || candidate->is_topological)
            g_array_append_val(cuts, cut);
    }
    for (guint e = 0; e < events->len; e++)
        if (!(g_array_index(events, BtEvent, e).surfaces & ~followed))
            g_array_append_val(cuts, g_array_index(events, BtEvent, e));
    g_array_sort(cuts, bt_event_compare);
    return cuts;
}

/* A discrete fibre that close takes the cut, so that it lies on the border of a layer. */
static double snap_to_fibre(const BtGeometry *geometry, double value) {
    int count = bt_geometry_n_borders(geometry);
    if (count == 0)
        return value;
    BtInterval interval = geometry->members;
    double spacing = (interval.max - interval.min) / (count - 1);
    double fibre =
        interval.min + spacing * fmin(fmax(round((value - interval.min) / spacing), 0), count - 1);
    return fabs(fibre - value) < bt_interval_slack(geometry->interval) ? fibre : value;
}

/* Two cuts that are closer become one. */
static double least_gap(const BtGeometry *geometry, const BtEvent *a, const BtEvent *b) {
    bool is_of_patch = geometry->problem->dimension == 2 && a->surfaces && b->surfaces;
    return (is_of_patch ? PATCH_SLACK_SHARE : 1) * bt_interval_slack(geometry->interval);
}

GArray *bt_cuts_apply(const BtGeometry *geometry, const GArray *cuts, BtInterval whole) {
    GArray *parts = g_array_new(FALSE, FALSE, sizeof(BtInterval));
    const BtEvent end = {0}, *last = &end;
    for (guint c = 0; c < cuts->len; c++) {
        const BtEvent *cut = &g_array_index(cuts, BtEvent, c);
        double value = snap_to_fibre(geometry, cut->value);
        if (value > whole.min + least_gap(geometry, last, cut) &&
            value < whole.max - least_gap(geometry, cut, &end)) {
            g_array_append_vals(parts, &(BtInterval){whole.min, value}, 1);
            whole.min = value;
            last = cut;
        }
    }
    return g_array_append_val(parts, whole);
}

GArray *bt_cuts_merged(const BtGeometry *geometry) {
    GArray *slivers = g_array_new(FALSE, FALSE, sizeof(BtInterval));
    const BtInterior *interior = geometry->interior;
    if (!interior || !geometry->survey || interior->events->len == 0)
        return slivers;
    g_autoptr(GArray) cuts = bt_cuts_list(geometry, interior->surfaces & ~interior->guides);
    for (guint c = 1; c < cuts->len; c++) {
        const BtEvent *cut = &g_array_index(cuts, BtEvent, c);
        if (cut->value - cut[-1].value < least_gap(geometry, cut - 1, cut))
            g_array_append_vals(slivers, &(BtInterval){cut[-1].value, cut->value}, 1);
    }
    return slivers;
}

static const BtFeature *break_of(const BtInterior *interior, const BtEvent *event) {
    if (!event->surfaces || event->surfaces & interior->guides)
        return NULL;
    return interior->origins[bt_mask_first(event->surfaces)].feature;
}

/* A small patch shows as a further event close to the sliver. */
const BtFeature *bt_cuts_patch_at(const BtGeometry *geometry, BtInterval sliver, double place[3]) {
    double reach = (sliver.max - sliver.min) / NOTABLE_SHARE;
    const GArray *events = geometry->interior->events;
    for (guint e = 0; e < events->len; e++) {
        const BtEvent *event = &g_array_index(events, BtEvent, e);
        const BtFeature *feature = break_of(geometry->interior, event);
        double distance = fmax(sliver.min - event->value, event->value - sliver.max);
        if (feature && distance > least_gap(geometry, event, event) && distance < reach) {
            bt_copy(event->place, place);
            return feature;
        }
    }
    return NULL;
}
