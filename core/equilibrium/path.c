#include "core/equilibrium/path.h"

#include "core/equilibrium/targets.h"
#include "core/structure/weak-form.h"

#define MOST_STEPS 300

/* Steps are cut down to this share of the way so far, or from rest to its square of the goal. */
#define SHORTEST_STEP 1e-3

/* One step may add this much elastic strain, times one plus that which there is. Rubber has its
 * limit points further apart. */
#define MOST_STRAIN 0.3

/* A limit load is located to this share of itself. */
#define LIMIT_TOLERANCE 1e-7

/* On a path, a stress counts as at least this share of the greatest so far. */
#define PASSING_STRESS 0.3

/* Shares of the target: where its path begins, and its longest step. */
#define FIRST_REACH 0.04
#define LONGEST_REACH 0.1

typedef struct {
    double lengths[BT_MAX_STATIONS]; /* along the tangent, for each load factor */
    bool is_arc;                     /* else the load is fixed: */
    double load_factor;
} Stride;

typedef enum { STEP_GOOD, STEP_DOUBTFUL, STEP_BUCKLED, STEP_FAILED } StepVerdict;

static BtOwnLoad *load_of(const BtNewton *newton) {
    return &newton->step->body->unknowns->load;
}

static void clear_point(BtPathPoint *point) {
    g_clear_pointer(&point->tangent, g_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtPathPoint, clear_point)

static double elastic_strain(const BtBody *body) {
    const BtScales *scales = &body->system->scales;
    const BtTraits *traits = &body->system->traits;
    return traits->can_snap && !traits->is_film
               ? sqrt(2 * fabs(bt_weak_form_energy(body)) /
                      (scales->stiffness + scales->solid_stiffness))
               : 0;
}

static void forget(BtPath *path, BtBody *body) {
    clear_point(&path->here);
    path->here = (BtPathPoint){.strain = elastic_strain(body)};
    path->progress = path->greatest_load = path->greatest_rate = 0;
    path->buckling_load = NAN;
    path->is_unstable = false;
}

static void rest(BtPath *path, BtBody *body) {
    bt_body_move_to(body, NULL);
    body->unknowns->is_wrinkled = false;
    for (int k = 0; k < BT_MAX_STATIONS; k++) {
        body->unknowns->load.load_factors[k] = 0;
        body->unknowns->load.limits[k] = NAN;
    }
    forget(path, body);
}

bool bt_path_init(BtPath *path, BtBody *body, GError **error) {
    *path = (BtPath){.has_targets = body->system->plan.problem->target_displacement != NULL};
    for (int k = 0; k < BT_MAX_STATIONS; k++)
        body->unknowns->load.limits[k] = NAN;
    forget(path, body);
    return !path->has_targets || bt_targets_find(body, path->targets, error);
}

void bt_path_clear(BtPath *path) {
    clear_point(&path->here);
}

/* Its stress is predicted too, by the last linearisation. */
static void predict(const BtPath *path, BtNewton *newton, const Stride *stride) {
    BtBody *body = newton->step->body;
    BtOwnLoad *load = load_of(newton);
    for (int k = 0; k < load->stations.count; k++)
        load->load_factors[k] =
            stride->is_arc ? load->load_factors[k] + stride->lengths[k] * path->here.rates[k]
                           : stride->load_factor;
    if (!path->here.tangent || stride->lengths[0] == 0)
        return;
    BtNodal *step = newton->step->change;
    bt_nodal_set(step, 1, path->here.tangent);
    for (int n = 0; n < step->count; n++)
        bt_scale(step->at[n],
                 bt_own_load_interpolate(load, stride->lengths,
                                         body->system->plan.mesh->phi[n % step->layout.n_nodes]));
    body->unknowns->regime.has_cones = false;
    bt_body_take_step(body, step, 1 / fmax(bt_body_preview(body, step).approach, 1));
}

static bool correct(const BtPath *path, BtNewton *newton, const BtNodal *direction,
                    bool is_at_rest) {
    const BtBody *body = newton->step->body;
    const BtTraits *traits = &body->system->traits;
    double load = path->has_targets ? path->greatest_load : 0;
    for (int k = 0; k < load_of(newton)->stations.count; k++)
        load = fmax(load, fmax(fabs(load_of(newton)->load_factors[k]), load_of(newton)->limits[k]));
    BtLoadControl control = direction ? bt_load_control_make(body, direction) : (BtLoadControl){0};
    newton->control = direction ? &control : NULL;
    newton->tension = bt_system_tension(body->system, load);
    const BtScales *scales = &body->system->scales;
    newton->control_scale = direction && !traits->is_film
                                ? pow(PASSING_STRESS * newton->tension * scales->measure, 2) /
                                      (scales->stiffness + scales->solid_stiffness)
                                : 0;
    newton->seeks_stable =
        traits->is_stiff && !traits->has_fibres && !direction && isnan(path->buckling_load);
    bool is_found = bt_equilibrate(newton, is_at_rest);
    newton->control = NULL;
    return is_found;
}

/* The interior-point method and form finding end with factors of their own, which are fresh. */
static bool find_tangent(BtNewton *newton, const BtNodal *direction, BtPathPoint *point) {
    const BtBody *body = newton->step->body;
    bool is_plain = !body->unknowns->regime.has_cones && !body->system->traits.is_film;
    point->tangent = bt_nodal_new(body->system->layout);
    if ((!is_plain || newton->moved == 0 || bt_newton_refresh(newton)) &&
        bt_load_control_tangent(newton->step, direction, point->tangent, point->rates) &&
        bt_nodal_longest(point->tangent) > 0)
        return true;
    clear_point(point);
    return false;
}

static double norm_of(const BtNodal *nodal) {
    return sqrt(bt_nodal_dot(nodal, nodal));
}

static void normalize(BtPathPoint *point) {
    double norm = point->tangent ? norm_of(point->tangent) : 1;
    for (int k = 0; k < BT_MAX_STATIONS; k++)
        point->rates[k] /= norm;
    if (point->tangent)
        bt_nodal_set(point->tangent, 1 / norm, point->tangent);
}

/* Over a limit point and the valley behind it, the load rises by much less than the slopes at both
 * ends would make it. Through a pole, it ends far from what was predicted. */
static bool may_have_snapped(const BtPath *path, const BtNewton *newton, const BtUnknowns *start,
                             const Stride *stride, const BtPathPoint *end) {
    const BtUnknowns *now = newton->step->body->unknowns;
    if (end->strain - path->here.strain > MOST_STRAIN * (1 + path->here.strain))
        return true;
    bool starts_stiff = !start && newton->step->body->system->traits.is_stiff && !now->is_wrinkled;
    if (!end->tangent || (!path->here.tangent && !starts_stiff))
        return false;
    g_autofree BtNodal *move = bt_nodal_copy(now->nodal);
    if (start)
        bt_nodal_add(move, -1, start->nodal);
    for (int k = 0; k < now->load.stations.count; k++) {
        double load = now->load.load_factors[k],
               rise = load - (start ? start->load.load_factors[k] : 0);
        double length = stride->is_arc ? stride->lengths[k] : norm_of(move);
        double slope = fmin(start ? path->here.rates[k] : rise / newton->first_step, end->rates[k]);
        double predicted = length * path->here.rates[k];
        if (stride->is_arc && fabs(rise - predicted) > 2 * fabs(predicted) + path->greatest_load)
            return true;
        if (length > 0 && (stride->is_arc || rise > 0) &&
            rise < (slope - fabs(slope) / 2) * length - SHORTEST_STEP * fabs(load))
            return true;
    }
    return false;
}

/* Where a bar passes through no stress, a branch of crumpled states crosses its path. */
static bool has_crumpled(const BtPath *path, const BtNewton *newton, const BtPathPoint *end) {
    double length = norm_of(newton->step->body->unknowns->nodal);
    return fabs(load_of(newton)->load_factors[0]) + fabs(end->rates[0]) * length <
           LIMIT_TOLERANCE * path->greatest_load;
}

/* From the path's point, where the body is. `start` are its unknowns, or NULL at rest. */
static StepVerdict take_step(const BtPath *path, BtNewton *newton, const BtUnknowns *start,
                             const Stride *stride, BtPathPoint *end) {
    BtBody *body = newton->step->body;
    const BtTraits *traits = &body->system->traits;
    const BtNodal *direction = stride->is_arc ? path->here.tangent : NULL;
    predict(path, newton, stride);
    if (!correct(path, newton, direction, !start))
        return newton->seeks_stable && newton->step->status == BT_LINEAR_FAILED ? STEP_BUCKLED
                                                                                : STEP_FAILED;
    if ((path->has_targets || (traits->can_snap && !newton->hides_stability)) &&
        !find_tangent(newton, direction, end) && direction)
        return STEP_FAILED;
    if (direction && has_crumpled(path, newton, end))
        return STEP_FAILED;
    if (!direction)
        normalize(end);
    end->strain = elastic_strain(body);
    if (path->has_targets)
        bt_targets_reach(body, body->unknowns->nodal, path->targets, end->reach);
    BtStability stability =
        direction && end->rates[0] < 0 ? BT_STABLE : bt_equilibrium_stability(newton);
    if (stability == BT_PAST_LIMIT && !direction)
        return STEP_FAILED;
    if (may_have_snapped(path, newton, start, stride, end))
        return STEP_DOUBTFUL;
    return stability == BT_BUCKLED ? STEP_BUCKLED : STEP_GOOD;
}

static void go_back(BtPath *path, BtBody *body, const BtUnknowns *start) {
    double buckling_load = path->buckling_load;
    if (start)
        bt_body_restore(body, start);
    else
        rest(path, body);
    path->buckling_load = buckling_load;
}

/* A share of a step, with the load factor there and its rate. */
typedef struct {
    double share, load, rate;
} Bearing;

/* The top of the cubic between a bearing that rises and one that falls. */
static Bearing find_top(Bearing low, Bearing high) {
    double width = high.share - low.share, a = low.rate * width, b = high.rate * width,
           rise = high.load - low.load;
    double square = 3 * rise - 2 * a - b, cube = a + b - 2 * rise;
    double t = a / (sqrt(square * square - 3 * cube * a) - square);
    return (Bearing){low.share + t * width, low.load + t * (a + t * (square + t * cube)), 0};
}

/* The step from `start` to the body has passed a maximum of load factor k. Takes shares of it
 * again, closing in on that. */
static double locate_limit(const BtPath *path, BtNewton *newton, const BtUnknowns *start,
                           const Stride *stride, int k, double end_rate) {
    BtBody *body = newton->step->body;
    double length = stride->lengths[k];
    Bearing low = {0, start->load.load_factors[k], length * path->here.rates[k]};
    Bearing high = {1, load_of(newton)->load_factors[k], length * end_rate},
            top = find_top(low, high);
    for (int round = 0;
         round < 6 && top.load - fmax(low.load, high.load) > LIMIT_TOLERANCE * top.load; round++) {
        Stride part = *stride;
        for (int l = 0; l < BT_MAX_STATIONS; l++)
            part.lengths[l] *= top.share;
        g_auto(BtPathPoint) point = {0};
        bt_body_restore(body, start);
        if (take_step(path, newton, start, &part, &point) == STEP_FAILED)
            break;
        *(point.rates[k] > 0 ? &low : &high) =
            (Bearing){top.share, load_of(newton)->load_factors[k], length * point.rates[k]};
        top = find_top(low, high);
    }
    return top.load;
}

/* Notes the first limit of each load factor that has turned in this step. Returns whether any has.
 */
static bool pass_limits(const BtPath *path, BtNewton *newton, BtUnknowns *start,
                        const Stride *stride, const BtPathPoint *end) {
    BtBody *body = newton->step->body;
    bool has_turned = false;
    for (int k = 0; stride->is_arc && k < start->load.stations.count; k++) {
        if (!(path->here.rates[k] > 0 && end->rates[k] <= 0 && stride->lengths[k] > 0))
            continue;
        has_turned = true;
        if (!isnan(start->load.limits[k]))
            continue;
        g_autoptr(BtUnknowns) past = bt_unknowns_copy(body->unknowns);
        start->load.limits[k] = past->load.limits[k] =
            locate_limit(path, newton, start, stride, k, end->rates[k]);
        bt_body_restore(body, past);
    }
    return has_turned;
}

static void arrive(BtPath *path, const BtNewton *newton, BtPathPoint *point) {
    const BtOwnLoad *load = load_of(newton);
    clear_point(&path->here);
    path->here = *point;
    point->tangent = NULL;
    normalize(&path->here);
    path->progress = path->has_targets ? INFINITY : load->load_factors[0];
    for (int k = 0; k < load->stations.count; k++) {
        path->progress = path->has_targets ? fmin(path->progress, point->reach[k]) : path->progress;
        path->greatest_load = fmax(path->greatest_load, fabs(load->load_factors[k]));
    }
    path->greatest_rate = fmax(path->greatest_rate, path->here.tangent ? path->here.rates[0] : 0);
}

/* Once the stiffness along the path has halved, as by Bergan's parameter, a limit point may be
 * near. Returns the size of the step beside the way so far. */
static double plan_for_load(const BtPath *path, const BtBody *body, double goal, double share,
                            Stride *stride) {
    double rise = share * (goal - path->progress);
    *stride = (Stride){.load_factor = share == 1 ? goal : path->progress + rise};
    if (!path->here.tangent)
        return fabs(rise) / (path->progress > 0 ? path->progress : SHORTEST_STEP * goal);
    double way = norm_of(body->unknowns->nodal),
           whole = (goal - path->progress) / path->here.rates[0];
    stride->is_arc = path->here.rates[0] < path->greatest_rate / 2 && whole > 0 &&
                     (share < 1 || whole > way) && isnan(path->buckling_load);
    stride->lengths[0] = share * (stride->is_arc ? fmin(whole, way) : whole);
    return fmax(fabs(rise) / path->progress * !stride->is_arc,
                fabs(stride->lengths[0]) / way * stride->is_arc);
}

/* All members aim at the same share of their targets. Where the greatest displacement of one hardly
 * grows, it goes on by arc length alone. */
static double plan_for_targets(const BtPath *path, const BtBody *body, double goal, double share,
                               Stride *stride) {
    const BtPathPoint *here = &path->here;
    double step = fmin(LONGEST_REACH, 2 * path->progress), next = fmin(goal, path->progress + step);
    double rates[BT_MAX_STATIONS], longest = bt_nodal_longest(here->tangent);
    bt_targets_rates(body, here->tangent, path->targets, here->reach, rates);
    *stride = (Stride){.is_arc = true};
    for (int k = 0; k < body->unknowns->load.stations.count; k++) {
        double by_arc = step * path->targets[k] / longest;
        bool grows = rates[k] * by_arc > 0.05 * step;
        stride->lengths[k] = share * (grows ? (next - here->reach[k]) / rates[k] : by_arc);
    }
    return share * step / LONGEST_REACH * 10;
}

static bool has_arrived(const BtPath *path, const BtNewton *newton, double goal) {
    return path->has_targets ? bt_targets_are_met(newton->step->body, path->here.reach, goal,
                                                  newton->error.displacement)
                             : path->progress == goal;
}

/* A step that stays doubtful at its shortest is no jump. One that stays unstable has located a
 * bifurcation, past which there is an equilibrium still: long steps find it. */
static BtPathEnding follow(BtPath *path, BtNewton *newton, double goal) {
    BtBody *body = newton->step->body;
    const BtTraits *traits = &body->system->traits;
    double share = 1;
    for (int n_steps = 0, n_cuts = 0; n_steps < MOST_STEPS && !bt_newton_must_stop(newton);
         n_steps++) {
        if (has_arrived(path, newton, goal))
            return BT_PATH_REACHED;
        Stride stride;
        bool is_shortest = (path->has_targets ? plan_for_targets : plan_for_load)(
                               path, body, goal, share, &stride) < SHORTEST_STEP;
        g_autoptr(BtUnknowns) start = path->progress > 0 ? bt_unknowns_copy(body->unknowns) : NULL;
        g_auto(BtPathPoint) end = {0};
        StepVerdict verdict = take_step(path, newton, start, &stride, &end);
        bool is_near = !start || fabs(load_of(newton)->load_factors[0] -
                                      start->load.load_factors[0]) < path->greatest_load / 10;
        bool may_buckle = traits->has_fibres || path->has_targets || !isnan(path->buckling_load);
        bool is_good = verdict == STEP_GOOD ||
                       (verdict == STEP_DOUBTFUL && is_shortest && is_near) ||
                       (verdict == STEP_BUCKLED && may_buckle);
        if (is_good &&
            !(start && pass_limits(path, newton, start, &stride, &end) && !path->has_targets)) {
            path->is_unstable = verdict == STEP_BUCKLED;
            arrive(path, newton, &end);
            share = fmin(1, n_cuts > 0 ? share : 2 * share);
            n_cuts = 0;
            continue;
        }
        go_back(path, body, start);
        if (!path->has_targets && load_of(newton)->limits[0] < goal)
            return BT_PATH_LIMIT;
        share /= start ? 2 : 4;
        if (is_shortest && verdict == STEP_BUCKLED && !may_buckle) {
            path->buckling_load = path->progress;
            clear_point(&path->here);
            share = 1;
        } else if (is_shortest || (++n_cuts > 1 && traits->is_convex && !path->has_targets)) {
            break;
        }
    }
    return BT_PATH_LOST;
}

/* Finds an equilibrium that is early on the way to the targets. What falls through or has spare
 * length moves far under any load, and then the least load that was tried will do. */
static bool find_start(BtPath *path, BtNewton *newton) {
    Stride stride = {.load_factor = 1};
    double last = INFINITY;
    for (int attempt = 0; attempt < 16 && !bt_newton_must_stop(newton); attempt++) {
        g_auto(BtPathPoint) end = {0};
        bool is_good = take_step(path, newton, NULL, &stride, &end) == STEP_GOOD && end.tangent;
        double reach = is_good ? 0 : 8 * FIRST_REACH;
        for (int k = 0; is_good && k < load_of(newton)->stations.count; k++)
            reach = fmax(reach, end.reach[k]);
        if (is_good && (reach <= FIRST_REACH || reach > 0.9 * last)) {
            arrive(path, newton, &end);
            return path->progress > 0;
        }
        last = is_good ? reach : last;
        stride.load_factor *= fmin(FIRST_REACH / reach, 0.25);
        rest(path, newton->step->body);
    }
    return false;
}

/* A strut that may carry compression starts as it is drawn, if hanging takes it far at once. */
static bool begin(BtPath *path, BtNewton *newton) {
    BtBody *body = newton->step->body;
    bool is_found = find_start(path, newton);
    if (body->system->traits.has_cones || (is_found && path->progress <= FIRST_REACH))
        return is_found;
    rest(path, body);
    newton->stays_drawn = true;
    is_found = find_start(path, newton) && path->progress <= FIRST_REACH;
    newton->stays_drawn = false;
    if (!is_found)
        rest(path, body);
    return is_found || find_start(path, newton);
}

/* With no history, the displacement itself is the direction. */
static bool correct_guess(BtPath *path, BtNewton *newton, double goal) {
    BtBody *body = newton->step->body;
    forget(path, body);
    g_autofree BtNodal *direction = path->has_targets ? bt_nodal_copy(body->unknowns->nodal) : NULL;
    if (!direction)
        load_of(newton)->load_factors[0] = goal;
    g_auto(BtPathPoint) end = {0};
    if (!correct(path, newton, direction, false) ||
        (direction && !find_tangent(newton, direction, &end)))
        return false;
    BtStability stability = direction ? BT_STABLE : bt_equilibrium_stability(newton);
    end.strain = elastic_strain(body);
    if ((stability != BT_STABLE && !body->system->traits.has_fibres) ||
        end.strain - path->here.strain > MOST_STRAIN * (1 + path->here.strain))
        return false;
    if (direction)
        bt_targets_reach(body, body->unknowns->nodal, path->targets, end.reach);
    path->is_unstable = stability == BT_BUCKLED;
    arrive(path, newton, &end);
    return path->progress > 0 && follow(path, newton, goal) == BT_PATH_REACHED;
}

BtPathEnding bt_path_advance(BtPath *path, BtNewton *newton, BtAdvance advance) {
    BtBody *body = newton->step->body;
    BtPathEnding ending = BT_PATH_REACHED;
    if (!advance.is_guess || advance.goal == 0 || !correct_guess(path, newton, advance.goal)) {
        if (advance.is_guess || advance.goal < path->progress) /* unloading would overshoot */
            rest(path, body);
        if (advance.goal == 0 || (advance.is_guess && !advance.persists))
            return advance.goal == 0 ? BT_PATH_REACHED : BT_PATH_LOST;
        if (path->has_targets && path->progress == 0 && !begin(path, newton))
            return BT_PATH_LOST;
        ending =
            path->progress > advance.goal ? BT_PATH_BEYOND : follow(path, newton, advance.goal);
    }
    if (ending == BT_PATH_REACHED || ending == BT_PATH_BEYOND)
        path->progress = advance.goal;
    return ending;
}
