#include "core/structure/body.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"
#include "core/fem/fibres.h"
#include "core/fem/hourglass.h"
#include "core/problem/sample.h"
#include "core/structure/weak-form.h"

/* A stress this far below the body's guessed tension counts as none. */
#define NEGLIGIBLE_STRESS 1e-4

/* The hourglass springs' tension over the body's. With none, spheres get 0.5 % of false
 * displacement; springs as stiff as the material would lock. */
#define HOURGLASS_TENSION 10.0

/* A stiffness comes before the loads on its region, since it sets the tangent that they add to. */
static BtTermAdder *const adders[] = {
    bt_term_add_membranes,   bt_term_add_bulk,      bt_term_add_pressure, bt_term_add_weight,
    bt_term_add_shape_loads, bt_term_add_tractions, bt_term_add_cables};

static void free_term(void *data) {
    BtFormTerm *term = data;
    g_free(term->data);
    g_free(term);
}

static void free_region(void *data) {
    BtDisplacedRegion *over = data;
    bt_region_free(over->region);
    g_free(over->gradients);
    g_free(over->changes);
    g_free(over->values);
    g_free(over->load_shares);
    g_clear_pointer(&over->own_tables, bt_basis_tables_free);
    g_clear_pointer(&over->own_mesh, bt_mesh_unref);
    g_ptr_array_unref(over->terms);
    g_free(over);
}

void bt_body_data_site(const BtBody *body, const double point[3], double site[3]) {
    bt_copy(point, site);
    if (body->plan.reads_inside)
        bt_sample_move_to_level(body->plan.problem, body->plan.inner_level, site);
}

static BtGradient *gradients_new(const BtRegion *region) {
    BtGradient *gradients = bt_new_large(BtGradient, region->n_points);
    BT_PARALLEL_FOR(q, region->n_points, region->threads, gradients[q] = (BtGradient){0});
    return gradients;
}

BtDisplacedRegion *bt_body_add_region(BtBody *body, BtRegion *region) {
    for (int q = 0; body->plan.reads_inside && q < region->n_points; q++)
        bt_body_data_site(body, region->points[q], region->points[q]);
    BtDisplacedRegion *over = g_new(BtDisplacedRegion, 1);
    *over = (BtDisplacedRegion){.region = region,
                                .gradients = gradients_new(region),
                                .terms = g_ptr_array_new_with_free_func(free_term)};
    g_ptr_array_add(body->regions, over);
    return over;
}

BtDisplacedRegion *bt_body_add_side_region(BtBody *body, const BtCondition *condition) {
    const BtMesh *mesh = body->plan.mesh;
    g_autoptr(GArray) sides = g_array_new(false, false, sizeof(BtFacet));
    for (int f = 0; f < mesh->n_facets; f++)
        if (bt_body_facet_is_on(body, mesh->facets[f], condition))
            g_array_append_val(sides, mesh->facets[f]);
    if (sides->len == 0)
        return NULL;
    BtMesh *own = bt_sides_new(mesh, sides);
    BtBasisTables *tables = bt_basis_tables_new(own, BT_RULE_FULL);
    BtDisplacedRegion *over =
        bt_body_add_region(body, bt_region_new(own, tables, BT_OVER_LEVEL_SETS, 1));
    over->own_mesh = own;
    over->own_tables = tables;
    return over;
}

BtFormTerm *bt_body_add_term(BtBody *body, BtDisplacedRegion *over, const BtTermKind *kind,
                             void *data) {
    BtFormTerm *term = g_new(BtFormTerm, 1);
    *term = (BtFormTerm){kind, body, over, -1, data};
    g_ptr_array_add(over->terms, term);
    return term;
}

double bt_term_stored_energy(const BtFormTerm *term, int point) {
    return bt_membrane_respond(&bt_term_stress_point(term, point)->material,
                               bt_body_strain(term->body, term->first_stress_point + point),
                               term->body->plan.problem->material.wrinkling)
        .energy;
}

BtStressPoint *bt_body_add_stress_term(BtBody *body, BtDisplacedRegion *over,
                                       const BtTermKind *kind) {
    int first = body->n_points, count = over->region->n_points;
    bt_body_add_term(body, over, kind, NULL)->first_stress_point = first;
    if (!over->changes)
        over->changes = gradients_new(over->region);
    body->n_points += count;
    body->points = g_renew(BtStressPoint, body->points, body->n_points);
    body->places = g_renew(BtStressPlace, body->places, body->n_points);
    bt_memory_prefer_huge_pages(body->points + first, count * sizeof(BtStressPoint));
    BT_PARALLEL_FOR(q, count, over->region->threads, body->points[first + q] = (BtStressPoint){0});
    for (int q = 0; q < count; q++)
        body->places[first + q] =
            (BtStressPlace){&over->region->frames[q], &over->gradients[q], &over->changes[q]};
    return body->points + first;
}

