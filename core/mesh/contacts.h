/* Finds where the elements of a mesh overlap, or touch without sharing their nodes. */
#pragma once

#include "core/mesh/mesh.h"

#include <gio/gio.h>

typedef struct {
    bool overlaps;
    BtVector overlap; /* a place where they do */
    GArray *touching; /* BtFacet: the outer sides that lie against another element */
} BtContacts;

/* Elements must be positively oriented. `outer_sides` is from bt_mesh_outer_sides(). The caller
 * frees `touching`. */
BtContacts bt_mesh_find_contacts(const BtMesh *mesh, const GArray *outer_sides,
                                 GCancellable *cancellable);
