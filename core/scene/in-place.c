#include "core/scene/in-place.h"

/* The bulk's diagonal over a member's. */
static const double NEEDLE = 8;

/* The middle of a patch's undeformed extent. False if it is empty. */
static bool measure_patch(const BtMesh *mesh, const BtPatch *patch, double lower[3],
                          double upper[3], double middle[3]) {
    for (guint i = 0; i < patch->samples->len; i++) {
        const BtMeshPoint *at = &bt_patch_sample(patch, i)->at;
        BtVector point;
        bt_mesh_map(mesh, at->element, at->xi, point, NULL);
        for (int axis = 0; axis < 3; axis++) {
            lower[axis] = i == 0 ? point[axis] : MIN(lower[axis], point[axis]);
            upper[axis] = i == 0 ? point[axis] : MAX(upper[axis], point[axis]);
            middle[axis] = (lower[axis] + upper[axis]) / 2;
        }
    }
    return patch->samples->len > 0;
}

static BtPatch *sketch_level(const BtMesh *mesh, double share) {
    double min, max;
    bt_mesh_phi_range(mesh, &min, &max);
    BtPatch *patch = bt_patch_new(mesh->dimension);
    bt_patch_add_contour(patch, mesh, min + share * (max - min), 2, BT_ON_LEVEL);
    return patch;
}

double bt_largest_member(const BtMesh *mesh, double lower[3], double upper[3]) {
    double largest = 0;
    bt_mesh_bounds(mesh, lower, upper);
    for (int i = 0; i < 3; i++) {
        g_autoptr(BtPatch) patch = sketch_level(mesh, i / 2.0);
        BtVector from, to, middle;
        if (measure_patch(mesh, patch, from, to, middle) && bt_distance(from, to) > largest) {
            largest = bt_distance(from, to);
            bt_copy(from, lower);
            bt_copy(to, upper);
        }
    }
    return bt_distance(lower, upper);
}

bool bt_family_is_needle(const BtSolution *solution) {
    BtVector lower, upper;
    double member = bt_largest_member(solution->mesh, lower, upper);
    bt_mesh_bounds(solution->mesh, lower, upper);
    return !bt_problem_has_bulk(solution->problem) && bt_distance(lower, upper) > NEEDLE * member;
}

/* The normal that all members share, or 0. */
static void find_common_normal(const BtMesh *mesh, double common[3]) {
    guint count = 0;
    bt_copy((BtVector){0}, common);
    for (int k = 0; k < 3; k++) {
        g_autoptr(BtPatch) patch = sketch_level(mesh, 0.1 + 0.4 * k);
        for (guint i = 0; i < patch->samples->len; i++, count++) {
            BtVector point, normal;
            bt_patch_sample_at_rest(bt_patch_sample(patch, i), mesh, point, normal);
            bt_add_scaled(common, 1, normal);
        }
    }
    if (!(bt_normalize(common) > (1 - 1e-6) * count))
        bt_copy((BtVector){0}, common);
}

/* The middle of its ends; of a closed member, its own. */
static void find_anchor(const BtMesh *mesh, const BtMemberPatches *member, double anchor[3]) {
    BtVector lower, upper;
    bt_copy((BtVector){0}, anchor);
    if (!measure_patch(mesh, member->contacts, lower, upper, anchor))
        measure_patch(mesh, member->surface, lower, upper, anchor);
}

BtVector *bt_in_place_offsets(const BtSampling *sampling, const GArray *members) {
    BtVector normal, target, anchor, *offsets = g_new0(BtVector, members->len + 1);
    find_common_normal(sampling->mesh, normal);
    g_autoptr(GArray) middle = bt_sampling_pick(sampling, (sampling->min + sampling->max) / 2);
    find_anchor(sampling->mesh, (void *)middle->data, target);
    for (guint i = 0; !sampling->opening.is_shell && i < members->len; i++) {
        find_anchor(sampling->mesh, &g_array_index(members, BtMemberPatches, i), anchor);
        if (bt_norm(normal) > 0)
            bt_add_scaled(offsets[i], -bt_dot(normal, anchor), normal);
        else
            bt_subtract(target, anchor, offsets[i]);
    }
    return offsets;
}

void bt_sampling_scene_bounds(const BtSampling *sampling, const BtProblem *problem, double lower[3],
                              double upper[3]) {
    bt_copy(sampling->lower, lower);
    bt_copy(sampling->upper, upper);
    if (sampling->options.arrangement == BT_TOGETHER || bt_problem_has_one_member(problem))
        return;
    BtVector normal, shift = {0};
    bt_largest_member(sampling->mesh, lower, upper);
    find_common_normal(sampling->mesh, normal);
    for (int axis = 0; axis < 3; axis++)
        shift[axis] =
            (sampling->lower[axis] + sampling->upper[axis] - lower[axis] - upper[axis]) / 2;
    double height = bt_dot(normal, shift) + (bt_dot(normal, lower) + bt_dot(normal, upper)) / 2;
    bt_add_scaled(shift, -height, normal);
    bt_add_scaled(lower, 1, shift);
    bt_add_scaled(upper, 1, shift);
}

void bt_in_place_name(BtScene *scene, const BtPrimitives *line, const double offset[3],
                      const char *name) {
    BtVector place = {0}, position, rest;
    double farthest = -1;
    for (guint i = 0; i < line->vertices->len; i++) {
        bt_scene_to_world(scene, bt_primitives_vertex(line, i)->position, position);
        bt_scene_to_world(scene, bt_primitives_vertex(line, i)->rest, rest);
        bt_add_scaled(rest, 1, offset);
        if (bt_distance(position, rest) > farthest)
            bt_copy(position, place);
        farthest = fmax(farthest, bt_distance(position, rest));
    }
    if (farthest >= 0)
        bt_scene_add_note(scene, BT_NOTE_MEMBER, place, NULL, name);
}
