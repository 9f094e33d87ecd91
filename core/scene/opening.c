#include "core/scene/opening.h"

/* The mean normal of a hemisphere is 1/2 long, and a sphere has a third of its squares on each
 * axis. Families that lean by less than the last are cut across an axis. */
static const double ROUND_NORMAL = 0.3, TUBE_SQUARES = 0.2, LEAST_LEAN = 0.15;

/* A shell faces its middle nearly everywhere or nowhere, but for this share of its area. */
static const double SHELL_FLAW = 0.1;

/* In degrees, chosen by eye on the gallery: how far the first camera is aside of the front, and
 * above the horizon. */
static const double VIEWS_OF_MOTION[][2] = {[BT_MOTION_SAGS] = {16, 19},
                                            [BT_MOTION_SNAPS] = {16, 11},
                                            [BT_MOTION_IN_PLANE] = {14, 54},
                                            [BT_MOTION_RISES] = {20, 19},
                                            [BT_MOTION_SHAPES] = {24, 27}};
static const double VIEW_OF_SHELLS[] = {36, 27}, VIEW_OF_TUBES[] = {12, 22};

/* Planes lie this share of the extent aside, since symmetric meshes have sides in their middle. */
static const double NUDGE = 1e-5;

static double radians(double degrees) {
    return degrees * G_PI / 180;
}

void bt_cut_normal(int axis, bool flipped, double normal[3]) {
    bt_copy((BtVector){0}, normal);
    normal[axis] = flipped == (axis == 1) ? 1 : -1;
}

void bt_surface_moments_add(BtSurfaceMoments *moments, BtVector corners[3],
                            const double normal[3]) {
    BtVector edges[2], product, place;
    bt_subtract(corners[1], corners[0], edges[0]);
    bt_subtract(corners[2], corners[0], edges[1]);
    bt_cross(edges[0], edges[1], product);
    double area = bt_norm(product) / 2;
    if (!isfinite(area + bt_norm(normal)))
        return;
    for (int axis = 0; axis < 3; axis++) {
        place[axis] =
            (corners[0][axis] + corners[1][axis] + corners[2][axis]) / 3 - moments->origin[axis];
        moments->squares[axis] += area * normal[axis] * normal[axis];
        moments->products[axis] += area * normal[axis] * place[axis];
    }
    moments->area += area;
    moments->facing_origin += bt_dot(normal, place) < 0 ? area : 0;
    bt_add_scaled(moments->place, area, place);
    bt_add_scaled(moments->normal, area, normal);
}

BtSurfaceMoments bt_surface_moments_of_level(const BtMesh *mesh, double c) {
    g_autoptr(BtPatch) patch = bt_patch_new(3);
    bt_patch_add_contour(patch, mesh, c, 2, BT_ON_LEVEL);
    BtSurfaceMoments moments = {0};
    BtVector upper;
    bt_mesh_bounds(mesh, moments.origin, upper);
    bt_mix(moments.origin, upper, 0.5, moments.origin);
    for (guint first = 0; first < patch->indices->len; first += 3) {
        BtVector corners[3], mean = {0}, normal;
        for (int i = 0; i < 3; i++) {
            const BtPatchSample *sample =
                bt_patch_sample(patch, g_array_index(patch->indices, int, first + i));
            bt_patch_sample_at_rest(sample, mesh, corners[i], normal);
            bt_add_scaled(mean, 1.0 / 3, normal);
        }
        bt_surface_moments_add(&moments, corners, mean);
    }
    return moments;
}

static void orient_round(BtOpening *opening, const BtSurfaceMoments *middle) {
    static const BtVector fronts[] = {{0, -0.8, 0.6}, {0.8, 0, 0.6}, {0, -1, 0}};
    int axis = middle->squares[0] < middle->squares[1] ? 0 : 1;
    if (middle->squares[axis] > MIN(middle->squares[2], TUBE_SQUARES * middle->area))
        axis = 2;
    opening->is_tube = middle->squares[axis] <= TUBE_SQUARES * middle->area;
    opening->is_shell =
        !opening->is_tube && fabs(middle->facing_origin / middle->area - 0.5) > 0.5 - SHELL_FLAW;
    opening->up[axis] = 1;
    bt_copy(fronts[axis], opening->front);
    opening->grows_inwards = middle->products[0] + middle->products[1] + middle->products[2] < 0;
}

/* Whether a level family is cut across x and not y. A vault shows its arch that way, and of a
 * saddle the half is kept that rises to the back. */
