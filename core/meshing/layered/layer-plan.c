#include "core/meshing/layered/layer-plan.h"

#include "core/geometry/cuts.h"
#include "core/geometry/survey/validity.h"

/* Relative to all parts: an event this near to an end is at the end, but for rounding. */
#define AT_END 1e-9

/* Fibres come first, so another stop gives way to one. */
static void add_stop(BtSpacingPlan *plan, double level, double slack) {
    guint at = 0;
    while (at < plan->stops->len && g_array_index(plan->stops, double, at) < level - slack)
        at++;
    bool is_taken = at < plan->stops->len && g_array_index(plan->stops, double, at) < level + slack;
    if (!is_taken && level > plan->reach.min + slack && level < plan->reach.max - slack)
        g_array_insert_val(plan->stops, at, level);
}

static void stop_at_fibres(BtSpacingPlan *plan, const BtGeometry *geometry) {
    BtInterval interval = geometry->members;
    int n_gaps = bt_geometry_n_borders(geometry) - 1;
    for (int i = 0; i <= n_gaps; i++) {
        double level = interval.min + (interval.max - interval.min) * i / n_gaps;
        if (level > plan->reach.min + AT_END * plan->span &&
            level < plan->reach.max - AT_END * plan->span)
            g_array_append_val(plan->stops, level);
    }
}

static void stop_around_peaks(BtSpacingPlan *plan, const BtGeometry *geometry, double slack) {
    const GArray *peaks = geometry->features->peaks;
    for (guint p = 0; p < peaks->len; p++) {
        double level;
        double step =
            bt_peak_level_step(geometry->domain, &g_array_index(peaks, BtPeak, p), &level);
        add_stop(plan, level, fmax(slack, step / 2));
        for (int sizes = 1; sizes < BT_PEAK_REACH; sizes *= 2) {
            add_stop(plan, level - sizes * step, fmax(slack, step / 2));
            add_stop(plan, level + sizes * step, fmax(slack, step / 2));
        }
    }
}

/* The sweep must not pass an event that was merged with an end. */
static void limit_reach(BtSpacingPlan *plan, const GArray *cuts, double slack) {
    BtInterval part = plan->part;
    slack = fmin(slack, (part.max - part.min) / 3);
    for (guint c = 0; c < cuts->len && plan->may_close; c++) {
        const BtEvent *event = &g_array_index(cuts, BtEvent, c);
        double above = event->value - part.min, below = part.max - event->value;
        if (event->surfaces && above > AT_END * plan->span && above <= slack)
            plan->reach.min = fmax(plan->reach.min, event->value);
        if (event->surfaces && below > AT_END * plan->span && below <= slack)
            plan->reach.max = fmin(plan->reach.max, event->value);
    }
}

static bool fail_at(const BtEvent *obstacle, int dimension, GError **error) {
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "No layered mesh fits this domain: its level sets change their make-up at "
                   "phi = %s, at %s.",
                   bt_show_number(obstacle->value).text,
                   bt_show_point(obstacle->place, dimension).text);
}

bool bt_layer_plan_init(BtSpacingPlan *plan, const BtMeshRequest *request, GError **error) {
    const BtGeometry *geometry = request->geometry;
    BtInterval part = request->part;
    double slack = bt_interval_slack(geometry->interval);
    g_autoptr(GArray) cuts = bt_cuts_list(geometry, request->followed);
    g_autoptr(GArray) stops = g_array_new(FALSE, FALSE, sizeof(double));
    *plan = (BtSpacingPlan){
        part,
        part,
        geometry->interval.max - geometry->interval.min,
        .stops = stops,
        .between_events = bt_problem_has_bulk(geometry->problem) ? 0 : request->between_events,
        .is_discrete = geometry->problem->levelset.discrete > 0,
        .may_close = !bt_problem_has_bulk(geometry->problem)};
    limit_reach(plan, cuts, slack);
    stop_at_fibres(plan, geometry);
    for (guint c = 0; c < cuts->len; c++) {
        const BtEvent *event = &g_array_index(cuts, BtEvent, c);
        if (event->is_level)
            add_stop(plan, event->value, slack);
        else if (event->value > part.min + slack && event->value < part.max - slack)
            return fail_at(event, geometry->problem->dimension, error);
    }
    stop_around_peaks(plan, geometry, slack);
    plan->stops = g_steal_pointer(&stops);
    return true;
}
