#include "ui/explorer/canvas.h"

#include "ui/draw/pen.h"
#include "ui/explorer/canvas-private.h"
#include "ui/model/view-model.h"
#include "ui/render/overlay.h"

enum { GLIDE_MS = 280, REST_MS = 150 };

/* Between the pointer and its values, in pixels. */
enum { READOUT_GAP = 16 };
static const double RADIANS_PER_PIXEL = 0.008;

G_DEFINE_FINAL_TYPE(BtCanvas, bt_canvas, GTK_TYPE_WIDGET)

BtFigure bt_canvas_get_figure(BtCanvas *self) {
    GtkWidget *widget = GTK_WIDGET(self);
    BtFigure figure = {self->scene,
                       self->look,
                       self->goal,
                       gtk_widget_get_width(widget) / self->emphasis,
                       gtk_widget_get_height(widget) / self->emphasis,
                       gtk_widget_get_scale_factor(widget) * self->emphasis,
                       NULL};
    figure.look.dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    if (figure.width < 1 || figure.height < 1) {
        figure.width = BT_FIGURE_WIDTH;
        figure.height = BT_FIGURE_HEIGHT;
    }
    return figure;
}

BtFigure bt_canvas_figure_now(BtCanvas *self) {
    BtFigure figure = bt_canvas_get_figure(self);
    figure.camera = self->camera;
    return figure;
}

static void redraw(BtCanvas *self) {
    gtk_gl_area_queue_render(self->area);
    gtk_widget_queue_draw(self->overlay);
    g_signal_emit_by_name(self, "redrawn");
}

/* GTK 4.8 would insist on desktop OpenGL. */
static GdkGLContext *create_context(GtkGLArea *area) {
    GdkSurface *surface = gtk_native_get_surface(gtk_widget_get_native(GTK_WIDGET(area)));
    g_autoptr(GError) error = NULL;
    g_autoptr(GdkGLContext) context = gdk_surface_create_gl_context(surface, &error);
    if (context && gdk_gl_context_realize(context, &error))
        return g_steal_pointer(&context);
    gtk_gl_area_set_error(area, error);
    return NULL;
}

static void show_gl_error(BtCanvas *self, const GError *error) {
    g_autofree char *text = g_markup_printf_escaped(
        "The view needs OpenGL 3.2 or OpenGL ES 3.0. Solving, the charts and the export of VTU "
        "files work without it.\n\n%s",
        error->message);
    adw_status_page_set_description(self->no_gl, text);
    gtk_widget_set_visible(GTK_WIDGET(self->no_gl), true);
}

static void start_gl(BtCanvas *self) {
    g_autoptr(GError) error = NULL;
    if (gtk_gl_area_get_error(self->area)) {
        error = g_error_copy(gtk_gl_area_get_error(self->area));
    } else {
        gtk_gl_area_make_current(self->area);
        self->renderer = bt_renderer_new(&error);
    }
    if (!self->renderer)
        show_gl_error(self, error);
}

static void stop_gl(BtCanvas *self) {
    if (!self->renderer)
        return;
    gtk_gl_area_make_current(self->area);
    g_clear_pointer(&self->renderer, bt_renderer_free);
}

static void check_shaders(void *data) {
    g_autoptr(BtCanvas) self = data;
    g_autoptr(GError) error = NULL;
    if (self->renderer && !bt_renderer_check(self->renderer, &error))
        show_gl_error(self, error);
}

static gboolean render(BtCanvas *self) {
    BtFigure figure = bt_canvas_figure_now(self);
    BtTile all = {0, 0, (int)lround(figure.width * figure.scale),
                  (int)lround(figure.height * figure.scale)};
    if (self->renderer)
        bt_renderer_draw(self->renderer, &figure, all, self->resting != 0);
    /* No widget may be shown while a frame is drawn. */
    if (self->renderer && !bt_renderer_check(self->renderer, NULL) &&
        !gtk_widget_get_visible(GTK_WIDGET(self->no_gl)))
        g_idle_add_once(check_shaders, g_object_ref(self));
    return true;
}

