#include "core/mesh/locator.h"

/* Steps of the search in an element, in xi. */
#define LONGEST_STEP 0.4

/* Damped steps have stalled beside the element if they leave this share of the distance. */
#define STALLED 0.9

/* In xi: a step that ends this near the element is worth taking. */
#define NEAR_EXCESS 1.0

typedef struct {
    BtVector lower, upper;
} Box;

/* The points with low <= direction . X <= high. It fits a thin element that lies aslant. */
typedef struct {
    BtVector direction;
    double low, high;
} Slab;

struct BtLocator {
    const BtMesh *mesh;
    Box *boxes; /* of each element, with a margin */
    Slab *slabs;
    Box whole;
    int n_bins[3];
    int *first, *elements; /* of each bin */
};

static Box element_box(const BtMesh *mesh, int element) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    Box box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int n = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1; n >= 0; n--)
        bt_widen(box.lower, box.upper, mesh->points[nodes[n]]);
    double margin = 0.25 * bt_distance(box.lower, box.upper) / mesh->order;
    bt_add_scaled(box.lower, -margin, (BtVector){1, 1, 1});
    bt_add_scaled(box.upper, margin, (BtVector){1, 1, 1});
    return box;
}

/* The thinnest of those along the element's sides, with half its thickness as a margin. */
static Slab element_slab(const BtMesh *mesh, int element) {
    BtCell cell = mesh->elements[element].cell;
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    BtVector xi, center, tangents[3];
    bt_cell_center(cell, xi);
    bt_mesh_map(mesh, element, xi, center, tangents);
    tangents[2][2] += mesh->dimension == 2;
    Slab thinnest = {.low = -INFINITY, .high = INFINITY};
    for (int r = 0; r < mesh->dimension; r++) {
        Slab slab = {.low = INFINITY, .high = -INFINITY};
        bt_cross(tangents[(r + 1) % 3], tangents[(r + 2) % 3], slab.direction);
        bt_normalize(slab.direction);
        for (int n = bt_cell_n_nodes(cell, mesh->order) - 1; n >= 0; n--) {
            double height = bt_dot(slab.direction, mesh->points[nodes[n]]);
            slab.low = MIN(slab.low, height);
            slab.high = MAX(slab.high, height);
        }
        thinnest = slab.high - slab.low < thinnest.high - thinnest.low ? slab : thinnest;
    }
    double margin = (thinnest.high - thinnest.low) / 2;
    thinnest.low -= margin;
    thinnest.high += margin;
    return thinnest;
}

static int bin_along(const BtLocator *locator, int d, double coordinate) {
    const Box *whole = &locator->whole;
    double share = (coordinate - whole->lower[d]) / (whole->upper[d] - whole->lower[d]);
    return (int)fmin(fmax(share * locator->n_bins[d], 0), locator->n_bins[d] - 1);
}

static int bin_index(const BtLocator *locator, int i, int j, int k) {
    return i + locator->n_bins[0] * (j + locator->n_bins[1] * k);
}

/* With no `elements` yet this only moves `cursor`, and so counts. */
static void fill_bins(BtLocator *locator, int *cursor) {
    for (int e = 0; e < locator->mesh->n_elements; e++) {
        int from[3], to[3];
        for (int d = 0; d < 3; d++) {
            from[d] = bin_along(locator, d, locator->boxes[e].lower[d]);
            to[d] = bin_along(locator, d, locator->boxes[e].upper[d]);
        }
        for (int k = from[2]; k <= to[2]; k++)
            for (int j = from[1]; j <= to[1]; j++)
                for (int i = from[0]; i <= to[0]; i++) {
                    int at = cursor[bin_index(locator, i, j, k)]++;
                    if (locator->elements)
                        locator->elements[at] = e;
                }
    }
}

BtLocator *bt_locator_new(const BtMesh *mesh) {
    BtLocator *locator = g_new0(BtLocator, 1);
    locator->mesh = mesh;
    locator->boxes = g_new(Box, mesh->n_elements);
    locator->slabs = g_new(Slab, mesh->n_elements);
    for (int e = 0; e < mesh->n_elements; e++) {
        locator->boxes[e] = element_box(mesh, e);
        locator->slabs[e] = element_slab(mesh, e);
    }
    bt_mesh_bounds(mesh, locator->whole.lower, locator->whole.upper);
    int n_bins = 1;
    for (int d = 0; d < 3; d++) {
        locator->n_bins[d] =
            d < mesh->dimension ? (int)ceil(pow(mesh->n_elements, 1.0 / mesh->dimension)) : 1;
        n_bins *= locator->n_bins[d];
    }
    locator->first = g_new0(int, n_bins + 2);
    fill_bins(locator, locator->first + 2);
    for (int bin = 0; bin < n_bins; bin++)
        locator->first[bin + 2] += locator->first[bin + 1];
    locator->elements = g_new(int, locator->first[n_bins + 1]);
    fill_bins(locator, locator->first + 1);
    return locator;
}

