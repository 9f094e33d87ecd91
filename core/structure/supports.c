/* The constraints of the conditions that prescribe a displacement, and of mirrors. */
#include "core/geometry/point-places.h"
#include "core/structure/adders.h"
#include "core/structure/mirror.h"

static bool hold(BtSystem *system, BtSupport support, GError **error) {
    const BtCondition *condition = &system->plan.problem->conditions[support.condition];
    for (int i = 0; condition->is_mirror && i < 3; i++)
        bt_constraints_add(system->constraints, 0, support.node, support.held[i], 0);
    BtVector site;
    bt_system_data_site(system, system->plan.mesh->points[support.node], site);
    for (int i = 0; i < system->layout.dimension; i++) {
        if (!condition->displacement[i])
            continue;
        double value = bt_expr_value(condition->displacement[i], site);
        if (!isfinite(value))
            return bt_system_fail_at(system, condition, support.node, error);
        support.held[i][i] = 1;
        bt_constraints_add(system->constraints, 0, support.node, support.held[i], value);
    }
    g_array_append_val(system->supports, support);
    return true;
}

/* `last` has, for each node, the condition that held it last. */
static bool hold_nodes(BtSystem *system, BtSupport support, const int *nodes, int count, int *last,
                       GError **error) {
    for (int n = 0; n < count; n++) {
        support.node = nodes[n];
        if (last[nodes[n]] != 1 + support.condition && !hold(system, support, error))
            return false;
        last[nodes[n]] = 1 + support.condition;
    }
    return true;
}

static bool add_condition(BtSystem *system, int index, int *last, GError **error) {
    const BtCondition *condition = &system->plan.problem->conditions[index];
    const BtMesh *mesh = system->plan.mesh;
    BtSupport support = {.condition = index};
    BtVector normal = {0};
    if (condition->is_mirror && !bt_mirror_find_normal(system, condition, normal, error))
        return false;
    for (int i = 0; i < 3; i++)
        bt_add_scaled(support.held[i], normal[i], normal);
    int nodes[BT_MAX_SIDE_NODES];
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (bt_system_facet_is_on(system, *facet, condition) &&
            !hold_nodes(system, support, nodes,
                        bt_mesh_side_nodes(mesh, facet->element, facet->side, nodes), last, error))
            return false;
    g_autoptr(GArray) places =
        bt_point_places(system->plan.geometry, bt_system_drawn_mesh(system), condition);
    for (guint p = 0; p < places->len; p++) {
        const BtPointPlace *place = &g_array_index(places, BtPointPlace, p);
        if (!hold_nodes(system, (BtSupport){.condition = index, .is_point = true}, place->nodes,
                        place->n_nodes, last, error))
            return false;
    }
    return true;
}

static int by_node(const void *a, const void *b) {
    return ((const BtSupport *)a)->node - ((const BtSupport *)b)->node;
}

/* Where two conditions disagree, the later one in the file holds. */
bool bt_add_supports(BtSystem *system, GError **error) {
    const BtProblem *problem = system->plan.problem;
    g_autofree int *last = g_new0(int, system->layout.n_nodes);
    for (int c = problem->n_conditions - 1; c >= 0; c--)
        if (bt_condition_holds(&problem->conditions[c]) && !add_condition(system, c, last, error))
            return false;
    g_array_sort(system->supports, by_node);
    return true;
}
