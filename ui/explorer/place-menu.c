#include "ui/explorer/place-menu.h"

#include "ui/form/fixtures.h"

struct _BtPlaceMenu {
    GtkPopover parent;
    GtkLabel *first_name, *second_name;
    GtkEditable *first, *second;
    GtkWidget *post;
    int axes[2], count;
};

G_DEFINE_FINAL_TYPE(BtPlaceMenu, bt_place_menu, GTK_TYPE_POPOVER)

static void on_add(BtPlaceMenu *self, GtkWidget *control) {
    g_autoptr(GString) place = g_string_new(NULL);
    for (int i = 0; i < self->count; i++)
        g_string_append_printf(place, "%s%c = %s", i > 0 ? "; " : "", "xyz"[self->axes[i]],
                               gtk_editable_get_text(i > 0 ? self->second : self->first));
    gtk_popover_popdown(GTK_POPOVER(self));
    gtk_widget_activate_action(GTK_WIDGET(self),
                               control == self->post ? "app.add-post" : "app.add-weight", "s",
                               place->str);
}

/* To a round step of about a hundredth of the scene. */
static void show_coordinate(GtkLabel *name, GtkEditable *entry, int axis, double value,
                            double size) {
    double step = pow(10, round(log10(size / 100)));
    g_autofree char *label = g_strdup_printf("%c =", "xyz"[axis]);
    gtk_label_set_text(name, label);
    gtk_editable_set_text(entry, bt_show_number(step * round(value / step)).text);
}

void bt_place_menu_open(BtPlaceMenu *self, const BtScene *scene, const BtSceneVertex *vertex,
                        double x, double y) {
    BtVector point;
    bt_scene_to_world(scene, vertex ? vertex->rest : (const float[3]){0}, point);
    bt_fixture_axes(scene->problem, point, self->axes);
    self->count = scene->dimension - 1;
    show_coordinate(self->first_name, self->first, self->axes[0], point[self->axes[0]],
                    scene->unit);
    show_coordinate(self->second_name, self->second, self->axes[1], point[self->axes[1]],
                    scene->unit);
    gtk_widget_set_visible(GTK_WIDGET(self->second_name), self->count == 2);
    gtk_widget_set_visible(GTK_WIDGET(self->second), self->count == 2);
    gtk_popover_set_pointing_to(GTK_POPOVER(self), &(GdkRectangle){(int)x, (int)y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(self));
    gtk_widget_grab_focus(GTK_WIDGET(self->first));
}

static void bt_place_menu_class_init(BtPlaceMenuClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/place-menu.ui");
    gtk_widget_class_bind_template_child(widget, BtPlaceMenu, first_name);
    gtk_widget_class_bind_template_child(widget, BtPlaceMenu, second_name);
    gtk_widget_class_bind_template_child(widget, BtPlaceMenu, first);
    gtk_widget_class_bind_template_child(widget, BtPlaceMenu, second);
    gtk_widget_class_bind_template_child(widget, BtPlaceMenu, post);
    gtk_widget_class_bind_template_callback(widget, on_add);
}

static void bt_place_menu_init(BtPlaceMenu *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
