#include "core/geometry/features/hidden.h"
#include "core/geometry/interior.h"
#include "tests/meshing/inspect.h"

#define STRIP "domain.left=-x;domain.right=x-2;levelset.phi=y;levelset.min=0;levelset.max=1;"
#define DRUM "domain.rim=x^2+y^2-1;levelset.phi=z;levelset.min=0;levelset.max=1;"

/* A letter for the kind of each surface, then the levels: "JJ 0.3 0.5". */
static char *describe(const BtFeatures *features) {
    GString *text = g_string_new(NULL);
    for (guint s = 0; s < features->surfaces->len; s++) {
        const BtFeature *feature = &g_array_index(features->surfaces, BtFeature, s);
        g_string_append_c(text, (feature->is_of_phi ? "gkj" : "GKJ")[feature->kind]);
        g_assert_true(bt_feature_is_live(features, feature, feature->place));
    }
    for (guint l = 0; l < features->levels->len; l++)
        g_string_append_printf(text, " %g", g_array_index(features->levels, BtFeature, l).level);
    return g_string_free(text, FALSE);
}

static void test_jumps_and_kinks(void) {
    static const char *const cases[][3] = {
        {"2", STRIP "load.fy=sin(x)", ""},
        {"2", STRIP "load.fy=if(abs(x-0.55)<0.02,200,0)", "JJ"},
        {"2", STRIP "load.fy=if(x<3,1,2)+abs(x)+(y<1)", ""},
        {"2", STRIP "load.fy=x<1e-4", "J"},
        {"2", STRIP "load.fy=max(0,abs(x-1)-0.5)", "KK"},
        {"2", STRIP "load.fy=if(x<1,x,1)", "K"},
        {"2", STRIP "load.fy=(abs(x-0.7)<1e-4)*(abs(y-0.3)<1e-4)", "JJ 0.2999 0.3001"},
        {"2", STRIP "load.fy=(x>0.7)*(y>2)", ""},
        {"2", STRIP "load.fy=sin(4*pi*y)>0", " 0.25 0.5 0.75"},
        {"2", STRIP "load.fy=y^2-y+0.25<1e-8", " 0.4999 0.5001"},
        {"2", STRIP "load.fy=hypot(x,y)<1;material.young=2+abs(x^2+y^2-1)", "J"},
        {"2", STRIP "levelset.phi=y-0.3*abs(x-1);load.fy=phi<0.4", "k 0.4"},
        {"2", STRIP "boundary right.tx=abs(x+y-2.37)<0.01", " 0.36 0.38"},
        {"2", STRIP "levelset.phi=y+max(0,x-0.7)/3;load.fy=(phi-0.4)^2<1e-4", "k 0.39 0.41"},
        {"2", STRIP "boundary right.tx=x<1", ""},
        {"2", STRIP "load.fy=tanh((x+y-0.05)/1e-4)", "GGG"},
        {"3", DRUM "load.fz=hypot(x-0.3,y-0.2)<1e-4", "J"},
        {"3", DRUM "load.fz=max(abs(x-y),abs(x+y-0.5))<1e-4", "JJJJ"},
        {"3", DRUM "load.fz=hypot(x,y,z-0.5)<1e-4", "J"},
        {"3", DRUM "levelset.phi=z+sqrt(x^2+4*(y-0.2)^2)/2", "gg"},
        {"3", DRUM "levelset.phi=z+hypot(x-2,y)/9", ""},
        {"3", DRUM "boundary rim.tz=(x>0.5)+abs(z-0.2)", "J 0.2"},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c][1]);
        g_autoptr(BtGeometry) geometry = bt_test_survey(cases[c][0], cases[c][1]);
        g_autofree char *found = describe(geometry->features);
        g_assert_cmpstr(found, ==, cases[c][2]);
    }
}

