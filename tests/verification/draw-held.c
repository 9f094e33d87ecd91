/* Ropes over posts, and round membranes on a mast's ring, under loads that may follow the shape.
 *
 * In units of `scale`, the member c has the height c + (1 + taper c) g(t), where t is a rope's x or
 * a membrane's radius. The load is about 1 in units of `load`. Forces of a membrane are per radian.
 */
#include "tests/verification/draws.h"
#include "tests/verification/span.h"

#define HALF_INTERVAL 0.2
#define MOST_SUPPORTS 5
#define N_MEMBERS 6

/* Steps along a span: to find the way from a soft material to the true one, and for the answer. */
#define FEW_STEPS 24
#define N_STEPS 400
#define SOFT 10

typedef enum { DEAD, SNOW, STEP_IN_NORMAL, BED, BUOYANCY, PRESSURE, WATER, WIND, N_LOADS } LoadKind;

/* It holds the member c at t = at + drift c, and moves that point. */
typedef struct {
    const char *name;
    double at, drift, shift[2];
} Support;

typedef struct {
    bool is_round, is_free; /* the latter: its mesh ignores the members */
    double scale, load, young, poisson, prestress;
    double tilt, bend, wave, taper;
    LoadKind kind;
    double strength, threshold;
    int n_supports;
    Support supports[MOST_SUPPORTS];
    double c;
} Held;

static double height_at(const Held *held, double t) {
    double g = held->tilt * t + held->bend * t * t + held->wave * sin(3 * t);
    return held->c + (1 + held->taper * held->c) * g;
}

static double slope_at(const Held *held, double t) {
    return (1 + held->taper * held->c) *
           (held->tilt + 2 * held->bend * t + 3 * held->wave * cos(3 * t));
}

static void draw_rope_supports(GRand *random, int n_posts, Held *held) {
    static const char *const names[] = {"first", "second", "third"};
    bool has_one_wall = g_rand_boolean(random);
    double lean = bt_maybe(random, 0.5, 0.4);
    held->supports[0] = (Support){has_one_wall ? "ends" : "left", -1, -lean, {0}};
    for (int p = 0; p < n_posts; p++) {
        double at = -1 + 2 * (p + 1 + bt_maybe(random, 0.2, 0.25)) / (n_posts + 1);
        held->supports[1 + p] = (Support){names[p], at, bt_maybe(random, 0.5, 0.3), {0}};
        held->supports[1 + p].shift[0] = bt_maybe(random, 0.7, 0.02);
        held->supports[1 + p].shift[1] = bt_maybe(random, 0.4, 0.1);
    }
    held->supports[1 + n_posts] = (Support){has_one_wall ? "ends" : "right", 1, lean, {0}};
    held->n_supports = 2 + n_posts;
}

static void draw_rings(GRand *random, Held *held) {
    held->supports[0] = (Support){"mast", bt_uniform(random, 0.08, 0.3), 0, {0}};
    held->supports[0].shift[1] = fabs(bt_maybe(random, 0.2, 0.3));
    held->n_supports = g_rand_double(random) < 0.4 ? 3 : 2;
    held->supports[1] = (Support){"hoop", bt_uniform(random, 0.5, 0.75), 0, {0}};
    held->supports[1].drift = bt_maybe(random, 0.6, 0.3);
    held->supports[held->n_supports - 1] = (Support){"rim", 1, 0, {0}};
}

/* A threshold lies where some members cross it. All loads keep pointing down, and none jumps up as
 * the member sinks, so there is one equilibrium. */
static void draw_load(GRand *random, LoadKind kind, Held *held) {
    double sag = 0.6 / cbrt(held->young) / (held->n_supports - 1);
    double slope = slope_at(held, bt_uniform(random, held->supports[0].at, 1));
    held->kind = kind;
    held->strength = bt_uniform(random, 0.2, 0.8);
    held->threshold = -sag * bt_uniform(random, 0.1, 0.9);
    if (kind == STEP_IN_NORMAL)
        held->threshold = (held->is_round ? 1 : -slope) / hypot(1, slope) - 1e-3;
    if (kind == BUOYANCY) /* a curved member might float with some of its length at the jump */
        held->bend = held->wave = 0;
    if (kind == DEAD)
        held->strength = held->is_round ? 0 : bt_maybe(random, 0.5, 0.4);
    if (kind == BED || kind == WATER)
        held->strength /= fmax(sag, 0.3 * (fabs(held->bend) + fabs(held->wave)) + 0.1);
}

