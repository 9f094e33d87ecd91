#include "ui/explorer/explorer.h"

#include "core/scene/staging.h"
#include "ui/explorer/canvas-input.h"
#include "ui/explorer/chart-column.h"
#include "ui/explorer/display-options.h"
#include "ui/explorer/explorer-resources.h"
#include "ui/explorer/handle-layer.h"
#include "ui/explorer/level-picker.h"
#include "ui/explorer/place-menu.h"
#include "ui/explorer/result-bar.h"
#include "ui/explorer/result-text.h"
#include "ui/explorer/scene-worker.h"
#include "ui/explorer/timeline.h"
#include "ui/explorer/tour-bar.h"
#include "ui/explorer/wall-menu.h"
#include "ui/export/job.h"

struct _BtExplorer {
    GtkWidget parent;
    GtkWidget *camera_buttons, *leave, *views, *sliders, *show_charts;
    GtkLabel *title, *caveat;
    BtDisplayOptions *options;
    BtCanvas *canvas;
    BtChartColumn *charts;
    BtLevelPicker *picker;
    BtTimeline *timeline;
    BtResultBar *results;
    BtTourBar *tour;
    BtHandleLayer *handles;
    BtWallMenu *wall_menu;
    BtPlaceMenu *place_menu;

    BtModels models;
    BtSceneWorker *worker;
    GArray *swept; /* for the request, once a sweep of one member has ended; else NULL */
    guint refreshing;
    bool awaits_scene; /* the canvas is behind what was last asked for */
    bool wants_refit;
    double kept_scale;   /* the magnification on view, which live solves keep while it serves */
    double before_click; /* the c that was picked */
};

G_DEFINE_FINAL_TYPE(BtExplorer, bt_explorer, GTK_TYPE_WIDGET)

/* If each edit chose its own magnification, a heavier load could look like no change. */
static void keep_scale(BtExplorer *self, BtSceneRequest *request) {
    if (bt_solve_model_get(self->models.solve)->is_live && request->last &&
        isnan(request->view.scale) && self->kept_scale > 0 &&
        self->kept_scale != bt_staging_magnification(request->last) &&
        bt_staging_magnification_serves(request->last, self->kept_scale))
        request->view.scale = self->kept_scale;
}

static BtSceneRequest current_request(BtExplorer *self) {
    const BtSolving *now = bt_solve_model_get(self->models.solve);
    BtSceneRequest request = {.problem = now->problem,
                              .geometry = now->geometry,
                              .shown = bt_player_get_shown(self->models.player),
                              .last = now->last.result ? now->last.result->solution : NULL,
                              .result = now->last.result,
                              .view = bt_view_model_get(self->models.view)->view,
                              .detail = bt_canvas_get_detail(self->canvas),
                              .pinned = now->pinned,
                              .swept = self->swept,
                              .swept_name = now->design ? now->design->parameter : NULL,
                              .marks_warnings = true};
    request.detail *= now->last.quality == BT_QUALITY_DRAFT ? BT_DRAFT_DETAIL : 1;
    keep_scale(self, &request);
    return request;
}

BtSceneRequest bt_explorer_get_request(BtExplorer *self) {
    BtSceneRequest request = current_request(self);
    request.result = bt_solve_model_get(self->models.solve)->whole;
    request.detail = MAX(request.detail, BT_PRINT_DETAIL);
    request.marks_warnings = false;
    if (bt_player_is_playing(self->models.player))
        request.shown = request.last;
    return request;
}

void bt_explorer_get_size(BtExplorer *self, double *width, double *height) {
    BtFigure figure = bt_canvas_get_figure(self->canvas);
    *width = figure.width;
    *height = figure.height;
}

static gboolean ask_for_scene(void *data) {
    BtExplorer *self = data;
    BtSceneRequest request = current_request(self);
    self->refreshing = 0;
    self->awaits_scene = request.problem != NULL;
    bt_player_hold(self->models.player, self->awaits_scene);
    if (request.problem)
        bt_scene_worker_request(self->worker, &request);
    return G_SOURCE_REMOVE;
}

/* One scene serves all that changes at once. */
static void refresh(BtExplorer *self) {
    self->awaits_scene = true;
    if (!self->refreshing && self->worker)
        self->refreshing = g_idle_add_full(G_PRIORITY_HIGH, ask_for_scene, self, NULL);
}

