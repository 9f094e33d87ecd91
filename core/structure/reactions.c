#include "core/structure/reactions.h"

#include "core/results/solved-part.h"
#include "core/structure/weak-form.h"

/* A point's weight in sharing a force, beside a wall's. */
#define POINT_WEIGHT 1e9

typedef struct {
    const BtTermGroup *group;
    int element;
} ElementOfGroup;

/* A stiff material obeys its law only at the quadrature points, so the nearest one serves. */
static void traction_at(const void *data, const BtSidePoint *at, double traction[3]) {
    const ElementOfGroup *in = data;
    const BtRegion *region = in->group->region;
    int nearest = region->first_point[in->element];
    for (int q = nearest; q < region->first_point[in->element + 1]; q++)
        if (bt_distance(region->points[q], at->point) <
            bt_distance(region->points[nearest], at->point))
            nearest = q;
    BtFlux flux = bt_weak_form_flux(in->group, nearest);
    BtVector conormal = {0};
    for (int a = 0; a < region->tangent_dimension; a++)
        bt_add_scaled(conormal, at->conormal[a], at->frame.axes[a]);
    bt_copy((BtVector){0}, traction);
    for (int a = 0; a < region->tangent_dimension; a++)
        bt_add_scaled(traction, bt_dot(conormal, region->frames[nearest].axes[a]), flux.along[a]);
}

static bool touches(const BtMesh *mesh, BtFacet facet, const bool *is_shared) {
    int nodes[BT_MAX_SIDE_NODES], n = bt_mesh_side_nodes(mesh, facet.element, facet.side, nodes);
    while (n > 0 && !is_shared[nodes[n - 1]])
        n--;
    return n > 0;
}

/* The nodal forces of the stress along a condition's wall; right at the shared nodes. */
static BtVector *wall_forces_new(const BtBody *body, int condition, const bool *is_shared) {
    const BtSystem *system = body->system;
    BtVector *forces = g_new0(BtVector, system->layout.n_nodes);
    for (const BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++) {
        const BtMesh *mesh = group->region->mesh;
        bool has_walls = group->region == system->level_sets || group->region == system->volume;
        for (const BtFacet *facet = mesh->facets;
             has_walls && facet < mesh->facets + mesh->n_facets; facet++)
            if (touches(mesh, *facet, is_shared) &&
                bt_system_facet_is_on(system, *facet, &system->plan.problem->conditions[condition]))
                bt_region_integrate_side(group->region, *facet, traction_at,
                                         &(ElementOfGroup){group, facet->element}, forces);
    }
    return forces;
}

static void add_held_part(const BtSupport *support, double factor, const double force[3],
                          double sum[3]) {
    for (int i = 0; i < 3; i++)
        sum[i] += factor * bt_dot(support->held[i], force);
}

/* Least squares: each support adds w H x, with its weight w, such that all add up to `rest`. */
static void share_rest(const BtConstraint *constraint, const BtSupport *supports, int count,
                       const double rest[3], BtLevelForce *forces) {
    BtPlaneMap matrix = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int i = 0; i < 3; i++) {
        bt_add_scaled(matrix.m[i], -1, constraint->held[0][i]);
        for (int s = 0; s < count; s++)
            bt_add_scaled(matrix.m[i], supports[s].is_point ? POINT_WEIGHT : 1,
                          supports[s].held[i]);
    }
    BtPlaneMap inverse = bt_plane_map_inverse(2, &matrix);
    BtPlaneTensor shared = bt_plane_apply(&inverse, (BtPlaneTensor){{rest[0], rest[1], rest[2]}});
    for (int s = 0; s < count; s++)
        add_held_part(&supports[s], supports[s].is_point ? POINT_WEIGHT : 1, shared.v,
                      forces[s].force);
}

void bt_body_list_reactions(const BtBody *body, GArray *forces) {
    const BtSystem *system = body->system;
    const BtSupport *supports = (BtSupport *)system->supports->data;
    int count = (int)system->supports->len, start = (int)forces->len;
    g_autofree BtNodal *rest = bt_nodal_new(system->layout);
    bt_weak_form_residual(body, rest);
    g_autofree bool *is_shared = g_new0(bool, system->layout.n_nodes);
    for (int s = 0; s < count; s++) {
        int node = supports[s].node;
        is_shared[node] = s > 0 && supports[s - 1].node == node;
        g_array_append_val(forces,
                           ((BtLevelForce){supports[s].condition,
                                           node,
                                           system->plan.mesh->phi[node],
                                           {0},
                                           supports[s].is_point || system->layout.dimension == 2}));
    }
    BtLevelForce *own = (BtLevelForce *)forces->data + start;
    for (int c = 0; c < system->plan.problem->n_conditions; c++) {
        g_autofree BtVector *along_wall = NULL;
        for (int s = 0; s < count; s++) {
            if (supports[s].condition != c || !is_shared[supports[s].node] || supports[s].is_point)
                continue;
            along_wall = along_wall ? along_wall : wall_forces_new(body, c, is_shared);
            add_held_part(&supports[s], 1, along_wall[supports[s].node], own[s].force);
            bt_add_scaled(rest->at[supports[s].node], -1, own[s].force);
        }
    }
    for (int first = 0, end = 0; first < count; first = end) {
        int node = supports[first].node;
        while (end < count && supports[end].node == node)
            end++;
        const BtConstraint *constraint = bt_constraints_at(system->constraints, node);
        if (constraint)
            share_rest(constraint, supports + first, end - first, rest->at[node], own + first);
    }
}
