#include "ui/window/export-dialog.h"

#include "ui/draw/pen.h"
#include "ui/export/figure-file.h"
#include "ui/export/movie.h"
#include "ui/model/models.h"
#include "ui/window/export-preview.h"

struct _BtExportDialog {
    AdwWindow parent;
    BtExportPreview *preview;
    GtkDropDown *subject, *format, *size, *background;
    GtkAdjustment *width, *height, *text, *seconds;
    GtkWidget *seconds_row, *copy, *hint;
    BtExportJob *job;
    BtViewModel *view;
    GPtrArray *animations; /* of a movie: the value of `animate` for each subject */
};

G_DEFINE_FINAL_TYPE(BtExportDialog, bt_export_dialog, ADW_TYPE_WINDOW)

static BtExportJob *copy_job(BtExportDialog *self) {
    BtExportJob *job = bt_export_job_new(
        &self->job->request, &bt_view_model_get(self->view)->exports, self->job->source);
    job->width = self->job->width;
    job->height = self->job->height;
    job->across = self->job->across;
    bt_export_job_set_design(job, self->job->design);
    return job;
}

/* The numbers show what the options come to, also where they leave it to the program. */
static void refresh(BtExportDialog *self) {
    BtExportJob *job = copy_job(self);
    BtFileFormat format = BT_FORMAT_GIF + gtk_drop_down_get_selected(self->format);
    BtPage page = self->animations ? bt_export_movie_page(job, format) : bt_export_page(job);
    bt_view_model_settle_exports(self->view,
                                 &(BtExportOptions){.width = round(page.width * page.pixels),
                                                    .height = round(page.height * page.pixels),
                                                    .text = page.printed * BT_TYPE_SIZE,
                                                    .seconds = bt_export_movie_seconds(job)});
    bt_export_preview_show(self->preview, job, page, self->animations != NULL);
}

static void on_size_chosen(BtExportDialog *self) {
    g_object_set(self->view, "picture-width-set", false, "picture-height-set", false,
                 "picture-text-set", false, NULL);
}

/* A height alone would keep the shape, and so change the width that stands above it. */
static void on_height_changed(BtExportDialog *self) {
    if (bt_view_model_get(self->view)->exports.height > 0)
        g_object_set(self->view, "picture-width-set", true, NULL);
}

static void on_animation_chosen(BtExportDialog *self) {
    guint index = gtk_drop_down_get_selected(self->subject);
    if (index < self->animations->len)
        bt_view_model_set_option(self->view, "animate", self->animations->pdata[index], NULL);
}

static void finish(BtExportDialog *self, const char *action, const char *text) {
    GtkWidget *parent = GTK_WIDGET(gtk_window_get_transient_for(GTK_WINDOW(self)));
    gtk_window_destroy(GTK_WINDOW(self));
    gtk_widget_activate_action_variant(parent, action, text ? g_variant_new_string(text) : NULL);
}

static void on_save(BtExportDialog *self) {
    GtkStringObject *format = gtk_drop_down_get_selected_item(self->format);
    g_autofree char *suffix = g_ascii_strdown(gtk_string_object_get_string(format), -1);
    g_autofree char *request =
        g_strconcat(self->animations ? "export-movie " : "export-figure ", suffix, NULL);
    finish(self, "app.choose", request);
}

static void on_copy(BtExportDialog *self) {
    finish(self, "app.copy-picture", NULL);
}

static void add_animation(BtExportDialog *self, GtkStringList *labels, const char *name,
                          const char *label) {
    g_ptr_array_add(self->animations, g_strdup(name));
    gtk_string_list_append(labels, label);
}