static void draw_overlay(G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, G_GNUC_UNUSED int width,
                         G_GNUC_UNUSED int height, void *data) {
    BtCanvas *self = data;
    if (!self->scene)
        return;
    BtFigure figure = bt_canvas_figure_now(self);
    cairo_scale(cr, self->emphasis, self->emphasis);
    bt_overlay_draw(cr, &figure);
    if (!self->has_marker)
        return;
    BtProjection projection = bt_figure_projection(&figure);
    BtVector at;
    bt_project(&projection, self->marker, at);
    BtPen pen = bt_pen_new(cr, false);
    bt_pen_ring(&pen, at[0], at[1], 4.5, 3.2);
    bt_pen_grey(&pen, 0);
    bt_pen_ring(&pen, at[0], at[1], 4.5, 1.5);
}

double bt_canvas_get_detail(BtCanvas *self) {
    if (!self->scene)
        return 1;
    BtFigure figure = bt_canvas_get_figure(self);
    double pixels_per_unit = bt_figure_zoom(&figure) * figure.scale * self->scene->unit;
    /* A chord strays from its arc by the square of its length. */
    return CLAMP(round(sqrt(pixels_per_unit / 260)), 1, self->scene->dimension == 2 ? 6 : 3);
}

void bt_canvas_show_text(BtCanvas *self, const char *text, double x, double y) {
    if (self->has_marker)
        gtk_widget_queue_draw(self->overlay);
    self->has_marker = false;
    gtk_widget_set_visible(self->readout_box, text != NULL);
    if (!text)
        return;
    self->pointer[0] = (int)x;
    self->pointer[1] = (int)y;
    gtk_label_set_text(self->readout, text);
    gtk_widget_queue_allocate(GTK_WIDGET(self));
}

/* Below and to the right of the pointer, or on its other side where the view ends. */
static void place_readout(BtCanvas *self, int width, int height) {
    GtkRequisition size;
    gtk_widget_get_preferred_size(self->readout_box, NULL, &size);
    int sizes[2] = {size.width, size.height}, room[2] = {width, height}, at[2];
    for (int i = 0; i < 2; i++) {
        at[i] = self->pointer[i] + READOUT_GAP;
        if (at[i] + sizes[i] > room[i])
            at[i] = MAX(self->pointer[i] - READOUT_GAP - sizes[i], 0);
    }
    gtk_widget_size_allocate(self->readout_box, &(GtkAllocation){at[0], at[1], sizes[0], sizes[1]},
                             -1);
}

/* What was under the pointer has moved. */
static void forget_pointer(BtCanvas *self) {
    bt_canvas_show_text(self, NULL, 0, 0);
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), NULL);
    g_signal_emit_by_name(self, "pointed", NAN, NAN);
}

static void announce_viewpoint(BtCanvas *self) {
    g_signal_emit_by_name(self, "moved", &self->viewpoint);
}

static void come_to_rest(void *data) {
    BtCanvas *self = data;
    self->resting = 0;
    gtk_gl_area_queue_render(self->area);
    double detail = bt_canvas_get_detail(self);
    if (detail != self->detail) {
        self->detail = detail;
        g_signal_emit_by_name(self, "detail-changed");
    }
}

static void show_motion(BtCanvas *self) {
    g_clear_handle_id(&self->resting, g_source_remove);
    self->resting = g_timeout_add_once(REST_MS, come_to_rest, self);
    forget_pointer(self);
    redraw(self);
}

static void glide_on(double fraction, void *data) {
    BtCanvas *self = data;
    self->camera =
        fraction < 1 ? bt_camera_blend(&self->origin, &self->goal, fraction) : self->goal;
    show_motion(self);
}

static void jump_to(BtCanvas *self, BtCamera goal) {
    self->origin = self->goal = self->camera = goal;
    adw_animation_reset(self->glide);
}

static void glide_to(BtCanvas *self, BtCamera goal) {
    if (bt_camera_equal(&goal, &self->goal))
        return;
    self->origin = self->camera;
    self->goal = goal;
    adw_animation_play(self->glide);
}

static void drop_scenes(BtCanvas *self) {
    g_clear_pointer(&self->scene, bt_scene_unref);
    g_clear_pointer(&self->reference, bt_scene_unref);
}

