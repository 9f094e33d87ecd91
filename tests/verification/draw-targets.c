/* Members that follow their paths to a target displacement, in closed form: bars that snap through,
 * ropes that pressure bends into arcs, and rubber balloons. Lengths are in units of `scale`, and c
 * runs from 1 to 1 + HEIGHT. */
#include "tests/verification/draws.h"

#define HEIGHT 0.4
#define N_MEMBERS 6

/* A path's first maximum is bracketed by so many samples up to the target. One that is within
 * CLOSE_CALL of the target may be reported or not. */
#define N_SAMPLES 400
#define CLOSE_CALL 0.02

typedef enum { BARS, ARCS, BALLOONS } Shape;
typedef enum { SVK, HOOKE, NEO_HOOKE, MOONEY_RIVLIN } Law;

/* A bar rises by slope c over a span of 1. An arc has the half span 1 + slope c. */
typedef struct {
    Shape shape;
    Law law;
    double scale, young, load, slope, second; /* the last is c2 / c1 */
    double target, growth;                    /* target (1 + growth (c - 1)) */
} Family;

static Family draw_family(GRand *random, double stiffness) {
    Family family = {0};
    double choice = g_rand_double(random);
    family.shape = choice < 0.6 ? BARS : choice < 0.85 ? ARCS : BALLOONS;
    family.law = family.shape == BALLOONS ? g_rand_int_range(random, NEO_HOOKE, MOONEY_RIVLIN + 1)
                                          : g_rand_int_range(random, SVK, MOONEY_RIVLIN + 1);
    family.scale = pow(10, bt_maybe(random, 0.3, 2));
    family.load = pow(10, bt_uniform(random, -2, 3));
    family.young = stiffness * family.load * family.scale;
    family.slope = bt_uniform(random, 0.03, 0.4);
    family.second = family.law == MOONEY_RIVLIN ? bt_uniform(random, 0.01, 0.3) : 0;
    family.target = family.shape == BARS   ? family.slope * bt_uniform(random, 0.2, 3.5)
                    : family.shape == ARCS ? bt_uniform(random, 0.02, 0.9)
                                           : pow(10, bt_uniform(random, -0.7, 0.7));
    family.growth = bt_maybe(random, 0.5, 1);
    return family;
}

static char *write_family(const Family *family) {
    static const char *const laws[] = {"svk\nyoung = stiff", "hooke\nyoung = stiff",
                                       "neo-hooke\nyoung = stiff",
                                       "mooney-rivlin\nc1 = stiff/6\nc2 = second*stiff/6"};
    static const char *const shapes[] = {
        "phi = y/(scale + slope*x)\n[domain]\nleft = x > 0\nright = x < scale\n[boundary left]\n"
        "clamped = true\n[boundary right]\nux = 0\nty = -q*scale\n",
        "phi = y/scale\n[domain]\nends = abs(x) < scale + slope*y\n[boundary ends]\n"
        "clamped = true\n[load]\npressure = q\n",
        "phi = hypot(x, y, z)/scale\n[load]\npressure = q\n"};
    return g_strdup_printf(
        "[problem]\ndimension = %d\n[parameters]\nscale = %.17g\nq = %.17g\nstiff = %.17g\n"
        "slope = %.17g\nsecond = %.17g\n[material]\nlaw = %s\n%s[levelset]\nmin = 1\nmax = %g\n%s"
        "[solver]\ntarget_displacement = %.17g*scale*(1 + %.17g*(phi - 1))\n",
        family->shape == BALLOONS ? 3 : 2, family->scale, family->load, family->young,
        family->slope, family->second, laws[family->law],
        family->shape == BARS ? "wrinkling = false\n" : "", 1 + HEIGHT, shapes[family->shape],
        family->target, family->growth);
}

static double rope_force(const Family *family, double stretch) {
    if (family->law == SVK || family->law == HOOKE)
        return family->young * (stretch - 1) *
               (family->law == SVK ? stretch * (stretch + 1) / 2 : 1);
    return family->young / 3 * (stretch - pow(stretch, -2)) * (1 + family->second / stretch);
}

/* Returns the load factor at the displacement u. Gives the force in a rope's first end. */
static double load_factor_at(const Family *family, double c, double u, double pull[2]) {
    double rise = family->slope * c, unit = family->load * family->scale;
    if (family->shape == BARS) {
        double length = hypot(1, rise - u);
        pull[0] = rope_force(family, length / hypot(1, rise)) / length;
        pull[1] = pull[0] * (rise - u);
        return -pull[1] / unit;
    }
    if (family->shape == ARCS) {
        double angle = 2 * atan(u / (1 + rise)), force = rope_force(family, angle / sin(angle));
        pull[0] = force * cos(angle);
        pull[1] = force * sin(angle);
        return pull[1] / (1 + rise) / unit;
    }
    double stretch = 1 + u / c;
    return 2 * family->young / (3 * c * unit) * (1 / stretch - pow(stretch, -7)) *
           (1 + family->second * stretch * stretch);
}

/* The displacement at the first maximum of the load before `end`; or INFINITY. */
static double find_limit(const Family *family, double c, double end) {
    double pull[2], step = end / N_SAMPLES;
    int n = 1;
    while (n < N_SAMPLES && load_factor_at(family, c, (n + 1) * step, pull) >
                                load_factor_at(family, c, n * step, pull))
        n++;
    double low = (n - 1) * step, high = (n + 1) * step;
    for (int iteration = 0; iteration < 60; iteration++) {
        double a = (2 * low + high) / 3, b = (low + 2 * high) / 3;
        bool rises = load_factor_at(family, c, b, pull) > load_factor_at(family, c, a, pull);
        *(rises ? &low : &high) = rises ? a : b;
    }
    return n < N_SAMPLES ? low : INFINITY;
}

static void add_member(const Family *family, double c, BtDraw *draw) {
    double target = family->target * (1 + family->growth * (c - 1)), pull[2] = {0};
    double limit = find_limit(family, c, (1 + 2 * CLOSE_CALL) * target), scale = family->scale;
    if (fabs(limit / target - 1) < CLOSE_CALL)
        return;
    BtKnownMember member = {c,
                            .limit = limit < target ? load_factor_at(family, c, limit, pull) : NAN};
    member.n_reactions = family->shape == BALLOONS ? 0 : 2;
    member.load_factor = load_factor_at(family, c, target, pull);
    double reach = scale * (1 + family->slope * c);
    BtKnownReaction ends[][2] = {
        [BARS] = {{"left", true, {0, scale * c}, {-pull[0], -pull[1]}},
                  {"right", true, {scale, scale * c * (1 + family->slope)}, {pull[0]}}},
        [ARCS] = {{"ends", true, {-reach, scale * c}, {-pull[0], -pull[1]}},
                  {"ends", true, {reach, scale * c}, {pull[0], -pull[1]}}}};
    for (int end = 0; end < member.n_reactions; end++)
        member.reactions[end] = ends[family->shape][end];
    g_array_append_val(draw->supported, member);
}

void bt_draw_targets(GRand *random, BtDraw *draw) {
    Family family = draw_family(random, draw->stiffness);
    draw->text = write_family(&family);
    draw->field_uncertainty = 1e-7;
    for (int m = 0; m < N_MEMBERS; m++)
        add_member(&family, 1 + HEIGHT * (1 + bt_member_place(random, m)) / 2, draw);
}
