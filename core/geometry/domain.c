#include "core/geometry/domain.h"

#define MAX_NEWTON_STEPS 60

/* The resolution, relative to the box, and to its distance from the origin, where coordinates
 * lose digits. */
#define RESOLUTION 1e-10
#define COORDINATE_ROUNDING 1e-14

/* A normal depends on the others if the sine of its angle to their span is below 1e-8, as where
 * a wall is typed twice. This is the square. */
#define DEPENDENT_SINE_SQUARED 1e-16

static int add_surface(BtDomain *domain, BtExpr *function, int boundary) {
    int k = domain->n_surfaces++;
    domain->functions[k] = function ? bt_expr_ref(function) : NULL;
    domain->boundaries[k] = boundary;
    domain->active |= BT_BIT(k);
    domain->clauses[domain->n_clauses++] = BT_BIT(k);
    return k;
}

/* The clauses from `first` on say A, and those from `second` on say B. Replaces both by the
 * conjunctive normal form of A or B. */
static bool unite(BtDomain *domain, int first, int second) {
    BtMask united[BT_MAX_CLAUSES];
    int count = 0;
    if (first + (second - first) * (domain->n_clauses - second) > BT_MAX_CLAUSES - BT_MAX_SURFACES)
        return false;
    for (int a = first; a < second; a++)
        for (int b = second; b < domain->n_clauses; b++)
            united[count++] = domain->clauses[a] | domain->clauses[b];
    memcpy(domain->clauses + first, united, count * sizeof *united);
    domain->n_clauses = first + count;
    return true;
}

/* False if that takes more than `limit` surfaces in all, or too many clauses. */
static bool add_pieces(BtDomain *domain, BtExpr *function, int boundary, int limit, int depth) {
    if (domain->n_surfaces >= limit || depth > limit)
        return false;
    g_autoptr(BtExpr) a = NULL;
    g_autoptr(BtExpr) b = NULL;
    BtExprSplit split = bt_expr_split(function, &a, &b);
    if (split == BT_EXPR_WHOLE) {
        add_surface(domain, function, boundary);
        return true;
    }
    if (split == BT_EXPR_SAME)
        return add_pieces(domain, a, boundary, limit, depth + 1);
    int first = domain->n_clauses;
    if (!add_pieces(domain, a, boundary, limit, depth + 1))
        return false;
    int second = domain->n_clauses;
    return add_pieces(domain, b, boundary, limit, depth + 1) &&
           (split == BT_EXPR_MAX || unite(domain, first, second));
}

static void drop_surfaces_from(BtDomain *domain, int first) {
    for (int k = first; k < domain->n_surfaces; k++) {
        g_clear_pointer(&domain->functions[k], bt_expr_unref);
        domain->active &= ~BT_BIT(k);
    }
    domain->n_surfaces = first;
}

BtDomain *bt_domain_new(const BtProblem *problem, BtInterval levels) {
    BtDomain *domain = g_new0(BtDomain, 1);
    domain->dimension = problem->dimension;
    domain->phi = bt_expr_ref(problem->levelset.phi);
    add_surface(domain, NULL, BT_BOUNDARY_MIN);
    add_surface(domain, NULL, BT_BOUNDARY_MAX);
    bt_domain_set_levels(domain, levels);
    for (int w = 0; w < problem->n_walls; w++) {
        int n_surfaces = domain->n_surfaces, n_clauses = domain->n_clauses;
        int limit = BT_MAX_SURFACES - (problem->n_walls - 1 - w);
        BtExpr *function = problem->walls[w].function;
        if (add_pieces(domain, function, BT_BOUNDARY_FIRST_WALL + w, limit, 0))
            continue;
        drop_surfaces_from(domain, n_surfaces);
        domain->n_clauses = n_clauses;
        add_surface(domain, function, BT_BOUNDARY_FIRST_WALL + w);
    }
    return domain;
}

void bt_domain_free(BtDomain *domain) {
    drop_surfaces_from(domain, 0);
    bt_expr_unref(domain->phi);
    g_free(domain);
}

int bt_domain_add_interior(BtDomain *domain, BtExpr *function, int boundary) {
    if (domain->n_surfaces == BT_MAX_SURFACES)
        return -1;
    int k = domain->n_surfaces++;
    domain->functions[k] = function ? bt_expr_ref(function) : NULL;
    domain->boundaries[k] = boundary;
    domain->interior |= BT_BIT(k);
    return k;
}

void bt_domain_set_box(BtDomain *domain, const BtBox *box) {
    domain->box = *box;
    domain->diameter = 2 * bt_norm(box->half);
    domain->resolution = RESOLUTION * domain->diameter + COORDINATE_ROUNDING * bt_norm(box->center);
}

void bt_domain_set_levels(BtDomain *domain, BtInterval levels) {
    domain->levels = levels;
    domain->active &= ~BT_CAPS;
    domain->active |= isfinite(levels.min) ? BT_BIT(BT_BOUNDARY_MIN) : 0;
    domain->active |= isfinite(levels.max) ? BT_BIT(BT_BOUNDARY_MAX) : 0;
}

/* A triangle wave of phi: its zeros are the fibres, and its kinks lie halfway between them. */
static double evaluate_fibres(const BtFibreLevels *fibres, double phi, double gradient[3]) {
    int index = bt_fibre_nearest(fibres, phi);
    double sign = index % 2 ? -1 : 1;
    bt_scale(gradient, sign);
    return sign * (phi - (fibres->first + index * fibres->spacing));
}

