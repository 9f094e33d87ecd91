#include "ui/render/camera.h"

/* In radii of the scene: about that of a portrait lens. */
static const double EYE_DISTANCE = 3.6;

void bt_camera_turn_to(BtCamera *camera, BtStandardView view) {
    static const double degrees[][2] = {{32, 23}, {0, 0}, {90, 0}, {0, 90}};
    camera->yaw = degrees[view][0] * G_PI / 180;
    camera->pitch = degrees[view][1] * G_PI / 180;
}

void bt_camera_face(BtCamera *camera, const BtScene *scene) {
    const double *eye = scene->opening.eye;
    camera->yaw = atan2(eye[0], -eye[1]);
    camera->pitch = asin(eye[2]);
}

double bt_camera_convergence(const BtCamera *camera, const BtScene *scene) {
    double radius = 1 + scene->options.reach / scene->unit;
    if (scene->options.arrangement == BT_SIDE_BY_SIDE)
        radius *= 1 + sqrt(scene->options.n_levels);
    return camera->perspective ? 1 / (EYE_DISTANCE * radius) : 0;
}

void bt_camera_orbit(BtCamera *camera, double yaw, double pitch) {
    camera->yaw = remainder(camera->yaw + yaw, 2 * G_PI);
    camera->pitch = CLAMP(camera->pitch + pitch, -G_PI_2, G_PI_2);
}

void bt_camera_axes(const BtCamera *camera, BtVector axes[3]) {
    double c = cos(camera->yaw), s = sin(camera->yaw), level = cos(camera->pitch);
    bt_copy((BtVector){c, s, 0}, axes[0]);
    bt_copy((BtVector){s * level, -c * level, sin(camera->pitch)}, axes[2]);
    bt_cross(axes[2], axes[0], axes[1]);
}

/* Frames a box that is given along the camera's axes, from `origin` and in units of `unit`. */
static void frame_box(BtCamera *camera, const double origin[3], double unit, const double lower[3],
                      const double upper[3]) {
    BtVector axes[3], center;
    bt_camera_axes(camera, axes);
    bt_copy(origin, center);
    for (int i = 0; i < 3; i++)
        bt_add_scaled(center, unit * (lower[i] + upper[i]) / 2, axes[i]);
    bt_copy(center, camera->center);
    double least = 1e-3 * MAX(upper[0] - lower[0], upper[1] - lower[1]) + 1e-9;
    camera->half_width = unit * MAX(upper[0] - lower[0], least) / 2;
    camera->half_height = unit * MAX(upper[1] - lower[1], least) / 2;
}

/* A box along the camera's axes, in units of the scene, as it is seen from over `middle`. */
typedef struct {
    BtVector axes[3], middle, lower, upper;
    double convergence;
} ViewBox;

static void widen_box(ViewBox *box, const float position[3]) {
    BtVector at = {position[0], position[1], position[2]};
    double shrinking = 1 - box->convergence * bt_dot(box->axes[2], at);
    for (int i = 0; i < 3; i++) {
        double along = bt_dot(box->axes[i], at);
        along = i < 2 ? box->middle[i] + (along - box->middle[i]) / shrinking : along;
        box->lower[i] = MIN(box->lower[i], along);
        box->upper[i] = MAX(box->upper[i], along);
    }
}

static void measure_box(ViewBox *box, const BtScene *scene) {
    bt_copy((BtVector){INFINITY, INFINITY, INFINITY}, box->lower);
    bt_copy((BtVector){-INFINITY, -INFINITY, -INFINITY}, box->upper);
    for (const BtPrimitives *shape = scene->shapes; shape < scene->shapes + BT_N_ROLES; shape++)
        for (guint v = 0; v < shape->vertices->len; v++)
            widen_box(box, bt_primitives_vertex(shape, v)->position);
    for (guint i = 0; i < scene->notes->len; i++) {
        BtNote note = g_array_index(scene->notes, BtNote, i);
        /* An arrow's length is in points. This is about what it takes of a fitted view. */
        for (int axis = 0; axis < 3; axis++)
            note.position[axis] += (note.pushes ? -0.08F : 0.08F) * note.direction[axis];
        if (note.kind == BT_NOTE_LABEL || !note.text)
            widen_box(box, note.position);
    }
    if (!(box->lower[0] <= box->upper[0])) {
        bt_copy((BtVector){-1, -1, -1}, box->lower);
        bt_copy((BtVector){1, 1, 1}, box->upper);
    }
    for (int i = 0; i < 2; i++)
        box->middle[i] = (box->lower[i] + box->upper[i]) / 2;
}

void bt_camera_fit(BtCamera *camera, const BtScene *scene) {
    ViewBox box = {.convergence = bt_camera_convergence(camera, scene)};
    bt_camera_axes(camera, box.axes);
    /* In perspective the box depends a little on its own middle. */
    for (int pass = 0; pass < (camera->perspective ? 3 : 1); pass++)
        measure_box(&box, scene);
    frame_box(camera, scene->origin, scene->unit, box.lower, box.upper);
    /* Names need room. */
    if (!scene->solution || scene->options.arrangement == BT_SIDE_BY_SIDE)
        bt_camera_zoom(camera, 0.93, 0, 0);
}

void bt_camera_include(BtCamera *camera, const BtCamera *other) {
    BtVector axes[3], offset;
    bt_camera_axes(camera, axes);
    bt_subtract(other->center, camera->center, offset);
    double right = bt_dot(offset, axes[0]), up = bt_dot(offset, axes[1]);
    BtVector lower = {MIN(-camera->half_width, right - other->half_width),
                      MIN(-camera->half_height, up - other->half_height)};
    BtVector upper = {MAX(camera->half_width, right + other->half_width),
                      MAX(camera->half_height, up + other->half_height)};
    frame_box(camera, camera->center, 1, lower, upper);
}

void bt_camera_pan(BtCamera *camera, double right, double up) {
    BtVector axes[3];
    bt_camera_axes(camera, axes);
    bt_add_scaled(camera->center, right, axes[0]);
    bt_add_scaled(camera->center, up, axes[1]);
}

void bt_camera_zoom(BtCamera *camera, double factor, double right, double up) {
    bt_camera_pan(camera, right * (1 - 1 / factor), up * (1 - 1 / factor));
    camera->half_width /= factor;
    camera->half_height /= factor;
}

bool bt_camera_equal(const BtCamera *a, const BtCamera *b) {
    return bt_distance(a->center, b->center) == 0 && a->half_width == b->half_width &&
           a->half_height == b->half_height && a->yaw == b->yaw && a->pitch == b->pitch &&
           a->perspective == b->perspective;
}

BtCamera bt_camera_blend(const BtCamera *from, const BtCamera *to, double fraction) {
    BtCamera camera = *from;
    camera.perspective = to->perspective;
    bt_scale(camera.center, 1 - fraction);
    bt_add_scaled(camera.center, fraction, to->center);
    camera.half_width += fraction * (to->half_width - from->half_width);
    camera.half_height += fraction * (to->half_height - from->half_height);
    camera.yaw += fraction * remainder(to->yaw - from->yaw, 2 * G_PI);
    camera.pitch += fraction * (to->pitch - from->pitch);
    return camera;
}
