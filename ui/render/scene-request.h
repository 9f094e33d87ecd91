/* What a picture is of. The window and every export make their scenes from one, so they agree.
 *
 *     BtSceneRequest request = bt_scene_request_of_result(result, &view);
 *     reference = bt_scene_request_build(&request, builder);
 *     figure = bt_view_figure(&view, reference);
 *     figure.scene = bt_scene_request_build_shown(&request, builder, reference);
 */
#pragma once

#include "core/results/result.h"
#include "core/scene/builder.h"
#include "ui/render/view.h"

/* A problem of one member, solved at one value of a parameter. */
typedef struct {
    double value;
    BtResult *result;
} BtSweptResult;

typedef struct {
    BtProblem *problem;   /* NULL if there is nothing */
    BtGeometry *geometry; /* of a preview; else NULL */
    BtSolution *shown;
    BtSolution *last; /* the last load step, which sets the scales and the frame of all */
    BtResult *result; /* NULL until the solve has ended */
    BtResult *pinned; /* the one to compare with, or NULL */
    /* BtSweptResult by rising value, or NULL. The array holds their references, and does not
     * change. A few are drawn with the result on view, each under its value. */
    GArray *swept;
    const char *swept_name; /* of the parameter; interned */
    BtView view;
    double detail; /* as in BtSceneOptions */
    bool marks_warnings;
} BtSceneRequest;

/* For print, with no warnings. It borrows what it holds. */
BtSceneRequest bt_scene_request_of_result(BtResult *result, const BtView *view);

/* A copy holds its own references, so it can go to another thread. */
BtSceneRequest bt_scene_request_copy(const BtSceneRequest *request);
void bt_scene_request_clear(BtSceneRequest *request);

BtSceneOptions bt_scene_request_options(const BtSceneRequest *request);

/* The reference: the scene of the last load step, or the preview. */
BtScene *bt_scene_request_build(const BtSceneRequest *request, BtSceneBuilder *builder);

/* The scene of any step, with the scales of the reference. */
BtScene *bt_scene_request_build_step(const BtSceneRequest *request, BtSceneBuilder *builder,
                                     BtScene *reference, BtSolution *step);

/* The same for the step that the view names, or else for `shown`. */
BtScene *bt_scene_request_build_shown(const BtSceneRequest *request, BtSceneBuilder *builder,
                                      BtScene *reference);
