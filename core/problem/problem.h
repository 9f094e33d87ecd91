/* What the user posed, checked and compiled. Immutable and reference-counted.
 * Each value is read by its row in keys.c. An expression that the user left out is NULL, unless its
 * comment gives a default. */
#pragma once

#include "core/element/cell.h"
#include "core/expr/state.h"
#include "core/mechanics/law.h"
#include "core/mechanics/solid.h"

#define BT_MAX_WALLS 24

typedef enum { BT_LAYOUT_AUTO, BT_LAYOUT_LAYERED, BT_LAYOUT_FREE } BtLayout;
typedef enum { BT_PLANE_STRAIN, BT_PLANE_STRESS } BtPlane;
typedef enum { BT_BULK_TO_EITHER, BT_BULK_TO_WALLS, BT_BULK_TO_INTERVAL } BtBulkExtent;
typedef enum { BT_METHOD_BULK, BT_METHOD_SURFACE } BtMethod;

/* The domain is where every wall's function is <= 0. */
typedef struct {
    char *name;
    BtExpr *function;
} BtWall;

typedef struct {
    BtExpr *phi;
    double min, max; /* -INFINITY and INFINITY if left out; both are `value` if that is given */
    double value;    /* of the only member; INFINITY for a family */
    char *name;      /* what c stands for; never NULL */
    bool split;
    int discrete; /* number of fibres or sheets; 0 for the continuous family */
} BtLevelSet;

/* Of the ropes or membranes. No expression is NULL: the defaults are constants. */
typedef struct {
    const BtLaw *law;
    int law_index;
    BtExpr *parameters[BT_MAX_LAW_PARAMETERS]; /* as the law's keys */
    BtExpr *thickness, *prestress, *elongation;
    bool wrinkling;
    bool slackens; /* in place of that, for parallel fibres: their law itself drops compression */
    const BtKey *idle_key; /* one that was given, but that only another law reads; or NULL */
    BtMembrane uniform;    /* has a law only if the material is the same everywhere, in any frame */
} BtMaterial;

typedef struct {
    BtExpr *force[3];
    BtExpr *pressure;
} BtLoad;

/* There is a bulk material if `young` is set; `poisson` is then set too. */
typedef struct {
    int law_index; /* for bt_solid_law_get() */
    BtExpr *young, *poisson;
    BtPlane plane;
    BtBulkExtent extent; /* for either, the geometry tries the walls first */
    BtExpr *force[3];
} BtBulk;

/* A [boundary NAME], on a wall, an interior surface, a physical group, or the cap "min" or "max";
 * or a [point NAME]. Clamping gives zero displacements. */
typedef struct {
    char *name; /* of its boundary, or "point NAME" */
    bool is_clamped;
    bool is_mirror; /* nothing moves across its plane; it then has no displacements */
    BtExpr *displacement[3];
    BtExpr *traction[3];
    BtExpr *bulk_traction[3], *bulk_pressure;
    BtExpr *cable_stiffness, *cable_force;

    /* A point's force is its `traction`. It lies where two boundaries meet, or if the second is
     * NULL, at the corners of the first. */
    bool is_point;
    char *at, *surfaces[2];
} BtCondition;

/* Its name as the user gave it, and that of its section. */
const char *bt_condition_label(const BtCondition *condition);
BtShown bt_condition_section(const BtCondition *condition);

static inline bool bt_condition_has_cable(const BtCondition *condition) {
    return condition->cable_stiffness || condition->cable_force;
}

/* An [obstacle NAME]: a rigid, frictionless body. See obstacle.h. */
typedef struct {
    char *name;
    BtExpr *solid;
} BtObstacle;

typedef struct {
    double accuracy, tolerance; /* 0 if left out */
    int order;                  /* 0: the solver chooses */
    double size;                /* 0: the solver chooses */
    BtLayout layout;
    BtCell cell;      /* BT_CELL_POINT: the mesher chooses */
    char *file;       /* absolute path of a Gmsh file, or NULL */
    gint64 file_time; /* when that file was last changed */
} BtMeshSettings;

typedef enum { BT_GOAL_NONE, BT_GOAL_NUMBER, BT_GOAL_LEAST, BT_GOAL_GREATEST } BtGoalKind;

typedef struct {
    BtGoalKind kind;
    char *quantity; /* a column of the members' table */
    double number;  /* for BT_GOAL_NUMBER */
    char *text;     /* its value as it was typed */
} BtGoal;

typedef struct BtProblem {
    int format, dimension;
    char *title, *notes, *length_unit, *force_unit; /* never NULL */
    int n_walls;
    BtWall *walls;
    int n_interiors;
    BtWall *interiors;     /* [interior]: surfaces through the domain, where the function is 0 */
    BtVector lower, upper; /* [bounds]; infinite where left out */
    BtLevelSet levelset;

    /* With a [form], the shape of `film` is the undeformed one. The material then has the tension
     * as its prestress, and the supports' displacements are the film's alone. */
    BtExpr *form_tension;
    struct BtProblem *film;

    BtMaterial material;
    BtLoad load;
    BtBulk bulk;
    int n_conditions;
    BtCondition *conditions;
    int n_obstacles;
    BtObstacle *obstacles;
    bool is_prescribed;
    BtExpr *prescribed[3];
    BtMeshSettings mesh;
    int steps; /* 0 if left out */
    BtMethod method;
    BtExpr *target_displacement; /* if given, each member follows its own path to it */
    char *sweep;                 /* the parameter to sweep, as it was defined; empty for none */
    BtGoal goal;
    GArray *functions; /* private; bt_problem_functions(), once it is compiled */
} BtProblem;

