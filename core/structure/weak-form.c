#include "core/structure/weak-form.h"

#include "core/base/parallel.h"

/* Threads pay only for clearing a matrix with more entries. */
#define THREADED_ENTRIES 500000

typedef struct {
    const BtBody *body;
    const BtTermGroup *group;
    const double *load_factors; /* NULL leaves the loads out */
    bool has_stiffness;
    BtParts parts;
} TermSum;

static double load_factor_at(const TermSum *sum, int point) {
    const BtOwnLoad *load = &sum->body->unknowns->load;
    if (load->stations.count == 1)
        return sum->load_factors[0];
    const BtExpr *phi = sum->body->system->plan.problem->levelset.phi;
    return bt_own_load_interpolate(load, sum->load_factors,
                                   bt_expr_value(phi, sum->group->region->points[point]));
}

static void sum_flux(const void *data, int point, BtFlux *fluxes) {
    const TermSum *sum = data;
    for (const BtTermState *term = sum->group->terms;
         term < sum->group->terms + sum->group->n_terms; term++)
        if (term->kind->flux &&
            (term->kind->is_load ? sum->load_factors != NULL : sum->has_stiffness))
            term->kind->flux(term, point, term->kind->is_load ? load_factor_at(sum, point) : 0,
                             fluxes);
}

static bool has_loads(const BtTermGroup *group) {
    for (int t = 0; t < group->n_terms; t++)
        if (group->terms[t].kind->is_load)
            return true;
    return false;
}

static void add_forces(const BtBody *body, bool of_loads, BtNodal *forces) {
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (term->kind->add_forces && term->kind->is_load == of_loads)
            term->kind->add_forces(term, forces);
}

static void integrate(TermSum sum, BtNodal *forces) {
    const BtBody *body = sum.body;
    const BtOwnLoad *load = &body->unknowns->load;
    bt_nodal_set(forces, 1, body->system->dead_load);
    add_forces(body, true, forces);
    bt_nodal_set(forces, load->stations.count == 1 ? -sum.load_factors[0] : -1, forces);
    for (int n = 0; load->stations.count > 1 && n < forces->count; n++)
        bt_scale(forces->at[n],
                 bt_own_load_interpolate(load, sum.load_factors,
                                         body->system->plan.mesh->phi[n % forces->layout.n_nodes]));
    for (sum.group = body->groups; sum.group < body->groups + body->n_groups; sum.group++)
        if (sum.has_stiffness || has_loads(sum.group))
            bt_region_integrate(sum.group->region, sum.group->n_fields, sum_flux, &sum, forces);
}

void bt_weak_form_residual(const BtBody *body, BtNodal *residual) {
    integrate(
        (TermSum){body, .load_factors = body->unknowns->load.load_factors, .has_stiffness = true},
        residual);
    add_forces(body, false, residual);
}

void bt_weak_form_loads(const BtBody *body, const double *load_factors, BtNodal *forces) {
    double ones[BT_MAX_STATIONS];
    for (int k = 0; k < BT_MAX_STATIONS; k++)
        ones[k] = 1;
    integrate((TermSum){body, .load_factors = load_factors ? load_factors : ones}, forces);
    bt_nodal_set(forces, -1, forces);
}

BtFlux bt_weak_form_flux(const BtTermGroup *group, int point) {
    BtFlux fluxes[BT_MAX_FIELDS] = {0};
    sum_flux(&(TermSum){.group = group, .has_stiffness = true}, point, fluxes);
    return fluxes[0];
}

static void sum_tangent(const void *data, int point, BtTangent *tangents) {
    const TermSum *sum = data;
    for (const BtTermState *term = sum->group->terms;
         term < sum->group->terms + sum->group->n_terms; term++) {
        BtParts parts = sum->parts;
        if (term->kind->is_load)
            parts.geometric *= load_factor_at(sum, point);
        if (term->kind->tangent)
            term->kind->tangent(term, point, &parts, tangents);
    }
}

static void sum_matrices(const void *data, int element, const BtElementMatrix *matrix) {
    const TermSum *sum = data;
    for (const BtTermState *term = sum->group->terms;
         term < sum->group->terms + sum->group->n_terms; term++)
        if (term->kind->add_matrix)
            term->kind->add_matrix(term, element, &sum->parts, matrix);
}

double bt_weak_form_matrix(const BtBody *body, BtParts parts, BtMatrix *matrix) {
    bt_matrix_zero(matrix,
                   matrix->sparsity->n_entries > THREADED_ENTRIES ? body->system->plan.threads : 1);
    double flops = 0;
    for (const BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++) {
        TermSum sum = {body, group, body->unknowns->load.load_factors, true, parts};
        bool has_values = has_loads(group) || parts.mass != 0 || group->n_fields > 1 ||
                          body->system->traits.has_obstacles;
        BtBilinearForm form = {group->n_fields, has_values, sum_tangent, sum_matrices, &sum};
        bt_assemble(group->region, &form, matrix);
        flops += bt_assemble_flops(group->region, &form, matrix->sparsity->is_symmetric);
    }
    return flops;
}

static double share_energy(const BtBody *body, int share, int threads) {
    double energy = 0;
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++) {
        int count = term->kind->energy ? term->region->n_points : 0;
        for (int q = bt_share_start(count, share, threads),
                 end = bt_share_start(count, share + 1, threads);
             q < end; q++)
            energy += bt_term_weight(term, q) * term->kind->energy(term, q);
    }
    return energy;
}

double bt_weak_form_energy(const BtBody *body) {
    int threads = body->system->plan.threads;
    g_autofree double *shares = g_new0(double, threads);
    BT_PARALLEL_FOR(share, threads, threads, shares[share] = share_energy(body, share, threads));
    for (int share = 1; share < threads; share++)
        shares[0] += shares[share];
    return shares[0];
}
