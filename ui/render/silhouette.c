#include "ui/render/silhouette.h"

/* The eye is the point (x, y, z) / w of the scene. In a parallel projection, w is 0. */
static void find_eye(const BtFigure *figure, double eye[4]) {
    BtVector axes[3];
    bt_camera_axes(&figure->camera, axes);
    eye[3] = bt_camera_convergence(&figure->camera, figure->scene);
    bt_subtract(figure->camera.center, figure->scene->origin, eye);
    bt_add_scaled(eye, -bt_dot(eye, axes[2]), axes[2]);
    bt_scale(eye, eye[3] / figure->scene->unit);
    bt_add_scaled(eye, 1, axes[2]);
}

/* A flat wall that is seen edge on counts as facing the eye, whatever the rounding. */
static double facing(const BtSceneVertex *vertex, const double eye[4]) {
    double sum = 1e-5;
    for (int axis = 0; axis < 3; axis++)
        sum += vertex->normal[axis] * (eye[axis] - eye[3] * vertex->position[axis]);
    return sum;
}

/* The triangles that a traced crease runs through would give a zigzag. */
static bool spans_crease(const BtPrimitives *body, guint first) {
    for (guint i = 0; i < 3; i++) {
        const float *a = bt_primitives_corner(body, first + i)->normal;
        const float *b = bt_primitives_corner(body, first + (i + 1) % 3)->normal;
        if (a[0] * b[0] + a[1] * b[1] + a[2] * b[2] < 0.7F)
            return true;
    }
    return false;
}

void bt_silhouette_find(const BtFigure *figure, const BtPrimitives *body, BtPrimitives *outline) {
    double eye[4];
    find_eye(figure, eye);
    for (guint i = 0; body->corners == 3 && i < body->indices->len; i++) {
        const BtSceneVertex *from = bt_primitives_corner(body, i);
        const BtSceneVertex *to = bt_primitives_corner(body, i % 3 == 2 ? i - 2 : i + 1);
        double start = facing(from, eye), end = facing(to, eye);
        /* A triangle has two such edges, or none. */
        if ((start > 0) == (end > 0) || spans_crease(body, i - i % 3))
            continue;
        BtSceneVertex crossing = *from;
        for (int axis = 0; axis < 3; axis++)
            crossing.position[axis] +=
                (float)(start / (start - end)) * (to->position[axis] - from->position[axis]);
        g_array_append_val(outline->indices, (int){(int)outline->vertices->len});
        g_array_append_val(outline->vertices, crossing);
    }
}
