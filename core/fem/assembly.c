/* With G the tangential gradients of the basis, a row for each point and axis, the block of an
 * element matrix for the components i and j is G^T (A_ij G). All blocks are one product. */
#include "core/fem/assembly.h"

#include "core/base/parallel.h"

/* Points in one product: enough to be efficient, few enough to stay in cache. */
#define CHUNK 16
#define N_LOCKS 64

typedef struct {
    const BtRegion *region;
    const BtBilinearForm *form;
    BtMatrix *matrix;
    int n_rows;              /* of G for one point: the axes, then the values if there are any */
    int block, n_pairs;      /* components; and pairs, only with i <= j in a symmetric matrix */
    BtElementMatrix element; /* its pairs alone */
    GMutex locks[N_LOCKS];   /* over columns */
} Assembly;

typedef struct {
    BtDense left;   /* G:      [row][node] */
    BtDense right;  /* A_ij G: [row][pair][node] */
    BtDense matrix; /*         [node][pair][node] */
} Scratch;

/* It works in whole quads, and so overruns both arrays by up to three numbers. */
__attribute__((always_inline)) static inline void
combine_rows(size_t length, int count, const double *factors, BtDense rows, double *sum) {
    const double *first = rows.entries, *second = first + rows.stride,
                 *third = second + rows.stride, *fourth = third + rows.stride;
    double a = factors[0], b = factors[1], c = factors[2], d = count > 3 ? factors[3] : 0;
    for (size_t n = 0; n < length; n += 4) {
        BtQuad quad = a * *(const BtQuad *)(first + n);
        if (count > 1)
            quad += b * *(const BtQuad *)(second + n);
        if (count > 2)
            quad += c * *(const BtQuad *)(third + n);
        if (count > 3)
            quad += d * *(const BtQuad *)(fourth + n);
        *(BtQuad *)(sum + n) = quad;
    }
}

/* Gives the entries for BT_VALUE their symmetric part, and moves them next to those of the axes. */
static void place_values(const Assembly *assembly, BtTangent *tangents) {
    int n_fields = assembly->form->n_fields, last = assembly->n_rows - 1;
    bool is_symmetric = assembly->matrix->sparsity->is_symmetric;
    for (int pair = 0; is_symmetric && pair < n_fields * n_fields; pair++) {
        BtTangent *own = &tangents[pair],
                  *mirror = &tangents[pair % n_fields * n_fields + pair / n_fields];
        for (int b = 0; b <= BT_VALUE; b++)
            for (int k = 0; k < 9; k++) {
                double *entry = &own->by[BT_VALUE][b][k / 3][k % 3],
                       *other = &mirror->by[b][BT_VALUE][k % 3][k / 3];
                *entry = *other = (*entry + *other) / 2;
            }
    }
    for (BtTangent *own = tangents; last < BT_VALUE && own < tangents + n_fields * n_fields;
         own++) {
        memcpy(own->by[last], own->by[BT_VALUE], sizeof own->by[last]);
        for (int a = 0; a <= last; a++)
            memcpy(own->by[a][last], own->by[a][BT_VALUE], sizeof own->by[a][last]);
    }
}

BT_VECTORIZED static void fill_point(const Assembly *assembly, const BtBasisTable *table, int q,
                                     int point, BtDense left, BtDense rights) {
    const BtFrame *frame = &assembly->region->frames[point];
    int n_axes = assembly->region->tangent_dimension, n_rows = assembly->n_rows, n = table->n_nodes;
    int n_fields = assembly->form->n_fields, dimension = assembly->region->mesh->dimension;
    double *basis = table->entries + q * table->n_rows * n;
    for (int a = 0; a < n_axes; a++)
        combine_rows(n, table->n_rows - 1, frame->to_cell[a], (BtDense){basis + n, n},
                     bt_dense_from(left, 0, a).entries);
    BtTangent tangents[BT_MAX_FIELDS * BT_MAX_FIELDS];
    memset(tangents, 0, n_fields * n_fields * sizeof(BtTangent));
    assembly->form->at_point(assembly->form->data, point, tangents);
    if (n_rows > n_axes) {
        memcpy(bt_dense_from(left, 0, n_axes).entries, basis, n * sizeof(double));
        place_values(assembly, tangents);
    }
    bool is_symmetric = assembly->matrix->sparsity->is_symmetric;
    for (int a = 0; a < n_rows; a++) {
        double *right = bt_dense_from(rights, 0, a).entries;
        for (int row = 0; row < assembly->block; row++)
            for (int column = is_symmetric ? row : 0; column < assembly->block;
                 column++, right += n) {
                int f = row >= dimension, g = column >= dimension;
                double factors[4] = {0};
                for (int b = 0; b < n_rows; b++)
                    factors[b] =
                        frame->weight * tangents[f * n_fields + g]
                                            .by[a][b][row - f * dimension][column - g * dimension];
                combine_rows(n, n_rows, factors, left, right);
            }
    }
}

G_STATIC_ASSERT(BT_MAX_FIELDS == 2); /* fill_point() finds a field without dividing */

static void compute_matrix(const Assembly *assembly, int element, const Scratch *scratch) {
    const BtBasisTable *table = bt_region_table(assembly->region, element);
    size_t n = table->n_nodes, rows = assembly->n_rows;
    int n_chunks = (table->n_points + CHUNK - 1) / CHUNK;
    for (int chunk = 0; chunk < n_chunks; chunk++) {
        int first = chunk * table->n_points / n_chunks;
        int count = (chunk + 1) * table->n_points / n_chunks - first;
        for (int q = 0; q < count; q++)
            fill_point(assembly, table, first + q,
                       assembly->region->first_point[element] + first + q,
                       bt_dense_from(scratch->left, 0, q * rows),
                       bt_dense_from(scratch->right, 0, q * rows));
        bt_dense_multiply(&(BtDenseProduct){scratch->right, scratch->left, scratch->matrix,
                                            assembly->n_pairs * n, n, count * rows, chunk > 0});
    }
}