double bt_domain_evaluate(const BtDomain *domain, int k, const double point[3],
                          double gradient[3]) {
    if (domain->functions[k])
        return bt_expr_gradient(domain->functions[k], point, gradient);
    double phi = bt_expr_gradient(domain->phi, point, gradient);
    if (k >= BT_BOUNDARY_FIRST_WALL)
        return evaluate_fibres(&domain->fibres, phi, gradient);
    if (k == BT_BOUNDARY_MAX)
        return phi - domain->levels.max;
    bt_scale(gradient, -1);
    return domain->levels.min - phi;
}

double bt_domain_distance(const BtDomain *domain, int k, const double point[3]) {
    BtVector gradient;
    double value = bt_domain_evaluate(domain, k, point, gradient);
    double distance = value / bt_norm(gradient);
    if (isnan(distance))
        return value == 0 ? 0 : value < 0 ? -INFINITY : INFINITY;
    return distance;
}

BtMask bt_domain_inside(const BtDomain *domain, const double point[3], double margin) {
    BtMask inside = 0;
    for (BtMask rest = domain->active & ~domain->interior; rest; rest &= rest - 1)
        if (bt_domain_distance(domain, bt_mask_first(rest), point) < margin)
            inside |= BT_BIT(bt_mask_first(rest));
    return inside;
}

bool bt_normal_space_add(BtNormalSpace *space, const double a[3], double b) {
    BtVector rest = {a[0], a[1], a[2]};
    bt_normal_space_flatten(space, rest);
    double square = bt_dot(rest, rest);
    if (space->rank == 3 || !(square > DEPENDENT_SINE_SQUARED * bt_dot(a, a)))
        return false;
    double inverse = 1 / sqrt(square);
    bt_scale(rest, inverse);
    bt_add_scaled(space->solution, (b - bt_dot(a, space->solution)) * inverse, rest);
    bt_copy(rest, space->normals[space->rank++]);
    return true;
}

int bt_normal_space_tangents(const BtNormalSpace *space, int dimension, BtVector tangents[3]) {
    BtNormalSpace full = *space;
    int count = 0;
    for (int d = 0; d < dimension; d++) {
        BtVector axis = {d == 0, d == 1, d == 2};
        bt_normal_space_flatten(&full, axis);
        if (bt_dot(axis, axis) > 0.2 && bt_normal_space_add(&full, axis, 0))
            bt_copy(full.normals[full.rank - 1], tangents[count++]);
    }
    return count;
}

BtNormalSpace bt_domain_normal_space(const BtDomain *domain, BtMask surfaces,
                                     const double point[3]) {
    BtNormalSpace space = {0};
    for (BtMask rest = surfaces; rest; rest &= rest - 1) {
        BtVector gradient;
        int k = bt_mask_first(rest);
        bt_domain_evaluate(domain, k, point, gradient);
        bt_normal_space_add(&space, gradient, k == BT_BOUNDARY_MIN ? -1 : 0);
    }
    return space;
}

/* Surfaces, one of which may be shifted to g = value. */
typedef struct {
    BtMask surfaces;
    int shifted;
    double value;
} Target;

/* False if a function is undefined at x. */
static bool newton_step(const BtDomain *domain, Target target, const double x[3], double step[3],
                        bool *is_consistent) {
    BtNormalSpace space = {0};
    *is_consistent = true;
    for (BtMask rest = target.surfaces; rest; rest &= rest - 1) {
        BtVector gradient;
        double value = bt_domain_evaluate(domain, bt_mask_first(rest), x, gradient);
        value -= bt_mask_first(rest) == target.shifted ? target.value : 0;
        if (!isfinite(value))
            return false;
        if (!bt_normal_space_add(&space, gradient, -value))
            *is_consistent &= fabs(value) <= 100 * domain->resolution * bt_norm(gradient);
    }
    bt_copy(space.solution, step);
    return true;
}

/* Moves a start where a function is undefined towards the middle of the box, in growing steps. */
static void find_defined_start(const BtDomain *domain, Target target, double x[3]) {
    BtVector inward, step;
    bool is_consistent;
    bt_subtract(domain->box.center, x, inward);
    for (int i = 0; i < 13 && !newton_step(domain, target, x, step, &is_consistent); i++)
        bt_add_scaled(x, 1e-9 * pow(4, i), inward);
}

static bool project(const BtDomain *domain, Target target, double point[3]) {
    if (!target.surfaces || target.surfaces & BT_STRAIGHT)
        return true;
    BtVector x = {point[0], point[1], point[2]}, step = {0};
    bool has_strayed = false, is_consistent;
    for (int i = 0; i < MAX_NEWTON_STEPS; i++) {
        if (!newton_step(domain, target, x, step, &is_consistent)) {
            /* Towards the zero of a square root, Newton's steps are twice too long. */
            bt_add_scaled(x, -0.55, step);
            bt_scale(step, 0.45);
            if (i == 0)
                find_defined_start(domain, target, x);
            has_strayed = true;
            continue;
        }
        double length = bt_norm(step);
        if (!(length < 10 * domain->diameter))
            return false;
        bool is_last = length <= 10 * domain->resolution; /* convergence is quadratic */
        bt_add_scaled(x, is_last && has_strayed ? 0 : 1, step);
        if (is_last && is_consistent)
            bt_copy(x, point);
        if (is_last)
            return is_consistent;
    }
    return false;
}

bool bt_domain_project(const BtDomain *domain, BtMask surfaces, double point[3]) {
    return project(domain, (Target){surfaces, -1, 0}, point);
}

bool bt_domain_project_beside(const BtDomain *domain, BtMask surfaces, int k, double value,
                              double point[3]) {
    return project(domain, (Target){surfaces | BT_BIT(k), k, value}, point);
}
