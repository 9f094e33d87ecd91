#include "ui/window/window.h"

#include "ui/form/children.h"
#include "ui/form/form.h"
#include "ui/form/parameter-slider.h"
#include "ui/model/clicker.h"
#include "ui/widgets/follow-focus.h"
#include "ui/widgets/shrink-bin.h"
#include "ui/window/remedies.h"

struct _BtWindow {
    AdwApplicationWindow parent;
    BtWindowParts parts;
    GtkWidget *header, *sidebar, *stage, *examples, *undo, *redo, *live, *cancel;
    GtkToggleButton *show_form;
    GtkPaned *panes;
    AdwWindowTitle *title;
    AdwToastOverlay *toasts;
    AdwToast *toast; /* the last one */
    GtkStack *pages;
    GtkProgressBar *progress;
    GtkBox *sliders;
    BtForm *form;
    BtNotice *notice; /* about the solve */
    BtModels models;
    bool is_narrow, lacks_room_for_charts;
    bool had_charts; /* before the presentation */
};

G_DEFINE_FINAL_TYPE(BtWindow, bt_window, ADW_TYPE_APPLICATION_WINDOW)

/* The most sliders that fit under a presented picture. */
#define MAX_PRESENTED_SLIDERS 4

/* In pixels. Under these widths, the charts and then the form would leave the view too little. */
enum { FORM_WIDTH = 370, ROOM_FOR_CHARTS = 1150, ROOM_BESIDE_FORM = 920, FORM_BELOW_HEIGHT = 220 };

const BtWindowParts *bt_window_get_parts(BtWindow *self) {
    return &self->parts;
}

static bool is_presenting(BtWindow *self) {
    return bt_view_model_get(self->models.view)->presenting;
}

static void show_title(BtWindow *self) {
    g_autofree char *full =
        g_strconcat(adw_window_title_get_title(self->title), " – BulkTrace", NULL);
    gtk_window_set_title(GTK_WINDOW(self), full);
}

void bt_window_bind_title(BtWindow *self, void *document) {
    g_signal_connect_object(self->title, "notify::title", G_CALLBACK(show_title), self,
                            G_CONNECT_SWAPPED);
    g_object_bind_property(document, "title", self->title, "title", G_BINDING_SYNC_CREATE);
}

void bt_window_toast(BtWindow *self, const char *text) {
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autofree char *markup = g_markup_escape_text(valid, -1);
    /* Reworded, not replaced: libadwaita 1.2 crashes if one toast quickly ousts another. */
    if (self->toast) {
        adw_toast_set_title(self->toast, markup);
        return;
    }
    g_set_weak_pointer(&self->toast, adw_toast_new(markup));
    adw_toast_set_timeout(self->toast, 3);
    adw_toast_overlay_add_toast(self->toasts, self->toast);
}

static void show_staleness(BtWindow *self) {
    bool is_stale = bt_solve_model_get(self->models.solve)->is_stale;
    (is_stale ? gtk_widget_add_css_class
              : gtk_widget_remove_css_class)(GTK_WIDGET(self->parts.explorer), "stale");
}

static void show_notice(BtWindow *self) {
    bt_remedies_show(self->notice, &self->models);
}

static void show_phi_range(BtWindow *self) {
    bt_form_set_phi_range(self->form, bt_solve_model_get(self->models.solve)->phi_range);
}

static void show_notes(BtWindow *self) {
    bt_lesson_set_notes(self->parts.lesson, bt_source_get(bt_editor_get_source(self->models.editor),
                                                          "problem", "notes"));
}

/* The keyboard leaves the form too, or it would scroll back to wherever that lands. */
static void scroll_to_top(BtWindow *self) {
    if (gtk_widget_get_focus_child(GTK_WIDGET(self->form)))
        gtk_window_set_focus(GTK_WINDOW(self), NULL);
    gtk_adjustment_set_value(
        gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(self->sidebar)), 0);
}

void bt_window_show_gallery(BtWindow *self, bool shown) {
    gtk_stack_set_visible_child_name(self->pages, shown ? "gallery" : "problem");
}

