#include "core/structure/contact.h"

#include "core/problem/obstacle.h"
#include "core/results/solved-part.h"
#include "core/structure/adders.h"
#include "core/structure/weak-form.h"

/* The barrier of a contact over that of a stress. A greater one would push far-off members about.
 */
#define BARRIER_SHARE 0.03

/* No product p s may fall below this share of its barrier. */
#define NEIGHBORHOOD 0.05

/* Over the size of the body: the least clearance to start from, the distance over which curvature
 * is measured, and how deep a support may lie in an obstacle. */
#define FIRST_CLEARANCE 1e-3
#define CURVATURE_DISTANCE 1e-6
#define SUPPORT_DEPTH 1e-5

/* A step may dip into an obstacle by this share of its thickness. The way back is then the
 * shortest way out. */
#define DIP 0.2

/* A gap that is as good as none, over the greatest displacement. */
#define TOUCH 1e-6

typedef struct {
    int index;
    const BtObstacle *obstacle;
    double length, dip;
    double levels[]; /* the c of each point */
} Contact;

typedef struct {
    double pressure, clearance; /* p, per undeformed measure, and s */

    /* The linearisation: a move du gives s = gap + normal . du, and p = trial - p / s normal . du.
     */
    double gap, trial;
    BtVector normal;
    double lift; /* normal . du of the previewed step */
} ContactPoint;

static ContactPoint *point_at(const BtTermState *term, int point) {
    return (ContactPoint *)term->own + point;
}

static void find_place(const BtTermState *term, int point, double place[3]) {
    bt_copy(term->region->points[point], place);
    bt_add_scaled(place, 1, term->now->values[point]);
}

static void observe(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const Contact *contact = term->data;
    for (int q = span.first; q < span.end; q++) {
        ContactPoint *at = point_at(term, q);
        BtVector place;
        find_place(term, q, place);
        at->gap = bt_obstacle_gap(contact->obstacle, contact->levels[q], place, at->normal);
        at->gap = fmax(fmin(at->gap, 10 * contact->length), -contact->length);
    }
}

static void start(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const Contact *contact = term->data;
    for (ContactPoint *at = point_at(term, span.first); at < point_at(term, span.end); at++) {
        at->clearance = fmax(fabs(at->gap), FIRST_CLEARANCE * contact->length);
        at->pressure = BARRIER_SHARE * term->regime->start * term->regime->tension / at->clearance;
    }
}

/* At p s = `product`. */
static void aim(ContactPoint *at, double product) {
    at->trial = (product - at->pressure * (at->gap - at->clearance)) / at->clearance;
}

static void linearize(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    for (int q = span.first; q < span.end; q++)
        aim(point_at(term, q), BARRIER_SHARE * term->regime->barrier);
}

static double clearance_change(const ContactPoint *at) {
    return at->gap + at->lift - at->clearance;
}

static double pressure_change(const ContactPoint *at) {
    return at->trial - at->pressure / at->clearance * at->lift - at->pressure;
}

static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    const Contact *contact = term->data;
    for (int q = span.first; q < span.end; q++) {
        ContactPoint *at = point_at(term, q);
        at->lift = bt_dot(at->normal, term->step->values[q]);
        sum->approach =
            fmax(sum->approach, -at->lift / fmax(at->gap + contact->dip, contact->dip / 10));
        sum->intrusion = fmax(sum->intrusion, -at->gap / contact->length);
        if (!term->regime->has_cones)
            continue;
        double p = at->pressure, s = at->clearance;
        double dp = pressure_change(at), ds = clearance_change(at);
        sum->overshoot = fmax(sum->overshoot, fmax(-dp / p, -ds / s));
        bt_add_scaled(sum->gap, bt_term_weight(term, q),
                      (BtVector){p * s, p * ds + s * dp, dp * ds});
    }
}

static void correct(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    double square = term->regime->step_length * term->regime->step_length;
    for (ContactPoint *at = point_at(term, span.first); at < point_at(term, span.end); at++)
        aim(at, BARRIER_SHARE * term->regime->barrier -
                    square * pressure_change(at) * clearance_change(at));
}

/* `trial` is left as the pressure that balances the step. That of a point deep inside rises at
 * once, however short the step is. */
static void follow(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    const BtRegime *regime = term->regime;
    const Contact *contact = term->data;
    double least = NEIGHBORHOOD * BARRIER_SHARE * regime->barrier;
    for (int q = span.first; q < span.end; q++) {
        ContactPoint *at = point_at(term, q);
        double dp = pressure_change(at), ds = clearance_change(at);
        at->trial = at->pressure + dp;
        double length = at->gap < -contact->dip / 2 ? 1 : regime->step_length;
        at->clearance = fmax(at->clearance + length * ds, regime->keep * at->clearance);
        at->pressure = fmax(at->pressure + length * dp,
                            fmax(regime->keep * at->pressure, least / at->clearance));
        sum->gap[0] += bt_term_weight(term, q) * at->pressure * at->clearance;
    }
}