static void on_scenery(const BtScenery *scenery, void *data) {
    BtExplorer *self = data;
    BtScene *scene = scenery->scene;
    bt_view_model_settle_scene(self->models.view, scenery->reference);
    const BtView *view = &bt_view_model_get(self->models.view)->view;
    BtLook look = bt_view_look(view);
    bt_look_settle_range(&look, scenery->reference);
    bt_canvas_set_look(self->canvas, &look);
    bt_canvas_show(self->canvas, scene, scenery->reference, self->wants_refit);
    bt_level_picker_show_numbers(self->picker, scenery->numbers);
    if (scene->solution)
        self->kept_scale = isnan(view->scale) ? scene->options.magnification : 0;
    bool is_between = bt_player_is_playing(self->models.player) && scene != scenery->reference;
    if (scenery->is_latest)
        bt_handle_layer_follow(self->handles, is_between ? NULL : scene);
    bt_player_hold(self->models.player, false);
    self->awaits_scene = !scenery->is_latest || self->refreshing;
    self->wants_refit &= self->awaits_scene;
}

/* A scene of the problem before may be on its way, and is dropped with its worker. */
static void on_cleared(BtExplorer *self) {
    g_clear_pointer(&self->worker, bt_scene_worker_free);
    self->worker = bt_scene_worker_new(on_scenery, self);
    self->kept_scale = 0;
    self->before_click = NAN;
    bt_level_picker_show_numbers(self->picker, NULL);
    bt_handle_layer_follow(self->handles, NULL);
    bt_canvas_reset(self->canvas);
}

static void on_content(BtExplorer *self) {
    const BtSolving *now = bt_solve_model_get(self->models.solve);
    gtk_widget_set_visible(self->views, now->problem && now->problem->dimension == 3);
    self->wants_refit |= now->last.result && !now->is_live;
    refresh(self);
}

static bool same_swept(const GArray *a, const GArray *b) {
    return a && b
               ? a->len == b->len && memcmp(a->data, b->data, a->len * sizeof(BtSweptResult)) == 0
               : a == b;
}

static void on_design(BtExplorer *self) {
    const BtDesignState *design = bt_solve_model_get(self->models.solve)->design;
    if (design && design->is_running && (!self->swept || design->points->len > 0))
        return;
    g_autoptr(GArray) swept = bt_design_list_swept(design);
    if (same_swept(swept, self->swept))
        return;
    g_clear_pointer(&self->swept, g_array_unref);
    self->swept = g_steal_pointer(&swept);
    self->wants_refit |= self->swept != NULL;
    refresh(self);
}

/* Elsewhere the title bar says so. */
static void show_caveat(BtExplorer *self) {
    g_autofree char *caveat = bt_describe_caveat(bt_player_get_state(self->models.player));
    bool is_presenting = bt_view_model_get(self->models.view)->presenting;
    gtk_label_set_text(self->caveat, caveat ? caveat : "");
    gtk_widget_set_visible(GTK_WIDGET(self->caveat), caveat && is_presenting);
}

