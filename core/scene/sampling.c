#include "core/scene/sampling.h"

#include "core/scene/tracer.h"

/* A member that is smaller than this share of the middle one has shrunk to a point. */
static const double POINT_SIZE = 0.01;

/* Budgets at detail 1, which software rendering orbits smoothly. The fill is that of a 2D bulk. */
enum { ROPE_SEGMENTS = 56, FAMILY_SEGMENTS = 6000, FILL_TRIANGLES = 8000 };
enum { MEMBRANE_TRIANGLES = 2400, FAMILY_TRIANGLES = 24000, MAX_SUBDIVISIONS = 48 };

/* Shares of the interval: how near to a seam a level set counts as on it, and how far to either
 * side it is then drawn. A split value is found to more digits than these. */
static const double SEAM_REACH = 1e-5, SEAM_GAP = 1e-7;

/* A membrane with less of the middle one's area than this is a speck in the picture. */
static const double LEAST_AREA = 0.03;

double bt_level_spaced(double min, double max, int index, int count) {
    if (count == 1)
        return (min + max) / 2;
    return index == count - 1 ? max : min + (max - min) * index / (count - 1);
}

static int round_subdivisions(double wanted) {
    return (int)CLAMP(ceil(wanted), 1, MAX_SUBDIVISIONS);
}

/* A small mesh gets what looks smooth. An intricate one gets enough to show its elements' order, as
 * far as the budget of the whole family goes. */
int bt_sampling_subdivisions(const BtMesh *mesh, const BtSceneOptions *options) {
    double pieces = mesh->n_layers > 0 ? (double)mesh->n_elements / mesh->n_layers
                                       : 2 * pow(mesh->n_elements, 1 - 1.0 / mesh->dimension);
    int count = MAX(options->n_levels, 1);
    if (mesh->dimension == 2) {
        double wanted = MAX(ROPE_SEGMENTS / pieces, mesh->order);
        return round_subdivisions(options->detail * MIN(wanted, FAMILY_SEGMENTS / pieces / count));
    }
    /* Only a swept prism is cut by a level set in a single triangle. */
    if (mesh->n_layers == 0 || mesh->elements[0].cell != BT_CELL_PRISM)
        pieces *= 2;
    double wanted = MAX(sqrt(MEMBRANE_TRIANGLES / pieces), mesh->order);
    return round_subdivisions(options->detail *
                              MIN(wanted, sqrt(FAMILY_TRIANGLES / pieces / count)));
}

static BtCutter cutter_at(const BtSampling *sampling, double c) {
    return (BtCutter){&sampling->opening, sampling->mesh,
                      (c - sampling->first) / (sampling->last - sampling->first)};
}

/* Leaves out what the cut removes of the bulk. `edges` may be NULL. */
static void apply_cut(const BtSampling *sampling, BtPatch *patch, BtPatch *edges) {
    BtCutter cutter =
        cutter_at(sampling, sampling->opening.grows_inwards ? sampling->min : sampling->max);
    bt_cutter_cut(&cutter, patch, edges);
}

static void cut_membrane(const BtSampling *sampling, BtMemberPatches *member, bool is_outermost) {
    BtCutter cutter = cutter_at(sampling, member->c);
    member->rims = bt_skin_find_rims(sampling->skin, member->surface);
    member->offcut_rims = bt_cutter_offcut(&cutter, member->rims);
    member->sections = bt_patch_new(2);
    bt_cutter_cut(&cutter, member->rims, NULL);
    bt_cutter_cut(&cutter, member->contacts, NULL);
    bt_cutter_cut(&cutter, member->surface, member->sections);
    const BtOpening *opening = &sampling->opening;
    if (opening->kind == BT_HALVED)
        return;
    member->profile = bt_patch_new(2);
    bt_cutter_cross(&cutter, member->surface, opening->is_shell ? opening->eye : opening->front,
                    member->profile);
    if (opening->kind == BT_WHOLE && is_outermost && sampling->options.motion <= BT_MOTION_SNAPS) {
        member->cross = bt_patch_copy(member->profile);
        bt_cutter_cross(&cutter, member->surface, opening->right, member->cross);
    }
}

