/* Membranes of revolution under their weight: bowls and domes that wrinkle, or flatter ones with a
 * ring or spot of load, material or shape.
 *
 * In units of its radius, the membrane c is h = c + (1 + taper c) g(r). */
#include "tests/verification/draws.h"
#include "tests/verification/meridian.h"

#define HALF_INTERVAL 0.1
#define N_PANELS 200

/* Steps are doubled until the energy changes by less than ENOUGH. */
#define ENOUGH 1e-6
#define MOST_STEPS 32

/* The first ring. What lies inside is left out. */
#define POLE_RADIUS 1e-7

typedef enum { OF_NOTHING, OF_LOAD, OF_YOUNG, OF_SHAPE } RingTarget;

typedef struct {
    double scale, bend, quartic, taper, load, young, poisson;
    RingTarget target;
    BtPulse pulse;
    double radius, width, height; /* of the feature */
    double c;
} Round;

static void draw_ring(GRand *random, Round *round) {
    round->target = g_rand_boolean(random) ? OF_LOAD : g_rand_boolean(random) ? OF_YOUNG : OF_SHAPE;
    round->pulse = g_rand_int_range(random, 0, BT_PULSE_RAMP);
    round->pulse = round->target == OF_SHAPE ? BT_PULSE_RAMP : round->pulse;
    round->width = round->pulse == BT_PULSE_RAMP ? 1 : pow(10, bt_uniform(random, -3.7, -0.7));
    round->radius = bt_uniform(random, 0.1, 0.95);
    round->height = pow(10, bt_uniform(random, -0.7, 0.7));
    bool dies_away = round->pulse < BT_PULSE_TANH;
    if (dies_away && g_rand_double(random) < 0.3)
        round->radius = 0;
    if (round->target == OF_LOAD && dies_away) /* a spot's stress is not far above the rest */
        round->height /= round->radius > 0 ? 4 * round->width : pow(round->width, 1.5);
    if (round->target == OF_YOUNG)
        round->height -= 1;
    if (round->target == OF_SHAPE)
        round->height = bt_uniform(random, -0.4, 0.4);
}

static Round draw_round(GRand *random, bool has_features, double stiffness) {
    Round round = {0};
    round.scale = pow(10, bt_maybe(random, 0.3, 2));
    round.bend = has_features ? bt_maybe(random, 0.6, 0.2) : bt_uniform(random, 0.2, 1);
    round.bend *= g_rand_double(random) < 0.25 ? -1 : 1;
    round.quartic = has_features ? 0 : round.bend * bt_maybe(random, 0.4, 0.4);
    round.taper = bt_maybe(random, 0.4, 0.5);
    round.load = pow(10, bt_uniform(random, -2, 3));
    round.young = stiffness * round.load * 2 * round.scale;
    round.poisson = bt_uniform(random, 0, 0.45);
    if (has_features)
        draw_ring(random, &round);
    return round;
}

static char *write_round(const Round *round, GRand *random) {
    GString *text = g_string_new(NULL);
    g_string_printf(text,
                    "[problem]\ndimension = 3\n[parameters]\nscale = %.17g\n"
                    "rr = (x^2 + y^2)/scale^2\n",
                    round->scale);
    const char *terms[4] = {"", "", "", ""};
    if (round->target != OF_NOTHING) {
        g_string_append_printf(text, "u = (hypot(x, y)/scale - %.17g)/%.17g\np = %.17g*",
                               round->radius, round->width, round->height);
        bt_pulse_write(round->pulse, "u", random, text);
        terms[round->target] = round->target == OF_SHAPE ? " + p" : "*(1 + p)";
    }
    g_string_append_printf(text,
                           "\ng = %.17g*(rr - 0.5) + %.17g*(rr^2 - 0.5)%s\n[domain]\nrim = rr - 1\n"
                           "[levelset]\nphi = (z/scale - g)/(1 + %.17g*g)\nmin = %g\nmax = %g\n"
                           "[material]\nyoung = %.17g%s\npoisson = %.17g\n[load]\nfz = %.17g%s\n"
                           "[boundary rim]\nclamped = true\n",
                           round->bend, round->quartic, terms[OF_SHAPE], round->taper,
                           -HALF_INTERVAL, HALF_INTERVAL, round->young, terms[OF_YOUNG],
                           round->poisson, -round->load, terms[OF_LOAD]);
    return g_string_free(text, FALSE);
}

