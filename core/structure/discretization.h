/* All that depends on a mesh and not on loads or materials: the meshes that are solved on, their
 * tables and their sparsity. Immutable and reference-counted, so an edit can keep it. */
#pragma once

#include "core/fem/recovery.h"
#include "core/fem/slices.h"
#include "core/geometry/geometry.h"
#include "core/linear/sparsity.h"

typedef enum {
    BT_SPACE_WHOLE,      /* one system on the bulk mesh, with Gauss's rule */
    BT_SPACE_COLLOCATED, /* the same, with Lobatto's rule across the layers */
    BT_SPACE_SLICED,     /* that very system, as the independent level sets into which it falls */
    BT_SPACE_SURFACES,   /* Surface FEM on the exact level sets at Gauss points */
    BT_SPACE_FIBRES,     /* the discrete model's fibres alone */
} BtSpaceKind;

/* How a mesh is integrated. All zeros is the paper's way. */
typedef struct {
    int stations;          /* at most so many slices across a layer; 0 for order + 1 */
    bool is_reduced;       /* against locking: BT_RULE_REDUCED for slices, else projected ropes */
    bool is_lean;          /* BT_RULE_LEAN for slices of membranes */
    bool is_sparse;        /* BT_RULE_SPARSE for those, and for tetrahedra */
    bool has_exact_slices; /* where that is safe, slices are moved onto the true walls and phi */
    bool is_estimated;     /* what the rule misses of the data is measured */
    bool general_path;     /* the layers are not sliced */
} BtScheme;

/* The one to begin with, before anything is known of the solution. */
static inline BtScheme bt_scheme_first(const BtProblem *problem) {
    return (BtScheme){.is_reduced = problem->dimension == 2,
                      .is_lean = !bt_problem_is_soap(problem) && !problem->film};
}

/* Triangles have no reduced rule. */
static inline bool bt_scheme_needs_quadrilaterals(BtScheme scheme, const BtProblem *problem) {
    return scheme.is_reduced && problem->dimension == 3;
}

typedef struct {
    BtSpaceKind kind;
    BtRule rule;
    bool has_exact_slices;
    int stations;
    bool is_solved; /* false for a prescribed field, which needs no sparsity */
    bool is_estimated;
    bool is_symmetric;
    bool embeds_fibres;
    bool may_project; /* as in BtSystemPlan */
} BtSpaceChoice;

typedef struct {
    BtSpaceChoice choice;
    BtMesh *bulk;
    BtStations stations; /* of slices and surfaces */

    int n_meshes; /* they differ only in their points */
    BtMesh **meshes;
    double *weights; /* in an integral over c */
    BtBasisTables *tables, *finer_tables;
    BtSparsity *sparsity;
    BtRecovery *recovery; /* NULL where stress is just that of the displacement */

    BtMesh *fibres; /* in a bulk material: discrete ones, or the band under a cover; or NULL */
    BtBasisTables *fibre_tables;
} BtSpace;

BtSpace *bt_space_ref(BtSpace *space);
void bt_space_unref(BtSpace *space);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSpace, bt_space_unref)

static inline bool bt_space_is_sliced(const BtSpace *space) {
    return space->choice.kind == BT_SPACE_SLICED || space->choice.kind == BT_SPACE_SURFACES;
}

/* Adds the share of one of the meshes to a field on the bulk's nodes. */
void bt_space_spread(const BtSpace *space, int index, BtVector *values, BtVector *field);

/* The spaces of a mesh's parts, in order, and the parts as one mesh. Reference-counted. */
typedef struct {
    BtMesh *mesh;
    GPtrArray *spaces;
} BtDiscretization;

/* Chooses the kinds of space that a problem is solved in. `known` may be NULL, or spaces of the
 * same meshes, which are reused if they fit. */
BtDiscretization *bt_discretization_new(const BtProblem *problem, const BtGeometry *geometry,
                                        GPtrArray *meshes, BtScheme scheme,
                                        const BtDiscretization *known, int threads, GError **error);
BtDiscretization *bt_discretization_ref(BtDiscretization *spaces);
void bt_discretization_unref(BtDiscretization *spaces);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDiscretization, bt_discretization_unref)