bool bt_body_facet_is_on(const BtBody *body, BtFacet facet, const BtCondition *condition) {
    return g_str_equal(body->plan.geometry->boundary_names[facet.boundary], condition->name);
}

bool bt_body_check_finite(const BtBody *body, BtVector *nodal, const BtCondition *condition,
                          GError **error) {
    const BtMesh *mesh = body->plan.mesh;
    for (int n = 0; n < mesh->n_nodes; n++)
        if (!isfinite(nodal[n][0] + nodal[n][1] + nodal[n][2]))
            return bt_fail(error, BT_ERROR_INPUT,
                           "[%s] has a displacement or load that is not finite at %s.",
                           bt_condition_section(condition).text,
                           bt_show_point(mesh->points[n], mesh->dimension).text);
    return true;
}

void bt_body_hold(BtBody *body, int index, const int *nodes, int count) {
    const BtCondition *condition = &body->plan.problem->conditions[index];
    const BtMesh *mesh = body->plan.mesh;
    for (int n = 0; n < count; n++) {
        BtVector site;
        bt_body_data_site(body, mesh->points[nodes[n]], site);
        for (int i = 0; i < mesh->dimension; i++)
            if (condition->displacement[i]) {
                body->dirichlet_condition[nodes[n]][i] = index;
                body->prescribed[nodes[n]][i] = bt_expr_value(condition->displacement[i], site);
            }
    }
}

static bool prescribe(BtBody *body, int index, GError **error) {
    const BtCondition *condition = &body->plan.problem->conditions[index];
    const BtMesh *mesh = body->plan.mesh;
    int nodes[BT_MAX_SIDE_NODES];
    for (int f = 0; f < mesh->n_facets; f++) {
        BtFacet facet = mesh->facets[f];
        if (bt_body_facet_is_on(body, facet, condition))
            bt_body_hold(body, index, nodes,
                         bt_mesh_side_nodes(mesh, facet.element, facet.side, nodes));
    }
    return bt_body_apply_points(body, index, error) &&
           bt_body_check_finite(body, body->prescribed, condition, error);
}

/* The greatest tension and compression of a material that is held at its drawn size. */
static void find_held_stress(const BtMembrane *material, double *tension, double *compression) {
    *tension = fabs(material->prestress);
    *compression = 0;
    if (material->elongation == 0 && material->law != &bt_law_fabric)
        return;
    BtPrincipal stress =
        bt_plane_principal(material->tangent_dimension,
                           bt_membrane_respond(material, (BtPlaneTensor){0}, false).stress);
    *tension = fmax(stress.values[0], 0);
    *compression = fmax(-stress.values[material->tangent_dimension - 1], 0);
}

/* A rope of length L under the load f hangs with a tension of about f L / 2. If a sag w adds
 * k w to the load, it needs about k L^2 / 8 to hold that too. */
static void guess_tension(BtBody *body) {
    const BtMesh *mesh = body->plan.mesh;
    double measure = 0, prestress = 0, stiffness = 0, moved = 0, spare = 0;
    for (int q = 0; q < body->level_sets->region->n_points; q++) {
        double weight = bt_body_weight(body, q);
        measure += weight;
        double tension, compression;
        find_held_stress(&body->points[q].material, &tension, &compression);
        prestress += weight * (body->volume ? fmax(tension, compression) : tension);
        spare += body->plan.problem->material.wrinkling ? 0 : weight * compression;
        stiffness += weight * body->points[q].material.stiffness;
    }
    double force = bt_weak_form_follower_size(body);
    for (int n = 0; n < mesh->n_nodes; n++) {
        force += bt_norm(body->dead_load[n]);
        moved = fmax(moved, bt_norm(body->prescribed[n]));
    }
    force += force > 0 ? body->load_growth * body->length / (4 * (mesh->dimension - 1)) : 0;
    body->measure = measure;
    body->stiffness = stiffness / measure;
    double from_loads = force * body->length / (2 * (mesh->dimension - 1)) + prestress;
    body->tension =
        (from_loads > 0 ? from_loads : stiffness * moved / body->length + spare) / measure;
    body->is_prestressed = prestress > from_loads / 2;
    body->least_energy =
        stiffness > 0 ? pow(NEGLIGIBLE_STRESS * body->tension * measure, 2) / stiffness : 0;
}

