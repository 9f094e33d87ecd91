#include "core/geometry/survey/extent.h"

/* The farthest start. A domain that reaches a hundredth of this distance counts as unbounded. */
#define FAR 1e12

/* Limits on the work for an empty domain. A step is idle unless it brings the distance from the
 * domain below PROGRESS times the best so far. */
#define MAX_STEPS 300
#define MAX_IDLE_STEPS 10
#define PROGRESS 0.99
#define MAX_ROUNDS 40
#define N_SCATTERED_STARTS 3000

/* A step goes past a surface by this share of its length, or it would never get inside. */
#define OVERSHOOT 1e-3

/* Nearly parallel planes meet far away. A step this many times the distance is cut back. */
#define MAX_STEP_RATIO 1e3

/* The box is turned only if that leaves at most this share of its volume. */
#define TURNED_VOLUME 0.2

/* The search ends when a round changes the volume of the box by less than this share. */
#define SETTLED_VOLUME 0.1

typedef struct {
    const BtDomain *domain;
    const double *lower, *upper;
    GArray *found; /* BtVector: points in the domain */
} Search;

typedef struct {
    BtVector normal;
    double distance;
} Plane;

/* The most violated constraint after a step, with each surface linearised as a plane. */
static int most_violated(const BtDomain *domain, const Plane *planes, const double step[3],
                         double *violation) {
    int worst = 0;
    *violation = -INFINITY;
    for (int c = 0; c < domain->n_clauses; c++) {
        int nearest = 0;
        double least = domain->clauses[c] & ~domain->active ? -INFINITY : INFINITY;
        for (BtMask rest = domain->clauses[c] & domain->active; rest; rest &= rest - 1) {
            int k = bt_mask_first(rest);
            double distance = planes[k].distance + bt_dot(planes[k].normal, step);
            nearest = distance <= least ? k : nearest;
            least = fmin(least, distance);
        }
        worst = least > *violation ? nearest : worst;
        *violation = fmax(*violation, least);
    }
    return worst;
}

static void linearize(const BtDomain *domain, const double point[3], Plane *planes) {
    for (BtMask rest = domain->active; rest; rest &= rest - 1) {
        Plane *plane = &planes[bt_mask_first(rest)];
        double value = bt_domain_evaluate(domain, bt_mask_first(rest), point, plane->normal);
        plane->distance = value / bt_normalize(plane->normal);
        if (!isfinite(plane->distance))
            *plane = (Plane){.distance = value <= 0 ? -INFINITY : INFINITY};
    }
}

/* An active-set Newton step to just inside up to three surfaces, which leads into sharp corners
 * too. Only recently violated surfaces are active, since a far one is poorly linearised. Returns
 * how far outside the point was. */
static double step_inward(const BtDomain *domain, double point[3], BtMask history[2]) {
    Plane planes[BT_MAX_SURFACES] = {0};
    linearize(domain, point, planes);
    BtNormalSpace space = {0};
    double outside, violation;
    int k = most_violated(domain, planes, space.solution, &outside);
    double margin = OVERSHOOT * outside + 1e-15 * bt_norm(point);
    BtMask recent = BT_BIT(k) | history[0] | history[1];
    history[1] = history[0];
    history[0] = BT_BIT(k);
    for (violation = outside; violation >= 0 && recent & BT_BIT(k);) {
        if (!bt_normal_space_add(&space, planes[k].normal, -planes[k].distance - margin))
            break;
        if (space.rank > 1 &&
            bt_norm(space.solution) > MAX_STEP_RATIO * outside) { /* nearly parallel */
            bt_scale(space.solution, outside / bt_norm(space.solution));
            break;
        }
        k = most_violated(domain, planes, space.solution, &violation);
    }
    bt_add_scaled(point, 1, space.solution);
    return outside;
}

static void project_inside(Search *search, const double start[3], int most_steps) {
    BtVector point = {start[0], start[1], start[2]};
    double best = INFINITY;
    BtMask history[2] = {0};
    for (int step = 0, idle = 0; step < most_steps && idle < MAX_IDLE_STEPS; step++) {
        for (int d = 0; d < MIN(3, search->domain->dimension); d++)
            point[d] = fmin(fmax(point[d], search->lower[d]), search->upper[d]);
        double outside = step_inward(search->domain, point, history);
        if (outside < 0)
            g_array_append_vals(search->found, point, 1);
        if (outside < 0 || !isfinite(outside))
            return;
        idle = outside < PROGRESS * best ? 0 : idle + 1;
        best = fmin(best, outside);
    }
}

/* Starts near the corners and the middles of the sides of the box, blown up by `factor`. */
static void start_around(Search *search, const BtBox *box, double factor) {
    static const double skew[3] = {0.03137, 0.04713, -0.02291}; /* keeps off planes of symmetry */
    int dimension = search->domain->dimension;
    for (int i = 0; i < (dimension == 2 ? 9 : 27); i++) {
        BtVector at = {i % 3 - 1, floor(i % 9 / 3.0) - 1, dimension == 2 ? 0 : floor(i / 9.0) - 1};
        if (dimension == 3 && bt_dot(at, at) == 2)
            continue;
        for (int d = 0; d < 3; d++)
            at[d] = factor * (at[d] + skew[d]);
        BtVector start;
        bt_box_point(box, at, start);
        project_inside(search, start, MAX_STEPS);
    }
}

