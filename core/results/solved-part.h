/* What a solution keeps of the bodies that were solved on one part of its mesh: one for each slice,
 * or a single one for the whole part. */
#pragma once

#include "core/results/own-load.h"
#include "core/results/recovered-strain.h"

/* A force on the structure near one level set. */
typedef struct {
    int condition; /* whose supports exert it, or BT_OF_LOADS */
    int node;      /* of the body's mesh; for the loads on a slice, its first */
    double phi;
    BtVector force;
    bool is_anchor; /* it holds a point of a member */
} BtLevelForce;

#define BT_OF_LOADS (-1)

/* Appends nodal forces. Those that come one after another at the same level become one. */
void bt_level_forces_append(GArray *forces, int condition, const BtMesh *mesh, BtVector *nodal);

/* The anchors of the members that cross an edge of a mesh that is not sliced. */
typedef struct {
    int condition;
    int nodes[BT_MAX_ORDER + 1];
    BtVector forces[BT_MAX_ORDER + 1]; /* on the member through each node */
} BtAnchorEdge;

/* A short piece of a cable. */
typedef struct {
    int condition;
    BtVector place; /* undeformed */
    double force, energy;
} BtCablePoint;

void bt_cable_point_add(BtCablePoint *sum, double factor, const BtCablePoint *point);

/* Errors of a body's solution that no comparison with another mesh would show. */
typedef struct {
    double stress;       /* relative */
    double displacement; /* a root mean square */
    double energy;
    double level; /* the root mean square of the true phi less that of the mesh */
} BtHiddenError;

/* Immutable and reference-counted: slices that are copies of each other share one. */
typedef struct {
    BtOwnLoad *own_load; /* NULL if it follows the common load */
    double energy;
    double
        gross_load; /* the magnitudes of its loads, or if it has none, the pull of its prestress */
    BtRecoveredStrain strain;
    double *pressure;     /* of a bulk material, by the mesh's connections; or NULL */
    GArray *forces;       /* BtLevelForce: nodal ones, but the loads on a slice are summed */
    GArray *anchor_edges; /* BtAnchorEdge */
    GArray *contacts;     /* the same of the obstacles, whose index is their `condition` */
    GArray *cables;       /* BtCablePoint */

    BtHiddenError of_iteration, of_data;
    double *data_shares; /* of each element in the error of the data; or NULL */
} BtSolvedBody;

BtSolvedBody *bt_solved_body_new(void);
BtSolvedBody *bt_solved_body_ref(BtSolvedBody *body);
void bt_solved_body_unref(BtSolvedBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSolvedBody, bt_solved_body_unref)

typedef struct {
    BtMesh *mesh;      /* of the part alone */
    int first_element; /* in the whole mesh */
    bool is_sliced;
    BtStations stations;
    BtRecovery *recovery; /* NULL if the strain is that of the displacement */
    GPtrArray *bodies;    /* BtSolvedBody, by slice */
} BtSolvedPart;

/* Such a pressure at xi in an element of its mesh; 0 if it is NULL. */
double bt_pressure_evaluate(const double *pressure, const BtMesh *mesh, int element,
                            const double xi[3]);

/* An array of BtSolvedPart that owns what they point to. */
GArray *bt_solved_parts_new(void);

/* Where an element of the whole mesh lies in a sliced part. */
typedef struct {
    int layer, base;
} BtLayerPlace;

static inline BtLayerPlace bt_solved_part_place(const BtSolvedPart *part, int element) {
    int n_bases = part->mesh->n_elements / part->mesh->n_layers,
        own = element - part->first_element;
    return (BtLayerPlace){own / n_bases, own % n_bases};
}

static inline const BtSolvedBody *bt_solved_part_body(const BtSolvedPart *part, int layer,
                                                      int station) {
    return part->bodies->pdata[bt_slice_index(&part->stations, layer, station)];
}

/* The layer in which phi = level, and the share of each of its stations there; -1 if none. */
int bt_solved_part_layer(const BtSolvedPart *part, double level, double *factors);

/* The strain at xi in an element of the whole mesh. In a sliced part it is given at each station of
 * the layer, above xi's place in the base. */
void bt_solved_part_strain(const BtSolvedPart *part, int element, const double xi[3],
                           BtPackedStrain *strains);

/* From those at the stations, the strain at a height in the layer. */
BtPackedStrain bt_solved_part_interpolate(const BtSolvedPart *part, const BtPackedStrain *strains,
                                          double height);

/* (1 - share) a + share b, for parts of one model. `a` may be NULL, for no load. */
BtSolvedPart bt_solved_part_blend(const BtSolvedPart *a, const BtSolvedPart *b, double share);
