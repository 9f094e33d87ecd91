/* What is under the pointer. */
#include "ui/explorer/canvas-private.h"
#include "ui/explorer/result-text.h"
#include "ui/render/pick.h"

static BtHit hit_at(BtCanvas *self, double x, double y) {
    BtFigure figure = bt_canvas_figure_now(self);
    if (!self->scene || !self->renderer || isnan(x))
        return (BtHit){.kind = BT_HIT_NOTHING};
    return bt_figure_hit(&figure, x / self->emphasis, y / self->emphasis);
}

void bt_canvas_point_at(BtCanvas *self, double x, double y) {
    BtHit hit = hit_at(self, x, y);
    g_autofree char *text = hit.kind == BT_HIT_MEMBER ? bt_describe_vertex(self->scene, &hit.vertex)
                            : hit.kind == BT_HIT_WALL ? bt_describe_wall(self->scene, hit.wall)
                                                      : NULL;
    bt_canvas_show_text(self, text, x, y);
    if (text) {
        self->has_marker = true;
        memcpy(self->marker, hit.vertex.position, sizeof self->marker);
        gtk_widget_queue_draw(self->overlay);
    }
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), text ? "pointer" : NULL);
    g_signal_emit_by_name(self, "pointed", x, y);
}

void bt_canvas_click(BtCanvas *self, guint button, double x, double y) {
    BtHit hit = hit_at(self, x, y);
    bt_canvas_show_text(self, NULL, 0, 0);
    if (self->scene)
        g_signal_emit_by_name(self, button == GDK_BUTTON_PRIMARY ? "clicked" : "menu-asked", &hit,
                              x, y);
}

bool bt_canvas_project(BtCanvas *self, const double point[3], double at[2]) {
    BtFigure figure = bt_canvas_figure_now(self);
    at[0] = at[1] = 0;
    if (!self->scene || !self->renderer)
        return false;
    BtProjection projection = bt_figure_projection(&figure);
    float position[3];
    BtVector on_page;
    bt_scene_from_world(self->scene, point, position);
    bt_project(&projection, position, on_page);
    at[0] = self->emphasis * on_page[0];
    at[1] = self->emphasis * on_page[1];
    return bt_figure_box_contains(bt_figure_plot(&figure), on_page[0], on_page[1]);
}

double bt_canvas_get_zoom(BtCanvas *self) {
    BtFigure figure = bt_canvas_figure_now(self);
    return self->scene ? self->emphasis * bt_figure_zoom(&figure) : 0;
}
