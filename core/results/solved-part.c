#include "core/results/solved-part.h"

#include "core/element/basis.h"
#include "core/results/contour.h"

void bt_level_forces_append(GArray *forces, int condition, const BtMesh *mesh, BtVector *nodal) {
    for (int n = 0; n < mesh->n_nodes; n++) {
        if (n == 0 || mesh->phi[n] != mesh->phi[n - 1])
            g_array_append_val(forces, ((BtLevelForce){condition, n, mesh->phi[n], .force = {0}}));
        bt_add_scaled(g_array_index(forces, BtLevelForce, forces->len - 1).force, 1, nodal[n]);
    }
}

BtSolvedBody *bt_solved_body_new(void) {
    BtSolvedBody *body = g_atomic_rc_box_new0(BtSolvedBody);
    body->forces = g_array_new(false, true, sizeof(BtLevelForce));
    body->contacts = g_array_new(false, true, sizeof(BtLevelForce));
    body->cables = g_array_new(false, true, sizeof(BtCablePoint));
    body->anchor_edges = g_array_new(false, false, sizeof(BtAnchorEdge));
    return body;
}

BtSolvedBody *bt_solved_body_ref(BtSolvedBody *body) {
    return g_atomic_rc_box_acquire(body);
}

static void clear_body(void *data) {
    BtSolvedBody *body = data;
    bt_recovered_strain_clear(&body->strain);
    g_free(body->pressure);
    g_free(body->own_load);
    g_free(body->data_shares);
    g_array_unref(body->forces);
    g_array_unref(body->contacts);
    g_array_unref(body->cables);
    g_array_unref(body->anchor_edges);
}

void bt_solved_body_unref(BtSolvedBody *body) {
    g_atomic_rc_box_release_full(body, clear_body);
}

double bt_pressure_evaluate(const double *pressure, const BtMesh *mesh, int element,
                            const double xi[3]) {
    if (!pressure)
        return 0;
    double factors[BT_MAX_CELL_NODES], sum = 0;
    int count = bt_basis_evaluate(mesh->elements[element].cell, mesh->order, xi, factors, NULL);
    for (int n = 0; n < count; n++)
        sum += factors[n] * pressure[mesh->elements[element].first + n];
    return sum;
}

static void clear_part(void *data) {
    BtSolvedPart *part = data;
    bt_mesh_unref(part->mesh);
    g_clear_pointer(&part->recovery, bt_recovery_unref);
    g_ptr_array_unref(part->bodies);
}

GArray *bt_solved_parts_new(void) {
    GArray *parts = g_array_new(false, false, sizeof(BtSolvedPart));
    g_array_set_clear_func(parts, clear_part);
    return parts;
}

void bt_solved_part_strain(const BtSolvedPart *part, int element, const double xi[3],
                           BtPackedStrain *strains) {
    BtLayerPlace place = part->is_sliced ? bt_solved_part_place(part, element)
                                         : (BtLayerPlace){0, element - part->first_element};
    BtRecoveryPoint point;
    bt_recovery_locate(part->recovery, place.base, xi, &point);
    const BtSolvedBody *last = NULL;
    for (int s = 0; s < (part->is_sliced ? part->stations.count : 1); s++) {
        const BtSolvedBody *body = bt_solved_part_body(part, place.layer, s);
        if (s > 0 && body == last)
            strains[s] = strains[s - 1];
        else
            bt_recovered_strain_evaluate(&body->strain, &point, &strains[s]);
        last = body;
    }
}

BtPackedStrain bt_solved_part_interpolate(const BtSolvedPart *part, const BtPackedStrain *strains,
                                          double height) {
    double factors[BT_MAX_STATIONS];
    bt_stations_interpolate(&part->stations, height, factors);
    BtPackedStrain strain = {0};
    for (int s = 0; s < part->stations.count; s++)
        for (int k = 0; k < BT_STRAIN_QUADS; k++)
            strain.quads[k] += factors[s] * strains[s].quads[k];
    return strain;
}