static bool is_cut_across_x(const BtSurfaceMoments *middle) {
    double arch[2]; /* positive where it is highest in the middle */
    for (int axis = 0; axis < 2; axis++)
        arch[axis] =
            middle->normal[2] *
            (middle->products[axis] - middle->normal[axis] * middle->place[axis] / middle->area);
    if (middle->squares[1] < 0.01 * middle->area)
        return false;
    return fabs(arch[0]) < fabs(arch[1]) / 4 || (arch[1] > 0 && arch[0] < 0);
}

/* The section is upright, and holds the mean normal. */
static void orient_open(BtOpening *opening, const BtSurfaceMoments *middle, BtMotion motion) {
    double *up = opening->up, *front = opening->front;
    bt_copy(middle->normal, up);
    opening->grows_inwards = up[2] < 0;
    bt_scale(up, up[2] < 0 ? -1 : 1);
    if (!(bt_normalize(up) > 0) || hypot(up[0], up[1]) < LEAST_LEAN) {
        bt_copy((BtVector){0, 0, 1}, up);
        bool is_across_x = motion < BT_MOTION_RISES && is_cut_across_x(middle);
        bt_copy(is_across_x ? (BtVector){1, 0, 0} : (BtVector){0, -1, 0}, front);
        return;
    }
    bt_cross((BtVector){0, 0, 1}, up, front);
    bt_scale(front, 0.4 * front[0] - front[1] < 0 ? -1 : 1);
    bt_normalize(front);
}

/* Aside of the section, on the side from which the members' upper faces are seen. */
static void place_eye(BtOpening *opening, BtMotion motion) {
    double yaw = atan2(opening->front[0], -opening->front[1]);
    double lean = opening->up[0] * cos(yaw) + opening->up[1] * sin(yaw);
    const double *view = opening->is_shell   ? VIEW_OF_SHELLS
                         : opening->is_round ? VIEW_OF_TUBES
                                             : VIEWS_OF_MOTION[motion];
    /* Upright sheets that stay whole are seen more from their faces, and less from above. */
    bool is_whole = bt_opening_automatic(opening, motion) == BT_WHOLE;
    double aside = view[0] + lean * lean * (is_whole ? 64 - view[0] : view[0] / 2);
    double pitch = radians(view[1] + lean * lean * (is_whole ? 20 - view[1] : 0));
    yaw += radians(lean < -LEAST_LEAN ? -aside : aside);
    bt_copy((BtVector){sin(yaw) * cos(pitch), -cos(yaw) * cos(pitch), sin(pitch)}, opening->eye);
}

/* The middle of the extent, where the centroid is near it: a post or a load is often there. */
static void place_center(BtOpening *opening, const BtSurfaceMoments *middle, const double lower[3],
                         const double upper[3]) {
    for (int axis = 0; axis < 3; axis++) {
        double extent = upper[axis] - lower[axis], half = lower[axis] + extent / 2;
        double centroid = middle->origin[axis] + middle->place[axis] / middle->area;
        opening->extent[axis] = extent;
        opening->center[axis] =
            (fabs(centroid - half) > 0.03 * extent ? centroid : half) + NUDGE * extent;
    }
}

BtOpening bt_opening_new(const BtSurfaceMoments *middle, const double lower[3],
                         const double upper[3], BtMotion motion) {
    BtOpening opening = {.is_round = bt_norm(middle->normal) < ROUND_NORMAL * middle->area};
    if (opening.is_round)
        orient_round(&opening, middle);
    else
        orient_open(&opening, middle, motion);
    bt_cross(opening.up, opening.front, opening.right);
    place_center(&opening, middle, lower, upper);
    place_eye(&opening, motion);
    return opening;
}

BtOpeningKind bt_opening_automatic(const BtOpening *opening, BtMotion motion) {
    if (opening->is_round)
        return opening->is_shell ? BT_OCTANT : BT_HALVED;
    return motion == BT_MOTION_SAGS || motion == BT_MOTION_SNAPS ? BT_HALVED : BT_WHOLE;
}

void bt_opening_choose(BtOpening *opening, BtCut cut, BtOpeningKind automatic,
                       const double lower[3], const double upper[3]) {
    BtVector point;
    for (int axis = 0; axis < 3; axis++)
        point[axis] = lower[axis] + (cut.fraction + NUDGE) * (upper[axis] - lower[axis]);
    opening->kind = cut.axis == BT_CUT_NONE ? BT_WHOLE : BT_HALVED;
    if (cut.axis >= BT_CUT_X)
        bt_cut_normal((int)cut.axis - BT_CUT_X, cut.flipped, opening->normal);
    if (cut.axis == BT_CUT_AUTOMATIC) {
        if (cut.fraction == 0.5 && !cut.flipped)
            opening->kind = automatic;
        bt_copy(opening->front, opening->normal);
        bt_scale(opening->normal, cut.flipped ? -1 : 1);
        double depth = 0;
        for (int axis = 0; axis < 3; axis++)
            depth += fabs(opening->front[axis]) * (upper[axis] - lower[axis]);
        bt_offset(opening->center, (0.5 - cut.fraction) * depth, opening->front, point);
    }
    opening->place = bt_dot(opening->normal, point);
}