static GtkWidget *make_slider(const char *name, void *editor) {
    return bt_parameter_slider_new(editor, name, true);
}

static void match_sliders(BtWindow *self) {
    const GArray *parameters = bt_editor_get_parameters(self->models.editor);
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (guint i = 0; is_presenting(self) && i < parameters->len; i++) {
        const BtParameter *parameter = &g_array_index(parameters, BtParameter, i);
        if (parameter->is_number && names->len < MAX_PRESENTED_SLIDERS)
            g_ptr_array_add(names, parameter->name);
    }
    bt_children_match(self->sliders, names, make_slider, self->models.editor);
    gtk_widget_set_visible(GTK_WIDGET(self->sliders), names->len > 0);
}

static void show_panels(BtWindow *self) {
    gtk_widget_set_visible(self->header, !is_presenting(self));
    gtk_widget_set_visible(GTK_WIDGET(self->parts.lesson), !is_presenting(self));
    gtk_widget_set_visible(self->sidebar,
                           !is_presenting(self) && gtk_toggle_button_get_active(self->show_form));
}

void bt_window_show_key(BtWindow *self, const char *place) {
    gtk_toggle_button_set_active(self->show_form, true);
    bt_form_focus(self->form, place);
}

/* In a narrow window the form goes under the view, so that both stay in sight while one types. */
static void arrange_panes(BtWindow *self) {
    bool is_narrow = self->is_narrow;
    gtk_paned_set_start_child(self->panes, NULL);
    gtk_paned_set_end_child(self->panes, NULL);
    gtk_paned_set_start_child(self->panes, is_narrow ? self->stage : self->sidebar);
    gtk_paned_set_end_child(self->panes, is_narrow ? self->sidebar : self->stage);
    int above = gtk_widget_get_height(GTK_WIDGET(self->panes)) - FORM_BELOW_HEIGHT;
    g_object_set(self->panes, "orientation",
                 is_narrow ? GTK_ORIENTATION_VERTICAL : GTK_ORIENTATION_HORIZONTAL, "wide-handle",
                 is_narrow, "resize-start-child", is_narrow, "resize-end-child", !is_narrow,
                 "position", is_narrow ? MAX(above, 0) : FORM_WIDTH, NULL);
}

static void arrange_header(BtWindow *self) {
    gtk_widget_set_visible(self->undo, !self->is_narrow);
    gtk_widget_set_visible(self->redo, !self->is_narrow);
    gtk_widget_set_visible(self->live, !self->is_narrow);
    if (self->is_narrow)
        gtk_button_set_icon_name(GTK_BUTTON(self->examples), "view-grid-symbolic");
    else
        gtk_button_set_label(GTK_BUTTON(self->examples), "Examples");
    gtk_widget_set_tooltip_text(self->examples, self->is_narrow ? "Examples" : NULL);
}

static void on_resized(BtWindow *self, int width) {
    if (is_presenting(self))
        return;
    if (self->lacks_room_for_charts != (width < ROOM_FOR_CHARTS)) {
        self->lacks_room_for_charts = width < ROOM_FOR_CHARTS;
        g_object_set(self->models.view, "charts", width >= ROOM_FOR_CHARTS, NULL);
    }
    if (self->is_narrow != (width < ROOM_BESIDE_FORM)) {
        self->is_narrow = width < ROOM_BESIDE_FORM;
        bt_lesson_set_folded(self->parts.lesson, self->is_narrow);
        arrange_header(self);
        arrange_panes(self);
    }
}

/* Clickers send the page keys or the arrows. A control that has the focus keeps the arrows. */
static gboolean on_key(BtWindow *self, guint key, G_GNUC_UNUSED guint code, GdkModifierType state) {
    bool takes_arrows = !gtk_window_get_focus(GTK_WINDOW(self));
    bool forward =
        key == GDK_KEY_Page_Down || (takes_arrows && (key == GDK_KEY_Right || key == GDK_KEY_Down));
    bool back =
        key == GDK_KEY_Page_Up || (takes_arrows && (key == GDK_KEY_Left || key == GDK_KEY_Up));
    if (!is_presenting(self) || state & GDK_CONTROL_MASK)
        return false;
    if (forward || back)
        bt_clicker_press(&self->models, forward);
    else if (key == GDK_KEY_period || key == GDK_KEY_b)
        return gtk_widget_activate_action(GTK_WIDGET(self), "app.play", NULL);
    return forward || back;
}