static Held draw_held(GRand *random, bool is_round, double stiffness) {
    Held held = {.is_round = is_round, .young = stiffness};
    held.scale = pow(10, bt_maybe(random, 0.3, 2));
    held.load = pow(10, bt_uniform(random, -2, 3));
    held.prestress = fabs(bt_maybe(random, 0.5, 5));
    held.poisson = is_round ? bt_uniform(random, 0, 0.45) : 0;
    held.tilt = bt_maybe(random, 0.4, 0.3);
    held.bend = bt_maybe(random, 0.3, is_round ? 0.1 : 0.3);
    held.wave = is_round ? 0 : bt_maybe(random, 0.5, 0.08);
    held.taper = bt_maybe(random, 0.3, 0.5);
    held.is_free = !is_round && g_rand_double(random) < 0.15;
    return held;
}

/* `v` names the vertical axis, and takes the place of @. */
static void write_load(const Held *held, char v, GString *text) {
    g_string_append_printf(text, "k = %.17g\nlimit = %.17g\n[load]\n", held->strength,
                           held->threshold);
    const char *const loads[N_LOADS] = {
        [DEAD] = held->is_round ? "f@ = -q\n" : "fx = q*k\nf@ = -q\n",
        [SNOW] = "f@ = -q*abs(n@)\n",
        [STEP_IN_NORMAL] =
            held->is_round ? "f@ = -q*(1 - k*(n@ < limit))\n" : "f@ = -q*(1 - k*(nx < limit))\n",
        [BED] = "f@ = -q*(1 + k*u@/scale)\n",
        [BUOYANCY] = "f@ = -q*(1 - k*(u@ < limit*scale))\n",
        [PRESSURE] = "pressure = -q\n",
        [WATER] = "pressure = -q*(1 + k*max(limit - u@/scale, 0))\n",
        [WIND] = "fx = q*k*nx\nf@ = -q*n@^2\n",
    };
    for (const char *letter = loads[held->kind]; *letter; letter++)
        g_string_append_c(text, *letter == '@' ? v : *letter);
}

static void write_supports(const Held *held, char v, GString *text) {
    const Support *first = held->supports, *last = first + held->n_supports - 1;
    if (g_str_equal(first->name, last->name))
        g_string_append_printf(text, "[domain]\nends = abs(t) < 1 + %.17g*phi\n", last->drift);
    else
        g_string_append_printf(text,
                               "[domain]\n%s = t > %.17g + %.17g*phi\n%s = t < 1 + %.17g*phi\n",
                               first->name, first->at, first->drift, last->name, last->drift);
    g_string_append(text, "[interior]\n");
    for (const Support *post = first + 1; post < last; post++)
        g_string_append_printf(text, "%s = t - %.17g - %.17g*phi\n", post->name, post->at,
                               post->drift);
    for (const Support *at = first + g_str_equal(first->name, last->name); at <= last; at++)
        g_string_append_printf(
            text, "[boundary %s]\nclamped = true\nux = %.17g*scale\nu%c = %.17g*scale\n", at->name,
            at->shift[0], v, at->shift[1]);
}

static char *write_held(const Held *held) {
    GString *text = g_string_new(NULL);
    char v = held->is_round ? 'z' : 'y';
    g_string_printf(text,
                    "[problem]\ndimension = %d\n[parameters]\nscale = %.17g\nq = %.17g\n"
                    "t = %s/scale\ng = %.17g*t + %.17g*t^2 + %.17g*sin(3*t)\n",
                    2 + held->is_round, held->scale, held->load,
                    held->is_round ? "hypot(x, y)" : "x", held->tilt, held->bend, held->wave);
    write_load(held, v, text);
    g_string_append_printf(text,
                           "[levelset]\nphi = (%c/scale - g)/(1 + %.17g*g)\nmin = %g\nmax = %g\n"
                           "[material]\nyoung = %.17g*q*scale\npoisson = %.17g\n"
                           "prestress = %.17g*q*scale\n%s",
                           v, held->taper, -HALF_INTERVAL, HALF_INTERVAL, held->young,
                           held->poisson, held->prestress,
                           held->is_free ? "[mesh]\nlayout = free\n" : "");
    write_supports(held, v, text);
    return g_string_free(text, FALSE);
}

