/* Segments or triangles whose corners are points in elements: the part of a drawing that depends
 * on the mesh alone. No segment or triangle spans two elements. */
#pragma once

#include "core/element/lattice.h"
#include "core/fem/jet.h"
#include "core/results/contour.h"

/* What a sample lies on, if not on the side of its element with that number: a level set, or the
 * plane of a cut. */
enum { BT_ON_LEVEL = -1, BT_ON_PLANE = -2 };

typedef struct {
    BtMeshPoint at;
    int on;
    int boundary; /* where a member meets a BtFacet, that facet's */
} BtPatchSample;

/* The unit normal at X + magnification * u; a side's points outwards. It holds where uncoupled
 * level sets have crossed too, since only their tangents enter. */
void bt_patch_sample_normal(const BtPatchSample *sample, const BtMesh *mesh, const BtJet *jet,
                            double magnification, double normal[3]);

/* The same for the undeformed plane with the normal `plane`, in 3D. */
void bt_patch_plane_normal(const double plane[3], const BtJet *jet, double magnification,
                           double normal[3]);

/* The undeformed place and normal. Returns phi. */
double bt_patch_sample_at_rest(const BtPatchSample *sample, const BtMesh *mesh, double point[3],
                               double normal[3]);

/* The undeformed place of a sample on a side, and the conormal there: the unit vector that lies in
 * the level set and points out of the side. */
void bt_patch_sample_conormal(const BtPatchSample *contact, const BtMesh *mesh, double point[3],
                              double conormal[3]);

typedef struct {
    int corners;     /* 2 or 3 */
    GArray *samples; /* BtPatchSample */
    GArray *indices; /* int, `corners` for each segment or triangle */
} BtPatch;

BtPatch *bt_patch_new(int corners);
BtPatch *bt_patch_copy(const BtPatch *patch);
void bt_patch_free(BtPatch *patch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtPatch, bt_patch_free)

static inline BtPatchSample *bt_patch_sample(const BtPatch *patch, guint index) {
    return &g_array_index(patch->samples, BtPatchSample, index);
}

void bt_patch_append(BtPatch *patch, const BtPatch *more);
void bt_patch_add_contour(BtPatch *patch, const BtMesh *mesh, double level, int subdivisions,
                          int on);
void bt_patch_add_segment(BtPatch *patch, const BtPatchSample *from, const BtPatchSample *to);

/* Adds a side of an element, or with BT_ON_LEVEL the whole of a flat element. */
void bt_patch_add_lattice(BtPatch *patch, const BtLattice *lattice, const BtMesh *mesh, int element,
                          int side);

/* The edges that belong to one triangle only, as segments. */
BtPatch *bt_patch_borders(const BtPatch *patch);

/* Keeps the part where a function, given at each sample, is <= 0. The new edges of triangles are
 * added to `edges` unless that is NULL. */
void bt_patch_clip(BtPatch *patch, const double *values, BtPatch *edges);
