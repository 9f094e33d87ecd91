#include "core/linear/constraints.h"

/* A unit direction whose free part is shorter than this is held already. */
#define DEPENDENT 1e-6

/* The force at one node for a motion of another, in one pair of fields. */
typedef struct {
    int to, from; /* as indices of a BtNodal */
    BtVector rows[3];
} Coupling;

BtConstraints *bt_constraints_new(BtFieldLayout layout) {
    BtConstraints constraints = {layout, g_array_new(false, true, sizeof(BtConstraint)),
                                 g_new(int, layout.n_nodes), false};
    for (int n = 0; n < layout.n_nodes; n++)
        constraints.of_node[n] = -1;
    return g_memdup2(&constraints, sizeof constraints);
}

void bt_constraints_free(BtConstraints *constraints) {
    g_array_unref(constraints->list);
    g_free(constraints->of_node);
    g_free(constraints);
}

void bt_constraint_release(const BtConstraint *constraint, int field, double vector[3]) {
    if (!constraint)
        return;
    const BtVector *held = constraint->held[field];
    BtVector part = {bt_dot(held[0], vector), bt_dot(held[1], vector), bt_dot(held[2], vector)};
    bt_subtract(vector, part, vector);
}

/* One step of Gram and Schmidt's process. */
void bt_constraints_add(BtConstraints *constraints, int field, int node, const double direction[3],
                        double value) {
    if (constraints->of_node[node] < 0) {
        constraints->of_node[node] = (int)constraints->list->len;
        g_array_append_val(constraints->list, ((BtConstraint){.node = node}));
    }
    BtConstraint *constraint =
        &g_array_index(constraints->list, BtConstraint, constraints->of_node[node]);
    BtVector fresh;
    bt_copy(direction, fresh);
    for (int i = 0; i < 3; i++)
        fresh[i] -= bt_dot(constraint->held[field][i], direction);
    double length = bt_normalize(fresh);
    if (!(length > DEPENDENT * bt_norm(direction)))
        return;
    bt_add_scaled(constraint->value[field],
                  (value - bt_dot(direction, constraint->value[field])) / length, fresh);
    for (int i = 0; i < 3; i++)
        bt_add_scaled(constraint->held[field][i], fresh[i], fresh);
    constraint->n_held[field]++;
    constraints->has_values |= value != 0;
}

void bt_constraints_release(const BtConstraints *constraints, BtNodal *nodal) {
    for (guint k = 0; k < constraints->list->len; k++) {
        const BtConstraint *constraint = &g_array_index(constraints->list, BtConstraint, k);
        for (int f = 0; f < nodal->layout.n_fields; f++)
            bt_constraint_release(constraint, f, bt_nodal_field(nodal, f)[constraint->node]);
    }
}

/* One field at one node. */
typedef struct {
    const BtConstraint *constraint;
    int field, node;
} Slot;

typedef struct {
    BtFieldLayout layout;
    bool is_symmetric;
    GArray *couplings;
} Elimination;

static int count_held(Slot slot) {
    return slot.constraint ? slot.constraint->n_held[slot.field] : 0;
}

static void keep_coupling(const Elimination *work, Slot to, Slot from, BtVector rows[3]) {
    if (!work->couplings || count_held(from) == 0 || count_held(to) == work->layout.dimension)
        return;
    Coupling coupling = {.to = to.field * work->layout.n_nodes + to.node,
                         .from = from.field * work->layout.n_nodes + from.node};
    memcpy(coupling.rows, rows, sizeof coupling.rows);
    g_array_append_val(work->couplings, coupling);
}

static void transpose(BtVector rows[3]) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < i; j++) {
            double entry = rows[i][j];
            rows[i][j] = rows[j][i];
            rows[j][i] = entry;
        }
}

static void eliminate_block(const Elimination *work, Slot row, Slot column, BtDense block) {
    int dimension = work->layout.dimension;
    BtVector lines[3] = {{0}};
    if (work->couplings || MAX(count_held(row), count_held(column)) < dimension) {
        for (int j = 0; j < dimension; j++)
            memcpy(lines[j], bt_dense_from(block, 0, j).entries, dimension * sizeof(double));
        if (work->is_symmetric && row.node != column.node)
            keep_coupling(work, column, row, lines);
        for (int j = 0; j < dimension; j++)
            bt_constraint_release(row.constraint, row.field, lines[j]);
        transpose(lines);
        keep_coupling(work, row, column, lines);
        for (int i = 0; i < dimension; i++)
            bt_constraint_release(column.constraint, column.field, lines[i]);
    }
    for (int j = 0; j < dimension; j++)
        for (int i = 0; i < dimension; i++)
            *bt_dense_from(block, i, j).entries = lines[i][j];
}

/* s is the node's own stiffness, which keeps the digits of its free directions. */
static void eliminate_nodes(const Elimination *work, Slot row, Slot column, BtDense blocks) {
    int dimension = work->layout.dimension;
    for (row.field = 0; row.field < work->layout.n_fields; row.field++)
        for (column.field = 0; column.field < work->layout.n_fields; column.field++) {
            BtDense block = bt_dense_from(blocks, row.field * dimension, column.field * dimension);
            bool is_own = row.node == column.node && row.field == column.field;
            double scale = 0;
            for (int i = 0; is_own && i < dimension; i++)
                scale += fabs(*bt_dense_from(block, i, i).entries);
            eliminate_block(work, row, column, block);
            for (int k = 0; is_own && k < dimension * dimension; k++)
                *bt_dense_from(block, k / dimension, k % dimension).entries +=
                    scale * row.constraint->held[row.field][k / dimension][k % dimension];
        }
}

GArray *bt_constraints_eliminate(const BtConstraints *constraints, BtMatrix *matrix) {
    const BtSparsity *sparsity = matrix->sparsity;
    Elimination work = {constraints->layout, sparsity->is_symmetric,
                        constraints->has_values ? g_array_new(false, false, sizeof(Coupling))
                                                : NULL};
    g_autofree Slot *slots = g_new0(Slot, sparsity->n_nodes); /* by position */
    for (int n = 0; n < sparsity->n_nodes; n++)
        slots[sparsity->permutation[n]] = (Slot){bt_constraints_at(constraints, n), 0, n};
    for (int position = 0; position < sparsity->n_nodes; position++) {
        const int *first = sparsity->first_neighbor + position;
        for (int k = first[0]; k < first[1]; k++)
            if (slots[position].constraint || slots[sparsity->neighbors[k]].constraint)
                eliminate_nodes(&work, slots[sparsity->neighbors[k]], slots[position],
                                bt_dense_from(bt_matrix_columns(matrix, position),
                                              (k - first[0]) * sparsity->block, 0));
    }
    return work.couplings;
}

void bt_constraints_move_to_side(const BtConstraints *constraints, const GArray *blocks,
                                 const BtNodal *gap, BtNodal *side) {
    for (guint k = 0; blocks && k < blocks->len; k++) {
        const Coupling *coupling = &g_array_index(blocks, Coupling, k);
        for (int i = 0; i < 3; i++)
            side->at[coupling->to][i] -= bt_dot(coupling->rows[i], gap->at[coupling->from]);
    }
    bt_constraints_release(constraints, side);
}