/* Compiles the text of a problem file, then `settings`: NULL, or a NULL-terminated list of
 * "SECTION.KEY=VALUE". */
BtProblem *bt_problem_new_from_text(const char *text, const char *const *settings, GError **error);
BtProblem *bt_problem_new_from_file(const char *path, const char *const *settings, GError **error);

BtProblem *bt_problem_ref(BtProblem *problem);
void bt_problem_unref(BtProblem *problem);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtProblem, bt_problem_unref)

/* Whether no key differs that invalidates the geometry; or that invalidates the meshes either. */
bool bt_problem_same_geometry(const BtProblem *a, const BtProblem *b);
bool bt_problem_same_meshes(const BtProblem *a, const BtProblem *b);

/* Whether two problems on the same meshes have the same materials, loads and supports. */
bool bt_problem_same_equations(const BtProblem *a, const BtProblem *b);

/* An expression that was given for a key of the table. All is borrowed. */
typedef struct {
    const BtKey *key;
    const BtCondition *condition; /* for a key of [boundary NAME], else NULL */
    BtExpr *expr;
} BtKeyFunction;

/* Every BtKeyFunction of the problem: phi, the materials, loads and boundary values. */
GArray *bt_problem_functions(const BtProblem *problem);

bool bt_problem_has_cables(const BtProblem *problem);

/* NULL if the law has no such parameter. */
BtExpr *bt_material_parameter(const BtMaterial *material, const BtKey *key);

/* Whether any of the keys STEMx, STEMy and STEMz was given. */
static inline bool bt_components_any(BtExpr *const components[3]) {
    return components[0] || components[1] || components[2];
}

/* Whether it is a support. */
static inline bool bt_condition_holds(const BtCondition *condition) {
    return condition->is_mirror || bt_components_any(condition->displacement);
}

/* What a solve aims at: the relative error of the fields, and of the energy. */
static inline double bt_problem_accuracy(const BtProblem *problem) {
    return problem->mesh.accuracy > 0 ? problem->mesh.accuracy : 0.01;
}

static inline double bt_problem_tolerance(const BtProblem *problem) {
    return problem->mesh.tolerance > 0 ? problem->mesh.tolerance : 1e-6;
}

/* Whether the user fixed the mesh, so that there is nothing to choose or to estimate. */
static inline bool bt_problem_fixes_mesh(const BtProblem *problem) {
    return problem->mesh.order > 0 && (problem->mesh.size > 0 || problem->mesh.file);
}

/* Then the geometry is a very thin interval round that member, and totals are the member's own. */
static inline bool bt_problem_has_one_member(const BtProblem *problem) {
    return isfinite(problem->levelset.value);
}

static inline const char *bt_problem_name_of_c(const BtProblem *problem) {
    return *problem->levelset.name ? problem->levelset.name : "c";
}

static inline bool bt_problem_has_bulk(const BtProblem *problem) {
    return problem->bulk.young != NULL;
}

/* Narrows a range of phi to where the members are: a bulk material may reach further. */
static inline void bt_problem_clip_levels(const BtProblem *problem, double *min, double *max) {
    if (!bt_problem_has_bulk(problem) || problem->bulk.extent == BT_BULK_TO_INTERVAL)
        return;
    *min = fmax(*min, problem->levelset.min);
    *max = fmin(*max, problem->levelset.max);
}

/* Whether only the shape is sought: a film's material may lie anywhere on it, unless a bulk holds
 * it. */
static inline bool bt_problem_is_soap(const BtProblem *problem) {
    return problem->material.law == &bt_law_soap && !bt_problem_has_bulk(problem);
}

static inline bool bt_problem_has_pressure(const BtProblem *problem) {
    return !bt_expr_is_zero(problem->load.pressure);
}

/* What of the state [load] uses, as bt_expr_uses_state(). */
unsigned bt_problem_load_uses(const BtProblem *problem);

/* Whether any load changes with the deformation, and so has a tangent. */
bool bt_problem_has_follower_loads(const BtProblem *problem);

/* Whether the potential energy is convex, so that there is one answer from any start. */
static inline bool bt_problem_is_convex(const BtProblem *problem) {
    return problem->material.wrinkling && !bt_problem_has_bulk(problem) &&
           !bt_problem_has_follower_loads(problem) && !problem->target_displacement &&
           problem->n_obstacles == 0;
}

/* The walls and then the interior surfaces, in the order in which boundaries are numbered. */
static inline const BtWall *bt_problem_surface(const BtProblem *problem, int index) {
    return index < problem->n_walls ? &problem->walls[index]
                                    : &problem->interiors[index - problem->n_walls];
}
