/* Traces walls and level sets from their expressions, with no mesh: each is contoured on a grid,
 * and then clipped by the others. The samples of its patches hold points in space, in place of xi.
 */
#pragma once

#include "core/scene/scene.h"

/* The domain is where sign * (function - level) <= 0. */
typedef struct {
    const char *name;
    const BtExpr *function;
    double level, sign;
} BtLimit;

typedef struct {
    const BtScene *scene; /* gives the positions their origin and unit */
    BtMesh *grid;
    const BtExpr *on_grid; /* the function that is the grid's phi now */
    double *values;        /* its values there, which may not be finite */
    BtVector step;
    int n_limits, n_walls; /* the walls come first */
    BtLimit limits[BT_MAX_WALLS + 2];
} BtTracer;

/* Within this extent. Without `caps`, the interval of level sets does not limit the domain. */
void bt_tracer_init(BtTracer *tracer, const BtScene *scene, const BtProblem *problem,
                    const double lower[3], const double upper[3], bool caps);
void bt_tracer_clear(BtTracer *tracer);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtTracer, bt_tracer_clear)

/* The part of a surface that is in the domain. Its edges go to `edges`, which is empty, or NULL. */
BtPatch *bt_tracer_trace(BtTracer *tracer, const BtLimit *surface, BtPatch *edges);

/* The inside of a 2D domain, as triangles. */
BtPatch *bt_tracer_fill(const BtTracer *tracer);

/* Appends a patch to a shape. Vertices get the normal and the level of `surface`, if there is one.
 */
void bt_tracer_append(const BtTracer *tracer, BtPrimitives *shape, const BtPatch *patch,
                      const BtLimit *surface);

/* The body that the walls enclose, of which the interval of level sets takes a part. */
bool bt_walls_enclose(const BtProblem *problem, const double point[3]);

/* Gives its extent, from that of the family. False if the walls enclose nothing by themselves, as
 * those of a cylinder do, or something so large that the family would be lost in it. */
bool bt_whole_domain_extent(const BtProblem *problem, double lower[3], double upper[3]);

/* Fills the scene's shapes of the domain and its outline, within this extent. With `caps`, they are
 * of the walls between the ends of the interval. */
void bt_scene_trace_domain(BtScene *scene, const BtProblem *problem, const double lower[3],
                           const double upper[3], bool caps);
