#include "core/scene/wrinkles.h"

#include <string.h>

/* The width of the blur, in units of the scene: about the wavelength that is drawn. */
static const double BLUR_CELL = 0.07;

/* Sums at a node of the blur's grid. Directions have no sign, so they are added as tensors. */
typedef struct {
    BtVector tensor[3];
    double weight;
} WrinkleSum;

typedef struct {
    BtVector lower;
    int counts[3];
    WrinkleSum *sums;
} WrinkleGrid;

/* The node at a corner of the vertex's cell, and its trilinear weight. */
static WrinkleSum *find_node(const WrinkleGrid *grid, const BtSceneVertex *vertex, int corner,
                             double *weight) {
    int index = 0;
    *weight = 1;
    for (int axis = 0; axis < 3; axis++) {
        double place = (vertex->rest[axis] - grid->lower[axis]) / BLUR_CELL;
        int cell = (int)fmin(fmax(place, 0), grid->counts[axis] - 2), up = corner >> axis & 1;
        index = index * grid->counts[axis] + cell + up;
        *weight *= up ? place - cell : 1 - place + cell;
    }
    return &grid->sums[index];
}

static void scatter(const WrinkleGrid *grid, const BtSceneVertex *vertex, double area) {
    BtVector along;
    bt_from_floats(vertex->along, along);
    for (int corner = 0; corner < 8; corner++) {
        double weight;
        WrinkleSum *node = find_node(grid, vertex, corner, &weight);
        node->weight += area * weight;
        for (int i = 0; i < 3; i++)
            bt_add_scaled(node->tensor[i], area * weight * along[i], along);
    }
}

static void gather(const WrinkleGrid *grid, BtSceneVertex *vertex) {
    WrinkleSum sum = {0};
    for (int corner = 0; corner < 8; corner++) {
        double weight;
        const WrinkleSum *node = find_node(grid, vertex, corner, &weight);
        sum.weight += weight * node->weight;
        for (int i = 0; i < 3; i++)
            bt_add_scaled(sum.tensor[i], weight, node->tensor[i]);
    }
    int row = sum.tensor[1][1] > sum.tensor[0][0];
    row = sum.tensor[2][2] > sum.tensor[row][row] ? 2 : row;
    /* One step of the power method, from the greatest column. */
    BtVector along;
    for (int i = 0; i < 3; i++)
        along[i] = bt_dot(sum.tensor[i], sum.tensor[row]);
    double trace = sum.tensor[0][0] + sum.tensor[1][1] + sum.tensor[2][2];
    bt_scale(along, bt_norm(along) > 0 ? sqrt(trace / sum.weight) / bt_norm(along) : 0);
    bt_to_floats(along, vertex->along);
}

void bt_primitives_soften_wrinkles(BtPrimitives *membrane) {
    guint count = membrane->vertices->len;
    bool has_wrinkles = false;
    for (guint i = 0; i < count; i++) {
        const float *along = bt_primitives_vertex(membrane, i)->along;
        has_wrinkles |= along[0] != 0 || along[1] != 0 || along[2] != 0;
    }
    if (!has_wrinkles)
        return;
    WrinkleGrid grid;
    BtVector upper;
    bt_primitives_rest_bounds(membrane, grid.lower, upper);
    for (int axis = 0; axis < 3; axis++)
        grid.counts[axis] = 2 + (int)((upper[axis] - grid.lower[axis]) / BLUR_CELL);
    grid.sums = g_new0(WrinkleSum, (gsize)grid.counts[0] * grid.counts[1] * grid.counts[2]);
    g_autofree double *areas = g_new0(double, count + 1);
    for (guint first = 0; first < membrane->indices->len; first += 3) {
        double area = bt_primitives_rest_measure(membrane, first);
        for (guint i = first; i < first + 3; i++)
            areas[g_array_index(membrane->indices, int, i)] += area;
    }
    for (guint i = 0; i < count; i++)
        scatter(&grid, bt_primitives_vertex(membrane, i), areas[i]);
    for (guint i = 0; i < count; i++)
        gather(&grid, bt_primitives_vertex(membrane, i));
    g_free(grid.sums);
}

/* The new vertex lies on the straight edge, so no crack opens to a neighbour. */
static int add_midpoint(const BtScene *scene, BtPrimitives *shape, int from, int to) {
    BtSceneVertex middle = *bt_primitives_vertex(shape, from);
    const BtSceneVertex *other = bt_primitives_vertex(shape, to);
    for (int axis = 0; axis < 3; axis++) {
        middle.position[axis] = (middle.position[axis] + other->position[axis]) / 2;
        middle.normal[axis] = (middle.normal[axis] + other->normal[axis]) / 2;
        middle.rest[axis] = (middle.rest[axis] + other->rest[axis]) / 2;
        middle.shade[axis % 2] =
            (bt_primitives_vertex(shape, from)->shade[axis % 2] + other->shade[axis % 2]) / 2;
        middle.source.xi[axis] = (middle.source.xi[axis] + other->source.xi[axis]) / 2;
    }
    if (middle.value != other->value) {
        BtState state;
        bt_state_evaluate(scene->solution, middle.source.element, middle.source.xi, &state);
        middle.value = state.tension_state;
    }
    g_array_append_val(shape->vertices, middle);
    return (int)shape->vertices->len - 1;
}

static void split_mixed_triangles(const BtScene *scene, BtPrimitives *shape) {
    for (guint first = 0, end = shape->indices->len; first < end; first += 3) {
        double class = bt_primitives_corner(shape, first)->value;
        if (bt_primitives_corner(shape, first + 1)->value == class &&
            bt_primitives_corner(shape, first + 2)->value == class)
            continue;
        int *corners = &g_array_index(shape->indices, int, first), middles[3];
        for (int i = 0; i < 3; i++)
            middles[i] = add_midpoint(scene, shape, corners[i], corners[(i + 1) % 3]);
        int outer[3][3];
        for (int i = 0; i < 3; i++) {
            memcpy(outer[i], (int[]){corners[i], middles[i], middles[(i + 2) % 3]},
                   sizeof outer[i]);
            corners[i] = middles[i];
        }
        g_array_append_vals(shape->indices, outer, 9);
    }
}

void bt_scene_sharpen_regions(BtScene *scene) {
    for (BtPrimitives *shape = scene->shapes; shape < scene->shapes + BT_N_ROLES; shape++)
        for (int pass = 0; pass < 3 && shape->coloured && shape->corners == 3; pass++)
            split_mixed_triangles(scene, shape);
}
