/* The first seeds of each kind of random problem, and the references against known answers. */
#include "tests/support/solve.h"
#include "tests/verification/draws.h"
#include "tests/verification/meridian.h"
#include "tests/verification/statics.h"
#include "tests/verification/trial.h"

typedef struct {
    const char *name;
    BtTrialKind kind;
    guint32 first, count;
} Slice;

static void assert_right(BtTrialKind kind, guint32 seed, bool may_warn) {
    g_test_message("seed %u", seed);
    g_auto(BtTrial) trial = bt_trial_run(kind, seed);
    g_assert_cmpstr(trial.failure, ==, NULL);
    BtCheckKind known = kind < BT_TRIAL_POSTS      ? BT_CHECK_ENERGY
                        : kind == BT_TRIAL_TARGETS ? BT_CHECK_FACTOR
                                                   : BT_CHECK_WALLS;
    g_assert_true(isfinite(trial.checks[known].error));
    g_assert_false(trial.is_wrong);
    if (!may_warn)
        g_assert_cmpstr(trial.warning, ==, NULL);
}

static void test_slice(const void *data) {
    const Slice *slice = data;
    for (guint32 seed = slice->first; seed < slice->first + slice->count; seed++)
        assert_right(slice->kind, seed, true);
}

static void test_hard_seeds(void) {
    static const guint32 seeds[] = {
        34,     /* probes in a thin, curved ridge of load */
        67,     /* and in thin, curved layers */
        177,    /* the tails of a Gaussian */
        274,    /* probes next to a jump in c */
        293,    /* the greatest stress, where a jump of the material ends on a wall */
        377,    /* a peak whose argument has a peak of its own, with poor bounds */
        30244,  /* a narrow step of phi, whose length sets the stress of the whole rope */
        30703,  /* a narrow notch that orders 2 and 4 miss alike */
        60375,  /* a step of phi so low that the orders agree in the stress */
        60773,  /* a bump of phi whose length orders 6 and 8 get wrong alike */
        80843,  /* the greatest stress, on a notch that crosses thousands of elements */
        80936,  /* a strip that leaves the domain within 1e-5 of the interval */
        90108,  /* the greatest stress, at the tip of a conical notch */
        90860,  /* the flank of a round peak, between two stations */
        100251, /* the greatest stress, on a notch along which it hardly varies */
        110114, /* a bump of phi whose length orders 4 and 6 get wrong alike */
        110420, /* the ropes beside the tip of a conical load */
        120212, /* the reference itself, at the tip of a polygon */
        130786, /* a low step of phi under stiff ropes */
        130842, /* a step of load that leaves the ropes, and errs alike across in two orders */
        150940, /* the sag of deep ropes with a narrow step in phi */
        160611, /* a smooth step of thickness, at which orders 6 and 8 agree by chance */
        160735, /* a small round patch in a flat cell of the survey */
        170017, /* probes in the gap between two parts */
        180205, /* a probe in a sheared element */
        180828, /* two energies that agree while the stress still changes */
        190227, /* the greatest stress, in a notch whose samples are lower than a wall's */
        201153, /* a mesh that order 6 inverts */
        201867, /* the reference itself, where a rope turns sharply under a patch */
        210523, /* probes on a bump of phi, beside a narrow peak of traction */
        210674, /* the reference's peak, where a thin strip enters the domain */
        220587, /* a wide peak of thickness, which orders 4 and 6 miss alike */
        260448, /* probes on a bump of phi, beside a small patch */
        700295, /* the greatest stress, at the tip of a round patch that the mesh lacks */
        700916, /* an energy that order 4 gets right by chance */
    };
    for (size_t s = 0; s < G_N_ELEMENTS(seeds); s++)
        assert_right(BT_TRIAL_FEATURES, seeds[s], false);
}

/* Two guides cross at a small angle, and the element between them shrinks to nothing. */
static void test_peak_in_vanishing_element(void) {
    g_auto(BtTrial) trial = bt_trial_run(BT_TRIAL_FEATURES, 250188);
    g_assert_cmpfloat(trial.checks[BT_CHECK_PEAK].error, <, 1e-3);
    g_assert_false(trial.is_wrong);
}

