/* Which members of a family of soap films have none. Between a slice that has one and a slice that
 * has not, further level sets are tried. */
#include "core/equilibrium/model-private.h"

#include "core/element/basis.h"
#include "core/results/contour.h"

/* Slices are at most a third of the interval apart, so this places a border to 0.1 % of it. */
#define N_BISECTIONS 8

static BtMesh *slice_at(const BtMesh *mesh, double level) {
    int n_bases = mesh->n_elements / mesh->n_layers, layer = 0;
    double height, weight;
    while ((height = bt_contour_height(mesh, layer * n_bases, level)) < 0 &&
           layer + 1 < mesh->n_layers)
        layer++;
    BtStations station = {.count = 1};
    bt_basis_evaluate(BT_CELL_LINE, mesh->order, (BtVector){fmax(height, 0)}, station.values[0],
                      NULL);
    return bt_slice_new(mesh, &station, layer, &weight);
}

static bool has_film(const BtMember *neighbor, const BtModelGoal *goal, double level) {
    g_autoptr(BtMesh) slice = slice_at(neighbor->space->bulk, level);
    BtSystemPlan plan = neighbor->system->plan;
    plan.mesh = slice;
    plan.reads_inside = false;
    g_auto(BtMember) member = {.space = neighbor->space};
    g_auto(BtWorkspace) workspace = {0};
    bt_member_pose(&member, &plan);
    if (!member.error)
        bt_member_advance(&member, goal, false, &workspace);
    return !member.error && member.ending == BT_PATH_REACHED;
}

static double first_level(const BtMember *member) {
    return member->space->meshes[member->index]->phi[0];
}

static double last_level(const BtMember *member) {
    return member->space->meshes[member->index + member->n_copies - 1]->phi[0];
}

static double find_border(const BtMember *member, const BtModelGoal *goal, double without,
                          double with) {
    for (int k = 0; k < N_BISECTIONS; k++) {
        double middle = (without + with) / 2;
        *(has_film(member, goal, middle) ? &with : &without) = middle;
    }
    return (without + with) / 2;
}

static bool is_missing(const BtMember *member) {
    return bt_space_is_sliced(member->space) && member->ending != BT_PATH_REACHED;
}

BtMissingFilms bt_model_find_missing_films(const BtModel *model, const BtModelGoal *goal) {
    const BtMember *end = model->members + model->n_members;
    BtMissingFilms missing = {0};
    for (const BtMember *first = model->members;
         first < end && missing.count < BT_MAX_MISSING_RANGES; first++) {
        if (!is_missing(first))
            continue;
        const BtMember *last = first;
        while (last + 1 < end && is_missing(last + 1))
            last++;
        double *range = missing.ranges[missing.count++];
        double unused;
        bt_mesh_phi_range(first->space->bulk, &range[0], &unused);
        bt_mesh_phi_range(last->space->bulk, &unused, &range[1]);
        if (first->index > 0)
            range[0] = find_border(first, goal, first_level(first), last_level(first - 1));
        if (last + 1 < end && last[1].space == last->space)
            range[1] = find_border(last, goal, last_level(last), first_level(last + 1));
        first = last;
    }
    return missing;
}
