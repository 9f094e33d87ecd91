#include "core/fem/basis-table.h"

#include "core/element/basis.h"

/* Takes over `places` and `weights`. */
static BtBasisTable *table_new(BtCell cell, int order, int n_points, BtVector *places,
                               double *weights) {
    BtBasisTable *table = g_new(BtBasisTable, 1);
    int n_nodes = bt_cell_n_nodes(cell, order), n_rows = bt_cell_dimension(cell) + 1;
    *table = (BtBasisTable){
        n_points, n_nodes, n_rows, g_new0(double, n_points *n_rows *n_nodes + 3), weights, places};
    for (int q = 0; q < n_points; q++) {
        double *rows = table->entries + q * n_rows * n_nodes;
        BtVector gradients[BT_MAX_CELL_NODES];
        bt_basis_evaluate(cell, order, places[q], rows, gradients);
        for (int r = 1; r < n_rows; r++)
            for (int n = 0; n < n_nodes; n++)
                rows[r * n_nodes + n] = gradients[n][r - 1];
    }
    return table;
}

BtBasisTable *bt_basis_table_new(BtCell cell, int order, BtQuadrature *rule) {
    BtBasisTable *table = table_new(cell, order, rule->n_points, rule->points, rule->weights);
    g_free(rule);
    return table;
}

void bt_basis_table_free(BtBasisTable *table) {
    g_free(table->entries);
    g_free(table->weights);
    g_free(table->places);
    g_free(table);
}

static BtQuadrature *quadrature_new(BtRule rule, BtCell cell, int order) {
    if (rule == BT_RULE_COLLOCATED)
        return bt_quadrature_new_stacked(cell, order + 1, order + 1);
    if (rule == BT_RULE_FINER)
        return bt_quadrature_new_symmetric(cell, (cell == BT_CELL_LINE ? 2 : 1) * (order + 2));
    /* The collapsed rule of a tetrahedron has far more points than its degree needs. One fewer each
     * way still integrates the stiffness of a straight element exactly. */
    bool has_fewer =
        rule == BT_RULE_REDUCED ||
        ((rule == BT_RULE_LEAN || rule == BT_RULE_SPARSE) && cell == BT_CELL_TRIANGLE) ||
        (cell == BT_CELL_TETRAHEDRON && order >= 5);
    return (rule == BT_RULE_SPARSE ? bt_quadrature_new_symmetric
                                   : bt_quadrature_new)(cell, has_fewer ? order : order + 1);
}

static void add_cell(BtBasisTables *tables, BtCell cell, int order) {
    BtBasisTable *table =
        bt_basis_table_new(cell, order, quadrature_new(tables->rule, cell, order));
    BtVector *nodes = g_new(BtVector, table->n_nodes);
    bt_cell_nodes(cell, order, nodes);
    tables->at_points[cell] = table;
    tables->at_nodes[cell] = table_new(cell, order, table->n_nodes, nodes, NULL);
    int most_points = MAX(table->n_points, table->n_nodes);
    tables->most_rows = MAX(tables->most_rows, most_points * table->n_rows);
    tables->most_nodes = MAX(tables->most_nodes, table->n_nodes);
}

BtBasisTables *bt_basis_tables_new(const BtMesh *mesh, BtRule rule) {
    BtBasisTables *tables = g_new0(BtBasisTables, 1);
    tables->rule = rule;
    for (int e = 0; e < mesh->n_elements; e++)
        if (!tables->at_points[mesh->elements[e].cell])
            add_cell(tables, mesh->elements[e].cell, mesh->order);
    return tables;
}

void bt_basis_tables_free(BtBasisTables *tables) {
    for (int cell = 0; cell < BT_N_CELLS; cell++) {
        g_clear_pointer(&tables->at_points[cell], bt_basis_table_free);
        g_clear_pointer(&tables->at_nodes[cell], bt_basis_table_free);
    }
    g_free(tables);
}

/* Sums for several rows at once hide the latency of the additions. */
#define MOST_ROWS 8

__attribute__((always_inline)) static inline void multiply_rows(size_t count, const double *matrix,
                                                                size_t row_stride, size_t n_in,
                                                                size_t inner_stride,
                                                                const BtQuad *in, BtQuad *out) {
    BtQuad sums[MOST_ROWS] = {{0}};
    for (size_t k = 0; k < n_in; k++)
        for (size_t i = 0; i < count; i++)
            sums[i] += matrix[i * row_stride + k * inner_stride] * in[k];
    for (size_t i = 0; i < count; i++)
        out[i] = sums[i];
}

