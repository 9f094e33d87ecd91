#include "core/scene/arrangement.h"

/* A member hides, or is hidden, if more than this share of its picture is also that of another. */
static const double MOST_OVERLAP = 0.12;

/* Room for arrows and labels, as a share of a member's width or height. */
static const double GAP = 0.17;

/* More members than these would be specks side by side. The overlap is counted on a square grid. */
enum { MOST_APART = 9, OVERLAP_CELLS = 96 };

/* A member's extent: to the right of the camera, up, and towards it. */
typedef struct {
    BtVector lower, upper;
} MemberBox;

#define EMPTY_BOX ((MemberBox){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static void widen(MemberBox *box, BtVector axes[3], const double point[3]) {
    bt_widen(box->lower, box->upper,
             (BtVector){bt_dot(axes[0], point), bt_dot(axes[1], point), bt_dot(axes[2], point)});
}

/* A coarse picture of the stacked members, from the first camera. */
typedef struct {
    BtVector axes[3], center;
    double cell;
    guint16 members[OVERLAP_CELLS][OVERLAP_CELLS]; /* a bit for each that covers the cell */
} Overlap;

static void cover_triangle(Overlap *overlap, BtVector corners[3], int member) {
    const double *a = corners[0], *b = corners[1], *c = corners[2];
    double area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    int from[2], to[2];
    for (int axis = 0; axis < 2; axis++) {
        from[axis] = (int)fmin(fmax(fmin(a[axis], fmin(b[axis], c[axis])), 0), OVERLAP_CELLS);
        to[axis] = (int)fmax(fmin(fmax(a[axis], fmax(b[axis], c[axis])), OVERLAP_CELLS - 1), -1);
    }
    for (int x = from[0]; x <= to[0]; x++)
        for (int y = from[1]; y <= to[1]; y++) {
            double to_b = ((x - a[0]) * (c[1] - a[1]) - (y - a[1]) * (c[0] - a[0])) / area;
            double to_c = ((y - a[1]) * (b[0] - a[0]) - (x - a[0]) * (b[1] - a[1])) / area;
            if (to_b >= 0 && to_c >= 0 && to_b + to_c <= 1)
                overlap->members[x][y] |= 1 << member;
        }
}

/* Also widens the options' overhang. */
static void cover_member(Overlap *overlap, const BtSolution *solution, BtSceneOptions *options,
                         double c, int member) {
    g_autoptr(BtContour) contour = bt_contour_new(solution->mesh, c, 2);
    g_autofree BtVector *places = g_new0(BtVector, contour->n_vertices + 1);
    MemberBox rest = EMPTY_BOX, deformed = EMPTY_BOX;
    for (int i = 0; i < contour->n_vertices; i++) {
        BtJet jet;
        const BtMeshPoint *at = &contour->vertices[i];
        double *point = jet.value.point;
        bt_jet_evaluate(solution->mesh, solution->displacement, at->element, at->xi, &jet);
        bt_subtract(point, overlap->center, point);
        widen(&rest, overlap->axes, point);
        bt_add_scaled(point, options->magnification, jet.value.displacement);
        widen(&deformed, overlap->axes, point);
        for (int axis = 0; axis < 2; axis++)
            places[i][axis] =
                OVERLAP_CELLS / 2.0 + bt_dot(overlap->axes[axis], point) / overlap->cell;
    }
    for (int axis = 0; axis < 2; axis++) {
        double *overhang = options->overhang[axis];
        overhang[0] = fmax(overhang[0], rest.lower[axis] - deformed.lower[axis]);
        overhang[1] = fmax(overhang[1], deformed.upper[axis] - rest.upper[axis]);
    }
    for (int first = 0; first < 3 * contour->n_simplices; first += 3) {
        BtVector corners[3];
        for (int i = 0; i < 3; i++)
            bt_copy(places[contour->simplices[first + i]], corners[i]);
        cover_triangle(overlap, corners, member);
    }
}

static bool is_hidden(const Overlap *overlap, int member) {
    int own = 0, shared = 0;
    for (int cell = 0; cell < OVERLAP_CELLS * OVERLAP_CELLS; cell++) {
        int members = overlap->members[cell / OVERLAP_CELLS][cell % OVERLAP_CELLS];
        own += members >> member & 1;
        shared += (members >> member & 1) && members != 1 << member;
    }
    return shared > MOST_OVERLAP * own;
}

/* Whether whole members would cover much of each other. Also sets the options' overhang. */
static bool survey_stack(const BtSolution *solution, BtSceneOptions *options) {
    const BtMesh *mesh = solution->mesh;
    BtVector lower, upper;
    double min, max;
    bt_mesh_bounds(mesh, lower, upper);
    bt_mesh_phi_range(mesh, &min, &max);
    BtSurfaceMoments middle = bt_surface_moments_of_level(mesh, (min + max) / 2);
    BtOpening opening = bt_opening_new(&middle, lower, upper, options->motion);
    g_autofree Overlap *overlap = g_new0(Overlap, 1);
    overlap->cell = 1.2 * bt_distance(lower, upper) / OVERLAP_CELLS;
    bt_copy(middle.origin, overlap->center);
    bt_opening_view_axes(&opening, overlap->axes);
    int count = MIN(options->n_levels, MOST_APART);
    for (int i = 0; i < count; i++)
        cover_member(overlap, solution, options, bt_level_spaced(min, max, i, count), i);
    bool hides = false;
    for (int i = 0; i < count; i++)
        hides |= is_hidden(overlap, i);
    return hides && bt_opening_automatic(&opening, options->motion) == BT_WHOLE;
}