static void offer_movies(BtExportDialog *self) {
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    g_autoptr(GtkStringList) formats =
        gtk_string_list_new((const char *[]){"GIF", "MP4", "HTML", NULL});
    g_autoptr(GArray) parameters = bt_source_parameters(self->job->source);
    self->animations = g_ptr_array_new_with_free_func(g_free);
    add_animation(self, labels, "", "The load");
    add_animation(self, labels, "level", "A sweep over c");
    if (self->job->request.problem && self->job->request.problem->dimension == 3)
        add_animation(self, labels, "turn", "A turn");
    for (guint i = 0; i < parameters->len; i++) {
        const BtParameter *parameter = &g_array_index(parameters, BtParameter, i);
        g_autofree char *label = g_strconcat("Slider ", parameter->name, NULL);
        if (parameter->is_number)
            add_animation(self, labels, parameter->name, label);
    }
    guint chosen = 0;
    g_ptr_array_find_with_equal_func(
        self->animations, bt_view_model_get(self->view)->exports.animate, g_str_equal, &chosen);
    gtk_drop_down_set_model(self->subject, G_LIST_MODEL(labels));
    gtk_drop_down_set_selected(self->subject, chosen);
    gtk_drop_down_set_model(self->format, G_LIST_MODEL(formats));
    gtk_window_set_title(GTK_WINDOW(self), "Export Movie");
    bt_model_follow(self->subject, "notify::selected", G_CALLBACK(on_animation_chosen), self);
}

static void bind_controls(BtExportDialog *self) {
    GBindingFlags both_ways = G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE;
    BtViewModel *view = self->view;
    if (!self->animations)
        g_object_bind_property(view, "picture-of", self->subject, "selected", both_ways);
    g_object_bind_property(view, "picture-size", self->size, "selected", both_ways);
    g_object_bind_property(view, "picture-background", self->background, "selected", both_ways);
    g_object_bind_property(view, "picture-width", self->width, "value", both_ways);
    g_object_bind_property(view, "picture-height", self->height, "value", both_ways);
    g_object_bind_property(view, "picture-text", self->text, "value", both_ways);
    g_object_bind_property(view, "movie-seconds", self->seconds, "value", both_ways);
    g_signal_connect_object(view, "chosen::picture-size", G_CALLBACK(on_size_chosen), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(view, "notify::picture-height-set", G_CALLBACK(on_height_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->format, "notify::selected", G_CALLBACK(refresh), self,
                            G_CONNECT_SWAPPED);
    bt_model_follow(view, "chosen", G_CALLBACK(refresh), self);
}

void bt_export_dialog_open(GtkWindow *parent, BtExportJob *job, BtViewModel *view, bool of_movie) {
    BtExportDialog *self = g_object_new(BT_TYPE_EXPORT_DIALOG, "transient-for", parent, NULL);
    self->job = job;
    self->view = g_object_ref(view);
    if (of_movie)
        offer_movies(self);
    gtk_widget_set_visible(self->seconds_row, of_movie);
    gtk_widget_set_visible(self->copy, !of_movie);
    gtk_widget_set_visible(self->hint, !of_movie);
    bind_controls(self);
    gtk_window_present(GTK_WINDOW(self));
}

static void bt_export_dialog_finalize(GObject *object) {
    BtExportDialog *self = BT_EXPORT_DIALOG(object);
    g_clear_object(&self->view);
    g_clear_pointer(&self->job, bt_export_job_free);
    g_clear_pointer(&self->animations, g_ptr_array_unref);
    G_OBJECT_CLASS(bt_export_dialog_parent_class)->finalize(object);
}

static void bt_export_dialog_class_init(BtExportDialogClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_export_dialog_finalize;
    g_type_ensure(BT_TYPE_EXPORT_PREVIEW);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "window/export-dialog.ui");
    gtk_widget_class_bind_template_child(widget, BtExportDialog, preview);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, subject);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, format);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, size);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, background);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, width);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, height);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, text);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, seconds);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, seconds_row);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, copy);
    gtk_widget_class_bind_template_child(widget, BtExportDialog, hint);
    gtk_widget_class_bind_template_callback(widget, on_save);
    gtk_widget_class_bind_template_callback(widget, on_copy);
}

static void bt_export_dialog_init(BtExportDialog *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