/* Guides must lie on both sides of the peak at x = 0.7 + y / 5, within a few widths of it. */
static void test_guides(void) {
    static const char *const shapes[] = {"exp(-u^2)",
                                         "1/(1+u^2)",
                                         "y/(1+u^2)",
                                         "tanh(u)",
                                         "1/cosh(u)",
                                         "exp(-u^8)",
                                         "1/(1+exp(-u))",
                                         "exp(-abs(u))",
                                         "cos(u/1e4)^2e8",
                                         "x*(1+0.01*exp(-u^2))",
                                         "exp(-u^2)*(abs(y-0.41)<1e-3)"};
    for (size_t s = 0; s < G_N_ELEMENTS(shapes); s++) {
        g_test_message("%s", shapes[s]);
        g_autofree char *settings =
            g_strconcat(STRIP "parameters.u=(x-0.7-y/5)/1e-4;load.fy=", shapes[s], NULL);
        g_autoptr(BtGeometry) geometry = bt_test_survey("2", settings);
        const GArray *guides = geometry->features->surfaces;
        bool has_guide[2] = {false, false};
        for (guint g = 0; g < guides->len; g++) {
            const double *place = g_array_index(guides, BtFeature, g).place;
            double u = (place[0] - 0.7 - place[1] / 5) / 1e-4;
            has_guide[u > 0] |= fabs(u) < 12;
        }
        g_assert_true(has_guide[0] && has_guide[1]);
        g_assert_cmpuint(guides->len, <=, 16);
    }
}

static void test_nothing_narrow(void) {
    static const char *const loads[] = {"exp(-((x-1)/0.3)^2)", "1+exp(-((x-3)/0.1)^2)",
                                        "sqrt(x*y)",           "(x-1)/hypot(x-1,y-0.5)",
                                        "sin(3*x)/(1+y)",      "if(x+y>2,y/(x-0.3),1)"};
    for (size_t l = 0; l < G_N_ELEMENTS(loads); l++) {
        g_test_message("%s", loads[l]);
        g_autofree char *settings = g_strconcat(STRIP "load.fy=", loads[l], NULL);
        g_autoptr(BtGeometry) geometry = bt_test_survey("2", settings);
        g_assert_cmpuint(geometry->features->profiles->len, ==, 0);
    }
}

/* The mesh is that of the problem without the load, so it follows nothing. */
static void test_hidden(void) {
    static const struct {
        const char *dimension, *domain, *data, *words;
        BtVector place;
    } cases[] = {
        {"2", STRIP, "load.fy=hypot(x-0.713,y-0.41)<1e-4", "load.fy jumps", {0.713, 0.41}},
        {"2", STRIP, "load.fx=max(abs(x-0.713),abs(y-0.41))<1e-4", "load.fx jumps", {0.713, 0.41}},
        {"2", STRIP, "load.fy=exp(-((x-0.713)^2+(y-0.41)^2)/1e-8)", "too narrow", {0.713, 0.41}},
        {"2", STRIP, "material.young=1+abs(x-0.713)", "young has a kink", {0.713, NAN}},
        {"2", STRIP, "boundary right.tx=abs(y-0.41)<1e-4", "tx jumps", {2, 0.41}},
        {"3", DRUM, "load.fz=1/(1e-8+(x-0.3)^2+(y-0.21)^2)", "too narrow", {0.3, 0.21}},
        {"2", STRIP, "load.fy=sin(1e4*x)", "too often", {NAN, NAN}},
    };
    for (size_t c = 0; c < G_N_ELEMENTS(cases); c++) {
        g_test_message("%s", cases[c].data);
        g_autofree char *settings = g_strconcat(cases[c].domain, cases[c].data, NULL);
        g_autofree char *smooth = g_strconcat(cases[c].domain, "load.fy=1", NULL);
        g_autoptr(BtGeometry) plain = bt_test_survey(cases[c].dimension, smooth);
        g_autoptr(BtGeometry) loaded = bt_test_survey(cases[c].dimension, settings);
        g_autoptr(BtMesh) mesh = bt_test_good_mesh(plain, 2, 0);
        BtVector place;
        g_assert_null(bt_features_unresolved(plain, mesh, place));
        g_autofree char *warning = bt_features_unresolved(loaded, mesh, place);
        g_assert_nonnull(warning);
        g_test_message("%s", warning);
        g_assert_nonnull(strstr(warning, cases[c].words));
        for (int d = 0; d < 2; d++)
            g_assert_false(fabs(place[d] - cases[c].place[d]) > 0.01);
    }
}