static BtArrangement choose(const BtSolution *solution, BtSceneOptions *options) {
    BtCut cut = options->cut;
    BtArrangement wanted = options->arrangement;
    bool is_automatic = wanted == BT_APART_IF_HIDDEN;
    if (wanted == BT_TOGETHER || options->bulk == BT_BULK_SOLID ||
        (is_automatic && (options->bulk != BT_BULK_HIDDEN || options->mesh)))
        return BT_TOGETHER;
    /* A bulk material is one body. */
    if (wanted == BT_IN_PLACE)
        return bt_problem_has_bulk(solution->problem) ? BT_TOGETHER : BT_IN_PLACE;
    bool is_needle = bt_family_is_needle(solution);
    bool is_cut = cut.axis != BT_CUT_AUTOMATIC || cut.fraction != 0.5 || cut.flipped;
    if (solution->mesh->dimension == 2 || !isnan(options->picked) ||
        (is_automatic && options->motion <= BT_MOTION_SNAPS) ||
        (is_automatic && (is_cut || options->n_levels > MOST_APART)))
        return is_needle ? BT_IN_PLACE : BT_TOGETHER;
    bool hides = survey_stack(solution, options);
    return hides || is_needle || !is_automatic ? BT_SIDE_BY_SIDE : BT_TOGETHER;
}

void bt_arrangement_settle(const BtSolution *solution, BtSceneOptions *options) {
    /* One member has no bulk to speak of, and no walls but at its ends. */
    bool is_alone = bt_problem_has_one_member(solution->problem);
    options->arrangement = is_alone ? BT_IN_PLACE : choose(solution, options);
    if (options->arrangement == BT_TOGETHER)
        return;
    /* Only a section shows membranes that lie in each other. */
    if (options->arrangement == BT_IN_PLACE && !is_alone && isnan(options->picked) &&
        options->motion != BT_MOTION_SNAPS)
        options->motion = BT_MOTION_SAGS;
    options->n_levels = options->n_levels_apart;
    options->bulk = BT_BULK_HIDDEN;
    options->mesh &= is_alone;
    options->domain = false;
}

/* Undeformed, with the overhang of any member. */
static MemberBox measure(const BtScene *scene, const BtMemberPatches *member, BtVector axes[3]) {
    MemberBox box = EMPTY_BOX;
    const BtPatch *patches[] = {member->surface, member->offcut_rims};
    for (int k = 0; k < 2; k++)
        for (guint i = 0; i < patches[k]->samples->len; i++) {
            const BtMeshPoint *at = &bt_patch_sample(patches[k], i)->at;
            BtVector point;
            bt_mesh_map(scene->solution->mesh, at->element, at->xi, point, NULL);
            widen(&box, axes, point);
        }
    for (int axis = 0; axis < 2; axis++) {
        box.lower[axis] -= scene->options.overhang[axis][0];
        box.upper[axis] += scene->options.overhang[axis][1];
    }
    return box.lower[0] <= box.upper[0] ? box : (MemberBox){0};
}

/* As many as make the members largest on a page of 4 by 3, with no gap in a table of several. */
static int count_columns(int count, double width, double height) {
    int best = 1;
    double least = INFINITY;
    for (int columns = 1; columns <= count; columns++) {
        double size = fmax(columns * width / 4, ceil((double)count / columns) * height / 3) *
                      (count % columns ? 1.2 : 1);
        best = size < least ? columns : best;
        least = fmin(least, size);
    }
    return best;
}

BtVector *bt_scene_arrange(BtScene *scene, const BtSampling *sampling) {
    const BtMemberPatches *members = (void *)sampling->members->data;
    int count = (int)sampling->members->len;
    BtVector axes[3], *offsets = g_new0(BtVector, count + 1);
    bt_opening_view_axes(&sampling->opening, axes);

    g_autofree MemberBox *boxes = g_new(MemberBox, count + 1);
    double width = 0, height = 0;
    for (int i = 0; i < count; i++) {
        boxes[i] = measure(scene, &members[i], axes);
        width = MAX(width, boxes[i].upper[0] - boxes[i].lower[0]);
        height = MAX(height, boxes[i].upper[1] - boxes[i].lower[1]);
    }
    double gap = GAP * MAX(width, height);
    int columns = count_columns(count, width + gap, height + 1.6 * gap);
    for (int i = 0; i < count; i++) {
        int row = i / columns, column = i % columns, last_row = (count - 1) / columns;
        BtVector cell = {(width + gap) * (column - (columns - 1) / 2.0),
                         (height + 1.6 * gap) * (last_row / 2.0 - row)};
        BtVector label;
        bt_copy(scene->origin, offsets[i]);
        bt_copy(scene->origin, label);
        for (int axis = 0; axis < 3; axis++) {
            double middle = (boxes[i].lower[axis] + boxes[i].upper[axis]) / 2;
            bt_add_scaled(offsets[i], cell[axis] - middle, axes[axis]);
            bt_add_scaled(label, cell[axis] - (axis == 1 ? height / 2 + gap / 2 : 0), axes[axis]);
        }
        g_autofree char *name = bt_scene_name_member(scene, members[i].c);
        bt_scene_add_note(scene, BT_NOTE_LABEL, label, NULL, name);
    }
    return offsets;
}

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
