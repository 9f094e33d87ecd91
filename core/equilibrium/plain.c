/* Newton's method with stress as an unknown of its own. */
#include "core/equilibrium/methods.h"

#define MOST_TANGENTS 20
#define MOST_STALLS 4

/* Compression, over the stress, that a mesh's own error causes at a free edge under pressure. */
#define EDGE_NOISE 0.02

/* The least stress to start from, over the guessed tension. That of a mere displacement from
 * another mesh is good in a soft material, and noise in a stiff one. */
#define GUESSED_FLOOR 0.01
#define UNKNOWN_FLOOR 0.3

/* After a step of this size the stress is not to be trusted, nor the factors after the next. */
#define WILD_STEP 0.3
#define LONG_STEP 0.1

/* Rounding errors add up at random, to about this share of their bound. */
#define ROUNDING_SHARE 0.005

typedef struct {
    BtNewtonMethod base;
    BtExpectation expectation;
    double last_size, best_size;
    int n_stalls;
    bool omits_compression; /* in its first tangent, which then says nothing of stability */
} Plain;

/* Dropping a little compression changes the energy by its square, so that much can stay. Pressure
 * on a free edge is stable only while nothing wrinkles, so there the noise of a mesh stays too. */
static double harmless_compression(const BtNewton *newton) {
    double harmless = fmax(0.1 * sqrt(newton->tolerances.wrinkled), sqrt(newton->tolerances.taut));
    return newton->step->matrix->sparsity->is_symmetric ? harmless : fmax(harmless, EDGE_NOISE);
}

/* Compression is real once it outweighs the steps, or outlasts the first few. */
static bool is_compressed(const Plain *plain, const BtNewton *newton, const BtNewtonStep *step,
                          double compression) {
    if (step->count == 1)
        return plain->expectation == BT_EXPECT_TAUT_AT_ONCE && compression > WILD_STEP;
    return compression > harmless_compression(newton) &&
           (step->size < 3 * compression || (step->count > 2 && compression > 0.01));
}

static BtOutcome conclude(const Plain *plain, BtNewton *newton, const BtNewtonStep *step,
                          double remaining, double compression) {
    bool is_compressed = compression > harmless_compression(newton);
    if (plain->expectation < BT_EXPECT_TAUT)
        compression = 0;
    else if (is_compressed)
        return BT_NEWTON_COMPRESSED;
    remaining += ROUNDING_SHARE * sqrt(newton->step->noise / step->before.stress);
    /* Where there is no stress, the energy norm has no scale, but the last change still tells. */
    const BtNodal *change = newton->step->change, *nodal = newton->step->body->unknowns->nodal;
    double moved = sqrt(bt_nodal_dot(change, change) / bt_nodal_dot(nodal, nodal));
    newton->error =
        (BtHiddenError){remaining + compression, fmin(remaining, moved) + compression,
                        (remaining + compression * compression) * step->before.stress, 0};
    newton->hides_stability = is_compressed && !newton->step->body->system->traits.is_stiff;
    newton->step->body->unknowns->is_wrinkled = false;
    return BT_NEWTON_CONVERGED;
}

/* Under a load that jumps as the body moves, a small piece may flip from side to side for ever. */
static BtOutcome judge(BtNewtonMethod *method, BtNewton *newton, const BtNewtonStep *step) {
    Plain *plain = (Plain *)method;
    const BtBody *body = newton->step->body;
    bool is_taut = plain->expectation >= BT_EXPECT_TAUT;
    double compression = step->before.compression > newton->step->noise
                             ? sqrt(step->before.compression / step->before.stress)
                             : 0;
    double remaining =
        step->size * (step->count > 1 ? fmin(1, 2 * step->size / plain->last_size) : 1);
    if (step->count == 1 && plain->omits_compression)
        newton->moved = INFINITY;
    plain->n_stalls = step->size < 0.8 * plain->best_size ? 0 : plain->n_stalls + 1;
    bool has_stalled = (plain->n_stalls >= MOST_STALLS && !method->descends) ||
                       (step->is_fresh && step->count >= method->most_tangents);
    bool flips = has_stalled && body->system->traits.has_switches && step->size < LONG_STEP;
    if ((remaining <= newton->tolerances.taut || flips) && !newton->step->moves_supports)
        return conclude(plain, newton, step, flips ? step->size : remaining, compression);
    if (is_taut && is_compressed(plain, newton, step, compression))
        return BT_NEWTON_COMPRESSED;
    plain->best_size = fmin(plain->best_size, step->size);
    plain->last_size = step->size;
    method->keeps_factors = step->size < LONG_STEP;
    body->unknowns->regime.keeps_taut =
        is_taut || (!body->system->traits.is_stiff && step->size > WILD_STEP);
    return has_stalled ? BT_NEWTON_FAILED : BT_NEWTON_GOES_ON;
}

/* Heated fibres in a solid start far more compressed than they will be in equilibrium. The first
 * tangent leaves that out, or they would seem to buckle. */
static void start(Plain *plain, BtBody *body) {
    BtRegime regime = body->unknowns->regime;
    plain->omits_compression = !regime.keeps_taut && body->system->scales.prestress > 0;
    if (plain->omits_compression)
        body->unknowns->regime = (BtRegime){.keeps_taut = true};
    bt_body_run(body, BT_PHASE_START);
    body->unknowns->regime = regime;
}

BtOutcome bt_method_plain(BtNewton *newton, BtExpectation expectation) {
    BtBody *body = newton->step->body;
    BtUnknowns *unknowns = body->unknowns;
    bool descends = expectation == BT_EXPECT_DESCENT;
    Plain plain = {{judge, (descends ? 10 : 1) * MOST_TANGENTS, .descends = descends,
                    .lags_loads = bt_method_starts_lagging(newton)},
                   expectation,
                   INFINITY,
                   INFINITY,
                   0,
                   false};
    unknowns->regime =
        (BtRegime){.tension = newton->tension,
                   .start = unknowns->origin == BT_STRESS_GUESSED ? GUESSED_FLOOR : UNKNOWN_FLOOR,
                   .keeps_taut = expectation >= BT_EXPECT_TAUT || !body->system->traits.is_stiff};
    if (unknowns->origin == BT_STRESS_UNKNOWN)
        bt_body_run(body, BT_PHASE_SETTLE);
    if (unknowns->origin != BT_STRESS_ITERATED)
        start(&plain, body);
    unknowns->origin = BT_STRESS_ITERATED;
    return bt_newton_iterate(newton, &plain.base);
}
