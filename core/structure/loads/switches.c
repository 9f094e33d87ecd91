#include "core/structure/loads/switches.h"

#include "core/mechanics/kinematics.h"
#include "core/problem/sample.h"

typedef struct {
    const BtProblem *problem;
    const BtMesh *mesh;
    BtVector *displacement;
    int element;
    bool has_force, has_pressure;
} LoadedElement;

static const BtExpr *component(const BtProblem *problem, int index) {
    return index < 3 ? problem->load.force[index] : problem->load.pressure;
}

bool bt_load_has_switches(const BtProblem *problem) {
    for (int i = 0; i < 4; i++)
        if (bt_expr_jumps_with_state(component(problem, i)))
            return true;
    return false;
}

static BtLoadState find_state(const LoadedElement *in, const BtJet *jet, BtFrame *frame) {
    int dimension = in->mesh->dimension;
    bt_frame_from_jet(jet, dimension, in->mesh->elements[in->element].cell, BT_OVER_LEVEL_SETS,
                      frame);
    BtLoadState state;
    bt_copy(jet->value.displacement, state.displacement);
    bt_copy(frame->axes[dimension - 1], state.normal);
    return state;
}

static guint64 piece_at(const void *data, const double xi[3]) {
    const LoadedElement *in = data;
    BtJet jet;
    BtFrame frame;
    bt_jet_evaluate(in->mesh, in->displacement, in->element, xi, &jet);
    BtLoadState state = find_state(in, &jet, &frame);
    bt_sample_move_to_drawn(in->problem, jet.value.phi, jet.value.point);
    guint64 piece = 0;
    for (int i = 0; i < 4; i++)
        if (component(in->problem, i))
            piece = 1009 * piece +
                    bt_expr_branches_in_state(component(in->problem, i), jet.value.point, &state);
    return piece;
}

static void integrate(const LoadedElement *in, const BtBasisTable *table, double sign,
                      BtVector *forces) {
    int tangent_dimension = in->mesh->dimension - 1;
    const int *nodes = bt_mesh_element_nodes(in->mesh, in->element);
    g_autofree BtJet *jets = g_new(BtJet, table->n_points);
    bt_basis_table_jets(table, in->mesh, in->displacement, in->element, jets);
    for (int q = 0; q < table->n_points; q++) {
        BtFrame frame;
        BtVector gradient[3], area;
        BtLoadState state = find_state(in, &jets[q], &frame);
        bt_sample_move_to_drawn(in->problem, jets[q].value.phi, jets[q].value.point);
        BtLoadSample load = bt_sample_load(in->problem, jets[q].value.point, &state);
        bt_frame_gradient(&frame, tangent_dimension, &jets[q], gradient);
        BtKinematics kinematics = bt_kinematics(tangent_dimension, frame.axes, gradient);
        bt_kinematics_area(&kinematics, tangent_dimension, area);
        bt_scale(load.force, in->has_force);
        bt_add_scaled(load.force, in->has_pressure * load.pressure, area);
        const double *basis = table->entries + (size_t)q * table->n_rows * table->n_nodes;
        for (int n = 0; n < table->n_nodes; n++)
            bt_add_scaled(forces[nodes[n]], sign * table->weights[q] * frame.weight * basis[n],
                          load.force);
    }
}

void bt_load_add_switched(const BtProblem *problem, const BtRegion *region, BtVector *displacement,
                          bool has_force, bool has_pressure, BtVector *forces) {
    const BtMesh *mesh = region->mesh;
    for (int e = 0; e < mesh->n_elements; e++) {
        LoadedElement in = {problem, mesh, displacement, e, has_force, has_pressure};
        BtQuadrature *rule =
            bt_quadrature_new_cut(mesh->elements[e].cell, mesh->order + 2, piece_at, &in);
        if (!rule)
            continue;
        g_autoptr(BtBasisTable) table =
            bt_basis_table_new(mesh->elements[e].cell, mesh->order, rule);
        integrate(&in, table, 1, forces);
        integrate(&in, bt_region_table(region, e), -1, forces);
    }
}