/* There is no pressure before an iteration has begun. */
static bool has_started(const BtTermState *term) {
    return term->regime->tension > 0;
}

static void add_flux(const BtTermState *term, int point, double load_factor G_GNUC_UNUSED,
                     BtFlux *fluxes) {
    const ContactPoint *at = point_at(term, point);
    if (has_started(term))
        bt_add_scaled(fluxes->source, -at->trial, at->normal);
}

/* The pressure turns as a point slides. That cancels the geometric stiffness of a member which
 * slides round a bend. */
static void add_turning(const BtTermState *term, int point, double factor, BtVector stiffness[3]) {
    const Contact *contact = term->data;
    BtVector place, curvature[3];
    find_place(term, point, place);
    bt_obstacle_curvature(contact->obstacle, contact->levels[point], place,
                          CURVATURE_DISTANCE * contact->length, curvature);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            stiffness[i][j] -= factor * (curvature[i][j] + curvature[j][i]) / 2;
}

static void add_tangent(const BtTermState *term, int point, const BtParts *parts,
                        BtTangent *tangents) {
    const Contact *contact = term->data;
    const ContactPoint *at = point_at(term, point);
    if (!has_started(term))
        return;
    BtVector *stiffness = tangents->by[BT_VALUE][BT_VALUE];
    for (int i = 0; i < 3; i++)
        bt_add_scaled(stiffness[i], parts->material * at->pressure / at->clearance * at->normal[i],
                      at->normal);
    if (fabs(at->gap) < contact->dip)
        add_turning(term, point, parts->geometric * at->pressure, stiffness);
}

static const BtTermKind kind = {.reads_values = true,
                                .own_bytes = sizeof(ContactPoint),
                                .flux = add_flux,
                                .tangent = add_tangent,
                                .phases = {[BT_PHASE_OBSERVE] = observe,
                                           [BT_PHASE_START] = start,
                                           [BT_PHASE_LINEARIZE] = linearize,
                                           [BT_PHASE_PREVIEW] = preview,
                                           [BT_PHASE_CORRECT] = correct,
                                           [BT_PHASE_FOLLOW] = follow}};

static void contact_force(const void *term, int point, BtFlux *flux) {
    add_flux(term, point, 0, flux);
    bt_scale(flux->source, -1);
}

void bt_body_add_contact_forces(const BtBody *body, BtNodal *forces) {
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (term->kind == &kind)
            bt_region_integrate(term->region, 1, contact_force, term, forces);
}

/* The points of a mesh meet an obstacle unevenly, which pushes a film a little along itself.
 * Nothing in the film takes that, so it stays in the residual, and is no part of the true contact
 * force. */
static void remove_creep(const BtBody *body, GArray *forces) {
    g_autofree BtNodal *residual = bt_nodal_new(body->system->layout);
    bt_weak_form_residual(body, residual);
    bt_constraints_release(body->system->constraints, residual);
    BtVector sum = {0};
    for (int n = 0; n < residual->count; n++)
        bt_add_scaled(sum, 1, residual->at[n]);
    double gross = 0;
    for (guint k = 0; k < forces->len; k++)
        gross += bt_norm(g_array_index(forces, BtLevelForce, k).force);
    for (guint k = 0; gross > bt_norm(sum) && k < forces->len; k++) {
        double *force = g_array_index(forces, BtLevelForce, k).force;
        bt_add_scaled(force, bt_norm(force) / gross, sum);
    }
}

void bt_body_list_contacts(const BtBody *body, GArray *forces) {
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++) {
        if (term->kind != &kind)
            continue;
        g_autofree BtNodal *nodal = bt_nodal_new(body->system->layout);
        bt_region_integrate(term->region, 1, contact_force, term, nodal);
        bt_level_forces_append(forces, ((const Contact *)term->data)->index,
                               body->system->plan.mesh, nodal->at);
    }
    if (body->system->traits.is_film && forces->len > 0)
        remove_creep(body, forces);
}

