#include "ui/explorer/tour-bar.h"

#include "ui/model/tour-route.h"

struct _BtTourBar {
    GtkBox parent;
    GtkWidget *back, *count, *waiting;
    GtkDropDown *stops;
    GtkAdjustment *levels;
    const BtModels *models;
};

G_DEFINE_FINAL_TYPE(BtTourBar, bt_tour_bar, GTK_TYPE_BOX)

static void show_stop(BtTourBar *self) {
    int stop = bt_view_model_get(self->models->view)->view.tour;
    gtk_widget_set_visible(GTK_WIDGET(self), stop != BT_TOUR_NONE);
    gtk_widget_set_sensitive(self->back, stop > BT_TOUR_BULK);
    gtk_widget_set_visible(self->count, stop == BT_TOUR_CO_AREA);
    if (stop != BT_TOUR_NONE)
        gtk_drop_down_set_selected(self->stops, stop - BT_TOUR_BULK);
}

static void show_waiting(BtTourBar *self) {
    const BtSolving *now = bt_solve_model_get(self->models->solve);
    gtk_widget_set_visible(self->waiting,
                           !now->last.result || bt_problem_has_one_member(now->problem));
}

static void on_chosen(BtTourBar *self) {
    if (self->models)
        bt_tour_go_to(self->models->view, BT_TOUR_BULK + gtk_drop_down_get_selected(self->stops));
}

static void on_turned(BtTourBar *self, GtkWidget *button) {
    bt_tour_advance(self->models->view, button != self->back);
}

static void on_left(BtTourBar *self) {
    bt_tour_go_to(self->models->view, BT_TOUR_NONE);
}

void bt_tour_bar_bind(BtTourBar *self, const BtModels *models) {
    self->models = models;
    g_object_bind_property(models->view, "levels", self->levels, "value",
                           G_BINDING_SYNC_CREATE | G_BINDING_BIDIRECTIONAL);
    bt_model_follow(models->view, "notify::tour", G_CALLBACK(show_stop), self);
    bt_model_follow(models->solve, "notify::content", G_CALLBACK(show_waiting), self);
}

static void bt_tour_bar_class_init(BtTourBarClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/tour-bar.ui");
    gtk_widget_class_bind_template_child(widget, BtTourBar, back);
    gtk_widget_class_bind_template_child(widget, BtTourBar, count);
    gtk_widget_class_bind_template_child(widget, BtTourBar, waiting);
    gtk_widget_class_bind_template_child(widget, BtTourBar, stops);
    gtk_widget_class_bind_template_child(widget, BtTourBar, levels);
    gtk_widget_class_bind_template_callback(widget, on_chosen);
    gtk_widget_class_bind_template_callback(widget, on_turned);
    gtk_widget_class_bind_template_callback(widget, on_left);
}

static void bt_tour_bar_init(BtTourBar *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
