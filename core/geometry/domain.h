/* A domain as smooth surfaces g_k = 0 and the logic that combines their insides, g_k <= 0.
 *
 * Surfaces 0 and 1 are the caps, g = min - phi and g = phi - max. A wall gives one surface, or
 * several if it is put together with min, max and abs: so its kinks become edges between smooth
 * surfaces. A point is in the domain if it is inside at least one surface of every clause.
 *
 * Interior surfaces (interior.h) come last and belong to no clause: the domain lies on both sides,
 * and element borders lie on them. They are inactive until a mesher takes them up.
 *
 * A copy of the struct borrows the expressions, and may be given other caps. */
#pragma once

#include "core/geometry/geometry.h"

/* A set of surfaces, such as those that a vertex lies on. */
typedef guint64 BtMask;

#define BT_MAX_SURFACES 63
#define BT_MAX_CLAUSES 256
#define BT_BIT(k) ((BtMask)1 << (k))
#define BT_CAPS (BT_BIT(BT_BOUNDARY_MIN) | BT_BIT(BT_BOUNDARY_MAX))
#define BT_LEVEL BT_BIT(BT_BOUNDARY_MIN) /* a single level set is a lower cap */

/* No surface: it marks what stays straight, because it is tiny and spans a kink or a tip. */
#define BT_STRAIGHT BT_BIT(BT_MAX_SURFACES)

static inline int bt_mask_first(BtMask mask) {
    return __builtin_ctzll(mask);
}

/* Masks have few bits, and for any x86-64 the compiler's own count is a call. */
static inline int bt_mask_count(BtMask mask) {
    int count = 0;
    for (; mask; mask &= mask - 1)
        count++;
    return count;
}

/* The points center + sum of t_i half[i] axes[i], for -1 <= t_i <= 1. */
typedef struct {
    BtVector center, half, axes[3];
} BtBox;

/* The level sets first + i spacing, for 0 <= i < count, as one interior surface. */
typedef struct {
    BtMask surface;
    double first, spacing;
    int count;
} BtFibreLevels;

static inline int bt_fibre_nearest(const BtFibreLevels *fibres, double phi) {
    return (int)fmin(fmax(round((phi - fibres->first) / fibres->spacing), 0), fibres->count - 1);
}

/* Interior surfaces that run so close beside another surface, their carrier, that only long thin
 * cells fit between (meshing/common/strips.h). */
typedef struct {
    BtMask surfaces, carriers;
    guint8 order[BT_MAX_SURFACES]; /* the surfaces, by rising distance from their carriers */
} BtStrips;

struct BtDomain {
    int dimension;
    BtExpr *phi;
    BtInterval levels;

    int n_surfaces;
    BtExpr *functions[BT_MAX_SURFACES]; /* NULL for the caps and for the fibres */
    int boundaries[BT_MAX_SURFACES];    /* as in BtGeometry, or -1 */
    BtMask active;                      /* all points count as inside the others */
    int n_clauses;
    BtMask clauses[BT_MAX_CLAUSES];

    BtMask interior;
    BtMask kinks;              /* the interior surfaces on which phi has a kink */
    const BtInterior *origins; /* of the interior surfaces */
    BtFibreLevels fibres;
    BtStrips strips;
    bool is_all_live; /* interior surfaces are traced whole, also where nothing breaks on them */

    BtBox box;         /* holds the domain, with room to spare */
    double diameter;   /* of the box */
    double resolution; /* points closer than this are the same */
};

/* A point this near to a surface counts as on it. That is well above the error of
 * bt_domain_project(), and far below the size of an element. */
static inline double bt_domain_margin(const BtDomain *domain) {
    return 1e3 * domain->resolution;
}

/* The interior surfaces that a mesh of this domain follows. */
static inline BtMask bt_domain_followed(const BtDomain *domain) {
    return domain->active & domain->interior;
}

BtDomain *bt_domain_new(const BtProblem *problem, BtInterval levels);
void bt_domain_free(BtDomain *domain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtDomain, bt_domain_free)

/* Returns the number of the new, inactive surface, or -1 if there is no room for it. */
int bt_domain_add_interior(BtDomain *domain, BtExpr *function, int boundary);

void bt_domain_set_box(BtDomain *domain, const BtBox *box);

/* An infinite end has no cap. */
void bt_domain_set_levels(BtDomain *domain, BtInterval levels);

/* Returns g_k, and gives its gradient. */
double bt_domain_evaluate(const BtDomain *domain, int k, const double point[3], double gradient[3]);

/* g_k / |grad g_k|: near the surface, the signed distance from it. Infinite where undefined. */
double bt_domain_distance(const BtDomain *domain, int k, const double point[3]);

/* The active walls and caps whose signed distance from the point is below `margin`. */
BtMask bt_domain_inside(const BtDomain *domain, const double point[3], double margin);

/* Whether a point inside exactly these surfaces is in the domain. */
static inline bool bt_domain_holds(const BtDomain *domain, BtMask inside) {
    for (int c = 0; c < domain->n_clauses; c++)
        if (!(domain->clauses[c] & (inside | ~domain->active)))
            return false;
    return true;
}

/* Linear conditions a_i . x = b_i, kept as an orthonormal basis (Gram-Schmidt) and their
 * minimum-norm solution. */
typedef struct {
    int rank;
    BtVector normals[3];
    BtVector solution;
} BtNormalSpace;

/* False, changing nothing, if `a` depends on the earlier ones. */
bool bt_normal_space_add(BtNormalSpace *space, const double a[3], double b);

/* Removes the normal components of v. */
static inline void bt_normal_space_flatten(const BtNormalSpace *space, double v[3]) {
    for (int i = 0; i < space->rank; i++)
        bt_add_scaled(v, -bt_dot(v, space->normals[i]), space->normals[i]);
}

/* Completes the basis. Returns the number of tangents. */
int bt_normal_space_tangents(const BtNormalSpace *space, int dimension, BtVector tangents[3]);

/* The normals of the surfaces at a point. The solution is dx/dc, the slowest motion that stays on
 * the walls and follows the level set. */
BtNormalSpace bt_domain_normal_space(const BtDomain *domain, BtMask surfaces,
                                     const double point[3]);

/* Moves the point onto the surfaces, by minimum-norm Newton steps. If that fails it stays. */
bool bt_domain_project(const BtDomain *domain, BtMask surfaces, double point[3]);

/* The same, and onto g_k = value as well. */
bool bt_domain_project_beside(const BtDomain *domain, BtMask surfaces, int k, double value,
                              double point[3]);