/* A presentation starts with no chart. */
static void on_presenting(BtWindow *self) {
    bool presenting = is_presenting(self);
    if (presenting)
        self->had_charts = bt_view_model_get(self->models.view)->charts;
    g_object_set(self->models.view, "charts", !presenting && self->had_charts, NULL);
    gtk_window_set_focus(GTK_WINDOW(self), NULL);
    show_panels(self);
    (presenting ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(GTK_WIDGET(self),
                                                                          "presenting");
    (presenting ? gtk_window_fullscreen : gtk_window_unfullscreen)(GTK_WINDOW(self));
    match_sliders(self);
}

static gboolean on_drop(BtWindow *self, const GValue *value) {
    g_autofree char *path = g_file_get_path(g_value_get_object(value));
    if (!path)
        return false;
    if (g_str_has_suffix(path, ".msh"))
        return gtk_widget_activate_action(GTK_WIDGET(self), "app.use-mesh", "s", path);
    g_autofree char *request = g_strconcat("open ", path, NULL);
    return gtk_widget_activate_action(GTK_WIDGET(self), "app.confirm", "s", request);
}

static gboolean on_escape(GtkWidget *widget, GVariant *arguments, void *data) {
    (void)arguments, (void)data;
    BtWindow *self = BT_WINDOW(widget);
    bool in_gallery = gtk_stack_get_visible_child(self->pages) == GTK_WIDGET(self->parts.gallery);
    const char *action = in_gallery            ? "app.gallery"
                         : is_presenting(self) ? "app.present"
                                               : "app.cancel";
    return gtk_widget_activate_action(widget, action, NULL);
}

/* Undo and redo stay enabled as actions, since a script's may come before its edit's turn. */
static void bind_header(BtWindow *self) {
    BtSolveModel *solve = self->models.solve;
    g_object_bind_property(self->models.editor, "can-undo", self->undo, "sensitive",
                           G_BINDING_SYNC_CREATE);
    g_object_bind_property(self->models.editor, "can-redo", self->redo, "sensitive",
                           G_BINDING_SYNC_CREATE);
    g_object_bind_property(solve, "summary", self->title, "subtitle", G_BINDING_SYNC_CREATE);
    g_object_bind_property(solve, "stoppable", self->cancel, "visible", G_BINDING_SYNC_CREATE);
    g_object_bind_property(solve, "solving", self->progress, "visible", G_BINDING_SYNC_CREATE);
    g_object_bind_property(solve, "progress", self->progress, "fraction", G_BINDING_SYNC_CREATE);
}

BtWindow *bt_window_new(GtkApplication *application, const BtModels *models) {
    BtWindow *self = g_object_new(BT_TYPE_WINDOW, "application", application, NULL);
    self->models = bt_models_copy(models);
    bt_form_set_editor(self->form, models->editor);
    bt_explorer_bind(self->parts.explorer, models);
    bind_header(self);
    bt_model_follow(models->editor, "changed", G_CALLBACK(match_sliders), self);
    bt_model_follow(models->editor, "notify::notes", G_CALLBACK(show_notes), self);
    bt_model_follow(models->solve, "notify::stale", G_CALLBACK(show_staleness), self);
    bt_model_follow(models->solve, "notify::notice", G_CALLBACK(show_notice), self);
    bt_model_follow(models->solve, "notify::phi-range", G_CALLBACK(show_phi_range), self);
    bt_model_follow(models->solve, "cleared", G_CALLBACK(scroll_to_top), self);
    g_signal_connect_object(models->view, "notify::presenting", G_CALLBACK(on_presenting), self,
                            G_CONNECT_SWAPPED);
    return self;
}

static void bt_window_dispose(GObject *object) {
    BtWindow *self = BT_WINDOW(object);
    g_clear_weak_pointer(&self->toast);
    G_OBJECT_CLASS(bt_window_parent_class)->dispose(object);
}

static void bt_window_finalize(GObject *object) {
    bt_models_clear(&BT_WINDOW(object)->models);
    G_OBJECT_CLASS(bt_window_parent_class)->finalize(object);
}

#define BIND_PART(widget, part)                                                                    \
    gtk_widget_class_bind_template_child_full(widget, #part, false,                                \
                                              G_STRUCT_OFFSET(BtWindow, parts.part))

static void bt_window_class_init(BtWindowClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_window_dispose;
    G_OBJECT_CLASS(class)->finalize = bt_window_finalize;
    const GType used[] = {BT_TYPE_FORM,    BT_TYPE_LESSON, BT_TYPE_EXPLORER,
                          BT_TYPE_GALLERY, BT_TYPE_NOTICE, BT_TYPE_SHRINK_BIN};
    for (size_t i = 0; i < G_N_ELEMENTS(used); i++)
        g_type_ensure(used[i]);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "window.ui");
    BIND_PART(widget, lesson);
    BIND_PART(widget, explorer);
    BIND_PART(widget, gallery);
    BIND_PART(widget, alert);
    BIND_PART(widget, offer);
    BIND_PART(widget, recent);
    gtk_widget_class_bind_template_child(widget, BtWindow, form);
    gtk_widget_class_bind_template_child(widget, BtWindow, notice);
    gtk_widget_class_bind_template_child(widget, BtWindow, header);
    gtk_widget_class_bind_template_child(widget, BtWindow, sidebar);
    gtk_widget_class_bind_template_child(widget, BtWindow, undo);
    gtk_widget_class_bind_template_child(widget, BtWindow, redo);
    gtk_widget_class_bind_template_child(widget, BtWindow, cancel);
    gtk_widget_class_bind_template_child(widget, BtWindow, stage);
    gtk_widget_class_bind_template_child(widget, BtWindow, examples);
    gtk_widget_class_bind_template_child(widget, BtWindow, live);
    gtk_widget_class_bind_template_child(widget, BtWindow, show_form);
    gtk_widget_class_bind_template_child(widget, BtWindow, panes);
    gtk_widget_class_bind_template_callback(widget, show_panels);
    gtk_widget_class_bind_template_callback(widget, on_resized);
    gtk_widget_class_bind_template_child(widget, BtWindow, title);
    gtk_widget_class_bind_template_child(widget, BtWindow, toasts);
    gtk_widget_class_bind_template_child(widget, BtWindow, pages);
    gtk_widget_class_bind_template_child(widget, BtWindow, progress);
    gtk_widget_class_bind_template_child(widget, BtWindow, sliders);
    gtk_widget_class_add_binding(widget, GDK_KEY_Escape, 0, on_escape, NULL);
}

/* The size of the template, but no more than the screen has. */
static void fit_screen(GtkWindow *window) {
    GListModel *monitors = gdk_display_get_monitors(gtk_widget_get_display(GTK_WIDGET(window)));
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, 0);
    if (!monitor)
        return;
    GdkRectangle screen;
    int width = 0, height = 0;
    gdk_monitor_get_geometry(monitor, &screen);
    gtk_window_get_default_size(window, &width, &height);
    gtk_window_set_default_size(window, MIN(width, screen.width), MIN(height, screen.height));
}

static void bt_window_init(BtWindow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    fit_screen(GTK_WINDOW(self));
    arrange_panes(self);
    bt_follow_focus(GTK_SCROLLED_WINDOW(self->sidebar), GTK_WINDOW(self));
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);

    /* Before the entries, which would take a dropped file as text. */
    GtkDropTarget *target = gtk_drop_target_new(G_TYPE_FILE, GDK_ACTION_COPY);
    gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(target), GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(target, "drop", G_CALLBACK(on_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
}
