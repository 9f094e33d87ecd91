#include "ui/render/scene-request.h"

#include "core/meshing/tour-meshes.h"
#include "core/scene/ghost.h"
#include "core/scene/playback.h"
#include "core/scene/preview.h"
#include "core/scene/result-notes.h"
#include "core/scene/staging.h"
#include "core/scene/tour.h"

static const BtTourMeshing MESHING = {bt_tour_mesh_of_bulk, bt_tour_mesh_of_member};

BtSceneRequest bt_scene_request_of_result(BtResult *result, const BtView *view) {
    return (BtSceneRequest){.problem = result->solution->problem,
                            .shown = result->solution,
                            .last = result->solution,
                            .result = result,
                            .view = *view,
                            .detail = BT_PRINT_DETAIL};
}

BtSceneRequest bt_scene_request_copy(const BtSceneRequest *request) {
    BtSceneRequest copy = *request;
    if (copy.problem)
        bt_problem_ref(copy.problem);
    if (copy.geometry)
        bt_geometry_ref(copy.geometry);
    if (copy.shown)
        bt_solution_ref(copy.shown);
    if (copy.last)
        bt_solution_ref(copy.last);
    if (copy.result)
        bt_result_ref(copy.result);
    if (copy.pinned)
        bt_result_ref(copy.pinned);
    return copy;
}

void bt_scene_request_clear(BtSceneRequest *request) {
    g_clear_pointer(&request->problem, bt_problem_unref);
    g_clear_pointer(&request->geometry, bt_geometry_unref);
    g_clear_pointer(&request->shown, bt_solution_unref);
    g_clear_pointer(&request->last, bt_solution_unref);
    g_clear_pointer(&request->result, bt_result_unref);
    g_clear_pointer(&request->pinned, bt_result_unref);
}

BtSceneOptions bt_scene_request_options(const BtSceneRequest *request) {
    BtSceneOptions options = bt_view_scene_options(&request->view, request->problem);
    options.detail = request->detail;
    return options;
}

/* A result is not compared with itself, nor ropes with membranes. */
static BtResult *rival_of(const BtSceneRequest *request) {
    BtResult *pinned = request->pinned;
    return pinned && pinned->solution != request->last &&
                   pinned->solution->mesh->dimension == request->problem->dimension
               ? pinned
               : NULL;
}

/* The ghost is cut and magnified as the scene is. */
static void add_ghost(BtScene *scene, BtSceneOptions options, BtResult *pinned,
                      BtSceneBuilder *builder) {
    options.arrangement = scene->solution ? scene->options.arrangement : BT_TOGETHER;
    options = bt_staging_settle(pinned->solution, options);
    if (scene->solution) {
        options.magnification = scene->options.magnification;
        options.motion = scene->options.motion;
        options.reach = scene->options.reach;
        memcpy(options.overhang, scene->options.overhang, sizeof options.overhang);
    }
    options.forces = options.directions = false;
    g_autoptr(BtScene) ghost = bt_scene_builder_build(builder, pinned->solution, &options);
    bt_scene_cover_family(ghost, pinned);
    bt_scene_add_ghost(scene, ghost);
}

BtScene *bt_scene_request_build(const BtSceneRequest *request, BtSceneBuilder *builder) {
    BtSceneOptions options = bt_scene_request_options(request);
    if (request->last && options.tour != BT_TOUR_NONE)
        return bt_tour_build(builder, request->last, &options, &MESHING);
    options.tour = BT_TOUR_NONE; /* it waits for a solution */
    BtResult *rival = rival_of(request);
    if (rival && request->last && isnan(options.magnification))
        options.magnification = fmin(bt_staging_magnification(request->last),
                                     bt_staging_magnification(rival->solution));
    BtScene *scene = request->last ? bt_scene_builder_build(builder, request->last, &options)
                                   : bt_preview_new(request->problem, request->geometry, &options);
    if (request->result) {
        bt_scene_cover_family(scene, request->result);
        bt_scene_add_resultants(scene, request->result);
    }
    if (request->result && request->marks_warnings)
        bt_scene_mark_warnings(scene, request->result);
    if (rival)
        add_ghost(scene, options, rival, builder);
    return scene;
}

BtScene *bt_scene_request_build_step(G_GNUC_UNUSED const BtSceneRequest *request,
                                     BtSceneBuilder *builder, BtScene *reference,
                                     BtSolution *step) {
    if (step == reference->solution || !reference->solution)
        return bt_scene_ref(reference);
    BtScene *scene = bt_tour_build(builder, step, &reference->options, &MESHING);
    bt_scene_share_ghost(scene, reference);
    return scene;
}

BtScene *bt_scene_request_build_shown(const BtSceneRequest *request, BtSceneBuilder *builder,
                                      BtScene *reference) {
    if (request->view.step == BT_AUTOMATIC || !request->result)
        return bt_scene_request_build_step(request, builder, reference, request->shown);
    g_autoptr(BtSolution) step = bt_playback_between(request->result->steps, request->view.step);
    return bt_scene_request_build_step(request, builder, reference, step);
}
