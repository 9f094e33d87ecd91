/* Loads whose size depends on the shape, such as ponding water, an elastic bed or snow. If any
 * expression of [load] does, they are all taken here. */
#include "core/problem/sample.h"
#include "core/structure/adders.h"
#include "core/structure/loads/switches.h"

/* A usual sag, over the size of the body. */
#define TRIAL_SAG 0.05

typedef struct {
    const BtProblem *problem;
    const BtRegion *region;
    bool force_follows;
} ShapeLoads;

static const double *normal_at(const ShapeLoads *loads, int point) {
    return loads->region->frames[point].axes[loads->region->tangent_dimension];
}

static BtLoadSample load_if_displaced(const ShapeLoads *loads, int point,
                                      const double displacement[3]) {
    BtLoadState state;
    bt_copy(displacement, state.displacement);
    bt_copy(normal_at(loads, point), state.normal);
    return bt_sample_load(loads->problem, loads->region->points[point], &state);
}

static BtLoadSample load_at(const BtTermState *term, int point) {
    return load_if_displaced(term->data, point, term->now->values[point]);
}

/* A force that needs only the normal is a dead load. */
static bool is_force_dead(const BtProblem *problem) {
    for (int i = 0; i < 3; i++)
        if (bt_expr_uses_state(problem->load.force[i]) & BT_USES_DISPLACEMENT)
            return false;
    return true;
}

static void add_flux(const BtTermState *term, int point, double factor, BtFlux *flux) {
    BtLoadSample load = load_at(term, point);
    BtKinematics kinematics = bt_term_kinematics(term, point);
    BtVector area;
    bt_kinematics_area(&kinematics, term->region->tangent_dimension, area);
    bt_add_scaled(flux->source, -factor * load.pressure, area);
    if (((const ShapeLoads *)term->data)->force_follows)
        bt_add_scaled(flux->source, -factor, load.force);
}

/* Whether moving with the load raises it, as water that ponds, and unlike an elastic bed. */
static bool feeds_on_motion(const BtLoadSample *load, const double area[3]) {
    double trace = bt_dot(area, load->pressure_slope);
    for (int i = 0; i < 3; i++)
        trace += load->force_slopes[i][i];
    return trace > 0;
}

static void add_tangent(const BtTermState *term, int point, const BtParts *parts,
                        BtTangent *tangents) {
    int tangent_dimension = term->region->tangent_dimension;
    BtLoadSample load = load_at(term, point);
    BtKinematics kinematics = bt_term_kinematics(term, point);
    BtVector area;
    bt_kinematics_area(&kinematics, tangent_dimension, area);
    bt_kinematics_add_area_change(&kinematics, tangent_dimension, -parts->geometric * load.pressure,
                                  tangents->by[BT_VALUE]);
    double share = parts->geometric * (feeds_on_motion(&load, area) ? parts->load_growth : 1);
    for (int i = 0; i < 3; i++) {
        bt_add_scaled(tangents->by[BT_VALUE][BT_VALUE][i], -share, load.force_slopes[i]);
        bt_add_scaled(tangents->by[BT_VALUE][BT_VALUE][i], -share * area[i], load.pressure_slope);
    }
}

static void add_switched(const BtTermState *term, BtNodal *forces) {
    const ShapeLoads *loads = term->data;
    if (bt_load_has_switches(loads->problem))
        bt_load_add_switched(loads->problem, loads->region, term->nodal->at, loads->force_follows,
                             true, forces->at);
}

static const BtTermKind kind = {.reads_values = true,
                                .is_load = true,
                                .flux = add_flux,
                                .tangent = add_tangent,
                                .add_forces = add_switched};

static void dead_flux(const void *data, int point, BtFlux *flux) {
    bt_copy(load_if_displaced(data, point, (BtVector){0}).force, flux->source);
}

static double normal_load(const ShapeLoads *loads, int point, double sag) {
    BtVector displacement = {0};
    bt_add_scaled(displacement, sag, normal_at(loads, point));
    BtLoadSample load = load_if_displaced(loads, point, displacement);
    return load.pressure + bt_dot(load.force, normal_at(loads, point));
}

/* By secants to either side, since water may begin to gather only at some depth. */
static double growth_at(const ShapeLoads *loads, int point, double sag) {
    double at_rest = normal_load(loads, point, 0);
    double rise =
        fmax(normal_load(loads, point, sag) - at_rest, at_rest - normal_load(loads, point, -sag));
    return rise > 0 && isfinite(rise) ? rise / sag : 0;
}

static bool add_scales(const ShapeLoads *loads, BtScales *scales, GError **error) {
    const BtRegion *region = loads->region;
    bool may_grow = bt_problem_load_uses(loads->problem) & BT_USES_DISPLACEMENT;
    for (int q = 0; q < region->n_points; q++) {
        BtLoadSample load = load_if_displaced(loads, q, (BtVector){0});
        if (!isfinite(bt_norm(load.force) + load.pressure))
            return bt_fail(error, BT_ERROR_INPUT,
                           "The load is not finite at %s, before anything has moved.",
                           bt_show_point(region->points[q], region->mesh->dimension).text);
        double weight = region->frames[q].weight;
        scales->force +=
            weight * (fabs(load.pressure) + loads->force_follows * bt_norm(load.force));
        scales->load_growth +=
            may_grow ? weight * growth_at(loads, q, TRIAL_SAG * scales->length) : 0;
    }
    return true;
}

bool bt_add_shape_loads(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    if (!bt_problem_load_uses(problem))
        return true;
    ShapeLoads loads = {problem, system->level_sets, !is_force_dead(problem)};
    system->traits.has_switches = bt_load_has_switches(problem);
    if (!loads.force_follows)
        bt_region_integrate(loads.region, 1, dead_flux, &loads, system->dead_load);
    if (!loads.force_follows && system->traits.has_switches)
        bt_load_add_switched(problem, loads.region, NULL, true, false, system->dead_load->at);
    if (loads.force_follows || bt_problem_has_pressure(problem))
        bt_system_add_term(system, &kind, loads.region, g_memdup2(&loads, sizeof loads));
    return add_scales(&loads, &system->scales, error);
}
