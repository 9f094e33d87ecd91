#include "core/fem/region.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/element/basis.h"
#include "core/element/quadrature.h"
#include "core/fem/strain-projection.h"

static void place_points(BtRegion *region, int element, BtJet *jets) {
    const BtMesh *mesh = region->mesh;
    const BtBasisTable *table = bt_region_table(region, element);
    bt_basis_table_jets(table, mesh, NULL, element, jets);
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++) {
        bt_copy(jets[q].value.point, region->points[point]);
        bt_frame_from_jet(&jets[q], mesh->dimension, mesh->elements[element].cell, region->over,
                          &region->frames[point]);
        region->frames[point].weight *= table->weights[q];
    }
}

/* Each thread takes a share of the elements. */
static int first_element(const BtRegion *region, int share) {
    return bt_share_start(region->mesh->n_elements, share, region->threads);
}

static void place_share(BtRegion *region, int share) {
    g_autofree BtJet *jets = g_new(BtJet, region->tables->most_rows);
    for (int e = first_element(region, share); e < first_element(region, share + 1); e++)
        place_points(region, e, jets);
}

BtRegion *bt_region_new(const BtMesh *mesh, const BtBasisTables *tables, BtOver over, int threads) {
    BtRegion *region = g_new(BtRegion, 1);
    *region = (BtRegion){.mesh = mesh,
                         .tables = tables,
                         .over = over,
                         .tangent_dimension = bt_frame_tangent_dimension(mesh->dimension, over),
                         .threads = threads,
                         .first_point = g_new0(int, mesh->n_elements + 1)};
    for (int e = 0; e < mesh->n_elements; e++)
        region->first_point[e + 1] = region->first_point[e] + bt_region_table(region, e)->n_points;
    region->n_points = region->first_point[mesh->n_elements];
    region->points = bt_new_large(BtVector, region->n_points);
    region->frames = bt_new_large(BtFrame, region->n_points);
    BT_PARALLEL_FOR(share, threads, threads, place_share(region, share));
    return region;
}

BtRegion *bt_region_new_on_boundary(const BtMesh *mesh, int boundary, BtRule rule, BtOver over,
                                    int threads) {
    g_autoptr(BtMesh) sides = bt_mesh_of_boundary(mesh, boundary);
    if (sides->n_elements == 0)
        return NULL;
    BtBasisTables *tables = bt_basis_tables_new(sides, rule);
    BtRegion *region = bt_region_new(sides, tables, over, threads);
    region->own_mesh = g_steal_pointer(&sides);
    region->own_tables = tables;
    return region;
}

void bt_region_free(BtRegion *region) {
    g_clear_pointer(&region->own_mesh, bt_mesh_unref);
    g_clear_pointer(&region->own_tables, bt_basis_tables_free);
    g_free(region->first_point);
    g_free(region->points);
    g_free(region->frames);
    g_free(region->springs);
    g_clear_pointer(&region->projection, bt_strain_projection_free);
    g_free(region);
}

BT_VECTORIZED static void element_gradients(const BtRegion *region, int element, BtVector *nodal,
                                            BtQuad *rows, BtGradient *gradients) {
    const BtBasisTable *table = bt_region_table(region, element);
    const int *nodes = bt_mesh_element_nodes(region->mesh, element);
    BtQuad local[BT_MAX_CELL_NODES];
    const double *first = nodal[nodes[0]];
    for (int n = 0; n < table->n_nodes; n++) {
        const double *u = nodal[nodes[n]];
        local[n] = (BtQuad){u[0] - first[0], u[1] - first[1], u[2] - first[2], 0};
    }
    for (int r = 1; r < table->n_rows; r++)
        bt_basis_table_apply_row(table, r, local, rows + r * table->n_points);
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++)
        for (int a = 0; a < 3; a++) {
            BtQuad sum = {0};
            for (int r = 1; r < table->n_rows; r++)
                sum += region->frames[point].to_cell[a][r - 1] * rows[r * table->n_points + q];
            bt_copy((const double *)&sum, gradients[point].along[a]);
        }
}

static void share_gradients(const BtRegion *region, int share, BtVector *nodal,
                            BtGradient *gradients) {
    g_autofree BtQuad *rows = g_new(BtQuad, region->tables->most_rows);
    for (int e = first_element(region, share); e < first_element(region, share + 1); e++)
        element_gradients(region, e, nodal, rows, gradients);
}