void bt_canvas_reset(BtCanvas *self) {
    drop_scenes(self);
    self->viewpoint = (BtViewpoint){0};
    jump_to(self, (BtCamera){.half_width = 1, .half_height = 1});
    forget_pointer(self);
    redraw(self);
}

static void follow_scene(BtCanvas *self, bool refit) {
    BtFollow follow = refit ? BT_FOLLOW_CLOSELY : BT_FOLLOW_LOOSELY;
    BtFigure figure = bt_canvas_get_figure(self);
    BtCamera goal = bt_framing_follow(&figure, self->reference, &self->viewpoint,
                                      self->viewpoint.is_placed ? BT_FOLLOW_IF_LOST : follow);
    self->viewpoint.is_placed &= bt_camera_equal(&goal, &self->goal);
    glide_to(self, goal);
    announce_viewpoint(self);
}

void bt_canvas_show(BtCanvas *self, BtScene *scene, BtScene *reference, bool refit) {
    bool is_first = !self->scene || self->scene->dimension != scene->dimension;
    if (is_first && self->scene)
        self->viewpoint = (BtViewpoint){.camera.perspective = self->viewpoint.camera.perspective};
    drop_scenes(self);
    self->scene = bt_scene_ref(scene);
    self->reference = bt_scene_ref(reference);
    if (is_first)
        jump_to(self, bt_viewpoint_camera(&self->viewpoint, reference));
    else if (!self->is_held)
        follow_scene(self, refit);
    announce_viewpoint(self);
    forget_pointer(self);
    redraw(self);
}

void bt_canvas_hold_still(BtCanvas *self, bool held) {
    self->is_held = held;
    if (held)
        jump_to(self, self->camera);
    else if (self->scene)
        follow_scene(self, false);
}

void bt_canvas_add_layer(BtCanvas *self, GtkWidget *layer) {
    gtk_widget_insert_before(layer, GTK_WIDGET(self), self->readout_box);
}

void bt_canvas_set_look(BtCanvas *self, const BtLook *look) {
    self->look = *look;
    redraw(self);
}

void bt_canvas_set_emphasis(BtCanvas *self, double factor) {
    self->emphasis = factor;
    forget_pointer(self);
    redraw(self);
}

static void look_from(BtCanvas *self, const BtViewpoint *viewpoint) {
    self->viewpoint = *viewpoint;
    if (self->scene && viewpoint->is_placed)
        glide_to(self, bt_viewpoint_camera(viewpoint, self->reference));
    else if (self->scene)
        follow_scene(self, true);
}

bool bt_canvas_set_viewpoint(BtCanvas *self, const BtViewpoint *viewpoint) {
    bool differs = !bt_viewpoint_equal(viewpoint, &self->viewpoint);
    if (differs)
        look_from(self, viewpoint);
    return differs;
}

void bt_canvas_fit(BtCanvas *self) {
    BtViewpoint viewpoint = self->viewpoint;
    viewpoint.is_turned &= !self->scene || self->scene->dimension == 3;
    viewpoint.is_placed = false;
    look_from(self, &viewpoint);
    announce_viewpoint(self);
}

static void move_by_hand(BtCanvas *self, BtCamera camera, bool is_placed) {
    jump_to(self, camera);
    camera.perspective = self->viewpoint.camera.perspective;
    self->viewpoint.camera = camera;
    self->viewpoint.is_turned |= !is_placed;
    self->viewpoint.is_placed |= is_placed;
    show_motion(self);
    announce_viewpoint(self);
}

void bt_canvas_pan(BtCanvas *self, double dx, double dy) {
    if (!self->scene)
        return;
    BtFigure figure = bt_canvas_figure_now(self);
    double zoom = bt_figure_zoom(&figure) * self->emphasis;
    bt_camera_pan(&figure.camera, -dx / zoom, dy / zoom);
    move_by_hand(self, figure.camera, true);
}

void bt_canvas_orbit(BtCanvas *self, double dx, double dy) {
    if (!self->scene || self->scene->dimension == 2) {
        bt_canvas_pan(self, dx, dy);
        return;
    }
    BtCamera camera = self->camera;
    bt_camera_orbit(&camera, -dx * RADIANS_PER_PIXEL, dy * RADIANS_PER_PIXEL);
    move_by_hand(self, camera, false);
}