static void add_regions(BtBody *body) {
    const BtBodyPlan *plan = &body->plan;
    body->level_sets =
        bt_body_add_region(body, bt_region_new(plan->fibres ? plan->fibres : plan->mesh,
                                               plan->fibres ? plan->fibre_tables : plan->tables,
                                               BT_OVER_LEVEL_SETS, plan->threads));
    if (bt_problem_has_bulk(plan->problem))
        body->volume = bt_body_add_region(
            body, bt_region_new(plan->mesh, plan->tables, BT_OVER_VOLUME, plan->threads));
}

BtBody *bt_body_new(const BtBodyPlan *plan, GError **error) {
    int n_nodes = plan->mesh->n_nodes;
    g_autoptr(BtBody) body = g_new(BtBody, 1);
    *body = (BtBody){.plan = *plan,
                     .regions = g_ptr_array_new_with_free_func(free_region),
                     .dead_load = g_new0(BtVector, n_nodes),
                     .prescribed = g_new0(BtVector, n_nodes),
                     .dirichlet_condition = g_malloc_n(n_nodes, sizeof *body->dirichlet_condition),
                     .displacement = g_new0(BtVector, n_nodes)};
    for (int n = 0; n < n_nodes; n++)
        for (int i = 0; i < 3; i++)
            body->dirichlet_condition[n][i] = BT_FREE;
    BtVector lower, upper;
    bt_mesh_bounds(plan->mesh, lower, upper);
    body->length = bt_distance(lower, upper);
    add_regions(body);
    for (size_t k = 0; k < G_N_ELEMENTS(adders); k++)
        if (!adders[k](body, error))
            return NULL;
    for (int c = 0; c < plan->problem->n_conditions; c++)
        if (!prescribe(body, c, error))
            return NULL;
    guess_tension(body);
    body->projected = bt_projected_ropes_new(body);
    bt_hourglass_add_springs(body->level_sets->region, HOURGLASS_TENSION * body->tension);
    return g_steal_pointer(&body);
}

void bt_body_free(BtBody *body) {
    g_ptr_array_unref(body->regions);
    g_clear_pointer(&body->smoother, bt_recovery_unref);
    g_free(body->smooth_gradients);
    g_free(body->points);
    g_free(body->places);
    g_clear_pointer(&body->projected, bt_projected_ropes_free);
    g_free(body->dead_load);
    g_free(body->load_shares);
    g_free(body->prescribed);
    g_free(body->dirichlet_condition);
    g_free(body->displacement);
    g_free(body->last_displacement);
    g_free(body);
}

void bt_body_update_gradients(BtBody *body) {
    for (guint r = 0; r < body->regions->len; r++) {
        BtDisplacedRegion *over = body->regions->pdata[r];
        if (over->changes)
            memcpy(over->changes, over->gradients, over->region->n_points * sizeof(BtGradient));
        bt_region_gradients(over->region, body->displacement, over->gradients);
        if (over->values)
            bt_region_values(over->region, body->displacement, over->values);
        for (int q = 0; over->changes && q < over->region->n_points; q++)
            for (int a = 0; a < 3; a++)
                bt_subtract(over->gradients[q].along[a], over->changes[q].along[a],
                            over->changes[q].along[a]);
    }
    if (body->projected)
        bt_projected_ropes_update(body, true);
}

BtVector *bt_body_copy_displacement(const BtBody *body) {
    return g_memdup2(body->displacement, body->plan.mesh->n_nodes * sizeof(BtVector));
}

void bt_body_restore(BtBody *body, BtVector *displacement) {
    for (int n = 0; n < body->plan.mesh->n_nodes; n++)
        bt_copy(displacement ? displacement[n] : (BtVector){0}, body->displacement[n]);
    bt_body_update_gradients(body);
    body->smoothing = 0;
    body->has_stress = body->has_guessed_stress = false;
    body->last_load_factor = 0;
}

void bt_body_find_stress(BtBody *body) {
    for (int q = 0; q < body->n_points; q++)
        body->points[q].trial =
            bt_membrane_respond(&body->points[q].material, bt_body_strain(body, q),
                                body->plan.problem->material.wrinkling)
                .stress;
}

void bt_body_preview_step(BtBody *body, BtVector *step) {
    for (guint r = 0; r < body->regions->len; r++) {
        BtDisplacedRegion *over = body->regions->pdata[r];
        if (over->changes)
            bt_region_gradients(over->region, step, over->changes);
    }
    if (body->projected)
        bt_projected_ropes_update(body, false);
}
