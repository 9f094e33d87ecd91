#include "core/equilibrium/linear-step.h"

#include "core/base/clock.h"
#include "core/structure/weak-form.h"

#include <f77blas.h>
#include <float.h>

/* Keeps the tangent regular along the free rigid motions, which their constraints then fix. */
#define SHIFT 1e-13

/* For BtCost: about what one core does in dense kernels, and what it costs to scatter an entry. */
#define FLOPS_PER_SECOND 1.5e10
#define FLOPS_PER_ENTRY 200.0

/* A spring on one unknown, whose force the solution takes back. Out of equilibrium, the tangent is
 * slightly negative along a free turn, and only with such springs has it Cholesky factors. */
typedef struct {
    int node, axis;
    double stiffness;
} Pin;

struct BtLinearStepPrivate {
    GArray *couplings; /* of bt_constraints_eliminate() */
    int n_rigid, n_pins;
    Pin *pins;
    GPtrArray
        *responses; /* K^-1 of each rigid motion's constraint, and then of a force at each pin */
    double *multipliers;
};

static const BtRigidMode *mode_at(const BtLinearStep *step, int index) {
    return &g_array_index(step->rigid, BtRigidMode, index);
}

/* Not along an axis that a support holds in part, as an inclined mirror does. */
static Pin find_pin(const BtConstraints *constraints, const BtNodal *motion) {
    Pin pin = {0};
    double greatest = 0;
    for (int n = 0; n < motion->layout.n_nodes; n++)
        for (int i = 0; i < 3; i++) {
            const BtConstraint *constraint = bt_constraints_at(constraints, n);
            if (fabs(motion->at[n][i]) > greatest &&
                !(constraint && constraint->held[0][i][i] > 0)) {
                pin = (Pin){n, i, 0};
                greatest = fabs(motion->at[n][i]);
            }
        }
    return pin;
}

/* One for each free motion, by Gaussian elimination with pivoting, so that they hold them all. */
static void place_pins(const BtLinearStep *step) {
    BtLinearStepPrivate *own = step->own;
    BtNodal **motions = (BtNodal **)own->responses->pdata;
    for (int k = 0; k < own->n_pins; k++) {
        bt_nodal_set(motions[k], 1, mode_at(step, k)->motion);
        for (int l = 0; l < k; l++) {
            Pin pin = own->pins[l];
            double factor = motions[k]->at[pin.node][pin.axis] / motions[l]->at[pin.node][pin.axis];
            bt_nodal_add(motions[k], isfinite(factor) ? -factor : 0, motions[l]);
        }
        own->pins[k] = find_pin(step->body->system->constraints, motions[k]);
    }
}

/* A solid always has them: with stiff fibres, a shift would outweigh how a dead load resists a
 * turn. */
static int count_pins(const BtLinearStep *step) {
    bool is_needed = step->body->system->traits.is_stiff, is_exact = true;
    for (int k = 0; k < (int)step->rigid->len; k++) {
        is_needed = is_needed || mode_at(step, k)->kind == BT_MOTION_TURN;
        is_exact = is_exact && mode_at(step, k)->kind != BT_MOTION_BLURRED;
    }
    return is_needed && is_exact && step->matrix->sparsity->is_symmetric ? (int)step->rigid->len
                                                                         : 0;
}

BtLinearStep *bt_linear_step_new(BtBody *body, const GArray *rigid, BtMatrix *matrix,
                                 BtLinearSolver *solver) {
    BtFieldLayout layout = body->system->layout;
    BtLinearStep *step = g_new(BtLinearStep, 1);
    *step = (BtLinearStep){body,
                           rigid,
                           matrix,
                           solver,
                           bt_nodal_new(layout),
                           bt_nodal_new(layout),
                           .own = g_new(BtLinearStepPrivate, 1)};
    int n_rigid = (int)rigid->len, n_pins = count_pins(step);
    *step->own = (BtLinearStepPrivate){NULL,
                                       n_rigid,
                                       n_pins,
                                       g_new0(Pin, n_pins),
                                       g_ptr_array_new_with_free_func(g_free),
                                       g_new0(double, n_rigid)};
    for (int k = 0; k < n_rigid + n_pins; k++)
        g_ptr_array_add(step->own->responses, bt_nodal_new(layout));
    place_pins(step);
    return step;
}

