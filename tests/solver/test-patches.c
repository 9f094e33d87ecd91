/* No part of a small patch's load is lost. */
#include "tests/support/solve.h"

/* u and v run from -1 to 1 across a rectangle that is turned by t. */
static const char strip[] = "[problem]\ndimension = 2\n"
                            "[parameters]\nxc = 1\nyc = 0.5\na = 1\nb = 1\nt = 0\n"
                            "u = ((x - xc)*cos(t) + (y - yc)*sin(t))/a\n"
                            "v = ((y - yc)*cos(t) - (x - xc)*sin(t))/b\n"
                            "[domain]\nleft = x > 0\nright = x < 2\n"
                            "[levelset]\nphi = y\nmin = 0\nmax = 1\n"
                            "[material]\nyoung = 1000\n"
                            "[load]\nfy = -2\n"
                            "[boundary left]\nclamped = true\n"
                            "[boundary right]\nclamped = true\n";

static void assert_load(const char *settings, double load) {
    g_autoptr(BtResult) result = bt_test_solve(strip, settings);
    g_assert_cmpuint(result->warnings->len, ==, 0);
    bt_assert_close(result->load[0], load, 1e-4);
}

static void test_peak_in_narrow_strip(void) {
    assert_load("parameters.xc=0.71 parameters.a=3e-3 parameters.b=2e-3 "
                "load.fx=1e3*exp(-u^2)*(abs(v)<1)",
                1e3 * 3e-3 * sqrt(G_PI) * 4e-3);
}

/* The rope between two corners passes them closer than a coarse trace can tell. */
static void test_side_nearly_along_ropes(void) {
    assert_load("levelset.phi=5-hypot(x-1,y-5) parameters.xc=1.554144 parameters.yc=0.635766 "
                "parameters.a=4.3657e-4 parameters.b=3.6296e-4 parameters.t=0.063422 "
                "load.fx=200*(max(abs(u),abs(v))<1)",
                800 * 4.3657e-4 * 3.6296e-4);
}

/* Two corners lie on ropes so close that the tip between them gets no cut of its own. */
static void test_tip_in_middle_of_part(void) {
    assert_load("parameters.a=1.6e-4 parameters.b=1.7e-4 parameters.t=0.05 "
                "load.fx=3000*max(0,1-abs(u))*max(0,1-abs(v))",
                3000 * 1.6e-4 * 1.7e-4);
}

/* A rope crosses the line of a side twice, once on the patch and once far from it. */
static void test_side_cuts_curved_ropes_twice(void) {
    assert_load("levelset.phi=5-hypot(x-1,y-5) parameters.xc=0.8264 parameters.yc=0.6023 "
                "parameters.a=7.58e-3 parameters.b=6.29e-3 load.fx=160*(max(abs(u),abs(v))<1)",
                640 * 7.58e-3 * 6.29e-3);
}

/* Two corners lie on ropes that are 2.4e-6 of the interval apart. */
static void test_corners_nearly_level(void) {
    assert_load("parameters.a=4e-4 parameters.b=4e-4 parameters.t=0.003 "
                "load.fx=3000*(abs(u)+abs(v)<1)",
                6000 * 4e-4 * 4e-4);
}

static void test_smallest_followed(void) {
    assert_load("load.fx=1e9*(hypot(x-0.71,y-0.43)<3e-6)", 1e9 * G_PI * 9e-12);
    assert_load("load.fx=1e9*(max(abs(x-0.71),abs(y-0.43))<3e-6)", 1e9 * 4 * 9e-12);
}

static void assert_warns_at(const char *settings, const double center[3]) {
    g_autoptr(BtResult) result = bt_test_solve(strip, settings);
    const BtWarning *warning = bt_test_warning(result, "accuracy");
    g_assert_nonnull(warning);
    g_assert_cmpfloat(bt_distance(warning->place, center), <, 1e-3);
    g_assert_null(bt_test_warning(result, "unused"));
}

/* No layers follow the top of this patch. */
static void test_lost_slice_is_named(void) {
    assert_warns_at("levelset.phi=5-hypot(x-1,y-5) parameters.xc=0.332574 parameters.yc=0.586506 "
                    "parameters.a=3.255e-4 parameters.b=3.745e-4 load.fx=3000*(v>u^2)*(v<1)",
                    (BtVector){0.332574, 0.586506});
}

static void test_too_small_to_follow(void) {
    static const char *const patches[] = {
        "load.fx=1e9*(hypot(x-0.71,y-0.43)<2e-6)",
        "load.fx=1e9*(max(abs(x-0.71),abs(y-0.43))<2e-6)",
        "levelset.phi=5-hypot(x-1,y-5) load.fx=1e5*(max(abs(x-0.71),abs(y-0.43))<1e-5)",
    };
    for (size_t p = 0; p < G_N_ELEMENTS(patches); p++) {
        g_autoptr(GError) error = bt_test_refusal(strip, patches[p]);
        g_assert_nonnull(strstr(error->message, "load.fx has a patch near (0.7"));
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/patches/peak-in-strip", test_peak_in_narrow_strip);
    g_test_add_func("/patches/side-along-ropes", test_side_nearly_along_ropes);
    g_test_add_func("/patches/tip-in-middle", test_tip_in_middle_of_part);
    g_test_add_func("/patches/side-cuts-twice", test_side_cuts_curved_ropes_twice);
    g_test_add_func("/patches/corners-nearly-level", test_corners_nearly_level);
    g_test_add_func("/patches/smallest", test_smallest_followed);
    g_test_add_func("/patches/lost-slice", test_lost_slice_is_named);
    g_test_add_func("/patches/too-small", test_too_small_to_follow);
    return g_test_run();
}
