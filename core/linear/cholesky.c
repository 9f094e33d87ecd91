/* Left-looking: a panel takes the products of the earlier ones that have rows in it, and is then
 * factorised as a dense matrix. Only its own thread writes to it, and always in the same order, so
 * the factor does not depend on the number of threads. */
#include "core/linear/cholesky-private.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/base/simd.h"

#include <cblas.h>

/* Columns of a panel that are eliminated together: in the registers, and in the cache. */
#define BLOCK_COLUMNS 6
#define STRIP_COLUMNS 48

/* A negative pivot may have grown by this factor, or shrunk by that. */
#define MOST_GROWTH 1e4
#define LEAST_NEGATIVE 1e-11

/* From so many multiplications in a product on, BLAS gains by copying its factors. */
#define BLAS_MULTIPLICATIONS 2e7

static size_t count_entries(const BtCholesky *cholesky, const BtPanel *panel) {
    return panel->matrix.stride * panel->n_nodes * cholesky->block;
}

static void make_workers(BtCholesky *cholesky) {
    size_t tallest = 0, widest = BT_CHOLESKY_MOST_SIDES;
    for (int p = 0; p < cholesky->plan->count; p++) {
        tallest = MAX(tallest, cholesky->panels[p].matrix.stride);
        widest = MAX(widest, (size_t)cholesky->panels[p].n_nodes * cholesky->block);
    }
    cholesky->workers = g_new(BtCholeskyWorker, cholesky->threads);
    for (int w = 0; w < cholesky->threads; w++)
        cholesky->workers[w] = (BtCholeskyWorker){
            g_new(int, cholesky->sparsity->n_nodes), g_new(BtRowRun, tallest),
            g_aligned_alloc(tallest * widest, sizeof(double), BT_DENSE_ROWS * sizeof(double))};
}

BtCholesky *bt_cholesky_new(const BtSparsity *sparsity, int threads) {
    const BtPanels *plan = &sparsity->panels;
    BtCholesky *cholesky = g_new(BtCholesky, 1);
    *cholesky = (BtCholesky){.sparsity = sparsity,
                             .plan = plan,
                             .block = sparsity->block,
                             .threads = threads,
                             .panels = g_new0(BtPanel, plan->count),
                             .inverse_diagonal = g_new(double, sparsity->size)};
    size_t total = 0;
    for (int p = 0; p < plan->count; p++) {
        BtPanel *panel = &cholesky->panels[p];
        panel->first_node = plan->first_node[p];
        panel->n_nodes = plan->first_node[p + 1] - panel->first_node;
        panel->rows = plan->rows.items + plan->rows.first[p];
        panel->n_rows = bt_lists_length(&plan->rows, p);
        /* Columns that lie a multiple of 512 bytes apart would share a few cache sets. */
        panel->matrix.stride = bt_dense_padded((size_t)panel->n_rows * sparsity->block);
        panel->matrix.stride += panel->matrix.stride % 64 == 0 ? BT_DENSE_ROWS : 0;
        total += count_entries(cholesky, panel);
    }
    make_workers(cholesky);
    double *next = cholesky->memory = bt_memory_prefer_huge_pages(
        aligned_alloc(BT_DENSE_ROWS * sizeof(double), total * sizeof(double)),
        total * sizeof(double));
    if (!next) {
        bt_cholesky_free(cholesky);
        return NULL;
    }
    for (int p = 0; p < plan->count; next += count_entries(cholesky, &cholesky->panels[p++]))
        cholesky->panels[p].matrix.entries = next;
    return cholesky;
}

void bt_cholesky_free(BtCholesky *cholesky) {
    for (int w = 0; w < cholesky->threads; w++) {
        g_free(cholesky->workers[w].places);
        g_free(cholesky->workers[w].runs);
        g_aligned_free(cholesky->workers[w].update);
    }
    g_free(cholesky->workers);
    g_free(cholesky->panels);
    g_free(cholesky->inverse_diagonal);
    free(cholesky->memory);
    g_free(cholesky);
}

/* Until a column is factorised, `inverse_diagonal` has its entry in the matrix. */
static void load_panel(const BtCholesky *cholesky, int *places, BtPanel *panel) {
    const BtSparsity *sparsity = cholesky->sparsity;
    int block = cholesky->block;
    memset(panel->matrix.entries, 0, count_entries(cholesky, panel) * sizeof(double));
    for (int r = 0; r < panel->n_rows; r++)
        places[panel->rows[r]] = r * block;
    for (int column = 0; column < panel->n_nodes * block; column++) {
        double *to = bt_dense_from(panel->matrix, 0, column).entries;
        const double *from =
            cholesky->entries + sparsity->first_entry[panel->first_node * block + column];
        const int *first = sparsity->first_neighbor + panel->first_node + column / block;
        for (int k = first[0]; k < first[1]; k++, from += block) {
            double *row = to + places[sparsity->neighbors[k]];
            row[0] = from[0];
            row[1] = from[1];
            row[block - 1] = from[block - 1];
            for (int i = 3; i < block; i++)
                row[i - 1] = from[i - 1];
        }
        cholesky->inverse_diagonal[panel->first_node * block + column] = to[column];
    }
    panel->n_negative = 0;
}