void bt_linear_step_free(BtLinearStep *step) {
    g_free(step->residual);
    g_free(step->change);
    g_clear_pointer(&step->own->couplings, g_array_unref);
    g_free(step->own->pins);
    g_ptr_array_unref(step->own->responses);
    g_free(step->own->multipliers);
    g_free(step->own);
    g_free(step);
}

void bt_linear_step_find_residual(BtLinearStep *step) {
    double start = bt_now();
    bt_weak_form_residual(step->body, step->residual);
    bt_constraints_release(step->body->system->constraints, step->residual);
    for (int k = 0; k < step->own->n_rigid; k++)
        bt_nodal_add(step->residual, step->own->multipliers[k], mode_at(step, k)->constraint);
    step->cost.assemble += bt_now() - start;
    step->cost.work += BT_WORK_PER_POINT * step->body->n_points;
}

/* Nodes that no element of a fibre mesh uses have no stiffness, and no load either. */
static void regularize(BtLinearStep *step) {
    BtLinearStepPrivate *own = step->own;
    const BtNodal *nodal = step->body->unknowns->nodal;
    int dimension = nodal->layout.dimension;
    bool is_shifted = own->n_rigid > 0 && !(own->n_pins > 0 && step->body->system->traits.is_stiff);
    step->noise = 0;
    for (int n = 0; n < nodal->layout.n_nodes; n++)
        for (int i = 0; i < step->matrix->sparsity->block; i++) {
            double *entry = bt_dense_from(bt_matrix_own_block(step->matrix, n), i, i).entries;
            const double *value = bt_nodal_field(nodal, i / dimension)[n];
            step->noise += fabs(*entry) * pow(10 * DBL_EPSILON, 2) * bt_dot(value, value);
            *entry = *entry == 0 ? sqrt(DBL_MAX) : *entry + is_shifted * SHIFT * fabs(*entry);
        }
    for (Pin *pin = own->pins; pin < own->pins + own->n_pins; pin++) {
        double *entry =
            bt_dense_from(bt_matrix_own_block(step->matrix, pin->node), pin->axis, pin->axis)
                .entries;
        pin->stiffness = fabs(*entry);
        *entry += pin->stiffness;
    }
}

static bool solve_in_place(BtLinearStep *step, int count, BtNodal *const *sides) {
    if (!step->solver->solve(step->solver, count, sides))
        step->status = BT_LINEAR_OUT_OF_MEMORY;
    return step->status != BT_LINEAR_OUT_OF_MEMORY;
}

static bool find_responses(BtLinearStep *step) {
    BtLinearStepPrivate *own = step->own;
    BtNodal **responses = (BtNodal **)own->responses->pdata;
    for (int k = 0; k < own->n_rigid; k++)
        bt_nodal_set(responses[k], 1, mode_at(step, k)->constraint);
    for (int k = 0; k < own->n_pins; k++) {
        bt_nodal_zero(responses[own->n_rigid + k]);
        responses[own->n_rigid + k]->at[own->pins[k].node][own->pins[k].axis] = 1;
        bt_constraints_release(step->body->system->constraints, responses[own->n_rigid + k]);
    }
    return solve_in_place(step, (int)own->responses->len, responses);
}

bool bt_linear_step_factorize(BtLinearStep *step, BtParts parts, bool allows_negative) {
    const BtSparsity *sparsity = step->matrix->sparsity;
    double start = bt_now(), flops = bt_weak_form_matrix(step->body, parts, step->matrix);
    g_clear_pointer(&step->own->couplings, g_array_unref);
    step->own->couplings = bt_constraints_eliminate(step->body->system->constraints, step->matrix);
    regularize(step);
    double assembled = bt_now();
    step->status = step->solver->prepare(step->solver, allows_negative);
    bool is_regular = step->status <= BT_LINEAR_NEGATIVE && find_responses(step);
    step->cost.assemble += assembled - start;
    step->cost.factor += bt_now() - assembled;
    step->cost.work +=
        (flops + sparsity->flops + FLOPS_PER_ENTRY * sparsity->n_entries) / FLOPS_PER_SECOND +
        2 * BT_WORK_PER_POINT * step->body->n_points;
    return is_regular;
}

/* What the constraint of a rigid motion, or a pin, measures of a field. */
static double measure(const BtLinearStep *step, int index, const BtNodal *nodal) {
    if (index < step->own->n_rigid)
        return bt_nodal_dot(mode_at(step, index)->constraint, nodal);
    const Pin *pin = &step->own->pins[index - step->own->n_rigid];
    return nodal->at[pin->node][pin->axis];
}