/* For functions that are flat or undefined nearly everywhere. */
static void start_at_random(Search *search) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int i = 0; i < N_SCATTERED_STARTS; i++) {
        double radius = pow(10, g_rand_double_range(random, -4, 5));
        BtVector start = {0};
        for (int d = 0; d < search->domain->dimension; d++)
            start[d] = isfinite(search->upper[d] - search->lower[d])
                           ? g_rand_double_range(random, search->lower[d], search->upper[d])
                           : g_rand_double_range(random, -radius, radius);
        project_inside(search, start, MAX_STEPS / 10);
    }
}

static const double *found_point(const Search *search, guint i) {
    return g_array_index(search->found, BtVector, i);
}

/* Keeps the axes. Returns the volume. */
static double fit_box(const Search *search, BtBox *box) {
    int dimension = search->domain->dimension;
    bt_copy(found_point(search, 0), box->center);
    for (int d = 0; d < dimension; d++) {
        double low = INFINITY, high = -INFINITY;
        for (guint i = 0; i < search->found->len; i++) {
            low = fmin(low, bt_dot(found_point(search, i), box->axes[d]));
            high = fmax(high, bt_dot(found_point(search, i), box->axes[d]));
        }
        bt_add_scaled(box->center, (low + high) / 2 - bt_dot(box->center, box->axes[d]),
                      box->axes[d]);
        box->half[d] = (high - low) / 2;
    }
    double least = 1e-7 * bt_norm(box->half) + 1e-10 * bt_norm(box->center) + 1e-30, volume = 1;
    for (int d = 0; d < dimension; d++) {
        box->half[d] = fmax(box->half[d], least);
        volume *= box->half[d];
    }
    return volume;
}

/* The longest offset from `origin` to a found point, normal to `space`. Returns that point. */
static const double *farthest(const Search *search, const BtNormalSpace *space,
                              const double origin[3], double longest[3]) {
    const double *result = origin;
    longest[0] = longest[1] = longest[2] = 0;
    for (guint i = 0; i < search->found->len; i++) {
        BtVector offset;
        bt_subtract(found_point(search, i), origin, offset);
        bt_normal_space_flatten(space, offset);
        if (bt_dot(offset, offset) > bt_dot(longest, longest)) {
            bt_copy(offset, longest);
            result = found_point(search, i);
        }
    }
    return result;
}

/* Turns the box if that suits a thin, slanted domain much better. Returns the volume. */
static double fit_oriented_box(const Search *search, BtBox *box) {
    int dimension = search->domain->dimension;
    BtNormalSpace space = {0};
    BtVector axis;
    const double *end = farthest(search, &space, found_point(search, 0), axis);
    for (int d = 0; d + 1 < dimension; d++) {
        farthest(search, &space, end, axis);
        bt_normal_space_add(&space, axis, 0);
    }
    BtBox turned = {0};
    memcpy(turned.axes, space.normals, sizeof turned.axes);
    BtVector tangents[3];
    for (int t = bt_normal_space_tangents(&space, dimension, tangents) - 1; t >= 0; t--)
        bt_copy(tangents[t], turned.axes[space.rank + t]);
    *box = (BtBox){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    double volume = fit_box(search, box), turned_volume = fit_box(search, &turned);
    if (turned_volume > TURNED_VOLUME * volume)
        return volume;
    *box = turned;
    return turned_volume;
}

static bool has_far_point(const Search *search, double point[3]) {
    farthest(search, &(BtNormalSpace){0}, (BtVector){0}, point);
    return bt_norm(point) > 0.01 * FAR;
}

BtExtent bt_extent_find(const BtDomain *domain, const double lower[3], const double upper[3],
                        BtBox *box) {
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(BtVector));
    Search search = {domain, lower, upper, found};
    *box = (BtBox){.half = {1, 1, domain->dimension == 3}, .axes = {{1}, {0, 1}, {0, 0, 1}}};
    static const double radii[] = {1e-3, 1, 1e3, FAR};
    for (size_t r = 0; r < G_N_ELEMENTS(radii); r++)
        start_around(&search, box, radii[r]);
    if (found->len == 0)
        start_at_random(&search);
    if (found->len == 0)
        return BT_EXTENT_EMPTY;

    double volume = 0;
    for (int round = 0; round < MAX_ROUNDS; round++) {
        if (has_far_point(&search, box->center))
            return BT_EXTENT_UNBOUNDED;
        double previous = volume;
        volume = fit_oriented_box(&search, box);
        if (fabs(volume - previous) < SETTLED_VOLUME * volume)
            break;
        start_around(&search, box, 1.3);
        start_around(&search, box, 4);
    }
    /* Odd fractions keep the nodes of a grid off the planes that people like to type. */
    static const double room[3] = {0.1637, 0.1713, 0.1591}, shift[3] = {0.0213, -0.0171, 0.0119};
    BtBox tight = *box;
    bt_box_point(&tight, shift, box->center);
    for (int d = 0; d < domain->dimension; d++)
        box->half[d] *= 1 + room[d];
    return BT_EXTENT_FOUND;
}

void bt_box_grow(BtBox *box, unsigned sides) {
    for (int d = 0; d < 3; d++) {
        double down = (sides >> 2 * d & 1) * 0.37, up = (sides >> (2 * d + 1) & 1) * 0.41;
        bt_add_scaled(box->center, (up - down) * box->half[d], box->axes[d]);
        box->half[d] *= 1 + up + down;
    }
}

void bt_box_point(const BtBox *box, const double coordinates[3], double point[3]) {
    bt_copy(box->center, point);
    for (int d = 0; d < 3; d++)
        bt_add_scaled(point, coordinates[d] * box->half[d], box->axes[d]);
}