void bt_canvas_zoom(BtCanvas *self, double factor, double x, double y) {
    if (!self->scene)
        return;
    BtFigure figure = bt_canvas_figure_now(self);
    BtFigureBox plot = bt_figure_plot(&figure);
    double zoom = bt_figure_zoom(&figure), points_per_unit = zoom * self->scene->unit;
    /* Closer than this, the scene's floats would show; farther, the scene would not. */
    if (factor > 1 ? points_per_unit > 2e5 : points_per_unit < 10)
        return;
    bt_camera_zoom(&figure.camera, factor, (x / self->emphasis - plot.x - plot.width / 2) / zoom,
                   (plot.y + plot.height / 2 - y / self->emphasis) / zoom);
    move_by_hand(self, figure.camera, true);
}

static void bt_canvas_size_allocate(GtkWidget *widget, int width, int height, int baseline) {
    for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
         child = gtk_widget_get_next_sibling(child)) {
        GtkRequisition least;
        if (!gtk_widget_get_visible(child))
            continue;
        if (GTK_IS_POPOVER(child)) {
            gtk_popover_present(GTK_POPOVER(child));
        } else if (child == BT_CANVAS(widget)->readout_box) {
            place_readout(BT_CANVAS(widget), width, height);
        } else {
            gtk_widget_get_preferred_size(child, &least, NULL);
            gtk_widget_allocate(child, MAX(width, least.width), MAX(height, least.height), baseline,
                                NULL);
        }
    }
}

static void bt_canvas_dispose(GObject *object) {
    BtCanvas *self = BT_CANVAS(object);
    if (self->glide)
        adw_animation_reset(self->glide);
    g_clear_object(&self->glide);
    g_clear_handle_id(&self->resting, g_source_remove);
    gtk_widget_dispose_template(GTK_WIDGET(self), BT_TYPE_CANVAS);
    for (GtkWidget *layer; (layer = gtk_widget_get_first_child(GTK_WIDGET(self)));)
        gtk_widget_unparent(layer);
    drop_scenes(self);
    G_OBJECT_CLASS(bt_canvas_parent_class)->dispose(object);
}

static void bt_canvas_class_init(BtCanvasClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_canvas_dispose;
    widget->size_allocate = bt_canvas_size_allocate;
    static const char *const plain[] = {"detail-changed", "redrawn", "click-withdrawn"};
    for (size_t i = 0; i < G_N_ELEMENTS(plain); i++)
        g_signal_new(plain[i], BT_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
                     0);
    g_signal_new("moved", BT_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
                 G_TYPE_POINTER);
    g_signal_new("pointed", BT_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
                 G_TYPE_DOUBLE, G_TYPE_DOUBLE);
    for (int i = 0; i < 2; i++)
        g_signal_new(i ? "menu-asked" : "clicked", BT_TYPE_CANVAS, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                     NULL, G_TYPE_NONE, 3, G_TYPE_POINTER, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
    gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_IMG);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/canvas.ui");
    gtk_widget_class_bind_template_child(widget, BtCanvas, area);
    gtk_widget_class_bind_template_child(widget, BtCanvas, overlay);
    gtk_widget_class_bind_template_child(widget, BtCanvas, readout_box);
    gtk_widget_class_bind_template_child(widget, BtCanvas, readout);
    gtk_widget_class_bind_template_child(widget, BtCanvas, no_gl);
    gtk_widget_class_bind_template_callback(widget, create_context);
    gtk_widget_class_bind_template_callback(widget, start_gl);
    gtk_widget_class_bind_template_callback(widget, stop_gl);
    gtk_widget_class_bind_template_callback(widget, render);
}

static void bt_canvas_init(BtCanvas *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->emphasis = self->detail = 1;
    self->look.map = bt_colour_map_get(0);
    self->glide = adw_timed_animation_new(GTK_WIDGET(self), 0, 1, GLIDE_MS,
                                          adw_callback_animation_target_new(glide_on, self, NULL));
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->overlay), draw_overlay, self, NULL);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark", G_CALLBACK(redraw),
                            self, G_CONNECT_SWAPPED);
    bt_canvas_reset(self);
}