void bt_region_gradients(const BtRegion *region, BtVector *nodal, BtGradient *gradients) {
    BT_PARALLEL_FOR(share, region->threads, region->threads,
                    share_gradients(region, share, nodal, gradients));
}

void bt_region_values(const BtRegion *region, BtVector *nodal, BtVector *values) {
    for (int e = 0; e < region->mesh->n_elements; e++) {
        const BtBasisTable *table = bt_region_table(region, e);
        const int *nodes = bt_mesh_element_nodes(region->mesh, e);
        for (int q = 0; q < table->n_points; q++, values++) {
            const double *factors = table->entries + (size_t)q * table->n_rows * table->n_nodes;
            bt_copy((BtVector){0}, *values);
            for (int n = 0; n < table->n_nodes; n++)
                bt_add_scaled(*values, factors[n], nodal[nodes[n]]);
        }
    }
}

static void element_integrals(const BtRegion *region, int element, BtFluxFunction *function,
                              const void *data, BtQuad *rows, BtQuad *integrals) {
    const BtBasisTable *table = bt_region_table(region, element);
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++) {
        const BtFrame *frame = &region->frames[point];
        BtFlux flux = {0};
        function(data, point, &flux);
        for (int r = 0; r < table->n_rows; r++) {
            BtVector sum = {0};
            if (r == 0)
                bt_copy(flux.source, sum);
            for (int a = 0; r > 0 && a < region->tangent_dimension; a++)
                bt_add_scaled(sum, frame->to_cell[a][r - 1], flux.along[a]);
            rows[q * table->n_rows + r] = frame->weight * (BtQuad){sum[0], sum[1], sum[2], 0};
        }
    }
    bt_basis_table_apply_transposed(table, rows, integrals);
}

static void share_integrals(const BtRegion *region, int share, BtFluxFunction *function,
                            const void *data, BtQuad *integrals) {
    g_autofree BtQuad *rows = g_new(BtQuad, region->tables->most_rows);
    for (int e = first_element(region, share); e < first_element(region, share + 1); e++)
        element_integrals(region, e, function, data, rows,
                          integrals + region->mesh->elements[e].first);
}

void bt_region_integrate(const BtRegion *region, BtFluxFunction *function, const void *data,
                         BtVector *nodal) {
    const BtMesh *mesh = region->mesh;
    int n_connections = bt_mesh_n_connections(mesh);
    g_autofree BtQuad *integrals = g_new0(BtQuad, n_connections);
    BT_PARALLEL_FOR(share, region->threads, region->threads,
                    share_integrals(region, share, function, data, integrals));
    for (int i = 0; i < n_connections; i++)
        bt_add_scaled(nodal[mesh->connectivity[i]], 1, (const double *)&integrals[i]);
}

void bt_region_integrate_side(const BtRegion *region, BtFacet facet,
                              void (*density)(const void *data, const double point[3],
                                              double value[3]),
                              const void *data, BtVector *nodal) {
    const BtMesh *mesh = region->mesh;
    BtCell cell = mesh->elements[facet.element].cell, side = bt_cell_side(cell, facet.side);
    int n = mesh->order + 1, on_side[BT_MAX_SIDE_NODES];
    g_autoptr(BtQuadrature) rule = region->tables->rule == BT_RULE_COLLOCATED
                                       ? bt_quadrature_new_stacked(side, n, n)
                                       : bt_quadrature_new(side, n);
    int count = bt_cell_side_nodes(cell, mesh->order, facet.side, on_side);
    const int *nodes = bt_mesh_element_nodes(mesh, facet.element);
    for (int q = 0; q < rule->n_points; q++) {
        BtVector xi, value;
        BtJet jet;
        BtFrame frame;
        double basis[BT_MAX_SIDE_NODES];
        bt_cell_side_point(cell, facet.side, rule->points[q], xi);
        bt_jet_evaluate(mesh, NULL, facet.element, xi, &jet);
        bt_frame_from_jet(&jet, mesh->dimension, cell, region->over, &frame);
        density(data, jet.value.point, value);
        bt_scale(value, rule->weights[q] * bt_frame_side_weight(&frame, region->tangent_dimension,
                                                                cell, facet.side));
        bt_basis_evaluate(side, mesh->order, rule->points[q], basis, NULL);
        for (int i = 0; i < count; i++)
            bt_add_scaled(nodal[nodes[on_side[i]]], basis[i], value);
    }
}