/* out[i] = sum over k of matrix[i * row_stride + k * inner_stride] in[k] */
BT_VECTORIZED static void multiply(const double *matrix, size_t n_out, size_t row_stride,
                                   size_t n_in, size_t inner_stride, const BtQuad *in,
                                   BtQuad *out) {
    size_t i = 0;
    for (; i + MOST_ROWS <= n_out; i += MOST_ROWS)
        multiply_rows(MOST_ROWS, matrix + i * row_stride, row_stride, n_in, inner_stride, in,
                      out + i);
    for (; i + 4 <= n_out; i += 4)
        multiply_rows(4, matrix + i * row_stride, row_stride, n_in, inner_stride, in, out + i);
    for (; i + 3 <= n_out; i += 3)
        multiply_rows(3, matrix + i * row_stride, row_stride, n_in, inner_stride, in, out + i);
    for (; i < n_out; i++)
        multiply_rows(1, matrix + i * row_stride, row_stride, n_in, inner_stride, in, out + i);
}

void bt_basis_table_apply(const BtBasisTable *table, const BtQuad *nodal, BtQuad *rows) {
    multiply(table->entries, table->n_points * table->n_rows, table->n_nodes, table->n_nodes, 1,
             nodal, rows);
}

void bt_basis_table_apply_row(const BtBasisTable *table, int row, const BtQuad *nodal,
                              BtQuad *at_points) {
    multiply(table->entries + row * table->n_nodes, table->n_points, table->n_rows * table->n_nodes,
             table->n_nodes, 1, nodal, at_points);
}

void bt_basis_table_apply_transposed(const BtBasisTable *table, const BtQuad *rows, BtQuad *nodal) {
    multiply(table->entries, table->n_nodes, 1, table->n_points * table->n_rows, table->n_nodes,
             rows, nodal);
}

/* Sums relative to the first node keep their digits far from the origin. */
void bt_basis_table_interpolate(const BtBasisTable *table, const BtJetRow *nodal, BtJet *jets) {
    enum { CHUNK = 24 };
    BtQuad places[BT_MAX_CELL_NODES], moves[BT_MAX_CELL_NODES];
    for (int n = 0; n < table->n_nodes; n++) {
        BtJetRow row = nodal[n];
        bt_jet_row_add(&row, -1, &nodal[0]);
        places[n] = (BtQuad){row.point[0], row.point[1], row.point[2], row.phi};
        moves[n] = (BtQuad){row.displacement[0], row.displacement[1], row.displacement[2], 0};
    }
    for (int first = 0; first < table->n_points; first += CHUNK) {
        BtBasisTable part = *table;
        part.n_points = MIN(CHUNK, table->n_points - first);
        part.entries += first * table->n_rows * table->n_nodes;
        BtQuad place_rows[4 * CHUNK], move_rows[4 * CHUNK];
        bt_basis_table_apply(&part, places, place_rows);
        bt_basis_table_apply(&part, moves, move_rows);
        for (int q = 0, row = 0; q < part.n_points; q++) {
            BtJet *jet = &jets[first + q];
            jet->slope[1] = jet->slope[2] = (BtJetRow){0};
            for (int r = -1; r < table->n_rows - 1; r++, row++)
                *(r < 0 ? &jet->value : &jet->slope[r]) =
                    bt_jet_row(&place_rows[row], &move_rows[row]);
            bt_jet_row_add(&jet->value, 1, &nodal[0]);
        }
    }
}

void bt_basis_table_jets(const BtBasisTable *table, const BtMesh *mesh, BtVector *displacement,
                         int element, BtJet *jets) {
    BtJetRow nodal[BT_MAX_CELL_NODES];
    g_assert(table->n_nodes > 0);
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    for (int n = 0; n < table->n_nodes; n++) {
        nodal[n] = (BtJetRow){.phi = mesh->phi[nodes[n]]};
        bt_copy(mesh->points[nodes[n]], nodal[n].point);
        if (displacement)
            bt_copy(displacement[nodes[n]], nodal[n].displacement);
    }
    bt_basis_table_interpolate(table, nodal, jets);
}