void bt_opening_view_axes(const BtOpening *opening, BtVector axes[3]) {
    bt_copy(opening->eye, axes[2]);
    bt_cross((BtVector){0, 0, 1}, axes[2], axes[0]);
    bt_normalize(axes[0]);
    bt_cross(axes[2], axes[0], axes[1]);
}

bool bt_opening_removes(const BtOpening *opening, const double point[3]) {
    return opening->kind == BT_HALVED && bt_dot(opening->normal, point) > opening->place;
}

/* The points where normal . X = place. */
typedef struct {
    BtVector normal;
    double place;
} CutPlane;

/* Keeps what is behind the plane; with a negative sign, what is before it. */
static void keep(const BtCutter *cutter, BtPatch *patch, const CutPlane *plane, double sign,
                 BtPatch *edges) {
    g_autofree double *depths = g_new(double, patch->samples->len + 1);
    for (guint i = 0; i < patch->samples->len; i++) {
        const BtMeshPoint *at = &bt_patch_sample(patch, i)->at;
        BtVector point;
        bt_copy(at->xi, point);
        if (cutter->mesh)
            bt_mesh_map(cutter->mesh, at->element, at->xi, point, NULL);
        depths[i] = sign * (bt_dot(plane->normal, point) - plane->place);
    }
    bt_patch_clip(patch, depths, edges);
}

static CutPlane through_center(const BtOpening *opening, const double normal[3]) {
    return (CutPlane){{normal[0], normal[1], normal[2]}, bt_dot(normal, opening->center)};
}

/* What lies before all of them is removed. Returns their number. The outermost shell loses a whole
 * octant. Towards the innermost, which stays whole, the planes close in on the octant's middle. */
static int find_planes(const BtCutter *cutter, CutPlane planes[3]) {
    static const BtVector octant = {1, -1, 1};
    const BtOpening *opening = cutter->opening;
    if (opening->kind != BT_OCTANT) {
        bt_copy(opening->normal, planes[0].normal);
        planes[0].place = opening->place;
        return opening->kind == BT_HALVED;
    }
    double inwards = fmax(opening->grows_inwards ? cutter->share : 1 - cutter->share, 0);
    for (int i = 0; i < 3; i++) {
        BtVector normal;
        for (int axis = 0; axis < 3; axis++)
            normal[axis] =
                (axis == i ? 1 : -inwards * inwards / 2) * octant[axis] / opening->extent[axis];
        planes[i] = through_center(opening, normal);
    }
    return inwards < 1 - 1e-6 ? 3 : 0;
}

void bt_cutter_cut(const BtCutter *cutter, BtPatch *patch, BtPatch *sections) {
    CutPlane planes[3];
    int count = find_planes(cutter, planes);
    g_autoptr(BtPatch) whole = count > 1 ? bt_patch_copy(patch) : NULL;
    for (int i = 0; i < count; i++) {
        /* What this plane saves, of what those before it would remove. */
        g_autoptr(BtPatch) saved = i > 0 ? bt_patch_copy(whole) : NULL, edges = bt_patch_new(2);
        for (int j = 0; j < i; j++)
            keep(cutter, saved, &planes[j], -1, NULL);
        keep(cutter, saved ? saved : patch, &planes[i], 1, edges);
        for (int j = i + 1; j < count; j++)
            keep(cutter, edges, &planes[j], -1, NULL);
        if (saved)
            bt_patch_append(patch, saved);
        if (sections)
            bt_patch_append(sections, edges);
    }
}

BtPatch *bt_cutter_offcut(const BtCutter *cutter, const BtPatch *patch) {
    CutPlane planes[3];
    int count = find_planes(cutter, planes);
    BtPatch *offcut = count > 0 ? bt_patch_copy(patch) : bt_patch_new(patch->corners);
    for (int i = 0; i < count; i++)
        keep(cutter, offcut, &planes[i], -1, NULL);
    return offcut;
}

void bt_cutter_cross(const BtCutter *cutter, const BtPatch *patch, const double normal[3],
                     BtPatch *sections) {
    CutPlane plane = through_center(cutter->opening, normal);
    g_autoptr(BtPatch) copy = bt_patch_copy(patch);
    keep(cutter, copy, &plane, 1, sections);
}
