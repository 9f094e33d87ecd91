#include "core/scene/range.h"

#include "core/results/singular-point.h"

/* The range grows by at most this share of itself to cover an extreme. */
static const double MOST_WIDENING = 0.35;

/* A peak is hard to see if it has less than this share of the members' length or area. */
static const double SMALL_PEAK = 0.01;
enum { N_BINS = 2048 };

static void widen_range(BtScene *scene, BtRole role, const GArray *singular_points,
                        const BtSceneVertex *ends[2]) {
    const BtPrimitives *shape = &scene->shapes[role];
    for (guint i = 0; shape->coloured && i < shape->vertices->len; i++) {
        const BtSceneVertex *vertex = bt_primitives_vertex(shape, i);
        BtVector point;
        if (vertex->value >= scene->min && vertex->value <= scene->max)
            continue;
        bt_scene_to_world(scene, vertex->rest, point);
        if (bt_singular_points_cover(singular_points, point))
            continue;
        ends[0] = vertex->value < scene->min ? vertex : ends[0];
        ends[1] = vertex->value > scene->max ? vertex : ends[1];
        scene->min = MIN(scene->min, vertex->value);
        scene->max = MAX(scene->max, vertex->value);
    }
}

static void find_whole_range(BtScene *scene, const GArray *singular_points,
                             const BtSceneVertex *ends[2]) {
    scene->min = INFINITY;
    scene->max = -INFINITY;
    widen_range(scene, BT_ROLE_LEVELS, singular_points, ends);
    widen_range(scene, BT_ROLE_BULK, singular_points, ends);
    if (scene->min > scene->max)
        widen_range(scene, BT_ROLE_PICKED, singular_points, ends);
    if (scene->min > scene->max && singular_points)
        find_whole_range(scene, NULL, ends);
    else if (scene->min > scene->max)
        scene->min = scene->max = 0;
}

/* The values that all but SMALL_PEAK of a shape stays above, and below. */
static void find_quantiles(const BtScene *scene, const BtPrimitives *shape, double quantiles[2]) {
    double measures[N_BINS] = {0}, total = 0, width = (scene->max - scene->min) / N_BINS;
    for (guint first = 0; first < shape->indices->len; first += shape->corners) {
        double measure = bt_primitives_rest_measure(shape, first);
        for (int i = 0; i < shape->corners; i++) {
            double bin = (bt_primitives_corner(shape, first + i)->value - scene->min) / width;
            measures[(int)fmin(fmax(bin, 0), N_BINS - 1)] += measure;
            total += measure;
        }
    }
    for (int end = 0; end < 2; end++) {
        int count = 0;
        for (double sum = 0; count < N_BINS && sum < SMALL_PEAK * total; count++)
            sum += measures[end ? N_BINS - 1 - count : count];
        double beyond = MAX(count - 1, 0) * width;
        quantiles[end] = end ? scene->max - beyond : scene->min + beyond;
    }
}

double bt_scene_range_slack(const BtScene *scene) {
    return MOST_WIDENING * (scene->max - scene->min) +
           0.02 * MAX(fabs(scene->min), fabs(scene->max));
}

void bt_scene_find_range(BtScene *scene, const GArray *singular_points,
                         const BtSceneVertex *peaks[2]) {
    const BtField *field = scene->options.field;
    const BtSceneVertex *ends[2] = {NULL};
    find_whole_range(scene, singular_points, ends);
    bool is_solid = scene->shapes[BT_ROLE_BULK].coloured;
    double whole[2] = {scene->min, scene->max}, most[2];
    if (!(whole[0] < whole[1]) || bt_scene_field_is_motion(field) ||
        bt_scene_field_is_tension(field))
        return;
    find_quantiles(scene, &scene->shapes[is_solid ? BT_ROLE_BULK : BT_ROLE_LEVELS], most);
    /* Where all else is even, the peak is the whole picture. */
    if (most[1] - most[0] < 4 * (whole[1] - whole[0]) / N_BINS)
        return;
    scene->min = most[0];
    scene->max = most[1];
    double slack = 2 * bt_scene_range_slack(scene);
    for (int end = 0; end < 2; end++) {
        bool is_peak = fabs(whole[end] - most[end]) > slack;
        *(end ? &scene->max : &scene->min) = is_peak ? most[end] : whole[end];
        scene->extremes[end] = is_peak ? whole[end] : NAN;
        if (peaks)
            peaks[end] = is_peak ? ends[end] : NULL;
    }
}
