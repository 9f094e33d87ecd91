/* A conforming mesh of isoparametric Lagrange elements of one order, with phi at its nodes.
 * Bulk elements have the dimension of space and det J > 0; a mesh of one level set has elements
 * of one dimension less. Reference-counted, and immutable once it is shared. */
#pragma once

#include "core/base/error.h"
#include "core/base/index-map.h"
#include "core/element/cell.h"

typedef struct {
    BtCell cell;
    int first; /* where its nodes start in `connectivity`; they follow in the order of cell.h */
} BtElement;

/* Boundaries are numbered as in BtGeometry: the two caps, then the walls or physical groups. */
enum { BT_BOUNDARY_MIN, BT_BOUNDARY_MAX, BT_BOUNDARY_FIRST_WALL };

/* A side of an element on a named boundary. A side in several groups is listed once for each. */
typedef struct {
    int element, side, boundary;
} BtFacet;

/* An edge of an element in a named group, or a corner if both ends are the same. Each is listed for
 * one of its elements. Only mesh files have any: their physical points, and in 3D curves. */
typedef struct {
    int element, ends[2], boundary;
} BtRidge;

/* Besides a file's groups, this names all of its boundary. */
#define BT_WHOLE_BOUNDARY "boundary"

typedef struct {
    int dimension, order;
    double size; /* the nominal edge length; it halves with each refinement */

    int n_nodes;
    BtVector *points;
    double *phi;

    int n_elements;
    BtElement *elements;
    int *connectivity;

    int n_facets;
    BtFacet *facets;
    int n_ridges;
    BtRidge *ridges;

    /* 0 unless the mesh is swept. Then its nodes come level by level, n_layers * order + 1 levels
     * of rising phi, each with the same base nodes and exactly one value of phi. Its elements and
     * their facets on walls repeat layer by layer, and stacks rise with their last coordinate. */
    int n_layers;
} BtMesh;

/* Allocates zeroed arrays of these lengths. */
BtMesh *bt_mesh_new(int dimension, int order, int n_nodes, int n_elements, int n_connections,
                    int n_facets);

/* A copy whose nodes have moved, and kept their phi. */
BtMesh *bt_mesh_displaced(const BtMesh *mesh, BtVector *displacement);

BtMesh *bt_mesh_ref(BtMesh *mesh);
void bt_mesh_unref(BtMesh *mesh);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMesh, bt_mesh_unref)

static inline const int *bt_mesh_element_nodes(const BtMesh *mesh, int element) {
    return mesh->connectivity + mesh->elements[element].first;
}

int bt_mesh_n_connections(const BtMesh *mesh);

/* The mesh's nodes on a side of an element, in the order of the side's cell. Returns their number.
 */
int bt_mesh_side_nodes(const BtMesh *mesh, int element, int side, int *nodes);

static inline int bt_mesh_facet_nodes(const BtMesh *mesh, const BtFacet *facet, int *nodes) {
    return bt_mesh_side_nodes(mesh, facet->element, facet->side, nodes);
}

/* One node for a corner, or those along an edge. Returns their number. */
int bt_mesh_ridge_nodes(const BtMesh *mesh, const BtRidge *ridge, int nodes[BT_MAX_ORDER + 1]);

/* Each takes over an array of BtFacet, or of BtRidge. */
void bt_mesh_set_facets(BtMesh *mesh, GArray *facets);
void bt_mesh_set_ridges(BtMesh *mesh, GArray *ridges);

/* It is the same from both elements of a side. */
BtIndexKey bt_mesh_side_key(const BtMesh *mesh, int element, int side);

/* The facets of one boundary as elements, on the same nodes. */
BtMesh *bt_mesh_of_boundary(const BtMesh *mesh, int boundary);

/* The sides that only one element has, as BtFacet. */
GArray *bt_mesh_outer_sides(const BtMesh *mesh);

/* Whether the element is a stack whose node levels are level sets, as in a swept mesh. */
bool bt_mesh_element_is_layer(const BtMesh *mesh, int element);

/* X(xi), and tangents[r] = dX/dxi_r unless `tangents` is NULL. */
void bt_mesh_map(const BtMesh *mesh, int element, const double xi[3], double point[3],
                 BtVector tangents[3]);

double bt_mesh_phi(const BtMesh *mesh, int element, const double xi[3]);
void bt_mesh_element_center(const BtMesh *mesh, int element, double center[3]);
void bt_mesh_side_center(const BtMesh *mesh, BtFacet side, double center[3]);

void bt_mesh_bounds(const BtMesh *mesh, double lower[3], double upper[3]);
void bt_mesh_phi_range(const BtMesh *mesh, double *min, double *max);

/* The meshes side by side, in order, sharing no node. One mesh is returned itself, and only
 * then keeps its ridges. */
BtMesh *bt_mesh_join(BtMesh *const *meshes, int n_meshes);

/* The nodes at an element's corners. Returns their number. */
int bt_mesh_corners(const BtMesh *mesh, int element, int corners[8]);

/* The same elements, with no facets, where each zone has its own copy of the nodes that it shares
 * with others. So fields can jump between zones, such as two materials. `zones` is by element. */
BtMesh *bt_mesh_separate_zones(const BtMesh *mesh, const int *zones);