static void on_presenting(BtExplorer *self) {
    bool presenting = bt_view_model_get(self->models.view)->presenting;
    (presenting ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(self->sliders, "title-3");
    bt_canvas_set_emphasis(self->canvas, presenting ? 1.6 : 1);
    show_caveat(self);
}

/* A plane that is newly chosen opens towards the camera. */
static void face_cut(BtExplorer *self) {
    BtFigure figure = bt_canvas_get_figure(self->canvas);
    BtVector axes[3], normal = {0};
    bt_camera_axes(&figure.camera, axes);
    int axis = bt_view_model_get(self->models.view)->view.cut - BT_CUT_X;
    if (axis >= 0 && axis < 3)
        bt_cut_normal(axis, false, normal);
    g_object_set(self->models.view, "cut-flipped", bt_dot(normal, axes[2]) < 0, NULL);
}

/* Each stop of the tour, and each layout, is another picture. */
static void refit(BtExplorer *self) {
    self->wants_refit = true;
}

static void on_viewpoint(BtExplorer *self) {
    BtViewpoint wanted = bt_view_model_get(self->models.view)->view.viewpoint;
    if (bt_canvas_set_viewpoint(self->canvas, &wanted))
        self->wants_refit = true;
}

static void on_camera_moved(BtExplorer *self, const BtViewpoint *viewpoint) {
    BtView view = bt_view_model_get(self->models.view)->view;
    view.viewpoint = *viewpoint;
    bt_view_model_set_view(self->models.view, &view);
}

static void on_clicked(BtExplorer *self, const BtHit *hit, double x, double y) {
    const BtViewChoices *chosen = bt_view_model_get(self->models.view);
    self->before_click = chosen->view.level;
    if (hit->kind == BT_HIT_WALL)
        bt_wall_menu_open(self->wall_menu, bt_canvas_get_figure(self->canvas).scene, &hit->vertex,
                          x, y);
    else
        bt_view_model_pick_level(self->models.view, hit->kind == BT_HIT_MEMBER ? hit->c : NAN);
    if (hit->kind == BT_HIT_MEMBER && !chosen->presenting)
        bt_level_picker_offer_typing(self->picker);
}

static void on_menu_asked(BtExplorer *self, const BtHit *hit, double x, double y) {
    if (hit->kind != BT_HIT_NOTHING)
        bt_place_menu_open(self->place_menu, bt_canvas_get_figure(self->canvas).scene, &hit->vertex,
                           x, y);
}

static void on_add(BtExplorer *self, GtkWidget *button) {
    const BtScene *scene = bt_canvas_get_figure(self->canvas).scene;
    graphene_rect_t box;
    if (scene && gtk_widget_compute_bounds(button, GTK_WIDGET(self->canvas), &box))
        bt_place_menu_open(self->place_menu, scene, NULL, box.origin.x + box.size.width / 2, 0);
}

static void on_click_withdrawn(BtExplorer *self) {
    bt_view_model_pick_level(self->models.view, self->before_click);
}

static void on_action(GtkWidget *widget, const char *name, GVariant *parameter) {
    BtExplorer *self = BT_EXPLORER(widget);
    if (g_str_equal(name, "explorer.play")) {
        bt_player_toggle(self->models.player);
    } else if (g_str_has_suffix(name, "-step")) {
        bt_player_advance(self->models.player, g_str_equal(name, "explorer.next-step") ? 1 : -1);
    } else {
        if (parameter)
            bt_view_model_set_option(self->models.view, "view",
                                     g_variant_get_string(parameter, NULL), NULL);
        bt_canvas_fit(self->canvas);
        self->wants_refit |= self->awaits_scene; /* a scene that is on its way is fitted too */
    }
}

static void bind_controls(BtExplorer *self) {
    BtViewModel *view = self->models.view;
    GBindingFlags follows = G_BINDING_SYNC_CREATE, opposes = follows | G_BINDING_INVERT_BOOLEAN;
    g_object_bind_property(self->models.editor, "title", self->title, "label", follows);
    g_object_bind_property(view, "charts", self->show_charts, "active",
                           follows | G_BINDING_BIDIRECTIONAL);
    g_object_bind_property(view, "charts", self->charts, "visible", follows);
    g_object_bind_property(view, "presenting", self->title, "visible", follows);
    g_object_bind_property(view, "presenting", self->leave, "visible", follows);
    g_object_bind_property(view, "presenting", self->camera_buttons, "visible", opposes);
    g_object_bind_property(view, "presenting", self->results, "visible", opposes);
    bt_display_options_bind(self->options, &self->models);
    bt_chart_column_bind(self->charts, &self->models);
    bt_level_picker_bind(self->picker, &self->models);
    bt_timeline_bind(self->timeline, &self->models);
    bt_result_bar_bind(self->results, &self->models);
    bt_tour_bar_bind(self->tour, &self->models);
}

void bt_explorer_bind(BtExplorer *self, const BtModels *models) {
    self->models = bt_models_copy(models);
    bt_canvas_attach_input(self->canvas);
    self->handles = bt_handle_layer_new(self->canvas, models->editor);
    self->wall_menu = bt_wall_menu_new(models->editor);
    bt_canvas_add_layer(self->canvas, GTK_WIDGET(self->wall_menu));
    self->place_menu = g_object_new(BT_TYPE_PLACE_MENU, NULL);
    bt_canvas_add_layer(self->canvas, GTK_WIDGET(self->place_menu));
    bind_controls(self);
    bt_model_follow(models->solve, "cleared", G_CALLBACK(on_cleared), self);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(on_content), self);
    bt_model_follow(models->solve, "notify::design", G_CALLBACK(on_design), self);
    bt_model_follow(models->solve, "notify::pinned", G_CALLBACK(refresh), self);
    bt_model_follow(models->player, "notify::shown", G_CALLBACK(refresh), self);
    bt_model_follow(models->player, "notify::state", G_CALLBACK(show_caveat), self);
    bt_model_follow(models->view, "changed", G_CALLBACK(refresh), self);
    bt_model_follow(models->view, "notify::presenting", G_CALLBACK(on_presenting), self);
    bt_model_follow(models->view, "notify::viewpoint", G_CALLBACK(on_viewpoint), self);
    bt_model_follow(models->view, "notify::tour notify::layout", G_CALLBACK(refit), self);
    bt_model_follow(models->view, "chosen::cut", G_CALLBACK(face_cut), self);
}

