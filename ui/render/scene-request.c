#include "ui/render/scene-request.h"

#include "core/meshing/tour-meshes.h"
#include "core/scene/ghost.h"
#include "core/scene/playback.h"
#include "core/scene/preview.h"
#include "core/scene/result-notes.h"
#include "core/scene/sampling.h"
#include "core/scene/staging.h"
#include "core/scene/tour.h"

enum { SWEPT_DRAWN = 5 };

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
    if (copy.swept)
        g_array_ref(copy.swept);
    return copy;
}

void bt_scene_request_clear(BtSceneRequest *request) {
    g_clear_pointer(&request->problem, bt_problem_unref);
    g_clear_pointer(&request->geometry, bt_geometry_unref);
    g_clear_pointer(&request->shown, bt_solution_unref);
    g_clear_pointer(&request->last, bt_solution_unref);
    g_clear_pointer(&request->result, bt_result_unref);
    g_clear_pointer(&request->pinned, bt_result_unref);
    g_clear_pointer(&request->swept, g_array_unref);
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

/* The one that is nearest to step `index` of SWEPT_DRAWN even ones. */
static const BtSweptResult *choose_swept(const GArray *swept, int index) {
    const BtSweptResult *first = (void *)swept->data, *last = first + swept->len - 1;
    const BtSweptResult *nearest = first;
    double wanted = bt_level_spaced(first->value, last->value, index, SWEPT_DRAWN);
    for (const BtSweptResult *one = first; one <= last; one++)
        nearest = fabs(one->value - wanted) < fabs(nearest->value - wanted) ? one : nearest;
    return nearest;
}

/* Membranes are halved, whatever the one on view is, since only their sections are drawn. */
static void add_swept(BtScene *scene, const BtSceneRequest *request, BtSceneBuilder *builder) {
    BtSceneOptions options = scene->options;
    options.motion = scene->opening.kind == BT_HALVED ? options.motion : BT_MOTION_SAGS;
    options.cut = scene->opening.kind == BT_HALVED ? options.cut : (BtCut){.fraction = 0.5};
    options.picked = NAN;
    options.n_levels = 1;
    options.forces = options.directions = options.domain = false;
    for (int i = 0; i < SWEPT_DRAWN; i++) {
        const BtSweptResult *swept = choose_swept(request->swept, i);
        if (i > 0 && swept == choose_swept(request->swept, i - 1))
            continue;
        g_autoptr(BtScene) other =
            bt_scene_builder_build(builder, swept->result->solution, &options);
        g_autofree char *name = g_strdup_printf("%s = %s", request->swept_name,
                                                bt_typeset_number(swept->value, 3).text);
        bt_scene_add_swept(scene, other, name);
    }
}

/* The least that any of the results in the picture needs. */
static double share_magnification(const BtSceneRequest *request, const BtResult *rival) {
    double factor = bt_staging_magnification(request->last);
    if (rival)
        factor = fmin(factor, bt_staging_magnification(rival->solution));
    for (int i = 0; request->swept && request->swept->len > 0 && i < SWEPT_DRAWN; i++)
        factor = fmin(factor,
                      bt_staging_magnification(choose_swept(request->swept, i)->result->solution));
    return factor;
}

BtScene *bt_scene_request_build(const BtSceneRequest *request, BtSceneBuilder *builder) {
    BtSceneOptions options = bt_scene_request_options(request);
    if (request->last && options.tour != BT_TOUR_NONE &&
        !bt_problem_has_one_member(request->problem))
        return bt_tour_build(builder, request->last, &options, &MESHING);
    options.tour = BT_TOUR_NONE; /* it waits for a solved family */
    BtResult *rival = rival_of(request);
    if (request->last && isnan(options.magnification))
        options.magnification = share_magnification(request, rival);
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
    if (request->last && request->swept && request->swept->len > 0)
        add_swept(scene, request, builder);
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