typedef struct {
    int position, local;
} SortedNode;

static void sort_nodes(const BtSparsity *sparsity, const int *nodes, int count,
                       SortedNode *sorted) {
    for (int n = 0; n < count; n++) {
        SortedNode node = {sparsity->permutation[nodes[n]], n};
        int at = n;
        for (; at > 0 && sorted[at - 1].position > node.position; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = node;
    }
}

static inline void add_column(const Assembly *assembly, BtDense matrix, const SortedNode *sorted,
                              int count, int column, int block) {
    const BtSparsity *sparsity = assembly->matrix->sparsity;
    const int(*pair)[BT_MAX_BLOCK] = assembly->element.pair;
    size_t own = sorted[column].local, position = sorted[column].position;
    const int *neighbor = sparsity->neighbors + sparsity->first_neighbor[position];
    BtDense to = bt_matrix_columns(assembly->matrix, (int)position);
    for (int row = sparsity->is_symmetric ? column : 0; row < count; row++) {
        for (; *neighbor != sorted[row].position; neighbor++)
            to.entries += sparsity->block;
        const double *stored = bt_dense_from(matrix, own, sorted[row].local).entries;
        const double *mirrored = bt_dense_from(matrix, sorted[row].local, own).entries;
        for (int j = 0; j < block; j++)
            for (int i = 0; i < block; i++)
                to.entries[j * to.stride + i] +=
                    pair[i][j] >= 0 ? stored[pair[i][j] * count] : mirrored[pair[j][i] * count];
    }
}

static void add_matrix(Assembly *assembly, int element, BtDense matrix) {
    int count = bt_region_table(assembly->region, element)->n_nodes;
    SortedNode sorted[BT_MAX_CELL_NODES];
    sort_nodes(assembly->matrix->sparsity, bt_mesh_element_nodes(assembly->region->mesh, element),
               count, sorted);
    bool is_shared = assembly->region->threads > 1;
    for (int column = 0; column < count; column++) {
        GMutex *lock = &assembly->locks[sorted[column].position % N_LOCKS];
        if (is_shared)
            g_mutex_lock(lock);
        if (assembly->block == 3) /* a constant lets the compiler unroll the loops */
            add_column(assembly, matrix, sorted, count, column, 3);
        else if (assembly->block == 2)
            add_column(assembly, matrix, sorted, count, column, 2);
        else
            add_column(assembly, matrix, sorted, count, column, assembly->block);
        if (is_shared)
            g_mutex_unlock(lock);
    }
}

static void assemble_share(Assembly *assembly, int share) {
    const BtRegion *region = assembly->region;
    size_t n = region->tables->most_nodes, rows = CHUNK * assembly->n_rows;
    /* An odd number of cache lines: columns 4 kB apart, as at order 6, would evict each other. */
    size_t narrow = bt_dense_padded(n) | BT_DENSE_ROWS;
    size_t wide = bt_dense_padded(assembly->n_pairs * n + 3) | BT_DENSE_ROWS;
    double *memory = bt_dense_new(rows * narrow + (rows + n) * wide);
    Scratch scratch = {
        {memory, narrow}, {memory + rows * narrow, wide}, {memory + rows * (narrow + wide), wide}};
    BtElementMatrix element = assembly->element;
    element.blocks = scratch.matrix;
    int count = region->mesh->n_elements, end = bt_share_start(count, share + 1, region->threads);
    for (int e = bt_share_start(count, share, region->threads); e < end; e++) {
        compute_matrix(assembly, e, &scratch);
        element.n_nodes = bt_region_table(region, e)->n_nodes;
        if (assembly->form->in_element)
            assembly->form->in_element(assembly->form->data, e, &element);
        add_matrix(assembly, e, scratch.matrix);
    }
    g_aligned_free(memory);
}

void bt_assemble(const BtRegion *region, const BtBilinearForm *form, BtMatrix *matrix) {
    Assembly assembly = {.region = region,
                         .form = form,
                         .matrix = matrix,
                         .n_rows = region->tangent_dimension + form->has_values,
                         .block = form->n_fields * region->mesh->dimension};
    for (int i = 0; i < assembly.block; i++)
        for (int j = 0; j < assembly.block; j++)
            assembly.element.pair[i][j] =
                matrix->sparsity->is_symmetric && j < i ? -1 : assembly.n_pairs++;
    for (int k = 0; k < N_LOCKS; k++)
        g_mutex_init(&assembly.locks[k]);
    BT_PARALLEL_FOR(share, region->threads, region->threads, assemble_share(&assembly, share));
    for (int k = 0; k < N_LOCKS; k++)
        g_mutex_clear(&assembly.locks[k]);
}

double bt_assemble_flops(const BtRegion *region, const BtBilinearForm *form, bool is_symmetric) {
    int block = form->n_fields * region->mesh->dimension;
    int n_pairs = is_symmetric ? block * (block + 1) / 2 : block * block;
    double flops = 0;
    for (int e = 0; e < region->mesh->n_elements; e++) {
        const BtBasisTable *table = bt_region_table(region, e);
        flops += 2.0 * table->n_points * table->n_nodes * table->n_nodes;
    }
    return flops * n_pairs * (region->tangent_dimension + form->has_values);
}
