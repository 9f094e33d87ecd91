#include "core/mechanics/kinematics.h"
#include "core/mechanics/law.h"
#include "core/mechanics/soap.h"
#include "core/mechanics/solid.h"

#include <glib.h>

#define STEP 1e-6

static BtPlaneTensor random_strain(GRand *random, int tangent_dimension) {
    BtPlaneTensor strain = {0};
    for (int k = 0; k < (tangent_dimension == 2 ? 3 : 1); k++)
        strain.v[k] = g_rand_double_range(random, -0.2, 0.3);
    return strain;
}

static void assert_derivatives(const BtMembrane *membrane, BtPlaneTensor strain, bool wrinkling) {
    BtResponse here = bt_membrane_respond(membrane, strain, wrinkling);
    for (int k = 0; k < (membrane->tangent_dimension == 2 ? 3 : 1); k++) {
        BtPlaneTensor unit = {0};
        unit.v[k] = 1;
        BtResponse up = bt_membrane_respond(membrane, bt_plane_add(strain, STEP, unit), wrinkling);
        BtResponse down =
            bt_membrane_respond(membrane, bt_plane_add(strain, -STEP, unit), wrinkling);
        g_assert_cmpfloat_with_epsilon((up.energy - down.energy) / (2 * STEP), here.stress.v[k],
                                       1e-7);
        for (int i = 0; i < 3; i++)
            g_assert_cmpfloat_with_epsilon((up.stress.v[i] - down.stress.v[i]) / (2 * STEP),
                                           here.stiffness.m[i][k], 1e-5);
    }
}

/* Mooney-Rivlin reads the first two parameters as c1 and c2. */
static BtMembrane random_membrane(GRand *random, const BtLaw *law, int tangent_dimension,
                                  double prestress) {
    static const BtVector axes[2] = {{0.6, 0.8, 0}, {0, 0, 1}};
    BtLawInput input = {{2, 0.3, g_rand_double_range(random, 0.1, 4),
                         pow(10, g_rand_double_range(random, -2, 0.5)),
                         g_rand_double_range(random, -1, 1), 0.2,
                         g_rand_double_range(random, -1, 1), prestress / 3},
                        1,
                        axes,
                        false};
    return bt_membrane_new(law, tangent_dimension, &input, law == &bt_law_soap ? 1 : prestress);
}

static void test_derivatives(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int law = 0; bt_law_get(law); law++)
        for (int draw = 0; draw < 400; draw++) {
            BtMembrane membrane =
                random_membrane(random, bt_law_get(law), 1 + draw % 2, draw % 3 ? 0 : 0.1);
            membrane.elongation = draw % 5 ? 0 : g_rand_double_range(random, -0.1, 0.1);
            assert_derivatives(&membrane, random_strain(random, membrane.tangent_dimension),
                               draw % 4 < 2);
        }
}

/* S = dW(E + Z), with S and Z positive semidefinite and S Z = 0. The energy is convex, so these
 * conditions have one solution. */
static void test_fabric_wrinkles(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    int counts[3] = {0};
    for (int draw = 0; draw < 5000; draw++) {
        BtMembrane fabric = random_membrane(random, &bt_law_fabric, 2, draw % 3 ? 0 : 0.1);
        BtPlaneTensor strain = random_strain(random, 2);
        BtResponse response = bt_membrane_respond(&fabric, strain, true);
        BtPlaneTensor elastic = bt_membrane_strain_of(&fabric, response.stress, strain);
        BtPlaneTensor wrinkle = bt_plane_add(elastic, -1, strain);
        g_assert_cmpfloat(bt_plane_principal(2, response.stress).values[1], >, -1e-13);
        g_assert_cmpfloat(bt_plane_principal(2, wrinkle).values[1], >, -1e-12);
        g_assert_cmpfloat_with_epsilon(bt_dot(wrinkle.v, response.stress.v), 0, 1e-12);
        g_assert_cmpfloat_with_epsilon(bt_membrane_respond(&fabric, elastic, false).energy,
                                       response.energy, 1e-12);
        counts[response.tension]++;
    }
    g_assert_cmpint(MIN(counts[BT_TAUT], MIN(counts[BT_WRINKLED], counts[BT_SLACK])), >, 100);
}

