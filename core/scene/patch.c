#include "core/scene/patch.h"

#include <stdlib.h>

/* Nanson's formula, from the normal in xi. */
static void push_normal(const double across[3], int dimension, const BtJet *jet,
                        double magnification, double normal[3]) {
    BtVector tangents[3] = {[2] = {0, 0, 1}}, area;
    for (int r = 0; r < dimension; r++) {
        bt_offset(jet->slope[r].point, magnification, jet->slope[r].displacement, tangents[r]);
    }
    bt_copy((BtVector){0}, normal);
    for (int r = 0; r < 3; r++) {
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], area);
        bt_add_scaled(normal, across[r], area);
    }
    bt_normalize(normal);
}

void bt_patch_sample_normal(const BtPatchSample *sample, const BtMesh *mesh, const BtJet *jet,
                            double magnification, double normal[3]) {
    BtVector across = {0};
    if (sample->on >= 0)
        bt_cell_side_normal(mesh->elements[sample->at.element].cell, sample->on, across);
    else if (bt_mesh_element_is_layer(mesh, sample->at.element))
        across[mesh->dimension - 1] = jet->slope[mesh->dimension - 1].phi < 0 ? -1 : 1;
    else
        for (int r = 0; r < mesh->dimension; r++)
            across[r] = jet->slope[r].phi;
    push_normal(across, mesh->dimension, jet, magnification, normal);
}

double bt_patch_sample_at_rest(const BtPatchSample *sample, const BtMesh *mesh, double point[3],
                               double normal[3]) {
    BtJet jet;
    bt_jet_evaluate(mesh, NULL, sample->at.element, sample->at.xi, &jet);
    bt_patch_sample_normal(sample, mesh, &jet, 0, normal);
    bt_copy(jet.value.point, point);
    return jet.value.phi;
}

void bt_patch_sample_conormal(const BtPatchSample *contact, const BtMesh *mesh, double point[3],
                              double conormal[3]) {
    BtVector normal;
    bt_patch_sample_at_rest(contact, mesh, point, conormal);
    bt_patch_sample_at_rest(&(BtPatchSample){contact->at, .on = BT_ON_LEVEL}, mesh, point, normal);
    bt_add_scaled(conormal, -bt_dot(conormal, normal), normal);
    bt_normalize(conormal);
}

void bt_patch_plane_normal(const double plane[3], const BtJet *jet, double magnification,
                           double normal[3]) {
    BtVector across;
    for (int r = 0; r < 3; r++)
        across[r] = bt_dot(plane, jet->slope[r].point);
    push_normal(across, 3, jet, magnification, normal);
}

BtPatch *bt_patch_new(int corners) {
    BtPatch *patch = g_new(BtPatch, 1);
    *patch = (BtPatch){corners, g_array_new(false, false, sizeof(BtPatchSample)),
                       g_array_new(false, false, sizeof(int))};
    return patch;
}

BtPatch *bt_patch_copy(const BtPatch *patch) {
    BtPatch *copy = bt_patch_new(patch->corners);
    bt_patch_append(copy, patch);
    return copy;
}

void bt_patch_free(BtPatch *patch) {
    g_array_unref(patch->samples);
    g_array_unref(patch->indices);
    g_free(patch);
}

static int add_sample(BtPatch *patch, const BtPatchSample *sample) {
    g_array_append_vals(patch->samples, sample, 1);
    return (int)patch->samples->len - 1;
}

static void add_simplex(BtPatch *patch, const int *corners, int first) {
    int indices[3] = {0};
    for (int i = 0; i < patch->corners; i++)
        indices[i] = first + corners[i];
    g_array_append_vals(patch->indices, indices, patch->corners);
}

void bt_patch_append(BtPatch *patch, const BtPatch *more) {
    for (guint i = 0; i < more->indices->len; i += more->corners)
        add_simplex(patch, &g_array_index(more->indices, int, i), (int)patch->samples->len);
    g_array_append_vals(patch->samples, more->samples->data, more->samples->len);
}

void bt_patch_add_contour(BtPatch *patch, const BtMesh *mesh, double level, int subdivisions,
                          int on) {
    g_autoptr(BtContour) contour = bt_contour_new(mesh, level, subdivisions);
    for (int i = 0; i < contour->n_simplices; i++)
        add_simplex(patch, contour->simplices + i * patch->corners, (int)patch->samples->len);
    for (int i = 0; i < contour->n_vertices; i++)
        add_sample(patch, &(BtPatchSample){.at = contour->vertices[i], .on = on});
}

