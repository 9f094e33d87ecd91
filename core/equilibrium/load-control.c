#include "core/equilibrium/load-control.h"

#include "core/structure/weak-form.h"

#include <f77blas.h>

/* The direction of each plane, times a nodal field. */
static void measure(const BtBody *body, const BtNodal *direction, const BtNodal *nodal,
                    double *sums) {
    const BtOwnLoad *own = &body->unknowns->load;
    const BtMesh *mesh = body->system->plan.mesh;
    memset(sums, 0, own->stations.count * sizeof(double));
    for (int n = 0; n < mesh->n_nodes; n++) {
        double factors[BT_MAX_STATIONS] = {1}, product = bt_dot(direction->at[n], nodal->at[n]);
        if (own->stations.count > 1)
            bt_stations_interpolate(&own->stations,
                                    (mesh->phi[n] - own->min) / (own->max - own->min), factors);
        for (int k = 0; k < own->stations.count; k++)
            sums[k] += factors[k] * product;
    }
}

BtLoadControl bt_load_control_make(const BtBody *body, const BtNodal *direction) {
    BtLoadControl control = {direction, {0}};
    measure(body, direction, body->unknowns->nodal, control.goals);
    return control;
}

/* The displacement that these rises of the load factors cause. */
static bool respond(BtLinearStep *step, const double *rises, BtNodal *response) {
    bt_weak_form_loads(step->body, rises, response);
    return bt_linear_step_respond(step, response, rises);
}

/* Turns distances through the planes into the rises of the load factors that cover them, and adds
 * the response to those to `sum`. */
static bool cover(BtLinearStep *step, const BtNodal *direction, double *rises, BtNodal *sum) {
    blasint count = step->body->unknowns->load.stations.count, one = 1, status = 0,
            pivots[BT_MAX_STATIONS];
    g_autoptr(GPtrArray) responses = g_ptr_array_new_with_free_func(g_free);
    double matrix[BT_MAX_STATIONS * BT_MAX_STATIONS];
    for (int k = 0; k < count; k++) {
        double unit[BT_MAX_STATIONS] = {0};
        unit[k] = 1;
        g_ptr_array_add(responses, bt_nodal_new(sum->layout));
        if (!respond(step, unit, responses->pdata[k]))
            return false;
        measure(step->body, direction, responses->pdata[k], matrix + k * count);
    }
    dgesv_(&count, &one, matrix, &count, pivots, rises, &count, &status);
    for (int k = 0; k < count; k++)
        bt_nodal_add(sum, rises[k], responses->pdata[k]);
    return status == 0 && isfinite(bt_nodal_dot(sum, sum));
}

bool bt_load_control_correct(const BtLoadControl *control, BtLinearStep *step) {
    BtUnknowns *unknowns = step->body->unknowns;
    g_autofree BtNodal *scratch = bt_nodal_copy(unknowns->nodal);
    bt_nodal_add(scratch, 1, step->change);
    double rises[BT_MAX_STATIONS];
    measure(step->body, control->direction, scratch, rises);
    for (int k = 0; k < unknowns->load.stations.count; k++)
        rises[k] = control->goals[k] - rises[k];
    if (!cover(step, control->direction, rises, step->change))
        return false;
    bt_weak_form_loads(step->body, rises, scratch);
    bt_constraints_release(step->body->system->constraints, scratch);
    bt_nodal_add(step->residual, -1, scratch);
    for (int k = 0; k < unknowns->load.stations.count; k++)
        unknowns->load.load_factors[k] += rises[k];
    return true;
}

bool bt_load_control_tangent(BtLinearStep *step, const BtNodal *direction, BtNodal *tangent,
                             double *rates) {
    if (direction) {
        measure(step->body, direction, direction, rates);
        bt_nodal_zero(tangent);
        return cover(step, direction, rates, tangent);
    }
    for (int k = 0; k < BT_MAX_STATIONS; k++)
        rates[k] = 1;
    return respond(step, rates, tangent);
}