static void multiply(const BtDenseProduct *p) {
    if ((double)(p->rows * p->columns * p->depth) < BLAS_MULTIPLICATIONS)
        bt_dense_multiply(p);
    else
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)p->rows, (int)p->columns,
                    (int)p->depth, p->factor != 0 ? p->factor : 1, p->a.entries, (int)p->a.stride,
                    p->b.entries, (int)p->b.stride, p->factor != 0, p->c.entries, (int)p->c.stride);
}

/* `product` is over the columns from `first` on. One with a negative pivot counts the other way. */
static void multiply_signed(const BtPanel *panel, size_t first, BtDenseProduct product) {
    multiply(&product);
    for (int k = 0; k < panel->n_negative; k++) {
        size_t column = panel->negative[k] - first;
        if ((size_t)panel->negative[k] >= first)
            multiply(&(BtDenseProduct){bt_dense_from(product.a, 0, column),
                                       bt_dense_from(product.b, 0, column), product.c, product.rows,
                                       product.columns, 1, product.factor < 0 ? 2 : -2});
    }
}

/* Takes from some columns the products of those from `first` up to them. It starts at a whole
 * vector of rows, and what it writes above the diagonal is never used. */
static void eliminate(const BtPanel *panel, size_t first, size_t column, size_t count) {
    size_t row = bt_dense_vector_start(column);
    if (first < column)
        multiply_signed(panel, first,
                        (BtDenseProduct){bt_dense_from(panel->matrix, row, first),
                                         bt_dense_from(panel->matrix, column, first),
                                         bt_dense_from(panel->matrix, row, column),
                                         panel->matrix.stride - row, count, column - first, -1});
}

static bool accept_negative(const BtCholesky *cholesky, BtPanel *panel, size_t column,
                            double share) {
    if (!cholesky->allows_negative || panel->n_negative == BT_MOST_NEGATIVE_PIVOTS ||
        !(share > LEAST_NEGATIVE && share < MOST_GROWTH))
        return false;
    panel->negative[panel->n_negative++] = (int)column;
    return true;
}

/* Takes the products of the few columns from `first` on from a column, and scales it. */
__attribute__((always_inline)) static inline void
finish_column(BtDense matrix, size_t first, size_t column, const double *factors, double scale) {
    double *own = bt_dense_from(matrix, 0, column).entries;
    for (size_t row = bt_dense_vector_start(column); row < matrix.stride; row += BT_DENSE_ROWS) {
        BtQuad *to = (BtQuad *)(own + row), upper = to[0], lower = to[1];
        for (size_t k = first; k < column; k++) {
            const BtQuad *from = (const BtQuad *)bt_dense_from(matrix, row, k).entries;
            upper -= factors[k - first] * from[0];
            lower -= factors[k - first] * from[1];
        }
        to[0] = scale * upper;
        to[1] = scale * lower;
    }
    for (size_t row = bt_dense_vector_start(column); row <= column; row++)
        own[row] = 0;
}

BT_VECTORIZED static bool factorize_block(const BtCholesky *cholesky, BtPanel *panel, size_t first,
                                          size_t count) {
    double signs[BLOCK_COLUMNS], factors[BLOCK_COLUMNS];
    double *diagonal = cholesky->inverse_diagonal + (size_t)panel->first_node * cholesky->block;
    for (size_t column = first; column < first + count; column++) {
        double pivot = *bt_dense_from(panel->matrix, column, column).entries;
        for (size_t k = first; k < column; k++) {
            double entry = *bt_dense_from(panel->matrix, column, k).entries;
            factors[k - first] = signs[k - first] * entry;
            pivot -= factors[k - first] * entry;
        }
        if (!(pivot > 0) &&
            !accept_negative(cholesky, panel, column, -pivot / fabs(diagonal[column])))
            return false;
        signs[column - first] = pivot > 0 ? 1 : -1;
        diagonal[column] = 1 / sqrt(fabs(pivot));
        finish_column(panel->matrix, first, column, factors, copysign(diagonal[column], pivot));
    }
    return true;
}

static bool factorize_panel(const BtCholesky *cholesky, BtPanel *panel) {
    size_t n_columns = (size_t)panel->n_nodes * cholesky->block;
    for (size_t first = 0; first < n_columns; first += BLOCK_COLUMNS) {
        size_t count = MIN(BLOCK_COLUMNS, n_columns - first);
        if (first % STRIP_COLUMNS == 0)
            eliminate(panel, 0, first, MIN(STRIP_COLUMNS, n_columns - first));
        eliminate(panel, first - first % STRIP_COLUMNS, first, count);
        if (!factorize_block(cholesky, panel, first, count))
            return false;
    }
    return true;
}