static BtRopeSection patched_section(double x, const void *data G_GNUC_UNUSED) {
    return (BtRopeSection){{x, 0}, 1, {0, fabs(x - 0.55) < 0.02 ? -210 : -10}, 1000, 1};
}

/* The rope of tests/problems/patch.btrace. */
static void test_statics(void) {
    g_autoptr(GArray) breaks = g_array_new(FALSE, FALSE, sizeof(double));
    bt_pulse_breaks(BT_PULSE_PATCH, 0.55, 0.02, 1, 2, breaks);
    bt_breaks_finish(breaks, 0, 2, 20);
    BtRopeTotals rope = bt_rope_solve(&(BtVaryingRope){patched_section, NULL, breaks, NULL}, NULL);
    bt_assert_close(rope.energy, 1.117801906, 1e-9);
    bt_assert_close(rope.peak, 37.00143947, 1e-7);
    bt_assert_close(rope.load[1], -28, 1e-13);
}

static BtRing flat_ring(double radius G_GNUC_UNUSED, const void *data G_GNUC_UNUSED) {
    return (BtRing){.young = 1e9, .load = 1};
}

/* Hencky's membrane sinks by 0.653443 (load / stiffness)^(1/3) at a Poisson ratio of 0.3. */
static void test_meridian(void) {
    g_autoptr(GArray) breaks = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(BtKnownPoint));
    for (int k = 1; k < 40; k++)
        g_array_append_val(breaks, (double){pow(1.3, -k)});
    bt_breaks_finish(breaks, 1e-5, 1, 50);
    bt_meridian_solve(&(BtRoundMembrane){flat_ring, NULL, 0.3, breaks}, 4, points);
    bt_assert_close(g_array_index(points, BtKnownPoint, 0).displacement[2], -0.653443e-3, 3e-6);
}

int main(int argc, char **argv) {
    static const Slice slices[] = {
        {"/sweep/ropes", BT_TRIAL_ROPES, 1, 20},
        /* After a refinement, its energies of orders 4 and 6 agree by chance. */
        {"/sweep/refined-ropes", BT_TRIAL_ROPES, 110142, 1},
        {"/sweep/folded-ropes", BT_TRIAL_ROPES, 130646, 1},
        {"/sweep/few-folded-ropes", BT_TRIAL_ROPES, 150370, 1},
        {"/sweep/close-call", BT_TRIAL_ROPES, 140813, 1},
        {"/sweep/rate-that-speeds-up", BT_TRIAL_ROPES, 500154, 1},
        {"/sweep/fold-across-layer", BT_TRIAL_ROPES, 800648, 1},
        {"/sweep/narrow-step", BT_TRIAL_RINGS, 800107, 1},
        {"/sweep/slow-peak", BT_TRIAL_WRINKLED, 800047, 1},
        {"/sweep/membranes", BT_TRIAL_MEMBRANES, 1, 2},
        {"/sweep/features", BT_TRIAL_FEATURES, 1, 10},
        {"/sweep/rings", BT_TRIAL_RINGS, 50013, 1},
        /* Its energies of orders 2 and 4 agree by chance. */
        {"/sweep/wrinkled", BT_TRIAL_WRINKLED, 50022, 1},
        {"/sweep/posts", BT_TRIAL_POSTS, 1, 8},
        {"/sweep/following", BT_TRIAL_FOLLOWING, 1, 12},
        {"/sweep/masts", BT_TRIAL_MASTS, 1004, 1},
        {"/sweep/cables", BT_TRIAL_CABLES, 1, 4},
        {"/sweep/targets", BT_TRIAL_TARGETS, 2, 8},
    };
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/references/statics", test_statics);
    g_test_add_func("/references/meridian", test_meridian);
    g_test_add_func("/sweep/hard-seeds", test_hard_seeds);
    g_test_add_func("/sweep/vanishing-element", test_peak_in_vanishing_element);
    for (size_t s = 0; s < G_N_ELEMENTS(slices); s++)
        g_test_add_data_func(slices[s].name, &slices[s], test_slice);
    return g_test_run();
}
