#include "core/meshing/layered/chain-system.h"

#include <glib.h>
#include <math.h>

#define MOST 12

/* A chain or ring that visits the unknowns in this order, and whose solution is their numbers. */
static void assert_solved(const int *order, int count, bool is_ring) {
    BtChainEquation equations[MOST];
    for (int k = 0; k < count; k++) {
        BtChainEquation *own = &equations[order[k]];
        *own = (BtChainEquation){.diagonal = 2.5, .value = 2.5 * order[k]};
        for (int side = 0; side < 2; side++) {
            int at = k + 2 * side - 1;
            bool is_end = !is_ring && (at < 0 || at == count);
            own->neighbors[side] = is_end ? -1 : order[(at + count) % count];
            own->factors[side] = is_end ? 0 : sin(3 * k + side);
            own->value += own->factors[side] * own->neighbors[side];
        }
    }
    g_assert_true(bt_chain_system_solve(count, equations));
    for (int k = 0; k < count; k++)
        g_assert_cmpfloat_with_epsilon(equations[k].value, k, 1e-12);
}

static void test_any_numbering(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 200; trial++) {
        int order[MOST] = {0}, count = 2 + trial / 2 % (MOST - 1);
        for (int k = 1; k < count; k++) {
            int other = g_rand_int_range(random, 0, k + 1);
            order[k] = order[other];
            order[other] = k;
        }
        assert_solved(order, count, trial % 2);
    }
}

static void test_singular(void) {
    BtChainEquation equations[] = {{1, 1, {1, -1}, {-1}}, {1, 1, {0, -1}, {-1}}};
    g_assert_false(bt_chain_system_solve(2, equations));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/chain-system/any-numbering", test_any_numbering);
    g_test_add_func("/chain-system/singular", test_singular);
    return g_test_run();
}