/* The first of a panel's rows that is not before a node. */
static int find_row(const BtPanel *panel, int node) {
    int low = panel->n_nodes, high = panel->n_rows;
    while (low < high) {
        int middle = (low + high) / 2;
        if (panel->rows[middle] < node)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Returns their number. `top` is the source's row that the update begins with. */
static int list_runs(const BtCholeskyWorker *worker, const BtPanel *source, int first, int block,
                     int top) {
    int count = 0;
    for (int r = first, next = -1; r < source->n_rows; r++, next += block) {
        if (worker->places[source->rows[r]] != next) {
            next = worker->places[source->rows[r]];
            worker->runs[count++] = (BtRowRun){r * block - top, next, 0};
        }
        worker->runs[count - 1].count += block;
    }
    return count;
}

/* The update's columns are those of its first rows. */
BT_VECTORIZED static void subtract_update(const BtRowRun *runs, int n_runs, BtDense update,
                                          int n_columns, BtDense panel) {
    for (int column = 0; column < n_columns; column++) {
        int own = runs->from + column, skipped = 0;
        while (own >= runs[skipped].from + runs[skipped].count)
            skipped++;
        const double *from = bt_dense_from(update, 0, column).entries;
        double *to = bt_dense_from(panel, 0, runs[skipped].to + own - runs[skipped].from).entries;
        for (const BtRowRun *run = runs + skipped; run < runs + n_runs; run++) {
            int i = 0;
            for (; i + 4 <= run->count; i += 4)
                *(BtQuad *)(to + run->to + i) -= *(const BtQuad *)(from + run->from + i);
            for (; i < run->count; i++)
                to[run->to + i] -= from[run->from + i];
        }
    }
}

static void take_update(const BtCholeskyWorker *worker, size_t block, const BtPanel *source,
                        const BtPanel *panel) {
    int first = find_row(source, panel->first_node);
    size_t row = first * block, top = bt_dense_vector_start(row);
    size_t n_columns = find_row(source, panel->first_node + panel->n_nodes) * block - row;
    bool is_direct = top == row && source->n_rows - first == panel->n_rows;
    BtDense update =
        is_direct ? panel->matrix : (BtDense){worker->update, source->matrix.stride - top};
    multiply_signed(source, 0,
                    (BtDenseProduct){bt_dense_from(source->matrix, top, 0),
                                     bt_dense_from(source->matrix, row, 0), update,
                                     source->n_rows * block - top, n_columns,
                                     source->n_nodes * block, is_direct ? -1 : 0});
    if (!is_direct)
        subtract_update(worker->runs, list_runs(worker, source, first, (int)block, (int)top),
                        update, (int)n_columns, panel->matrix);
}

static bool wait_for(const BtCholesky *cholesky, const BtPanel *panel) {
    while (!panel->is_done && !cholesky->has_failed)
        g_thread_yield();
    return panel->is_done;
}

static bool compute_panel(const BtCholesky *cholesky, const BtCholeskyWorker *worker, int index) {
    BtPanel *panel = &cholesky->panels[index];
    const BtLists *sources = &cholesky->plan->sources;
    if (cholesky->cancellable && g_cancellable_is_cancelled(cholesky->cancellable))
        return false;
    load_panel(cholesky, worker->places, panel);
    for (int k = sources->first[index]; k < sources->first[index + 1]; k++) {
        if (!wait_for(cholesky, &cholesky->panels[sources->items[k]]))
            return false;
        take_update(worker, cholesky->block, &cholesky->panels[sources->items[k]], panel);
    }
    if (!factorize_panel(cholesky, panel))
        return false;
    atomic_store_explicit(&panel->is_done, true, memory_order_release);
    return true;
}

static void take_tasks(BtCholesky *cholesky, const BtCholeskyWorker *worker) {
    const BtPanels *plan = cholesky->plan;
    for (int task = cholesky->next_task++; task < plan->n_tasks; task = cholesky->next_task++)
        for (int p = plan->tasks[task][0]; p < plan->tasks[task][1]; p++)
            if (cholesky->has_failed || !compute_panel(cholesky, worker, p)) {
                cholesky->has_failed = true;
                return;
            }
}

int bt_cholesky_compute(BtCholesky *cholesky, const double *entries, bool allows_negative,
                        GCancellable *cancellable) {
    cholesky->entries = entries;
    cholesky->allows_negative = allows_negative;
    cholesky->cancellable = cancellable;
    cholesky->next_task = 0;
    cholesky->has_failed = false;
    for (int p = 0; p < cholesky->plan->count; p++)
        atomic_init(&cholesky->panels[p].is_done, false);
    BT_PARALLEL_FOR(w, cholesky->threads, cholesky->threads,
                    take_tasks(cholesky, &cholesky->workers[w]));
    int n_negative = 0;
    for (int p = 0; p < cholesky->plan->count; p++)
        n_negative += cholesky->panels[p].n_negative;
    return cholesky->has_failed ? -1 : n_negative;
}
