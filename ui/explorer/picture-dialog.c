#include "ui/explorer/picture-dialog.h"

typedef enum { WHITE, TRANSPARENT, DARK } Background;

struct _BtPictureDialog {
    AdwWindow parent;
    GtkAdjustment *width, *height;
    GtkCheckButton *proportional;
    GtkDropDown *background;
    double aspect;
    bool is_quiet; /* while the height is set by the program */
};

G_DEFINE_FINAL_TYPE(BtPictureDialog, bt_picture_dialog, ADW_TYPE_WINDOW)

static void follow_width(BtPictureDialog *self) {
    if (!gtk_check_button_get_active(self->proportional))
        return;
    self->is_quiet = true;
    gtk_adjustment_set_value(self->height,
                             round(gtk_adjustment_get_value(self->width) / self->aspect));
    self->is_quiet = false;
}

static void on_height_changed(BtPictureDialog *self) {
    if (!self->is_quiet)
        gtk_check_button_set_active(self->proportional, false);
}

static void on_save(BtPictureDialog *self) {
    gtk_widget_set_visible(GTK_WIDGET(self), false);
    g_signal_emit_by_name(self, "save");
}

static void on_copy(BtPictureDialog *self) {
    gtk_widget_set_visible(GTK_WIDGET(self), false);
    g_signal_emit_by_name(self, "copy");
}

void bt_picture_dialog_adapt(BtPictureDialog *self, const BtFigure *view) {
    self->aspect = view->width / view->height;
    follow_width(self);
}

void bt_picture_dialog_apply(BtPictureDialog *self, BtFigure *figure) {
    bt_picture_dialog_adapt(self, figure);
    bt_figure_resize(figure, (int)gtk_adjustment_get_value(self->width),
                     (int)gtk_adjustment_get_value(self->height));
    figure->look.transparent = gtk_drop_down_get_selected(self->background) == TRANSPARENT;
    figure->look.dark = gtk_drop_down_get_selected(self->background) == DARK;
}

bool bt_picture_dialog_set(BtPictureDialog *self, const char *name, const char *value,
                           GError **error) {
    const BtSetting table[] = {
        {"width", self->width, NULL},
        {"height", self->height, NULL},
        {"background", self->background, "white transparent dark"},
        {0},
    };
    const BtSetting *setting = bt_setting_find(table, name);
    if (!setting)
        return bt_fail(error, BT_ERROR_INPUT, "A picture has a width, a height and a background.");
    if (!bt_setting_apply(setting, value, error))
        return false;
    if (setting->control == self->height)
        on_height_changed(self);
    return true;
}

static void bt_picture_dialog_class_init(BtPictureDialogClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_signal_new("save", BT_TYPE_PICTURE_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    g_signal_new("copy", BT_TYPE_PICTURE_DIALOG, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Escape, 0, "window.close", NULL);
    gtk_widget_class_set_template_from_resource(
        widget, "/org/bulktrace/BulkTrace/explorer/picture-dialog.ui");
    gtk_widget_class_bind_template_child(widget, BtPictureDialog, width);
    gtk_widget_class_bind_template_child(widget, BtPictureDialog, height);
    gtk_widget_class_bind_template_child(widget, BtPictureDialog, proportional);
    gtk_widget_class_bind_template_child(widget, BtPictureDialog, background);
    gtk_widget_class_bind_template_callback(widget, follow_width);
    gtk_widget_class_bind_template_callback(widget, on_height_changed);
    gtk_widget_class_bind_template_callback(widget, on_save);
    gtk_widget_class_bind_template_callback(widget, on_copy);
}

static void bt_picture_dialog_init(BtPictureDialog *self) {
    self->aspect = 4.0 / 3;
    gtk_widget_init_template(GTK_WIDGET(self));
}