/* A disc or ball of load, squeezed or not, at any place. `reach` gets its values of phi. */
static char *draw_spot(GRand *random, int dimension, BtInterval *reach) {
    static const char *const forms[] = {"hypot(u,v,w)<1", "u^2+v^2+w^2<1",
                                        "exp(-hypot(u,v,w))>1/exp(1)"};
    BtVector center, half;
    double size = pow(10, g_rand_double_range(random, -3.5, -2));
    for (int d = 0; d < 3; d++) {
        center[d] = g_rand_double_range(random, 0.1, 0.65);
        half[d] = size * pow(3, g_rand_double_range(random, -1, 1));
    }
    int up = dimension - 1;
    *reach = (BtInterval){center[up] - half[up], center[up] + half[up]};
    return g_strdup_printf("%sparameters.u=(x-%.17g)/%.17g;parameters.v=(y-%.17g)/"
                           "%.17g;parameters.w=(%s-%.17g)/%.17g;load.fy=%s",
                           dimension == 2 ? STRIP : DRUM, center[0], half[0], center[1], half[1],
                           dimension == 2 ? "0" : "z", dimension == 2 ? 0 : center[2], half[2],
                           forms[g_rand_int_range(random, 0, G_N_ELEMENTS(forms))]);
}

static bool has_event_at(const BtGeometry *geometry, double value) {
    const GArray *events = geometry->interior->events;
    for (guint e = 0; e < events->len; e++)
        if (fabs(g_array_index(events, BtEvent, e).value - value) < 1e-9)
            return true;
    return false;
}

/* The interval is cut at both ends of a spot, and a mesh that lacks it is told so. */
static void test_spots(const void *data) {
    const char *dimension = data;
    bool is_flat = dimension[0] == '2';
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    g_autoptr(BtGeometry) plain =
        bt_test_survey(dimension, is_flat ? STRIP "load.fy=1" : DRUM "load.fy=1");
    g_autoptr(BtMesh) mesh = bt_test_good_mesh(plain, is_flat ? 8 : 4, 0);
    for (int k = 0; k < (is_flat ? 100 : 10); k++) {
        BtInterval reach;
        BtVector place;
        g_autofree char *settings = draw_spot(random, is_flat ? 2 : 3, &reach);
        g_test_message("%s", settings);
        g_autoptr(BtGeometry) geometry = bt_test_survey(dimension, settings);
        g_autofree char *warning = bt_features_unresolved(geometry, mesh, place);
        g_assert_true(has_event_at(geometry, reach.min) && has_event_at(geometry, reach.max));
        g_assert_nonnull(warning);
    }
}

static void test_thin_hole(void) {
    g_autoptr(BtGeometry) plain = bt_test_survey("3", DRUM "load.fz=1");
    g_autoptr(BtGeometry) holed =
        bt_test_survey("3", DRUM "domain.hole=exp(1-((x-0.3)^2+y^2)/1e-10)-1");
    g_autoptr(BtMesh) without = bt_test_good_mesh(plain, 2, 0);
    BtVector place;
    g_autofree char *warning = bt_features_unresolved(holed, without, place);
    g_assert_nonnull(warning);
    g_assert_cmpfloat_with_epsilon(hypot(place[0] - 0.3, place[1]), 1e-5, 1e-9);
}

static void test_narrow_peak_of_phi(void) {
    g_autoptr(BtGeometry) geometry =
        bt_test_survey("2", STRIP "levelset.phi=y+0.01*exp(-((x-0.3)^2+(y-0.5)^2)/1e-7)");
    g_assert_cmpint(geometry->n_critical_points, ==, 2);
    g_assert_cmpint(geometry->critical_points[1].kind, ==, BT_CRITICAL_MAXIMUM);
}

static void test_edits(void) {
    g_autoptr(BtGeometry) geometry = bt_test_survey("2", STRIP "load.fy=-1-200*(x<0.5)");
    g_autoptr(BtProblem) heavier = bt_test_pose("2", STRIP "load.fy=-3-70*(x<0.5)");
    g_autoptr(BtProblem) moved = bt_test_pose("2", STRIP "load.fy=-1-200*(x<0.6)");
    g_assert_true(bt_geometry_serves(geometry, heavier));
    g_assert_false(bt_geometry_serves(geometry, moved));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/features/jumps-and-kinks", test_jumps_and_kinks);
    g_test_add_func("/features/guides", test_guides);
    g_test_add_func("/features/nothing-narrow", test_nothing_narrow);
    g_test_add_func("/features/hidden", test_hidden);
    g_test_add_data_func("/features/discs", "2", test_spots);
    g_test_add_data_func("/features/balls", "3", test_spots);
    g_test_add_func("/features/thin-hole", test_thin_hole);
    g_test_add_func("/features/narrow-peak-of-phi", test_narrow_peak_of_phi);
    g_test_add_func("/features/edits", test_edits);
    return g_test_run();
}
