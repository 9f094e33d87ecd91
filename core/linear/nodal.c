#include "core/linear/nodal.h"

BtNodal *bt_nodal_new(BtFieldLayout layout) {
    int count = layout.n_fields * layout.n_nodes;
    BtNodal *nodal = g_malloc0(sizeof(BtNodal) + count * sizeof(BtVector));
    *nodal = (BtNodal){layout, count, (BtVector *)(nodal + 1)};
    return nodal;
}

BtNodal *bt_nodal_copy(const BtNodal *nodal) {
    BtNodal *copy = g_memdup2(nodal, sizeof(BtNodal) + nodal->count * sizeof(BtVector));
    copy->at = (BtVector *)(copy + 1);
    return copy;
}

void bt_nodal_set(BtNodal *to, double factor, const BtNodal *from) {
    for (int n = 0; n < to->count; n++)
        for (int i = 0; i < 3; i++)
            to->at[n][i] = factor * from->at[n][i];
}

void bt_nodal_zero(BtNodal *nodal) {
    memset(nodal->at, 0, nodal->count * sizeof(BtVector));
}

void bt_nodal_add(BtNodal *sum, double factor, const BtNodal *nodal) {
    for (int n = 0; n < sum->count; n++)
        bt_add_scaled(sum->at[n], factor, nodal->at[n]);
}

double bt_nodal_dot(const BtNodal *a, const BtNodal *b) {
    double sum = 0;
    for (int n = 0; n < a->count; n++)
        sum += bt_dot(a->at[n], b->at[n]);
    return sum;
}

double bt_nodal_longest(const BtNodal *nodal) {
    double square = 0;
    for (int n = 0; n < nodal->layout.n_nodes; n++)
        square = MAX(square, bt_dot(nodal->at[n], nodal->at[n]));
    return sqrt(square);
}