static void bt_explorer_dispose(GObject *object) {
    BtExplorer *self = BT_EXPLORER(object);
    g_clear_pointer(&self->swept, g_array_unref);
    g_clear_handle_id(&self->refreshing, g_source_remove);
    g_clear_pointer(&self->worker, bt_scene_worker_free);
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(self)));)
        gtk_widget_unparent(child);
    G_OBJECT_CLASS(bt_explorer_parent_class)->dispose(object);
}

static void bt_explorer_finalize(GObject *object) {
    bt_models_clear(&BT_EXPLORER(object)->models);
    G_OBJECT_CLASS(bt_explorer_parent_class)->finalize(object);
}

static void bind_template(GtkWidgetClass *widget) {
    const GType parts[] = {BT_TYPE_CANVAS,       BT_TYPE_CHART_COLUMN, BT_TYPE_DISPLAY_OPTIONS,
                           BT_TYPE_LEVEL_PICKER, BT_TYPE_TIMELINE,     BT_TYPE_RESULT_BAR,
                           BT_TYPE_TOUR_BAR};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        g_type_ensure(parts[i]);
    bt_explorer_register_resource();
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/explorer.ui");
    gtk_widget_class_bind_template_child(widget, BtExplorer, camera_buttons);
    gtk_widget_class_bind_template_child(widget, BtExplorer, title);
    gtk_widget_class_bind_template_child(widget, BtExplorer, caveat);
    gtk_widget_class_bind_template_child(widget, BtExplorer, leave);
    gtk_widget_class_bind_template_child(widget, BtExplorer, views);
    gtk_widget_class_bind_template_child(widget, BtExplorer, sliders);
    gtk_widget_class_bind_template_child(widget, BtExplorer, show_charts);
    gtk_widget_class_bind_template_child(widget, BtExplorer, results);
    gtk_widget_class_bind_template_child(widget, BtExplorer, options);
    gtk_widget_class_bind_template_child(widget, BtExplorer, canvas);
    gtk_widget_class_bind_template_child(widget, BtExplorer, charts);
    gtk_widget_class_bind_template_child(widget, BtExplorer, picker);
    gtk_widget_class_bind_template_child(widget, BtExplorer, timeline);
    gtk_widget_class_bind_template_child(widget, BtExplorer, tour);
    gtk_widget_class_bind_template_callback(widget, refresh);
    gtk_widget_class_bind_template_callback(widget, on_camera_moved);
    gtk_widget_class_bind_template_callback(widget, on_clicked);
    gtk_widget_class_bind_template_callback(widget, on_click_withdrawn);
    gtk_widget_class_bind_template_callback(widget, on_menu_asked);
    gtk_widget_class_bind_template_callback(widget, on_add);
}

static void bt_explorer_class_init(BtExplorerClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_explorer_dispose;
    G_OBJECT_CLASS(class)->finalize = bt_explorer_finalize;
    gtk_widget_class_set_layout_manager_type(widget, GTK_TYPE_BIN_LAYOUT);
    bind_template(widget);
    gtk_widget_class_install_action(widget, "explorer.fit", NULL, on_action);
    gtk_widget_class_install_action(widget, "explorer.view", "s", on_action);
    gtk_widget_class_install_action(widget, "explorer.play", NULL, on_action);
    gtk_widget_class_install_action(widget, "explorer.next-step", NULL, on_action);
    gtk_widget_class_install_action(widget, "explorer.previous-step", NULL, on_action);
}

static void bt_explorer_init(BtExplorer *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