void bt_locator_free(BtLocator *locator) {
    g_free(locator->boxes);
    g_free(locator->slabs);
    g_free(locator->first);
    g_free(locator->elements);
    g_free(locator);
}

/* Levenberg and Marquardt's step, which is at most LONGEST_STEP. In a thin, curved element it first
 * goes along, where Newton's would leave sideways. */
static void damped_step(BtVector tangents[3], const double miss[3], double step[3]) {
    BtVector columns[3], right;
    for (int r = 0; r < 3; r++) {
        for (int s = 0; s < 3; s++)
            columns[r][s] = bt_dot(tangents[r], tangents[s]);
        columns[r][r] += bt_dot(miss, miss) / (4 * LONGEST_STEP * LONGEST_STEP);
        right[r] = bt_dot(tangents[r], miss);
    }
    bt_decompose(columns, right, step);
}

/* In a sheared element damped steps only creep, though Newton's would end in or beside it. */
static bool aims_near(BtCell cell, const double xi[3], const double step[3]) {
    return bt_cell_excess(cell, (BtVector){xi[0] + step[0], xi[1] + step[1], xi[2] + step[2]}) <
           NEAR_EXCESS;
}

double bt_mesh_invert_map(const BtMesh *mesh, int element, const double point[3], double xi[3]) {
    BtCell cell = mesh->elements[element].cell;
    bt_cell_center(cell, xi);
    double last_distance = INFINITY;
    for (int iteration = 0; iteration < 40 && bt_cell_excess(cell, xi) < 1; iteration++) {
        BtVector miss, tangents[3], step;
        bt_mesh_map(mesh, element, xi, miss, tangents);
        bt_subtract(point, miss, miss);
        tangents[2][2] += mesh->dimension == 2;
        bt_decompose(tangents, miss, step);
        if (bt_norm(step) > LONGEST_STEP) {
            if (bt_norm(miss) <= STALLED * last_distance)
                damped_step(tangents, miss, step);
            else if (aims_near(cell, xi, step))
                bt_scale(step, LONGEST_STEP / bt_norm(step));
            else
                break;
        }
        last_distance = bt_norm(miss);
        bt_add_scaled(xi, 1, step);
        if (bt_norm(step) < 1e-6)
            return bt_cell_excess(cell, xi);
    }
    return INFINITY;
}

static bool box_contains(const Box *box, const double point[3]) {
    for (int d = 0; d < 3; d++)
        if (!(point[d] >= box->lower[d] && point[d] <= box->upper[d]))
            return false;
    return true;
}

/* In the gap between two parts, a point is equally far across from all elements of a layer. The sum
 * over the directions tells which one it is beside. */
double bt_locator_find(const BtLocator *locator, const double point[3], int *element,
                       double xi[3]) {
    int bin = bin_index(locator, bin_along(locator, 0, point[0]), bin_along(locator, 1, point[1]),
                        bin_along(locator, 2, point[2]));
    double least = INFINITY, least_total = INFINITY;
    *element = 0;
    bt_cell_center(locator->mesh->elements[0].cell, xi);
    for (int k = locator->first[bin]; k < locator->first[bin + 1] && least > 1e-10; k++) {
        int candidate = locator->elements[k];
        const Slab *slab = &locator->slabs[candidate];
        double height = bt_dot(slab->direction, point);
        if (height < slab->low || height > slab->high ||
            !box_contains(&locator->boxes[candidate], point))
            continue;
        BtVector found;
        double excess = bt_mesh_invert_map(locator->mesh, candidate, point, found);
        double total = bt_cell_total_excess(locator->mesh->elements[candidate].cell, found);
        if (isfinite(excess) && total < least_total) {
            least_total = total;
            least = excess;
            *element = candidate;
            bt_copy(found, xi);
        }
    }
    return least;
}
