#include "ui/render/notes.h"

/* In points. */
static const double ARROW_LENGTH = 26, LABEL_HEIGHT = 19;

/* A note on the page. Its direction is to the right, down, and towards the viewer. */
typedef struct {
    BtVector at, direction;
} Placed;

static bool place_note(const BtFigure *figure, const BtNote *note, Placed *placed) {
    BtProjection projection = bt_figure_projection(figure);
    BtVector axes[3], along = {note->direction[0], note->direction[1], note->direction[2]};
    bt_project(&projection, note->position, placed->at);
    bt_camera_axes(&figure->camera, axes);
    for (int i = 0; i < 3; i++)
        placed->direction[i] = (i == 1 ? -1 : 1) * bt_dot(axes[i], along);
    bool is_in_view = bt_figure_box_contains(bt_figure_plot(figure), placed->at[0], placed->at[1]);
    bt_add_scaled(placed->at, note->pushes ? -ARROW_LENGTH : 0, placed->direction);
    return is_in_view;
}

static void draw_arrow(const BtPen *pen, BtNoteKind kind, const Placed *placed) {
    const double *at = placed->at, *direction = placed->direction;
    double x = at[0] + ARROW_LENGTH * direction[0], y = at[1] + ARROW_LENGTH * direction[1];
    bt_pen_grey(pen, 0);
    bt_pen_arrow(pen, at[0], at[1], x + 1.8 * direction[0], y + 1.8 * direction[1], 2.6);
    bt_pen_colour(pen, kind == BT_NOTE_LOAD ? pen->theme.load : pen->theme.reaction);
    bt_pen_arrow(pen, at[0], at[1], x, y, 1.4);
}

/* Leaves the pen in the colour for the note's label. A wall that faces away gets a hollow mark. */
static void draw_mark(const BtPen *pen, BtNoteKind kind, const Placed *placed) {
    double x = placed->at[0], y = placed->at[1];
    bool is_behind = placed->direction[2] < -0.2;
    bt_pen_grey(pen, 0);
    if (kind != BT_NOTE_NAME) {
        bool is_alert = kind == BT_NOTE_ALERT;
        bt_pen_ring(pen, x, y, is_alert ? 7 : 5, is_alert ? 4.5 : 3.5);
        bt_pen_colour(pen, is_alert ? pen->theme.alert : pen->theme.ink);
        bt_pen_ring(pen, x, y, is_alert ? 7 : 5, is_alert ? 2.2 : 1.5);
        return;
    }
    bt_pen_dot(pen, x, y, 3.2);
    bt_pen_grey(pen, is_behind ? 0.6 : 1);
    bt_pen_ring(pen, x, y, is_behind ? 2.2 : 1.1, is_behind ? 0.9 : 2.2);
}

static bool overlaps_any(const GArray *boxes, BtFigureBox box) {
    for (guint i = 0; i < boxes->len; i++) {
        BtFigureBox other = g_array_index(boxes, BtFigureBox, i);
        if (box.x < other.x + other.width && other.x < box.x + box.width &&
            box.y < other.y + other.height - 1 && other.y < box.y + box.height - 1)
            return true;
    }
    return false;
}

/* Outwards from its mark if there is room in the plot, else inwards; and off earlier labels. */
static BtFigureBox place_label(BtFigureBox plot, const GArray *taken, const Placed *placed,
                               double width) {
    double length = hypot(placed->direction[0], placed->direction[1]);
    double dx = length > 0.2 ? placed->direction[0] / length : 0.6;
    double dy = length > 0.2 ? placed->direction[1] / length : -0.8;
    double shift = 14 * dx + CLAMP(2 * dx, -1, 1) * width / 2;
    if (fabs(placed->at[0] + shift - plot.x - plot.width / 2) > (plot.width - width) / 2 + 8)
        shift = -shift;
    BtFigureBox box = {placed->at[0] + shift - width / 2,
                       placed->at[1] + 22 * dy - LABEL_HEIGHT / 2, width, LABEL_HEIGHT};
    box.x = MAX(MIN(box.x, plot.x + plot.width - width), plot.x + 2);
    box.y = MAX(MIN(box.y, plot.y + plot.height - LABEL_HEIGHT - 2), 0);
    double inwards = 2 * box.y < plot.height ? LABEL_HEIGHT : -LABEL_HEIGHT;
    while (overlaps_any(taken, box))
        box.y += inwards;
    return box;
}

static void draw_label(const BtPen *pen, const char *text, const Placed *placed, BtFigureBox box) {
    double x = placed->at[0], y = placed->at[1];
    bt_pen_line(pen, x, y, CLAMP(x, box.x, box.x + box.width), CLAMP(y, box.y, box.y + box.height),
                0.9);
    bt_pen_label(pen, text, box.x + box.width / 2, box.y + box.height / 2, 0.5, 0.5);
}

static void draw_name(const BtPen *pen, const BtNote *note, const Placed *placed, GArray *taken) {
    double width = bt_pen_measure(pen, note->text) + 8, x = placed->at[0], y = placed->at[1];
    BtFigureBox box = {x - width / 2, y - LABEL_HEIGHT / 2, width, LABEL_HEIGHT};
    if (note->kind == BT_NOTE_MEMBER && overlaps_any(taken, box))
        return;
    g_array_append_val(taken, box);
    bt_pen_grey(pen, 0.85);
    (note->kind == BT_NOTE_MEMBER ? bt_pen_label : bt_pen_text)(pen, note->text, x, y, 0.5, 0.5);
}

void bt_notes_draw(const BtPen *pen, const BtFigure *figure) {
    const GArray *notes = figure->scene->notes;
    bool bare = figure->look.bare;
    Placed placed;
    for (guint i = 0; i < notes->len; i++) {
        const BtNote *note = &g_array_index(notes, BtNote, i);
        if (!note->text && !bare && place_note(figure, note, &placed))
            draw_arrow(pen, note->kind, &placed);
    }
    g_autoptr(GArray) taken = g_array_new(false, false, sizeof(BtFigureBox));
    for (guint i = 0; i < notes->len; i++) {
        const BtNote *note = &g_array_index(notes, BtNote, i);
        if (!note->text || (bare && note->kind != BT_NOTE_ALERT) ||
            !place_note(figure, note, &placed))
            continue;
        if (note->kind == BT_NOTE_LABEL || note->kind == BT_NOTE_MEMBER) {
            draw_name(pen, note, &placed, taken);
            continue;
        }
        draw_mark(pen, note->kind, &placed);
        if (bare || !*note->text)
            continue;
        /* To one side, since a mast's reaction stands right above its peak. */
        if (note->kind == BT_NOTE_PEAK)
            placed.direction[0] =
                copysign(MAX(fabs(placed.direction[0]), 0.6 * fabs(placed.direction[1])),
                         placed.direction[0]);
        BtFigureBox box = place_label(bt_figure_plot(figure), taken, &placed,
                                      bt_pen_measure(pen, note->text) + 8);
        g_array_append_val(taken, box);
        draw_label(pen, note->text, &placed, box);
    }
}