/* At each node that joins two elements of a rope, the sum of their unit tangents away from it. */
static BtVector *kinks_new(const BtBody *body) {
    const BtMesh *mesh = body->system->plan.mesh;
    BtVector *kinks = g_new0(BtVector, mesh->n_nodes);
    g_autofree int *counts = g_new0(int, mesh->n_nodes);
    for (int k = 0; k < 2 * mesh->n_elements; k++) {
        int end = k % 2, node = bt_mesh_element_nodes(mesh, k / 2)[end * mesh->order];
        BtJet jet;
        bt_jet_evaluate(mesh, body->unknowns->nodal->at, k / 2, (BtVector){end}, &jet);
        bt_add_scaled(jet.slope[0].point, 1, jet.slope[0].displacement);
        bt_normalize(jet.slope[0].point);
        bt_add_scaled(kinks[node], 1 - 2 * end, jet.slope[0].point);
        counts[node]++;
    }
    for (int n = 0; n < mesh->n_nodes; n++)
        if (counts[n] != 2 || bt_constraints_at(body->system->constraints, n))
            bt_scale(kinks[n], 0);
    return kinks;
}

double bt_body_adhesion(const BtBody *body, double *shares) {
    const BtMesh *mesh = body->system->plan.mesh;
    if (mesh->elements[0].cell != BT_CELL_LINE)
        return 0;
    g_autofree BtVector *kinks = kinks_new(body);
    double greatest = 0, touch = TOUCH * bt_nodal_longest(body->unknowns->nodal);
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        for (int k = 0; term->kind == &kind && k < 2 * mesh->n_elements; k++) {
            int end = k % 2, node = bt_mesh_element_nodes(mesh, k / 2)[end * mesh->order];
            const ContactPoint *at = point_at(term, term->region->first_point[k / 2 + end] - end);
            double pull = at->gap < touch ? bt_dot(kinks[node], at->normal) : 0;
            shares[k / 2] = fmax(shares[k / 2], pull);
            greatest = fmax(greatest, pull);
        }
    return greatest;
}

/* A support that cannot move the way out has no equilibrium. */
static bool check_supports(const BtSystem *system, const BtObstacle *obstacle, GError **error) {
    const BtMesh *mesh = system->plan.mesh;
    for (guint k = 0; k < system->constraints->list->len; k++) {
        const BtConstraint *held = &g_array_index(system->constraints->list, BtConstraint, k);
        BtVector place, normal;
        bt_copy(mesh->points[held->node], place);
        bt_add_scaled(place, 1, held->value[0]);
        double gap = bt_obstacle_gap(obstacle, mesh->phi[held->node], place, normal), share = 0;
        for (int i = 0; i < 3; i++)
            share += normal[i] * bt_dot(held->held[0][i], normal);
        if (gap < -SUPPORT_DEPTH * system->scales.length && share > 1 - 1e-9)
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "A support holds the %s inside [obstacle %s], at %s. The inequality "
                           "says where the obstacle is.",
                           mesh->dimension == 2 ? "rope" : "membrane", obstacle->name,
                           bt_show_point(place, mesh->dimension).text);
    }
    return true;
}

static void find_levels(const BtRegion *region, double *levels) {
    const BtMesh *mesh = region->mesh;
    g_autofree BtVector *nodal = g_new0(BtVector, mesh->n_nodes);
    g_autofree BtVector *values = g_new(BtVector, region->n_points);
    for (int n = 0; n < mesh->n_nodes; n++)
        nodal[n][0] = mesh->phi[n];
    bt_region_values(region, nodal, values);
    for (int q = 0; q < region->n_points; q++)
        levels[q] = values[q][0];
}

/* A member of length L that is pushed aside by d has a strain of about 2 (d / L)^2. */
static void add_contact(BtSystem *system, int index) {
    const BtRegion *region = system->level_sets;
    BtScales *scales = &system->scales;
    Contact *contact = g_malloc(sizeof(Contact) + region->n_points * sizeof(double));
    *contact = (Contact){index, &system->plan.problem->obstacles[index], scales->length, INFINITY};
    find_levels(region, contact->levels);
    double depth = 0;
    for (int q = 0; q < region->n_points; q++) {
        BtVector normal;
        double gap =
            bt_obstacle_gap(contact->obstacle, contact->levels[q], region->points[q], normal);
        depth = fmax(depth, fmin(-gap / scales->length, 0.5));
    }
    for (int e = 0; e < region->mesh->n_elements; e++) {
        int q = region->first_point[e];
        BtObstaclePart part = bt_obstacle_part(contact->obstacle, contact->levels[q],
                                               region->points[q], scales->length);
        contact->dip = fmin(contact->dip, DIP * part.thickness);
    }
    if (!system->traits.is_film && depth > SUPPORT_DEPTH)
        scales->at_rest += 2 * depth * depth * scales->stiffness / scales->measure;
    scales->cone_measure += BARRIER_SHARE * scales->measure;
    bt_system_add_term(system, &kind, region, contact);
}

bool bt_add_contacts(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    for (int k = 0; k < problem->n_obstacles; k++) {
        if (!check_supports(system, &problem->obstacles[k], error))
            return false;
        add_contact(system, k);
        system->traits.has_obstacles = true;
        system->traits.is_convex = false;
    }
    return true;
}
