/* The outside of a bulk mesh, and the edges that a drawing of the mesh shows: all of them in 2D,
 * those of the outside in 3D. The parts of a joined mesh share no nodes; the level sets at which
 * they meet are seams, and no part of the outside. */
#pragma once

#include "core/scene/patch.h"

typedef struct {
    int element, side;
    BtVector from, to; /* xi */
    bool is_outline;   /* on the boundary in 2D; on a crease of the boundary in 3D */
} BtSkinEdge;

typedef struct {
    const BtMesh *mesh; /* borrowed */
    GArray *sides;      /* BtFacet, without `boundary`: the sides that have no neighbour */
    GArray *edges;      /* BtSkinEdge */
    GArray *seams;      /* double: the values of phi there */
    GArray *facets;     /* the mesh's BtFacet that are no level sets, by element */
    bool *on_wall;      /* for each node: whether it is on an outer side that is no level set */
} BtSkin;

/* Whether it is no level set. */
bool bt_side_is_wall(const BtMesh *mesh, int element, int side);

BtSkin *bt_skin_new(const BtMesh *mesh);
void bt_skin_free(BtSkin *skin);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSkin, bt_skin_free)

/* Sides, given as BtFacet, as segments (2D) or triangles (3D). */
BtPatch *bt_skin_sample_sides(const BtMesh *mesh, const GArray *sides, int subdivisions);

BtPatch *bt_skin_sample_edges(const BtSkin *skin, bool outline_only, int subdivisions);

/* Where membranes, given as triangles, meet the walls. */
BtPatch *bt_skin_find_rims(const BtSkin *skin, const BtPatch *membranes);

/* Where a rope or membrane meets the mesh's facets, as segments on those. A rope's have no length.
 */
BtPatch *bt_skin_find_contacts(const BtSkin *skin, const BtPatch *member);

/* Its outer sides that are no level sets, as BtFacet. */
GArray *bt_skin_find_walls(const BtSkin *skin);