/* The greatest distance from its first point, as far as `enough`. */
static double measure_reach(const BtMesh *mesh, const BtPatch *patch, double enough) {
    BtVector first, point;
    double reach = 0;
    for (guint i = 0; i < patch->samples->len && reach <= enough; i++) {
        BtMeshPoint at = bt_patch_sample(patch, i)->at;
        bt_mesh_map(mesh, at.element, at.xi, i ? point : first, NULL);
        reach = i ? fmax(reach, bt_distance(first, point)) : 0;
    }
    return reach;
}

/* A member that has shrunk to a point is left out: its stress would set the colours. */
static void add_member(const BtSampling *sampling, double c, bool is_outermost, GArray *members) {
    BtMemberPatches member = {.c = c, .surface = bt_patch_new(sampling->mesh->dimension)};
    bt_patch_add_contour(member.surface, sampling->mesh, c, sampling->subdivisions, BT_ON_LEVEL);
    if (measure_reach(sampling->mesh, member.surface, sampling->point_size) <=
        sampling->point_size) {
        bt_patch_free(member.surface);
        member.surface = bt_patch_new(sampling->mesh->dimension);
    }
    member.contacts = bt_skin_find_contacts(sampling->skin, member.surface);
    if (sampling->mesh->dimension == 3)
        cut_membrane(sampling, &member, is_outermost);
    g_array_append_val(members, member);
}

static void add_level(const BtSampling *sampling, double c, bool is_outermost, GArray *members) {
    const GArray *seams = sampling->skin->seams;
    double span = sampling->max - sampling->min, below = INFINITY, above = -INFINITY;
    for (guint i = 0; i < seams->len; i++)
        if (fabs(g_array_index(seams, double, i) - c) < SEAM_REACH * span) {
            below = MIN(below, g_array_index(seams, double, i) - SEAM_GAP * span);
            above = MAX(above, g_array_index(seams, double, i) + SEAM_GAP * span);
        }
    if (below < above && sampling->options.arrangement == BT_TOGETHER)
        add_member(sampling, below, is_outermost, members);
    add_member(sampling, below < above ? above : c, is_outermost, members);
}

static void member_clear(void *data) {
    BtMemberPatches *member = data;
    BtPatch **patches[] = {&member->surface,     &member->contacts, &member->rims,
                           &member->offcut_rims, &member->sections, &member->cross,
                           &member->profile};
    for (size_t i = 0; i < G_N_ELEMENTS(patches); i++)
        g_clear_pointer(patches[i], bt_patch_free);
}

static GArray *members_new(void) {
    GArray *members = g_array_new(false, false, sizeof(BtMemberPatches));
    g_array_set_clear_func(members, member_clear);
    return members;
}

GArray *bt_sampling_pick(const BtSampling *sampling, double c) {
    GArray *members = members_new();
    add_level(sampling, c, true, members);
    return members;
}

static void sample_members(BtSampling *sampling) {
    int count = sampling->options.n_levels;
    g_autoptr(BtPatch) middle = bt_patch_new(sampling->mesh->dimension);
    bt_patch_add_contour(middle, sampling->mesh, (sampling->min + sampling->max) / 2, 1,
                         BT_ON_LEVEL);
    sampling->point_size = POINT_SIZE * measure_reach(sampling->mesh, middle, INFINITY);
    sampling->members = members_new();
    for (int i = 0; i < count; i++)
        add_level(sampling, bt_level_spaced(sampling->first, sampling->last, i, count),
                  i == 0 || i == count - 1 || sampling->options.arrangement == BT_SIDE_BY_SIDE,
                  sampling->members);
}

