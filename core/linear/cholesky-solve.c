/* Forward and back substitution. */
#include "core/linear/cholesky-private.h"

#include "core/base/simd.h"

/* A column has zeros from the start of its diagonal's vector down to the diagonal. */
BT_VECTORIZED static void substitute_forward(const BtPanel *panel, size_t n_columns,
                                             const double *inverses, double *local) {
    for (size_t column = 0; column < n_columns; column++) {
        const double *own = bt_dense_from(panel->matrix, 0, column).entries;
        double value = local[column] *= inverses[column];
        for (size_t row = bt_dense_vector_start(column); row < panel->matrix.stride; row += 4)
            *(BtQuad *)(local + row) -= value * *(const BtQuad *)(own + row);
    }
}

BT_VECTORIZED static void substitute_back(const BtPanel *panel, size_t n_columns,
                                          const double *inverses, double *local) {
    for (size_t column = n_columns; column-- > 0;) {
        const BtQuad *own = (const BtQuad *)bt_dense_from(panel->matrix, 0, column).entries;
        BtQuad even = {0}, odd = {0};
        for (size_t quad = panel->matrix.stride / 4; quad > bt_dense_vector_start(column) / 4;
             quad -= 2) {
            odd += own[quad - 1] * ((const BtQuad *)local)[quad - 1];
            even += own[quad - 2] * ((const BtQuad *)local)[quad - 2];
        }
        even += odd;
        local[column] =
            (local[column] - (even[0] + even[1] + even[2] + even[3])) * inverses[column];
    }
}

static void substitute(BtCholesky *cholesky, const BtPanel *panel, bool is_forward,
                       double *vector) {
    size_t block = cholesky->block;
    double *local = cholesky->workers[0].update;
    memset(local + panel->n_rows * block, 0,
           (panel->matrix.stride - panel->n_rows * block) * sizeof(double));
    for (int r = 0; r < panel->n_rows; r++)
        for (size_t i = 0; i < block; i++)
            local[r * block + i] = vector[panel->rows[r] * block + i];
    (is_forward ? substitute_forward
                : substitute_back)(panel, panel->n_nodes * block,
                                   cholesky->inverse_diagonal + panel->first_node * block, local);
    for (int k = 0; is_forward && k < panel->n_negative; k++)
        local[panel->negative[k]] *= -1;
    for (int r = 0; r < (is_forward ? panel->n_rows : panel->n_nodes); r++)
        for (size_t i = 0; i < block; i++)
            vector[panel->rows[r] * block + i] = local[r * block + i];
}

void bt_cholesky_solve(BtCholesky *cholesky, double *vector) {
    for (int s = 0; s < cholesky->plan->count; s++)
        substitute(cholesky, &cholesky->panels[s], true, vector);
    for (int s = cholesky->plan->count - 1; s >= 0; s--)
        substitute(cholesky, &cholesky->panels[s], false, vector);
}

/* In `local`, each of the panel's rows is a column, with an entry for each right side. */
static void substitute_sides(const BtCholesky *cholesky, const BtPanel *panel, bool is_forward,
                             BtDense local) {
    size_t n_columns = (size_t)panel->n_nodes * cholesky->block,
           n_rows = (size_t)panel->n_rows * cholesky->block;
    for (size_t k = 0; k < n_columns; k++) {
        size_t column = is_forward ? k : n_columns - 1 - k;
        BtDense own = bt_dense_from(local, 0, column);
        BtDenseProduct product = {
            local, bt_dense_from(panel->matrix, column, 0), own, local.stride, 1, column, -1};
        if (!is_forward) {
            product.a = bt_dense_from(local, 0, column + 1);
            product.b = (BtDense){bt_dense_from(panel->matrix, column + 1, column).entries, 1};
            product.depth = n_rows - column - 1;
        }
        bt_dense_multiply(&product);
        double inverse =
            cholesky->inverse_diagonal[(size_t)panel->first_node * cholesky->block + column];
        for (size_t side = 0; side < local.stride; side++)
            own.entries[side] *= inverse;
    }
    if (!is_forward)
        return;
    bt_dense_multiply(&(BtDenseProduct){local, bt_dense_from(panel->matrix, n_columns, 0),
                                        bt_dense_from(local, 0, n_columns), local.stride,
                                        n_rows - n_columns, n_columns, -1});
    for (int k = 0; k < panel->n_negative; k++)
        for (size_t side = 0; side < local.stride; side++)
            bt_dense_from(local, side, panel->negative[k]).entries[0] *= -1;
}

void bt_cholesky_solve_many(BtCholesky *cholesky, BtDense sides) {
    size_t length = cholesky->block * sides.stride;
    BtDense local = {cholesky->workers[0].update, sides.stride};
    for (int step = 0; step < 2 * cholesky->plan->count; step++) {
        bool is_forward = step < cholesky->plan->count;
        const BtPanel *panel =
            &cholesky->panels[is_forward ? step : 2 * cholesky->plan->count - 1 - step];
        for (int r = 0; r < panel->n_rows; r++)
            memcpy(local.entries + r * length, sides.entries + panel->rows[r] * length,
                   length * sizeof(double));
        substitute_sides(cholesky, panel, is_forward, local);
        for (int r = 0; r < (is_forward ? panel->n_rows : panel->n_nodes); r++)
            memcpy(sides.entries + panel->rows[r] * length, local.entries + r * length,
                   length * sizeof(double));
    }
}
