/* The equations of one body: a mesh with its terms, dead loads and constraints. A body is the whole
 * bulk, or a single level set where those are independent. Immutable once it is posed. */
#pragma once

#include "core/geometry/geometry.h"
#include "core/linear/constraints.h"
#include "core/structure/term.h"

/* What a system is made from. All is borrowed. */
typedef struct {
    const BtProblem *problem;
    const BtGeometry *geometry;
    const BtMesh *mesh;
    const BtMesh *whole; /* that `mesh` is a slice of; or NULL */
    const BtMesh *drawn; /* `mesh` before its form was found; else NULL */
    const BtBasisTables *tables;
    const BtMesh *fibres; /* in a bulk material, if they do not fill it; else NULL */
    const BtBasisTables *fibre_tables;
    int threads;
    bool may_project; /* the strain of its ropes, if they are stiff */

    /* The first or last slice of a part may lie in a jump of the data. They are then read on this
     * level set, just inside the part. */
    bool reads_inside;
    double inner_level;
} BtSystemPlan;

/* Integrals that the terms add up, from which the solver guesses the size of the answer. */
typedef struct {
    double measure;      /* of the ropes or membranes */
    double cone_measure; /* the same for each pair in a cone */
    double stiffness, solid_stiffness;
    double prestress, spare; /* the tension and compression of material held at its drawn size */
    double force;            /* of the loads' magnitude */
    double load_growth;      /* what a unit sag adds to the loads, as in ponding */
    double length;           /* across the mesh */

    /* The guessed stress is `at_rest` plus the load factor times `of_loads`. */
    double at_rest, of_loads;
} BtScales;

/* All that the solver needs to know of the kind of structure. */
typedef struct {
    bool has_cones;    /* some material carries only tension */
    bool is_convex;    /* one answer from any start, so that a shorter load step is no easier */
    bool is_film;      /* only a shape is sought */
    bool is_stiff;     /* even with no stress, so that negative curvature means buckling */
    bool has_fibres;   /* single ones in a solid, which any compression makes unstable */
    bool is_pressed;   /* a pressure acts on its ropes or membranes */
    bool can_snap;     /* its path may have a limit point */
    bool has_switches; /* loads that jump as it moves */
    bool has_obstacles;
} BtTraits;

/* A node at which a condition holds something. */
typedef struct {
    int node, condition;
    BtVector held[3]; /* the projector on its directions */
    bool is_point;
} BtSupport;

typedef struct {
    BtSystemPlan plan;
    BtFieldLayout layout;
    GPtrArray *regions;         /* BtRegion, and among them: */
    const BtRegion *level_sets; /* the ropes or membranes, or the discrete fibres */
    const BtRegion *volume;     /* NULL without a bulk material */
    GArray *terms;              /* BtFormTerm; the first is the stiffness of `level_sets` */

    /* For the full load. */
    BtNodal *dead_load;
    BtConstraints *constraints;
    GArray *supports; /* BtSupport, by node */

    BtScales scales;
    BtTraits traits;
} BtSystem;

/* It has no terms yet: see pose.h. */
BtSystem *bt_system_new(const BtSystemPlan *plan, int n_fields);
void bt_system_free(BtSystem *system);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSystem, bt_system_free)

static inline double bt_system_tension(const BtSystem *system, double load_factor) {
    return system->scales.at_rest + fabs(load_factor) * system->scales.of_loads;
}

/* An energy that is as good as none, beside that of this stress. */
double bt_system_least_energy(const BtSystem *system, double tension);

/* The system takes over the region, and the term's data. */
BtRegion *bt_system_add_region(BtSystem *system, BtRegion *region);
void bt_system_add_term(BtSystem *system, const BtTermKind *kind, const BtRegion *region,
                        void *data);

/* Where the data of a point are read. The points of the regions are such sites. */
void bt_system_data_site(const BtSystem *system, const double point[3], double site[3]);

/* The mesh of the level sets, where the walls' expressions find it. */
static inline const BtMesh *bt_system_drawn_mesh(const BtSystem *system) {
    return system->plan.drawn ? system->plan.drawn : system->level_sets->mesh;
}

bool bt_system_facet_is_on(const BtSystem *system, BtFacet facet, const BtCondition *condition);

/* Fails, blaming the condition, if a dead load is not finite. */
bool bt_system_check_load(const BtSystem *system, const BtCondition *condition, GError **error);

/* Fails in the same words, for a value at this node. */
bool bt_system_fail_at(const BtSystem *system, const BtCondition *condition, int node,
                       GError **error);