/* A bulk is cut by a plane, which can be given a face. */
static void choose_opening(BtSampling *sampling) {
    const BtSceneOptions *options = &sampling->options;
    BtSurfaceMoments middle =
        bt_surface_moments_of_level(sampling->mesh, (sampling->min + sampling->max) / 2);
    BtOpening *opening = &sampling->opening;
    *opening = bt_opening_new(&middle, sampling->lower, sampling->upper, options->motion);
    /* The tour is about the inside of the bulk. */
    bool is_taught = options->tour != BT_TOUR_NONE && options->bulk == BT_BULK_SOLID;
    bool shows_bulk = options->bulk != BT_BULK_HIDDEN || options->mesh;
    BtOpeningKind kind = bt_opening_automatic(opening, options->motion);
    if (shows_bulk)
        kind = opening->is_round || is_taught ? BT_HALVED : BT_WHOLE;
    if (options->arrangement == BT_SIDE_BY_SIDE)
        kind = BT_WHOLE;
    bt_opening_choose(opening, options->cut, kind, sampling->lower, sampling->upper);
}

/* Of a few membranes, none is spent on an end of the interval at which they vanish. */
static void avoid_vanishing_ends(BtSampling *sampling) {
    double least =
        LEAST_AREA *
        bt_surface_moments_of_level(sampling->mesh, (sampling->min + sampling->max) / 2).area;
    double inset = 0.6 * (sampling->max - sampling->min) / MAX(sampling->options.n_levels, 2);
    if (bt_surface_moments_of_level(sampling->mesh, sampling->min).area < least)
        sampling->first += inset;
    if (bt_surface_moments_of_level(sampling->mesh, sampling->max).area < least)
        sampling->last -= inset;
}

static BtPatch *sample_fill(const BtSampling *sampling) {
    const BtMesh *mesh = sampling->mesh;
    double wanted = sampling->options.detail * sqrt(FILL_TRIANGLES / 2.0 / mesh->n_elements);
    bool is_plain = sampling->options.bulk != BT_BULK_SOLID;
    BtPatch *patch = bt_patch_new(3);
    for (BtCell cell = BT_CELL_TRIANGLE; cell <= BT_CELL_QUADRILATERAL; cell++) {
        g_auto(BtLattice) lattice = {0};
        bt_lattice_init(&lattice, cell, round_subdivisions(is_plain ? wanted / 2.5 : wanted));
        for (int element = 0; element < mesh->n_elements; element++)
            if (mesh->elements[element].cell == cell)
                bt_patch_add_lattice(patch, &lattice, mesh, element, BT_ON_LEVEL);
    }
    return patch;
}

/* The cut plane is a level set of a coordinate, so it is found on a mesh with that as its phi. */
static void add_cut_face(const BtSampling *sampling, BtPatch *patch) {
    BtMesh ruled = *sampling->mesh;
    g_autofree double *coordinates = g_new(double, ruled.n_nodes);
    for (int node = 0; node < ruled.n_nodes; node++)
        coordinates[node] = bt_dot(ruled.points[node], sampling->opening.normal);
    ruled.phi = coordinates;
    ruled.n_layers = 0;
    int subdivisions = MIN(sampling->subdivisions, (int)ceil(5 * sampling->options.detail));
    bt_patch_add_contour(patch, &ruled, sampling->opening.place, subdivisions, BT_ON_PLANE);
}

static void add_cut_edges(BtSampling *sampling) {
    g_autoptr(BtPatch) face = bt_patch_new(3);
    add_cut_face(sampling, face);
    g_autoptr(BtPatch) borders = bt_patch_borders(face);
    bt_patch_append(sampling->edges, borders);
}

static void sample_bulk(BtSampling *sampling) {
    if (sampling->mesh->dimension == 2) {
        sampling->bulk = sample_fill(sampling);
    } else if (sampling->options.bulk != BT_BULK_HIDDEN) {
        sampling->bulk =
            bt_skin_sample_sides(sampling->mesh, sampling->skin->sides, sampling->subdivisions);
        apply_cut(sampling, sampling->bulk, sampling->outline);
        if (sampling->opening.kind == BT_HALVED)
            add_cut_face(sampling, sampling->bulk);
    }
}