void bt_patch_add_segment(BtPatch *patch, const BtPatchSample *from, const BtPatchSample *to) {
    int ends[2];
    ends[0] = add_sample(patch, from);
    ends[1] = add_sample(patch, to);
    g_array_append_vals(patch->indices, ends, 2);
}

void bt_patch_add_lattice(BtPatch *patch, const BtLattice *lattice, const BtMesh *mesh, int element,
                          int side) {
    for (int i = 0; i < lattice->n_simplices; i++)
        add_simplex(patch, lattice->simplices[i], (int)patch->samples->len);
    for (int i = 0; i < lattice->n_nodes; i++) {
        BtPatchSample sample = {.at.element = element, .on = side};
        if (side == BT_ON_LEVEL)
            bt_copy(lattice->nodes[i], sample.at.xi);
        else
            bt_cell_side_point(mesh->elements[element].cell, side, lattice->nodes[i], sample.at.xi);
        add_sample(patch, &sample);
    }
}

static int compare_keys(const void *a, const void *b) {
    guint64 first = *(const guint64 *)a, second = *(const guint64 *)b;
    return (first > second) - (first < second);
}

BtPatch *bt_patch_borders(const BtPatch *patch) {
    guint count = patch->indices->len;
    g_autofree guint64 *edges = g_new(guint64, count + 1);
    for (guint i = 0; i < count; i++) {
        guint64 from = g_array_index(patch->indices, int, i);
        guint64 to = g_array_index(patch->indices, int, i % 3 == 2 ? i - 2 : i + 1);
        edges[i] = MIN(from, to) << 32 | MAX(from, to);
    }
    qsort(edges, count, sizeof *edges, compare_keys);

    BtPatch *borders = bt_patch_new(2);
    for (guint i = 0; i < count; i++)
        if ((i == 0 || edges[i - 1] != edges[i]) && (i + 1 == count || edges[i + 1] != edges[i]))
            bt_patch_add_segment(borders, bt_patch_sample(patch, edges[i] >> 32),
                                 bt_patch_sample(patch, (guint32)edges[i]));
    return borders;
}

typedef struct {
    const BtPatch *whole;
    const double *values;
    BtPatch *kept, *edges;
    int *places; /* 1 + the index in `kept` of each sample of `whole`; 0 until it is used */
} Clip;

static int keep_sample(Clip *clip, int index) {
    if (clip->places[index] == 0)
        clip->places[index] = 1 + add_sample(clip->kept, bt_patch_sample(clip->whole, index));
    return clip->places[index] - 1;
}

static int add_crossing(Clip *clip, const BtEdgeCut *cut) {
    BtPatchSample sample = *bt_patch_sample(clip->whole, cut->inside);
    bt_edge_cut_point(cut, sample.at.xi, bt_patch_sample(clip->whole, cut->outside)->at.xi,
                      sample.at.xi);
    return add_sample(clip->kept, &sample);
}

/* What is kept is a strip: the corners inside, and then the crossings. */
static void clip_simplex(Clip *clip, const int *corners) {
    BtEdgeCut cuts[4];
    int n = clip->whole->corners, strip[7] = {0}, size = 0;
    int n_cuts = bt_simplex_cut(corners, n, clip->values, cuts);
    for (int i = 0; i < n; i++)
        if (clip->values[corners[i]] <= 0)
            strip[size++] = keep_sample(clip, corners[i]);
    for (int i = 0; i < n_cuts; i++)
        strip[size++] = add_crossing(clip, &cuts[i]);
    for (int first = 0; first + n <= size; first++)
        add_simplex(clip->kept, strip + first, 0);
    if (n_cuts == 2 && clip->edges)
        bt_patch_add_segment(clip->edges, bt_patch_sample(clip->kept, strip[size - 2]),
                             bt_patch_sample(clip->kept, strip[size - 1]));
}

void bt_patch_clip(BtPatch *patch, const double *values, BtPatch *edges) {
    g_autoptr(BtPatch) whole = g_memdup2(patch, sizeof *patch);
    g_autofree int *places = g_new0(int, whole->samples->len + 1);
    patch->samples = g_array_new(false, false, sizeof(BtPatchSample));
    patch->indices = g_array_new(false, false, sizeof(int));
    Clip clip = {whole, values, patch, edges, places};
    for (guint i = 0; i < whole->indices->len; i += whole->corners)
        clip_simplex(&clip, &g_array_index(whole->indices, int, i));
}