/* Solves (1 + e) (e + e^2 / 2 + offset) = target for the greatest e. */
static double extension_for(double target, double offset) {
    double e = fmax(0, fmin(target - offset, cbrt(2 * target) + fabs(offset)));
    for (int iteration = 0; iteration < 60; iteration++) {
        double strain = e + e * e / 2 + offset;
        double step = ((1 + e) * strain - target) / (strain + (1 + e) * (1 + e));
        e -= step;
        if (fabs(step) < 1e-9 * (target + fabs(offset)))
            break;
    }
    return e;
}

/* Stretches and second Piola-Kirchhoff stresses, along the member and around the axis. */
typedef struct {
    double stretch[2], stress[2];
} Strained;

/* Saint Venant-Kirchhoff, with no compression in the hoops. */
static Strained strain_at(const Held *held, double t, const BtSpanState *state) {
    double nu = held->poisson, young = held->young, hoop_stretch = 1;
    double force = hypot(state->force[0], state->force[1]) / (held->is_round ? t : 1);
    double prestrain = held->prestress * (1 - nu) / young, hoop_stress = 0;
    double e = extension_for(force / young, prestrain);
    if (held->is_round) {
        hoop_stretch = state->place[0] / t;
        double hoop = (hoop_stretch * hoop_stretch - 1) / 2 + prestrain;
        if (young * hoop + nu * force / (1 + e) > 0) {
            e = extension_for(force * (1 - nu * nu) / young, prestrain + nu * hoop);
            hoop_stress = young * hoop + nu * force / (1 + e);
        }
    }
    return (Strained){{1 + e, hoop_stretch}, {force / (1 + e), hoop_stress}};
}

static bool is_past_threshold(const Held *held, double t, const BtSpanState *state) {
    if (held->kind == BUOYANCY || held->kind == WATER)
        return state->place[1] - height_at(held, t) < held->threshold;
    double slope = held->kind == STEP_IN_NORMAL ? slope_at(held, t) : NAN;
    return (held->is_round ? 1 : -slope) / hypot(1, slope) < held->threshold;
}

enum { PAST_THRESHOLD = 1, TAUT_HOOPS = 2 };

static int side_at(double t, const BtSpanState *state, const void *data) {
    const Held *held = data;
    return (is_past_threshold(held, t, state) ? PAST_THRESHOLD : 0) |
           (held->is_round && strain_at(held, t, state).stress[1] > 0 ? TAUT_HOOPS : 0);
}

static BtSpanState rates(double t, const BtSpanState *state, int side, const void *data) {
    const Held *held = data;
    bool is_past = side & PAST_THRESHOLD;
    double slope = slope_at(held, t), speed = hypot(1, slope), k = held->strength;
    double sunk = state->place[1] - height_at(held, t), width = held->is_round ? t : 1;
    const double loads[N_LOADS][3] = {
        /* across, down, and the pressure from above */
        [DEAD] = {k, 1},
        [SNOW] = {0, 1 / speed},
        [STEP_IN_NORMAL] = {0, 1 - k * is_past},
        [BED] = {0, 1 + k * sunk},
        [BUOYANCY] = {0, 1 - k * is_past},
        [PRESSURE] = {0, 0, 1},
        [WATER] = {0, 0, 1 + k * is_past * (held->threshold - sunk)},
        [WIND] = {-k * slope / speed, 1 / (speed * speed)},
    };
    const double *load = loads[held->kind];
    Strained at = strain_at(held, t, state);
    double along = speed * at.stretch[0] / hypot(state->force[0], state->force[1]);
    double x = along * state->force[0], y = along * state->force[1];
    double pressure = load[2] * width * at.stretch[1];
    return (BtSpanState){{x, y},
                         {speed * (at.stretch[1] * at.stress[1] - width * load[0]) - pressure * y,
                          speed * width * load[1] + pressure * x}};
}

static BtSpan span_after(const Held *held, int s) {
    BtSpan span = {rates, side_at, .data = held};
    for (int end = 0; end < 2; end++) {
        const Support *support = &held->supports[s + end];
        double t = *(end ? &span.to : &span.from) = support->at + support->drift * held->c;
        span.ends[end][0] = t + support->shift[0];
        span.ends[end][1] = height_at(held, t) + support->shift[1];
    }
    return span;
}