/* Takes from `nodal` the response to those constraint forces that make C^T (offset + nodal) = 0,
 * and to the forces of the pins. `forces` has room for both. */
static bool hold_rigid_motions(const BtLinearStep *step, const BtNodal *offset, BtNodal *nodal,
                               double *forces) {
    const BtLinearStepPrivate *own = step->own;
    blasint count = (blasint)own->responses->len, one = 1, status = 0;
    if (count == 0)
        return true;
    g_autofree double *matrix = g_new(double, count *count);
    g_autofree blasint *pivots = g_new(blasint, count);
    for (int k = 0; k < count; k++) {
        bool is_pin = k >= own->n_rigid;
        forces[k] = measure(step, k, nodal) + (offset && !is_pin ? measure(step, k, offset) : 0);
        for (int l = 0; l < count; l++)
            matrix[l * count + k] = measure(step, k, own->responses->pdata[l]);
        if (is_pin)
            matrix[k * count + k] -= 1 / own->pins[k - own->n_rigid].stiffness;
    }
    dgesv_(&count, &one, matrix, &count, pivots, forces, &count, &status);
    for (int k = 0; k < count; k++)
        bt_nodal_add(nodal, -forces[k], own->responses->pdata[k]);
    return status == 0;
}

/* What the constraints prescribe under these load factors, less what `offset` has already. NULL if
 * that is only rounding. */
static BtNodal *gap_new(const BtBody *body, const double *load_factors, const BtNodal *offset) {
    const GArray *list = body->system->constraints->list;
    g_autofree BtNodal *gap = bt_nodal_new(body->system->layout);
    bool is_open = false;
    for (guint k = 0; load_factors && k < list->len; k++) {
        const BtConstraint *constraint = &g_array_index(list, BtConstraint, k);
        int node = constraint->node;
        double factor = bt_own_load_interpolate(&body->unknowns->load, load_factors,
                                                body->system->plan.mesh->phi[node]);
        for (int f = 0; f < gap->layout.n_fields; f++) {
            const double *now = offset ? bt_nodal_field(offset, f)[node] : (BtVector){0};
            double *own = bt_nodal_field(gap, f)[node];
            for (int i = 0; i < 3; i++)
                own[i] = factor * constraint->value[f][i] - bt_dot(constraint->held[f][i], now);
            is_open |= bt_norm(own) > 1e-14 * bt_norm(now);
        }
    }
    return is_open ? g_steal_pointer(&gap) : NULL;
}

static bool solve_side(BtLinearStep *step, BtNodal *side, const BtNodal *gap, const BtNodal *offset,
                       double *forces) {
    double start = bt_now();
    bt_constraints_move_to_side(step->body->system->constraints, gap ? step->own->couplings : NULL,
                                gap, side);
    bool is_solved = solve_in_place(step, 1, &side);
    if (gap)
        bt_nodal_add(side, 1, gap);
    is_solved = is_solved && hold_rigid_motions(step, offset, side, forces) &&
                isfinite(bt_nodal_dot(side, side));
    step->cost.factor += bt_now() - start;
    return is_solved;
}

bool bt_linear_step_solve(BtLinearStep *step) {
    const BtUnknowns *unknowns = step->body->unknowns;
    BtLinearStepPrivate *own = step->own;
    g_autofree double *forces = g_new0(double, own->responses->len + 1);
    g_autofree BtNodal *gap = gap_new(step->body, unknowns->load.load_factors, unknowns->nodal);
    step->moves_supports = gap && own->couplings;
    bt_nodal_set(step->change, -1, step->residual);
    bool is_solved = solve_side(step, step->change, gap, unknowns->nodal, forces);
    for (int k = 0; k < own->n_rigid; k++) {
        own->multipliers[k] = is_solved ? own->multipliers[k] + forces[k] : 0;
        bt_nodal_add(step->residual, forces[k], mode_at(step, k)->constraint);
    }
    return is_solved;
}

bool bt_linear_step_respond(BtLinearStep *step, BtNodal *nodal, const double *load_factors) {
    g_autofree double *forces = g_new0(double, step->own->responses->len + 1);
    g_autofree BtNodal *gap = gap_new(step->body, load_factors, NULL);
    return solve_side(step, nodal, gap, NULL, forces);
}