int bt_solved_part_layer(const BtSolvedPart *part, double level, double *factors) {
    int n_bases = part->mesh->n_elements / part->mesh->n_layers;
    for (int layer = 0; layer < part->mesh->n_layers; layer++) {
        double height = bt_contour_height(part->mesh, layer * n_bases, level);
        if (height < 0)
            continue;
        bt_stations_interpolate(&part->stations, height, factors);
        return layer;
    }
    return -1;
}

void bt_cable_point_add(BtCablePoint *sum, double factor, const BtCablePoint *point) {
    sum->condition = point->condition;
    bt_add_scaled(sum->place, factor, point->place);
    sum->force += factor * point->force;
    sum->energy += factor * point->energy;
}

static void add_forces(GArray *sum, double factor, const GArray *forces) {
    for (guint k = 0; k < forces->len; k++) {
        BtLevelForce force = g_array_index(forces, BtLevelForce, k);
        bt_scale(force.force, factor);
        g_array_append_val(sum, force);
    }
}

static void add_body(BtSolvedBody *sum, const BtSolvedPart *part, double factor,
                     const BtSolvedBody *body) {
    if (body->own_load) {
        BtOwnLoad own = *body->own_load;
        for (int k = 0; k < own.stations.count; k++)
            own.load_factors[k] =
                factor * own.load_factors[k] + (sum->own_load ? sum->own_load->load_factors[k] : 0);
        g_free(sum->own_load);
        sum->own_load = g_memdup2(&own, sizeof own);
    }
    sum->energy += factor * body->energy;
    if (part->recovery)
        bt_recovered_strain_add(&sum->strain, part->recovery, factor, &body->strain);
    int n_pressures = body->pressure ? bt_mesh_n_connections(part->mesh) : 0;
    sum->pressure = sum->pressure ? sum->pressure : g_new0(double, n_pressures);
    for (int k = 0; k < n_pressures; k++)
        sum->pressure[k] += factor * body->pressure[k];
    add_forces(sum->forces, factor, body->forces);
    add_forces(sum->contacts, factor, body->contacts);
    for (guint k = 0; k < body->anchor_edges->len; k++) {
        BtAnchorEdge edge = g_array_index(body->anchor_edges, BtAnchorEdge, k);
        for (int n = 0; n <= BT_MAX_ORDER; n++)
            bt_scale(edge.forces[n], factor);
        g_array_append_val(sum->anchor_edges, edge);
    }
    g_array_set_size(sum->cables, body->cables->len);
    for (guint k = 0; k < body->cables->len; k++) {
        BtCablePoint *point = &g_array_index(sum->cables, BtCablePoint, k);
        bt_cable_point_add(point, factor, &g_array_index(body->cables, BtCablePoint, k));
        bt_copy(g_array_index(body->cables, BtCablePoint, k).place, point->place);
    }
}

BtSolvedPart bt_solved_part_blend(const BtSolvedPart *a, const BtSolvedPart *b, double share) {
    BtSolvedPart part = *b;
    part.mesh = bt_mesh_ref(b->mesh);
    part.recovery = b->recovery ? bt_recovery_ref(b->recovery) : NULL;
    part.bodies = g_ptr_array_new_with_free_func((GDestroyNotify)bt_solved_body_unref);
    for (guint k = 0; k < b->bodies->len; k++) {
        bool is_copy = k > 0 && b->bodies->pdata[k] == b->bodies->pdata[k - 1];
        BtSolvedBody *body =
            is_copy ? bt_solved_body_ref(part.bodies->pdata[k - 1]) : bt_solved_body_new();
        if (!is_copy && a)
            add_body(body, &part, 1 - share, a->bodies->pdata[k]);
        if (!is_copy)
            add_body(body, &part, share, b->bodies->pdata[k]);
        g_ptr_array_add(part.bodies, body);
    }
    return part;
}