/* At twice its length, a rope carries young (2 - 1), or 2 (2 - 1/4) (c1 + c2 / 2). With half as
 * much again to spare, it must be three times as long for that. */
static void test_rope_forces(void) {
    BtMembrane hooke =
        bt_membrane_new(&bt_law_hooke, 1, &(BtLawInput){{300, 0.3}, 1, NULL, false}, 0);
    BtMembrane rubber =
        bt_membrane_new(&bt_law_mooney_rivlin, 1, &(BtLawInput){{80, 20}, 1, NULL, false}, 0);
    BtPlaneTensor twice = {{1.5}}, thrice = {{4}};
    g_assert_cmpfloat_with_epsilon(2 * bt_membrane_respond(&hooke, twice, true).stress.v[0], 300,
                                   1e-11);
    g_assert_cmpfloat_with_epsilon(2 * bt_membrane_respond(&rubber, twice, true).stress.v[0], 315,
                                   1e-11);
    g_assert_cmpfloat_with_epsilon(bt_membrane_thickness_ratio(&hooke, twice), 0.49, 1e-14);
    rubber.elongation = 0.5;
    g_assert_cmpfloat_with_epsilon(3 * bt_membrane_respond(&rubber, thrice, true).stress.v[0], 315,
                                   1e-11);
    g_assert_cmpfloat_with_epsilon(bt_membrane_thickness_ratio(&rubber, thrice), 0.5, 1e-14);
}

/* The elastic share that holds a film's mesh has its exact tangent too. */
static void test_anchored_soap(void) {
    BtMembrane film = bt_membrane_new(&bt_law_soap, 2, &(BtLawInput){.thickness = 1}, 3);
    BtPlaneTensor strain = {{0.3, -0.1, 0.2}};
    BtResponse here = bt_soap_respond(&film, strain, 0.3, BT_ANCHOR_DRAWN);
    for (int k = 0; k < 3; k++) {
        BtPlaneTensor unit = {0};
        unit.v[k] = STEP;
        BtResponse up = bt_soap_respond(&film, bt_plane_add(strain, 1, unit), 0.3, BT_ANCHOR_DRAWN);
        BtResponse down =
            bt_soap_respond(&film, bt_plane_add(strain, -1, unit), 0.3, BT_ANCHOR_DRAWN);
        for (int i = 0; i < 3; i++)
            g_assert_cmpfloat_with_epsilon((up.stress.v[i] - down.stress.v[i]) / (2 * STEP),
                                           here.stiffness.m[i][k], 1e-7);
    }
}

static void test_tension_only(void) {
    BtMembrane membrane =
        bt_membrane_new(bt_law_get(0), 2, &(BtLawInput){{1000, 0.3}, 1, NULL, false}, 0);
    BtPlaneTensor taut = {{0.1, -0.029}}, wrinkled = {{0.1, -0.031}}, slack = {{-0.001, -0.1}};
    BtResponse response = bt_membrane_respond(&membrane, taut, true);
    g_assert_cmpint(response.tension, ==, BT_TAUT);
    g_assert_cmpfloat(response.energy, ==, bt_membrane_respond(&membrane, taut, false).energy);
    response = bt_membrane_respond(&membrane, wrinkled, true);
    g_assert_cmpint(response.tension, ==, BT_WRINKLED);
    g_assert_cmpfloat_with_epsilon(response.energy, 1000 * 0.1 * 0.1 / 2, 1e-12);
    response = bt_membrane_respond(&membrane, slack, true);
    g_assert_cmpint(response.tension, ==, BT_SLACK);
    g_assert_cmpfloat(response.energy + bt_norm(response.stress.v), ==, 0);
}

