#include "core/fem/strain-projection.h"

#include "core/element/basis.h"

#include <cblas.h>

/* By Gram-Schmidt from the Lagrange basis. Gives the number of terms. */
static double *orthonormal_basis(BtCell cell, int degree, const BtBasisTable *rule, int *n_terms) {
    int count = *n_terms = degree > 0 ? bt_cell_n_nodes(cell, degree) : 1;
    double *basis = g_malloc0_n(rule->n_points, count * sizeof(double));
    for (int q = 0; q < rule->n_points; q++)
        if (degree > 0)
            bt_basis_evaluate(cell, degree, rule->places[q], basis + q * count, NULL);
        else
            basis[q] = 1;
    for (int k = 0; k < count; k++)
        for (int l = 0; l <= k; l++) {
            double product = 0;
            for (int q = 0; q < rule->n_points; q++)
                product += rule->weights[q] * basis[q * count + k] * basis[q * count + l];
            for (double *row = basis; row < basis + rule->n_points * count; row += count)
                row[k] = l < k ? row[k] - product * row[l] : row[k] / sqrt(product);
        }
    return basis;
}

BtStrainProjection *bt_strain_projection_new(const BtRegion *region) {
    BtStrainProjection *projection = g_new0(BtStrainProjection, 1);
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++)
        if (region->tables->at_points[cell])
            projection->bases[cell] =
                orthonormal_basis(cell, region->mesh->order - 1 - bt_cell_is_simplex(cell),
                                  region->tables->at_points[cell], &projection->n_terms[cell]);
    projection->region = region;
    return projection;
}

void bt_strain_projection_free(BtStrainProjection *projection) {
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++)
        g_free(projection->bases[cell]);
    g_free(projection);
}

void bt_strain_projection_apply(const BtStrainProjection *projection, int element, bool is_adjoint,
                                void *values, size_t stride) {
    const BtRegion *region = projection->region;
    const BtBasisTable *rule = bt_region_table(region, element);
    const BtFrame *frames = region->frames + region->first_point[element];
    BtCell cell = region->mesh->elements[element].cell;
    int count = projection->n_terms[cell];
    const double *basis = projection->bases[cell];
    double terms[BT_MAX_SIDE_NODES] = {0};
    for (int q = 0; q < rule->n_points; q++) {
        double weighted = (is_adjoint ? frames[q].weight : rule->weights[q]) *
                          G_STRUCT_MEMBER(double, values, q *stride);
        for (int k = 0; k < count; k++)
            terms[k] += weighted * basis[q * count + k];
    }
    for (int q = 0; q < rule->n_points; q++) {
        double sum = 0;
        for (int k = 0; k < count; k++)
            sum += terms[k] * basis[q * count + k];
        G_STRUCT_MEMBER(double, values, q *stride) = !is_adjoint ? sum
                                                     : frames[q].weight > 0
                                                         ? sum * rule->weights[q] / frames[q].weight
                                                         : 0;
    }
}

/* rows[point][component][node]: the rule's weight times dE for each unknown. */
static void fill_strains(const BtRegion *region, int element, const BtAxialStiffness *points,
                         double *rows) {
    const BtBasisTable *table = bt_region_table(region, element);
    int n = table->n_nodes;
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++) {
        const double *slopes = table->entries + (q * table->n_rows + 1) * n;
        const double *along = region->frames[point].to_cell[0];
        for (int i = 0; i < 2; i++) {
            double factor = table->weights[q] * points[q].direction[i];
            for (int node = 0; node < n; node++)
                *rows++ = factor * (along[0] * slopes[node] + along[1] * slopes[n + node]);
        }
    }
}

void bt_strain_projection_add_stiffness(const BtStrainProjection *projection, int element,
                                        const BtAxialStiffness *points,
                                        const BtElementMatrix *matrix) {
    const BtRegion *region = projection->region;
    const BtBasisTable *table = bt_region_table(region, element);
    BtCell cell = region->mesh->elements[element].cell;
    const double *basis = projection->bases[cell];
    int n = table->n_nodes, n_points = table->n_points, count = projection->n_terms[cell];
    g_autofree double *rows = g_malloc_n(n_points + count, 2 * n * sizeof(double));
    double *terms = rows + n_points * 2 * n;
    fill_strains(region, element, points, rows);
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, count, 2 * n, n_points, 1, basis, count,
                rows, 2 * n, 0, terms, 2 * n);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n_points, 2 * n, count, 1, basis, count,
                terms, 2 * n, 0, rows, 2 * n);
    for (int q = 0, point = region->first_point[element]; q < n_points; q++, point++)
        cblas_dscal(2 * n, region->frames[point].weight * points[q].stiffness, rows + q * 2 * n, 1);
    g_autofree double *forces = g_malloc_n(count, 2 * n * sizeof(double));
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, count, 2 * n, n_points, 1, basis, count,
                rows, 2 * n, 0, forces, 2 * n);
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            if (matrix->pair[i][j] >= 0)
                cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, n, count, 1, terms + i * n,
                            2 * n, forces + j * n, 2 * n, 1,
                            matrix->blocks.entries + matrix->pair[i][j] * n,
                            (int)matrix->blocks.stride);
}
