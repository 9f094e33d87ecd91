#include "ui/explorer/scene-worker.h"

#include "ui/explorer/result-text.h"

struct BtSceneWorker {
    BtSceneryReady *ready; /* NULL once the owner has let go */
    void *data;
    BtSceneRequest waiting;
    bool is_busy;

    /* While it is busy, these belong to the other thread. */
    BtSceneRequest request;
    bool keeps_reference; /* only the shown step differs from the request before */
    BtSceneBuilder *builder;
    BtScenery scenery;
};

BtSceneWorker *bt_scene_worker_new(BtSceneryReady *ready, void *data) {
    BtSceneWorker *worker = g_new(BtSceneWorker, 1);
    *worker = (BtSceneWorker){.ready = ready, .data = data, .builder = bt_scene_builder_new()};
    return worker;
}

void bt_scene_worker_free(BtSceneWorker *worker) {
    worker->ready = NULL;
    if (worker->is_busy)
        return;
    bt_scene_request_clear(&worker->waiting);
    bt_scene_request_clear(&worker->request);
    g_clear_pointer(&worker->scenery.scene, bt_scene_unref);
    g_clear_pointer(&worker->scenery.reference, bt_scene_unref);
    bt_scene_builder_free(worker->builder);
    g_free(worker->scenery.numbers);
    g_free(worker);
}

static void replace(BtScene **place, BtScene *scene) {
    g_clear_pointer(place, bt_scene_unref);
    *place = scene;
}

static void work(GTask *task, G_GNUC_UNUSED void *source, void *data,
                 G_GNUC_UNUSED GCancellable *cancellable) {
    BtSceneWorker *worker = data;
    const BtSceneRequest *request = &worker->request;
    BtScenery *scenery = &worker->scenery;
    if (!worker->keeps_reference)
        replace(&scenery->reference, bt_scene_request_build(request, worker->builder));
    replace(&scenery->scene, bt_scene_request_build_step(request, worker->builder,
                                                         scenery->reference, request->shown));
    const BtProblem *problem = request->problem;
    double c = bt_problem_has_one_member(problem) ? problem->levelset.value
                                                  : scenery->scene->options.picked;
    scenery->has_level =
        request->shown && !isnan(c) && bt_level_evaluate(request->shown, c, &scenery->level, NULL);
    g_free(scenery->numbers);
    scenery->numbers =
        scenery->has_level ? bt_describe_level(request->shown, &scenery->level) : NULL;
    g_task_return_boolean(task, true);
}

static void start(BtSceneWorker *worker);

static void on_done(G_GNUC_UNUSED GObject *source, G_GNUC_UNUSED GAsyncResult *result, void *data) {
    BtSceneWorker *worker = data;
    worker->scenery.is_latest = !worker->waiting.problem;
    if (worker->ready)
        worker->ready(&worker->scenery, worker->data);
    worker->is_busy = false;
    if (!worker->ready)
        bt_scene_worker_free(worker);
    else if (worker->waiting.problem)
        start(worker);
}

static bool same_reference(const BtSceneRequest *a, const BtSceneRequest *b) {
    if (!a->last || a->last != b->last || a->result != b->result || a->pinned != b->pinned ||
        a->swept != b->swept)
        return false;
    BtSceneOptions first = bt_scene_request_options(a), second = bt_scene_request_options(b);
    return bt_scene_options_equal(&first, &second);
}

static void start(BtSceneWorker *worker) {
    worker->keeps_reference = same_reference(&worker->request, &worker->waiting);
    bt_scene_request_clear(&worker->request);
    worker->request = worker->waiting;
    worker->waiting = (BtSceneRequest){0};
    worker->is_busy = true;
    g_autoptr(GTask) task = g_task_new(NULL, NULL, on_done, worker);
    g_task_set_task_data(task, worker, NULL);
    g_task_run_in_thread(task, work);
}

void bt_scene_worker_request(BtSceneWorker *worker, const BtSceneRequest *request) {
    bt_scene_request_clear(&worker->waiting);
    worker->waiting = bt_scene_request_copy(request);
    if (!worker->is_busy)
        start(worker);
}