/* Returns the change of the forces since half as many steps, or NAN if there is no answer. */
static double solve_span(Held held, int s, BtSpanState path[N_STEPS + 1]) {
    BtSpan span = span_after(&held, s);
    double young = held.young;
    path[0] = (BtSpanState){.force = {1, -0.3}};
    for (held.young = SOFT; held.young < young; held.young *= 3)
        bt_span_solve(&span, FEW_STEPS, path);
    held.young = young;
    bt_span_solve(&span, FEW_STEPS, path);
    if (!bt_span_solve(&span, N_STEPS / 2, path))
        return NAN;
    BtSpanState first = path[0], last = path[N_STEPS / 2];
    if (!bt_span_solve(&span, N_STEPS, path))
        return NAN;
    return fmax(hypot(path->force[0] - first.force[0], path->force[1] - first.force[1]),
                hypot(path[N_STEPS].force[0] - last.force[0],
                      path[N_STEPS].force[1] - last.force[1])) /
           hypot(first.force[0], first.force[1]);
}

static void append_points(const Held *held, int s, const BtSpanState *path, GArray *points) {
    BtSpan span = span_after(held, s);
    int v = 1 + held->is_round;
    for (int step = 1; step < N_STEPS; step += 2) {
        double t = span.from + (span.to - span.from) * step / N_STEPS;
        Strained at = strain_at(held, t, &path[step]);
        double along = at.stress[0] * at.stretch[0] / at.stretch[1];
        double around = at.stress[1] * at.stretch[1] / at.stretch[0];
        BtKnownPoint known = {
            {held->scale * t},
            (span.to - span.from) * hypot(1, slope_at(held, t)) * (held->is_round ? t : 1),
            held->load * held->scale * sqrt(along * along - along * around + around * around),
            {held->scale * (path[step].place[0] - t)}};
        known.point[v] = held->scale * height_at(held, t);
        known.displacement[v] = held->scale * path[step].place[1] - known.point[v];
        g_array_append_val(points, known);
    }
}

/* All round a ring, only the force along the axis is left. */
static void add_reaction(const Held *held, int s, const double pull[2], double sign,
                         BtKnownMember *member) {
    const Support *support = &held->supports[s];
    double t = support->at + support->drift * held->c, unit = sign * held->load * held->scale;
    BtKnownReaction *known = &member->reactions[s];
    known->name = support->name;
    known->is_anchor = !held->is_round;
    known->place[0] = held->scale * t;
    known->place[1] = held->scale * height_at(held, t);
    for (int d = 0; d < 2 && !held->is_round; d++)
        known->force[d] += unit * pull[d];
    if (held->is_round)
        known->force[2] += 2 * G_PI * held->scale * unit * pull[1];
}

static void add_member(GRand *random, const Held *held, BtDraw *draw) {
    BtKnownMember member = {held->c, .limit = NAN, .n_reactions = held->n_supports};
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(BtKnownPoint));
    for (int s = 0; s + 1 < held->n_supports; s++) {
        BtSpanState path[N_STEPS + 1];
        double change = solve_span(*held, s, path);
        if (!(change < 1e-4))
            return;
        draw->field_uncertainty = fmax(draw->field_uncertainty, 1e-7 + 10 * change);
        add_reaction(held, s, path[0].force, -1, &member);
        add_reaction(held, s + 1, path[N_STEPS].force, 1, &member);
        append_points(held, s, path, points);
    }
    if (held->is_round)
        bt_spread_out(points, random);
    g_array_append_val(draw->supported, member);
    g_ptr_array_add(draw->members, g_steal_pointer(&points));
}

static void finish(GRand *random, Held *held, BtDraw *draw) {
    draw->text = write_held(held);
    for (int m = 0; m < N_MEMBERS; m++) {
        held->c = HALF_INTERVAL * bt_member_place(random, m);
        add_member(random, held, draw);
    }
}

void bt_draw_held_ropes(GRand *random, bool follows_shape, BtDraw *draw) {
    Held held = draw_held(random, false, draw->stiffness);
    draw_rope_supports(random, g_rand_int_range(random, !follows_shape, follows_shape ? 2 : 4),
                       &held);
    draw_load(random, follows_shape ? g_rand_int_range(random, SNOW, N_LOADS) : DEAD, &held);
    finish(random, &held, draw);
}

void bt_draw_masts(GRand *random, BtDraw *draw) {
    Held held = draw_held(random, true, draw->stiffness);
    draw_rings(random, &held);
    draw_load(random, g_rand_int_range(random, DEAD, WIND), &held);
    finish(random, &held, draw);
}
