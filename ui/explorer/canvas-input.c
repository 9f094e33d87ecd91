#include "ui/explorer/canvas-input.h"

#include "ui/explorer/canvas-private.h"

static const double KEY_STEP = 24, ZOOM_STEP = 1.15;

/* A hand that clicks slips by up to so many pixels. */
static const double CLICK_SLIP = 3;

typedef struct {
    BtCanvas *canvas;
    double x, y;           /* of the pointer */
    double drag_x, drag_y; /* the offset of the drag so far */
    double pinch;          /* the scale of the pinch so far */
    guint button;
    bool is_dragging;
    bool is_click; /* the drag has not left its start */
    int presses;   /* in quick succession */
} Input;

static void on_motion(Input *input, double x, double y) {
    input->x = x;
    input->y = y;
    if (!input->is_dragging)
        bt_canvas_point_at(input->canvas, x, y);
}

static void on_leave(Input *input) {
    bt_canvas_point_at(input->canvas, NAN, NAN);
}

static void on_drag_begin(Input *input, double x, double y, GtkGestureSingle *gesture) {
    input->drag_x = input->drag_y = 0;
    input->x = x;
    input->y = y;
    input->is_dragging = true;
    input->button = gtk_gesture_single_get_current_button(gesture);
    input->is_click = input->button == GDK_BUTTON_PRIMARY || input->button == GDK_BUTTON_SECONDARY;
    gtk_widget_grab_focus(GTK_WIDGET(input->canvas));
}

static void on_drag_update(Input *input, double x, double y, GtkGestureSingle *gesture) {
    GdkModifierType keys =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(gesture));
    bool pans = keys & GDK_SHIFT_MASK ||
                gtk_gesture_single_get_current_button(gesture) != GDK_BUTTON_PRIMARY;
    input->is_click &= hypot(x, y) <= CLICK_SLIP;
    if (input->is_click)
        return;
    if (x != input->drag_x || y != input->drag_y)
        (pans ? bt_canvas_pan : bt_canvas_orbit)(input->canvas, x - input->drag_x,
                                                 y - input->drag_y);
    input->drag_x = x;
    input->drag_y = y;
}

static void on_drag_end(Input *input) {
    if (input->is_click && (input->presses == 1 || input->button == GDK_BUTTON_SECONDARY))
        bt_canvas_click(input->canvas, input->button, input->x, input->y);
    input->is_dragging = input->is_click = false;
}

static void on_pressed(Input *input, int count) {
    input->presses = count;
    if (count != 2)
        return;
    g_signal_emit_by_name(input->canvas, "click-withdrawn");
    bt_canvas_fit(input->canvas);
}

static gboolean on_scroll(Input *input, G_GNUC_UNUSED double dx, double dy,
                          GtkEventControllerScroll *controller) {
    bool is_wheel = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_WHEEL;
    double clicks = is_wheel ? dy : dy / 20;
    bt_canvas_zoom(input->canvas, pow(ZOOM_STEP, -CLAMP(clicks, -5, 5)), input->x, input->y);
    return true;
}

static void on_pinch_begin(Input *input) {
    input->pinch = 1;
    input->is_click = false;
}

static void on_pinch(Input *input, double scale, GtkGesture *gesture) {
    double x, y;
    if (scale > 0 && gtk_gesture_get_bounding_box_center(gesture, &x, &y)) {
        bt_canvas_zoom(input->canvas, scale / input->pinch, x, y);
        input->pinch = scale;
    }
}

static gboolean on_key(Input *input, guint key, G_GNUC_UNUSED guint code, GdkModifierType keys) {
    GtkWidget *widget = GTK_WIDGET(input->canvas);
    int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    int closer = (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) -
                 (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract);
    if (keys & (GDK_CONTROL_MASK | GDK_ALT_MASK))
        return false;
    if (right || down)
        (keys & GDK_SHIFT_MASK ? bt_canvas_pan : bt_canvas_orbit)(input->canvas, KEY_STEP * right,
                                                                  KEY_STEP * down);
    else if (closer)
        bt_canvas_zoom(input->canvas, pow(ZOOM_STEP, closer), gtk_widget_get_width(widget) / 2.0,
                       gtk_widget_get_height(widget) / 2.0);
    else if (key == GDK_KEY_Home)
        bt_canvas_fit(input->canvas);
    return right || down || closer || key == GDK_KEY_Home;
}

/* Adds a controller to the canvas, connects its first signal, and returns it. */
static void *attach(Input *input, void *controller, const char *signal, GCallback handler) {
    gtk_widget_add_controller(GTK_WIDGET(input->canvas), controller);
    g_signal_connect_swapped(controller, signal, handler, input);
    return controller;
}

void bt_canvas_attach_input(BtCanvas *canvas) {
    Input *input = g_new0(Input, 1);
    input->canvas = canvas;
    g_object_set_data_full(G_OBJECT(canvas), "input", input, g_free);

    void *motion =
        attach(input, gtk_event_controller_motion_new(), "motion", G_CALLBACK(on_motion));
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), input);
    void *drag = attach(input, gtk_gesture_drag_new(), "drag-begin", G_CALLBACK(on_drag_begin));
    gtk_gesture_single_set_button(drag, 0);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), input);
    g_signal_connect_swapped(drag, "drag-end", G_CALLBACK(on_drag_end), input);
    void *pinch = attach(input, gtk_gesture_zoom_new(), "begin", G_CALLBACK(on_pinch_begin));
    g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), input);
    attach(input, gtk_gesture_click_new(), "pressed", G_CALLBACK(on_pressed));
    attach(input, gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL), "scroll",
           G_CALLBACK(on_scroll));
    attach(input, gtk_event_controller_key_new(), "key-pressed", G_CALLBACK(on_key));
}
