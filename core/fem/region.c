#include "core/fem/region.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/element/basis.h"
#include "core/element/quadrature.h"

static void place_points(BtRegion *region, BtVector *displacement, int element, BtJet *jets) {
    const BtMesh *mesh = region->mesh;
    const BtBasisTable *table = bt_region_table(region, element);
    bt_basis_table_jets(table, mesh, displacement, element, jets);
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++) {
        bt_copy(jets[q].value.point, region->points[point]);
        for (int r = 0; displacement && r < 3; r++)
            bt_add_scaled(jets[q].slope[r].point, 1, jets[q].slope[r].displacement);
        bt_frame_from_jet(&jets[q], mesh->dimension, mesh->elements[element].cell, region->over,
                          &region->frames[point]);
        region->frames[point].weight *= table->weights[q];
    }
}

/* Each thread takes a share of the elements. */
static int first_element(const BtRegion *region, int share) {
    return bt_share_start(region->mesh->n_elements, share, region->threads);
}

static void place_share(BtRegion *region, BtVector *displacement, int share) {
    g_autofree BtJet *jets = g_new(BtJet, region->tables->most_rows);
    for (int e = first_element(region, share); e < first_element(region, share + 1); e++)
        place_points(region, displacement, e, jets);
}

void bt_region_reshape(BtRegion *region, BtVector *displacement) {
    BT_PARALLEL_FOR(share, region->threads, region->threads,
                    place_share(region, displacement, share));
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
    bt_region_reshape(region, NULL);
    return region;
}

BtRegion *bt_region_new_taking(BtMesh *mesh, BtRule rule, BtOver over, int threads) {
    if (mesh->n_elements == 0) {
        bt_mesh_unref(mesh);
        return NULL;
    }
    BtBasisTables *tables = bt_basis_tables_new(mesh, rule);
    BtRegion *region = bt_region_new(mesh, tables, over, threads);
    region->own_mesh = mesh;
    region->own_tables = tables;
    return region;
}

void bt_region_free(BtRegion *region) {
    g_clear_pointer(&region->own_mesh, bt_mesh_unref);
    g_clear_pointer(&region->own_tables, bt_basis_tables_free);
    g_free(region->first_point);
    g_free(region->points);
    g_free(region->frames);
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

typedef struct {
    const BtRegion *region;
    int n_fields, n_connections;
    BtFluxFunction *function;
    const void *data;
    BtQuad *integrals; /* [field][connection] */
} Integration;

/* The rows of one point: its source, and its flux along each xi_r. */
static void weigh_flux(const BtRegion *region, const BtFrame *frame, const BtFlux *flux, int n_rows,
                       BtQuad *rows) {
    for (int r = 0; r < n_rows; r++) {
        BtVector sum = {0};
        if (r == 0)
            bt_copy(flux->source, sum);
        for (int a = 0; r > 0 && a < region->tangent_dimension; a++)
            bt_add_scaled(sum, frame->to_cell[a][r - 1], flux->along[a]);
        rows[r] = frame->weight * (BtQuad){sum[0], sum[1], sum[2], 0};
    }
}

static void element_integrals(const Integration *work, int element, BtQuad *rows) {
    const BtRegion *region = work->region;
    const BtBasisTable *table = bt_region_table(region, element);
    int per_field = region->tables->most_rows;
    for (int q = 0, point = region->first_point[element]; q < table->n_points; q++, point++) {
        BtFlux fluxes[BT_MAX_FIELDS];
        fluxes[0] = (BtFlux){0};
        for (int f = 1; f < work->n_fields; f++)
            fluxes[f] = fluxes[0];
        work->function(work->data, point, fluxes);
        for (int f = 0; f < work->n_fields; f++)
            weigh_flux(region, &region->frames[point], &fluxes[f], table->n_rows,
                       rows + f * per_field + q * table->n_rows);
    }
    for (int f = 0; f < work->n_fields; f++)
        bt_basis_table_apply_transposed(table, rows + f * per_field,
                                        work->integrals + f * work->n_connections +
                                            region->mesh->elements[element].first);
}

static void share_integrals(const Integration *work, int share) {
    const BtRegion *region = work->region;
    g_autofree BtQuad *rows = g_new(BtQuad, work->n_fields * region->tables->most_rows);
    for (int e = first_element(region, share); e < first_element(region, share + 1); e++)
        element_integrals(work, e, rows);
}

void bt_region_integrate(const BtRegion *region, int n_fields, BtFluxFunction *function,
                         const void *data, BtNodal *nodal) {
    int count = bt_mesh_n_connections(region->mesh);
    g_autofree BtQuad *integrals = g_new0(BtQuad, n_fields * count);
    Integration work = {region, n_fields, count, function, data, integrals};
    BT_PARALLEL_FOR(share, region->threads, region->threads, share_integrals(&work, share));
    for (int f = 0; f < n_fields; f++)
        for (int i = 0; i < count; i++)
            bt_add_scaled(bt_nodal_field(nodal, f)[region->mesh->connectivity[i]], 1,
                          (const double *)&integrals[f * count + i]);
}

void bt_region_integrate_side(const BtRegion *region, BtFacet facet, BtSideDensity *density,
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
        BtSidePoint at = {0};
        BtVector value;
        BtJet jet;
        double basis[BT_MAX_SIDE_NODES];
        bt_cell_side_point(cell, facet.side, rule->points[q], at.xi);
        bt_jet_evaluate(mesh, NULL, facet.element, at.xi, &jet);
        bt_copy(jet.value.point, at.point);
        bt_frame_from_jet(&jet, mesh->dimension, cell, region->over, &at.frame);
        double weight = bt_frame_side_weight(&at.frame, region->tangent_dimension, cell, facet.side,
                                             at.conormal);
        density(data, &at, value);
        bt_scale(value, rule->weights[q] * weight);
        bt_basis_evaluate(side, mesh->order, rule->points[q], basis, NULL);
        for (int i = 0; i < count; i++)
            bt_add_scaled(nodal[nodes[on_side[i]]], basis[i], value);
    }
}
