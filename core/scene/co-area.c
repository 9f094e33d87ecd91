#include "core/scene/co-area.h"

#include "core/element/quadrature.h"
#include "core/fem/frame.h"
#include "core/results/level.h"

double bt_co_area_level(const BtMesh *mesh, int index, int count) {
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    return min + (max - min) * (index + 0.5) / count;
}

double bt_co_area_sum(const BtSolution *solution, int count, int power) {
    double min, max, sum = 0;
    bt_mesh_phi_range(solution->mesh, &min, &max);
    for (int i = 0; i < count; i++) {
        BtLevel level;
        if (bt_level_evaluate(solution, bt_co_area_level(solution->mesh, i, count), &level, NULL))
            sum += pow(level.c, power) * level.undeformed_measure * (max - min) / count;
    }
    return sum;
}

double bt_co_area_integral(const BtMesh *mesh, int power) {
    g_autoptr(BtQuadrature) rule = NULL;
    double integral = 0;
    for (int element = 0; element < mesh->n_elements; element++) {
        BtCell cell = mesh->elements[element].cell;
        if (!rule || cell != mesh->elements[element - 1].cell) {
            g_clear_pointer(&rule, bt_quadrature_free);
            rule = bt_quadrature_new(cell, CLAMP(mesh->order + 1, 3, 7));
        }
        for (int q = 0; q < rule->n_points; q++) {
            BtJet jet;
            BtFrame frame;
            bt_jet_evaluate(mesh, NULL, element, rule->points[q], &jet);
            bt_frame_from_jet(&jet, mesh->dimension, cell, BT_OVER_LEVEL_SETS, &frame);
            if (isfinite(frame.weight))
                integral += rule->weights[q] * pow(jet.value.phi, power) * frame.weight;
        }
    }
    return integral;
}

int bt_co_area_power(const BtSolution *solution) {
    double one = bt_co_area_sum(solution, 1, 0), two = bt_co_area_sum(solution, 2, 0);
    return fabs(one - two) < 1e-4 * two ? 2 : 0;
}
