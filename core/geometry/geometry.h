/* The bulk domain of a problem, surveyed: its extent, its boundaries, and the values of phi at
 * which its level sets change topology. Immutable and reference-counted. */
#pragma once

#include "core/mesh/mesh.h"
#include "core/problem/problem.h"

typedef struct {
    double min, max;
} BtInterval;

typedef enum {
    BT_CRITICAL_MINIMUM,
    BT_CRITICAL_MAXIMUM,
    BT_CRITICAL_SADDLE,
    BT_CRITICAL_BOUNDARY, /* a level set gains or loses ends or pieces at the boundary */
} BtCriticalKind;

typedef struct {
    BtCriticalKind kind;
    double value;
    BtVector place;
} BtCriticalPoint;

typedef struct BtDomain BtDomain;
typedef struct BtSurvey BtSurvey;
typedef struct BtFeatures BtFeatures;
typedef struct BtInterior BtInterior;

typedef struct {
    /* The problem that was surveyed. A geometry is kept across edits, so read here only what
     * bt_geometry_serves() compares. */
    BtProblem *problem;

    BtVector lower, upper; /* the extent */
    BtInterval interval;   /* that phi takes in the domain */
    BtInterval members;    /* the part of it that has ropes or membranes: all, but in a cover */
    bool has_cover;        /* a bulk material goes on beyond the problem's interval, to the walls */

    int n_boundaries;
    /* By BtFacet.boundary: "min", "max", then walls and interior surfaces, or physical groups. */
    char **boundary_names;

    int n_critical_points;            /* 0 if the combination is valid */
    BtCriticalPoint *critical_points; /* by rising value */
    int n_valid_intervals;
    BtInterval *valid_intervals;

    BtFeatures *features; /* where the data jump, kink or peak */

    BtDomain *domain;     /* typed expressions, for the meshers, */
    BtSurvey *survey;     /* what was found out about them */
    BtInterior *interior; /* and the surfaces inside; or all NULL and */
    BtMesh *file_mesh;    /* the mesh of a Gmsh file */

    char *unjoined; /* a warning if parts of that mesh touch but share no nodes, else NULL */
    BtVector unjoined_place;
} BtGeometry;

/* Fails if the domain is empty or unbounded, if phi is constant or not finite in it, or if a
 * condition names no boundary. Invalid level sets are no failure here. */
BtGeometry *bt_geometry_new(BtProblem *problem, GCancellable *cancellable, GError **error);
BtGeometry *bt_geometry_ref(BtGeometry *geometry);
void bt_geometry_unref(BtGeometry *geometry);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtGeometry, bt_geometry_unref)

/* The number of the boundary with this name, or -1. */
static inline int bt_geometry_boundary(const BtGeometry *geometry, const char *name) {
    int boundary = geometry->n_boundaries - 1;
    while (boundary >= 0 && !g_str_equal(geometry->boundary_names[boundary], name))
        boundary--;
    for (int b = 0; boundary < 0 && b < geometry->n_boundaries; b++)
        boundary = g_ascii_strcasecmp(geometry->boundary_names[b], name) == 0 ? b : -1;
    return boundary;
}

/* How many equally spaced level sets, from the first member to the last, elements must border. */
static inline int bt_geometry_n_borders(const BtGeometry *geometry) {
    return MAX(geometry->problem->levelset.discrete, 2 * geometry->has_cover);
}

/* Whether a level set lies in the cover, clear of the members. */
static inline bool bt_geometry_is_cover(const BtGeometry *geometry, double level) {
    BtInterval members = geometry->members;
    double slack = 1e-7 * (members.max - members.min);
    return geometry->has_cover && (level < members.min - slack || level > members.max + slack);
}

/* Whether another problem has the same domain, level sets and features. */
bool bt_geometry_serves(const BtGeometry *geometry, const BtProblem *problem);

/* Whether the data may jump or kink on a level set next to this one. At the interval's ends they
 * may. */
bool bt_geometry_may_break_at(const BtGeometry *geometry, double level);

/* The intervals to mesh and solve, as BtInterval: the whole one if it is valid or there is a bulk
 * material, else the valid ones if the problem splits. Otherwise fails with the explanation. */
GArray *bt_geometry_parts(const BtGeometry *geometry, GError **error);

/* Moves a point that is nearly there onto phi = level, and onto each wall whose bit
 * (1 << boundary) is set. Needs `domain`. */
bool bt_geometry_project(const BtGeometry *geometry, double level, guint64 boundaries,
                         double point[3]);

/* Whether the interval ends at two whole level sets, and none between them touches a wall. */
bool bt_geometry_has_caps(const BtGeometry *geometry);