/* A rubber rope at twice its length carries mu (2 - 1/4); tiny strains follow Hooke. */
static void test_neo_hooke(void) {
    BtMembrane rubber =
        bt_membrane_new(&bt_law_neo_hooke, 1, &(BtLawInput){{300}, 1, NULL, false}, 0);
    BtResponse rope = bt_membrane_respond(&rubber, (BtPlaneTensor){{1.5}}, false);
    g_assert_cmpfloat_with_epsilon(2 * rope.stress.v[0], 100 * 1.75, 1e-11);
    rope = bt_membrane_respond(&rubber, (BtPlaneTensor){{1e-10}}, false);
    g_assert_cmpfloat_with_epsilon(rope.energy / 1e-20, 300.0 / 2, 1e-6);
}

static void check_solid(BtModuli moduli) {
    BtVector gradient[3] = {{0.1, -0.2, 0.05}, {0.3, 0.02, -0.1}, {0, 0.15, -0.07}};
    int dimension = moduli.is_plane_stress ? 2 : 3;
    for (int k = 0; k < 3 && moduli.is_plane_stress; k++)
        gradient[k][2] = gradient[2][k] = 0;
    BtSolidResponse here = bt_solid_respond(moduli, gradient);
    double change[3][4][3][3];
    moduli.law->change(&here, change);
    for (int k = 0; k < dimension * dimension; k++) {
        int b = k / dimension, j = k % dimension;
        gradient[b][j] += STEP;
        BtSolidResponse up = bt_solid_respond(moduli, gradient);
        gradient[b][j] -= 2 * STEP;
        BtSolidResponse down = bt_solid_respond(moduli, gradient);
        gradient[b][j] += STEP;
        g_assert_cmpfloat_with_epsilon((up.energy - down.energy) / (2 * STEP), here.forces[b][j],
                                       1e-8);
        for (int a = 0; a < dimension; a++)
            for (int i = 0; i < dimension; i++)
                g_assert_cmpfloat_with_epsilon((up.forces[a][i] - down.forces[a][i]) / (2 * STEP),
                                               change[a][b][i][j], 1e-8);
    }
}

/* All laws are Hooke's at a strain of 1e-12. */
static void check_small_solid(BtModuli moduli) {
    BtVector gradient[3] = {{1e-12}, {0, -1e-12 * moduli.poisson}};
    gradient[2][2] = moduli.is_plane_stress ? 0 : gradient[1][1];
    BtSolidResponse response = bt_solid_respond(moduli, gradient);
    g_assert_cmpfloat_with_epsilon(response.forces[0][0] / 1e-12, moduli.young, 1e-9);
    g_assert_cmpfloat_with_epsilon(response.energy / 1e-24, moduli.young / 2, 1e-9);
}

static void test_solid(void) {
    const double ratios[] = {-0.6, 0, 0.3, 0.45};
    for (int law = 0; bt_solid_law_get(law); law++)
        for (size_t k = 0; k < 2 * G_N_ELEMENTS(ratios); k++) {
            BtModuli moduli = {bt_solid_law_get(law), 3, ratios[k / 2], k % 2, false};
            check_solid(moduli);
            check_small_solid(moduli);
        }
    check_solid((BtModuli){&bt_solid_neo_hooke, 3, 0.5, true, false});
    check_small_solid((BtModuli){&bt_solid_neo_hooke, 3, 0.5, true, false});
}

/* A stretch of 1e-12 keeps its digits. */
static void test_small_strain(void) {
    BtKinematics kinematics =
        bt_kinematics(1, (BtVector[3]){{0.6, 0.8}}, (BtVector[3]){{0.6e-12, 0.8e-12}});
    g_assert_cmpfloat_with_epsilon(bt_kinematics_strain(&kinematics).v[0], 1e-12, 1e-23);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/laws/derivatives", test_derivatives);
    g_test_add_func("/laws/tension-only", test_tension_only);
    g_test_add_func("/laws/neo-hooke", test_neo_hooke);
    g_test_add_func("/laws/fabric-wrinkles", test_fabric_wrinkles);
    g_test_add_func("/laws/rope-forces", test_rope_forces);
    g_test_add_func("/laws/anchored-soap", test_anchored_soap);
    g_test_add_func("/laws/solid", test_solid);
    g_test_add_func("/laws/small-strain", test_small_strain);
    return g_test_run();
}
