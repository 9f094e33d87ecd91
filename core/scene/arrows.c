#include "core/scene/arrows.h"

/* Of a solid arrow, in units of the scene. */
static const double LENGTH = 0.1, SHAFT_RADIUS = 0.0031, HEAD_RADIUS = 0.0105, HEAD_LENGTH = 0.034;

/* Shares of the full length. A shorter arrow is left out, and a longer one is cut down. */
static const double SHORTEST = 0.18, LONGEST = 1.5;
enum { ARROW_SIDES = 10 };

GArray *bt_arrows_new(void) {
    return g_array_new(false, false, sizeof(BtArrow));
}

void bt_arrows_add(GArray *arrows, const float position[3], const double force[3], bool pushes) {
    BtArrow arrow = {
        {position[0], position[1], position[2]}, {force[0], force[1], force[2]}, pushes};
    if (isfinite(bt_norm(force)))
        g_array_append_val(arrows, arrow);
}

double bt_arrows_greatest(const GArray *arrows) {
    double greatest = 0;
    for (guint i = 0; i < arrows->len; i++)
        greatest = MAX(greatest, bt_norm(g_array_index(arrows, BtArrow, i).force));
    return greatest;
}

/* The surface that the line between two points (along axes[2], radius) sweeps round the arrow. */
static void add_band(BtPrimitives *shape, const float tail[3], BtVector axes[3],
                     const double from[2], const double to[2]) {
    int first = (int)shape->vertices->len;
    for (int i = 0; i < 2 * ARROW_SIDES; i++) {
        const double *end = i % 2 ? to : from;
        double angle = G_PI * (i - i % 2) / ARROW_SIDES;
        BtVector outwards = {0}, normal = {0};
        bt_add_scaled(outwards, cos(angle), axes[0]);
        bt_add_scaled(outwards, sin(angle), axes[1]);
        bt_add_scaled(normal, to[0] - from[0], outwards);
        bt_add_scaled(normal, from[1] - to[1], axes[2]);
        bt_normalize(normal);
        BtSceneVertex vertex = {0};
        for (int axis = 0; axis < 3; axis++) {
            vertex.position[axis] =
                (float)(tail[axis] + end[0] * axes[2][axis] + end[1] * outwards[axis]);
            vertex.normal[axis] = (float)normal[axis];
        }
        g_array_append_val(shape->vertices, vertex);
        for (int corner = 0; corner < 3; corner++)
            g_array_append_val(shape->indices, (int){first + (i + corner) % (2 * ARROW_SIDES)});
    }
}

/* A solid of revolution about a unit direction, from points (along it, radius). */
static void add_turned(BtPrimitives *shape, const float start[3], const double direction[3],
                       double (*profile)[2], int count) {
    BtVector axes[3];
    bt_copy(direction, axes[2]);
    bt_cross(axes[2], fabs(direction[2]) < 0.7 ? (BtVector){0, 0, 1} : (BtVector){1, 0, 0},
             axes[0]);
    bt_normalize(axes[0]);
    bt_cross(axes[2], axes[0], axes[1]);
    shape->corners = 3;
    for (int band = 0; band + 1 < count; band++)
        add_band(shape, start, axes, profile[band], profile[band + 1]);
}

static void add_solid(BtPrimitives *shape, const float tail[3], const double direction[3],
                      double share, double growth) {
    double length = growth * share * LENGTH, size = MIN(growth, length / (1.5 * HEAD_LENGTH));
    double neck = length - size * HEAD_LENGTH, shaft = size * SHAFT_RADIUS;
    double profile[][2] = {{0, shaft}, {neck, shaft}, {neck, size * HEAD_RADIUS}, {length, 0}};
    guint first = shape->vertices->len;
    add_turned(shape, tail, direction, profile, G_N_ELEMENTS(profile));
    for (guint i = first; i < shape->vertices->len; i++)
        bt_to_floats(direction, bt_primitives_vertex(shape, i)->along);
}

void bt_scene_add_unit_vector(BtScene *scene, BtRole role, const float tail[3],
                              const double direction[3], float tip[3]) {
    const double growth = 2.2;
    BtSceneVertex end = {0};
    for (int axis = 0; axis < 3; axis++)
        end.position[axis] = tip[axis] = tail[axis] + (float)(growth * LENGTH * direction[axis]);
    if (scene->dimension == 3) {
        add_solid(&scene->shapes[role], tail, direction, 1, growth);
        return;
    }
    bt_primitives_add_stroke(&scene->shapes[role], &end, direction, -growth * LENGTH, 0);
    for (int side = -1; side <= 1; side += 2) {
        BtVector barb = {direction[0] - side * 0.4 * direction[1],
                         direction[1] + side * 0.4 * direction[0]};
        bt_primitives_add_stroke(&scene->shapes[role], &end, barb, -1.2 * HEAD_LENGTH, 0);
    }
}

void bt_primitives_add_ball(BtPrimitives *shape, const float center[3], double radius) {
    double profile[ARROW_SIDES + 1][2];
    for (int i = 0; i <= ARROW_SIDES; i++) {
        profile[i][0] = -radius * cos(G_PI * i / ARROW_SIDES);
        profile[i][1] = radius * sin(G_PI * i / ARROW_SIDES);
    }
    add_turned(shape, center, (BtVector){0, 0, 1}, profile, G_N_ELEMENTS(profile));
}

void bt_primitives_add_rod(BtPrimitives *shape, const float from[3], const float to[3],
                           double radius) {
    BtVector along = {to[0] - from[0], to[1] - from[1], to[2] - from[2]};
    double profile[][2] = {{0, 0}, {0, radius}, {bt_normalize(along), radius}};
    add_turned(shape, from, along, profile, G_N_ELEMENTS(profile));
}

/* A balloon that outgrows its domain is seen from further away, so its arrows grow with it. */
static double find_growth(const BtScene *scene) {
    const BtPrimitives *levels = &scene->shapes[BT_ROLE_LEVELS];
    double reach = 1;
    for (guint i = 0; i < levels->vertices->len; i++) {
        BtVector position;
        bt_from_floats(bt_primitives_vertex(levels, i)->position, position);
        reach = fmax(reach, 1.2 * bt_norm(position));
    }
    return reach;
}

void bt_scene_add_arrows(BtScene *scene, BtRole role, const GArray *arrows, double unit) {
    bool may_grow = scene->dimension == 3 && scene->options.arrangement == BT_TOGETHER;
    double growth =
        may_grow && arrows->len > 0 ? find_growth(scene) : bt_scene_symbol_size(&scene->options);
    for (guint i = 0; unit > 0 && i < arrows->len; i++) {
        BtArrow arrow = g_array_index(arrows, BtArrow, i);
        double share = bt_normalize(arrow.force) / unit;
        if (share < SHORTEST)
            continue;
        share = MIN(share, LONGEST);
        if (scene->dimension == 3) {
            for (int axis = 0; arrow.pushes && axis < 3; axis++)
                arrow.position[axis] -= (float)(growth * share * LENGTH * arrow.force[axis]);
            add_solid(&scene->shapes[role], arrow.position, arrow.force, share, growth);
            continue;
        }
        BtVector point;
        bt_scene_to_world(scene, arrow.position, point);
        bt_scale(arrow.force, share);
        bt_scene_add_note(scene, role == BT_ROLE_LOADS ? BT_NOTE_LOAD : BT_NOTE_REACTION, point,
                          arrow.force, NULL);
        g_array_index(scene->notes, BtNote, scene->notes->len - 1).pushes = arrow.pushes;
    }
}
