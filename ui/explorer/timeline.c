#include "ui/explorer/timeline.h"

struct _BtTimeline {
    GtkBox parent;
    GtkButton *play;
    GtkAdjustment *step;
    GtkLabel *value;
    const BtModels *models;
};

G_DEFINE_FINAL_TYPE(BtTimeline, bt_timeline, GTK_TYPE_BOX)

static void show_place(BtTimeline *self) {
    BtPlayer *player = self->models->player;
    int count = bt_solve_model_get(self->models->solve)->n_steps;
    gtk_adjustment_configure(self->step, bt_player_get_place(player), 0, count, 1, 1, 0);
    gtk_button_set_icon_name(self->play, bt_player_is_playing(player)
                                             ? "media-playback-pause-symbolic"
                                             : "media-playback-start-symbolic");
    gtk_widget_set_sensitive(GTK_WIDGET(self), count > 0);
}

static void on_moved(BtTimeline *self, GtkAdjustment *step) {
    double place = gtk_adjustment_get_value(step);
    if (place != bt_player_get_place(self->models->player))
        bt_player_go_to(self->models->player, (int)lround(place));
}

static void on_play(BtTimeline *self) {
    bt_player_toggle(self->models->player);
}

void bt_timeline_bind(BtTimeline *self, const BtModels *models) {
    self->models = models;
    g_object_bind_property(models->player, "label", self->value, "label", G_BINDING_SYNC_CREATE);
    bt_model_follow(models->player, "notify::place", G_CALLBACK(show_place), self);
}

static void bt_timeline_class_init(BtTimelineClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/timeline.ui");
    gtk_widget_class_bind_template_child(widget, BtTimeline, play);
    gtk_widget_class_bind_template_child(widget, BtTimeline, step);
    gtk_widget_class_bind_template_child(widget, BtTimeline, value);
    gtk_widget_class_bind_template_callback(widget, on_moved);
    gtk_widget_class_bind_template_callback(widget, on_play);
}

static void bt_timeline_init(BtTimeline *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