static BtRing ring_at(double radius, const void *data) {
    const Round *round = data;
    double r = radius / round->scale, terms[4] = {0}, slopes[4] = {0};
    if (round->target != OF_NOTHING) {
        double u = (r - round->radius) / round->width;
        terms[round->target] = round->height * bt_pulse_value(round->pulse, u);
        slopes[round->target] = round->height / round->width * bt_pulse_slope(round->pulse, u);
    }
    double g = round->bend * (r * r - 0.5) + round->quartic * (pow(r, 4) - 0.5) + terms[OF_SHAPE];
    double slope = 2 * round->bend * r + 4 * round->quartic * r * r * r + slopes[OF_SHAPE];
    double depth = 1 + round->taper * round->c;
    return (BtRing){round->scale * (round->c + depth * g), depth * slope,
                    round->young * (1 + terms[OF_YOUNG]), round->load * (1 + terms[OF_LOAD])};
}

static GArray *radial_breaks(const Round *round) {
    GArray *breaks = g_array_new(FALSE, FALSE, sizeof(double));
    if (round->target != OF_NOTHING)
        bt_pulse_breaks(round->pulse, round->radius, round->width, 0.25, 1, breaks);
    for (int k = 1; POLE_RADIUS * pow(1.3, k) < 3.0 / N_PANELS; k++)
        g_array_append_val(breaks, (double){POLE_RADIUS * pow(1.3, k)});
    for (int k = 1; k < 30; k++)
        g_array_append_val(breaks, (double){1 - 0.05 * pow(0.8, k)});
    bt_breaks_finish(breaks, POLE_RADIUS, 1, N_PANELS);
    for (guint b = 0; b < breaks->len; b++)
        g_array_index(breaks, double, b) *= round->scale;
    return breaks;
}

void bt_spread_out(GArray *points, GRand *random) {
    for (guint p = 0; p < points->len; p++) {
        BtKnownPoint *known = &g_array_index(points, BtKnownPoint, p);
        double angle = bt_uniform(random, 0, 2 * G_PI);
        known->point[1] = known->point[0] * sin(angle);
        known->point[0] *= cos(angle);
        known->displacement[1] = known->displacement[0] * sin(angle);
        known->displacement[0] *= cos(angle);
    }
}

/* The steps that a panel needs, and the uncertainty that is left. A stiff bowl has a thin layer at
 * its rim. */
static int choose_steps(const BtRoundMembrane *membrane, double *uncertainty) {
    double energy = bt_meridian_solve(membrane, 2, NULL).energy;
    for (int n_steps = 4;; n_steps *= 2) {
        double finer = bt_meridian_solve(membrane, n_steps, NULL).energy;
        *uncertainty = fabs(energy / finer - 1);
        energy = finer;
        if (*uncertainty < ENOUGH || n_steps == MOST_STEPS)
            return n_steps;
    }
}

/* Four members give the energy by Lobatto's rule: they differ by 10 % in depth at most. */
void bt_draw_round_membranes(GRand *random, bool has_features, BtDraw *draw) {
    static const double places[] = {-1 + 1e-7, -0.4472135954999579, 0.4472135954999579, 1 - 1e-7};
    static const double weights[] = {1.0 / 6, 5.0 / 6, 5.0 / 6, 1.0 / 6};
    Round round = draw_round(random, has_features, draw->stiffness);
    draw->text = write_round(&round, random);
    g_autoptr(GArray) breaks = radial_breaks(&round);
    BtRoundMembrane membrane = {ring_at, &round, round.poisson, breaks};
    int n_steps = choose_steps(&membrane, &draw->uncertainty);
    draw->energy = draw->peak = draw->load[0] = draw->load[1] = draw->load[2] = 0;
    for (int k = 0; k < 4; k++) {
        GArray *points = g_array_new(FALSE, FALSE, sizeof(BtKnownPoint));
        round.c = HALF_INTERVAL * places[k];
        BtMeridianTotals member = bt_meridian_solve(&membrane, n_steps, points);
        draw->energy += HALF_INTERVAL * weights[k] * member.energy;
        draw->load[2] -= HALF_INTERVAL * weights[k] * member.load;
        draw->peak = fmax(draw->peak, member.peak);
        bt_spread_out(points, random);
        g_ptr_array_add(draw->members, points);
    }
    draw->has_every_peak = true;
    draw->uncertainty += 1e-8;
    draw->field_uncertainty = 10 * draw->uncertainty;
}