static void sample_edges(BtSampling *sampling) {
    sampling->outline = bt_skin_sample_edges(sampling->skin, true, sampling->subdivisions);
    apply_cut(sampling, sampling->outline, NULL);
    if (!sampling->options.mesh)
        return;
    sampling->edges = bt_skin_sample_edges(sampling->skin, false, sampling->subdivisions);
    apply_cut(sampling, sampling->edges, NULL);
    if (sampling->opening.kind == BT_HALVED)
        add_cut_edges(sampling);
}

/* A bulk material is drawn itself, and its walls may be far from it. */
static void sample_domain(BtSampling *sampling, const BtProblem *problem) {
    const BtMesh *mesh = sampling->mesh;
    if (!sampling->options.domain || bt_problem_has_bulk(problem))
        return;
    if (problem->mesh.file && mesh->dimension == 3) {
        g_autoptr(GArray) walls = bt_skin_find_walls(sampling->skin);
        sampling->walls = bt_skin_sample_sides(mesh, walls, (sampling->subdivisions + 1) / 2);
    }
    if (problem->mesh.file)
        return;
    BtVector lower, upper;
    bt_copy(sampling->lower, lower);
    bt_copy(sampling->upper, upper);
    sampling->domain = bt_scene_new(mesh->dimension, lower, upper, &sampling->options);
    bool is_enclosed = bt_whole_domain_extent(problem, lower, upper);
    if (is_enclosed || mesh->dimension == 3)
        bt_scene_trace_domain(sampling->domain, problem, lower, upper, !is_enclosed);
}

BtSampling *bt_sampling_new(BtMesh *mesh, const BtProblem *problem, const BtSceneOptions *options) {
    BtSampling *sampling = g_new0(BtSampling, 1);
    sampling->mesh = bt_mesh_ref(mesh);
    sampling->options = *options;
    sampling->skin = bt_skin_new(mesh);
    sampling->subdivisions = bt_sampling_subdivisions(mesh, options);
    bt_mesh_bounds(mesh, sampling->lower, sampling->upper);
    bt_mesh_phi_range(mesh, &sampling->min, &sampling->max);
    bt_problem_clip_levels(problem, &sampling->min, &sampling->max);
    if (mesh->dimension == 3)
        choose_opening(sampling);
    sampling->first = sampling->min;
    sampling->last = sampling->max;
    if (mesh->dimension == 3 && problem->levelset.discrete == 0)
        avoid_vanishing_ends(sampling);
    sample_members(sampling);
    sample_domain(sampling, problem);
    sample_edges(sampling);
    sample_bulk(sampling);
    return sampling;
}

void bt_sampling_free(BtSampling *sampling) {
    g_array_unref(sampling->members);
    g_clear_pointer(&sampling->domain, bt_scene_unref);
    g_clear_pointer(&sampling->bulk, bt_patch_free);
    g_clear_pointer(&sampling->edges, bt_patch_free);
    g_clear_pointer(&sampling->walls, bt_patch_free);
    bt_patch_free(sampling->outline);
    bt_skin_free(sampling->skin);
    bt_mesh_unref(sampling->mesh);
    g_free(sampling);
}

bool bt_scene_options_sample_alike(const BtSceneOptions *a, const BtSceneOptions *b) {
    return a->n_levels == b->n_levels && a->bulk == b->bulk && a->mesh == b->mesh &&
           a->domain == b->domain && a->arrangement == b->arrangement && a->motion == b->motion &&
           a->tour == b->tour && a->detail == b->detail && a->cut.axis == b->cut.axis &&
           a->cut.fraction == b->cut.fraction && a->cut.flipped == b->cut.flipped;
}
