#include "ui/explorer/wall-menu.h"

#include "core/problem/sample.h"
#include "core/scene/conditions.h"

/* A first traction stretches a member by about this much. */
static const double FIRST_STRAIN = 0.05;

struct _BtWallMenu {
    GtkPopover parent;
    GtkLabel *name;
    GtkToggleButton *hold, *release, *load;
    GtkWidget *traction, *row_z;
    GtkEditable *tx, *ty, *tz;

    BtEditor *editor;
    char *section;
    BtWallState state;
    BtVector suggestion; /* the traction that a wall gets which has none */
};

G_DEFINE_FINAL_TYPE(BtWallMenu, bt_wall_menu, GTK_TYPE_POPOVER)

static const char *const tractions[] = {"tx", "ty", "tz"};
static const char *const supports[] = {"clamped", "symmetry", "ux", "uy", "uz"};

static const char *typed_traction(BtWallMenu *self, int axis) {
    const char *text =
        bt_source_get(bt_editor_get_source(self->editor), self->section, tractions[axis]);
    return text ? text : "";
}

static void show_traction(BtWallMenu *self) {
    GtkEditable *entries[] = {self->tx, self->ty, self->tz};
    for (int axis = 0; axis < 3; axis++)
        gtk_editable_set_text(entries[axis], typed_traction(self, axis));
    gtk_widget_set_sensitive(self->traction, self->state == BT_WALL_LOADED);
}

static void on_chosen(BtWallMenu *self, GtkToggleButton *button) {
    BtWallState state = button == self->hold   ? BT_WALL_CLAMPED
                        : button == self->load ? BT_WALL_LOADED
                                               : BT_WALL_FREE;
    if (state == self->state)
        return;
    self->state = state;
    BtSource *source = bt_editor_copy_source(self->editor);
    for (size_t i = 0; i < G_N_ELEMENTS(supports); i++)
        bt_source_remove(source, self->section, supports[i]);
    for (int axis = 0; axis < 3; axis++) {
        bt_source_remove(source, self->section, tractions[axis]);
        if (button == self->load && self->suggestion[axis] != 0)
            bt_source_set(source, self->section, tractions[axis],
                          bt_show_number(self->suggestion[axis]).text);
    }
    if (button == self->hold)
        bt_source_set(source, self->section, "clamped", "true");
    g_auto(GStrv) left = bt_source_list_keys(source, self->section);
    if (!left[0])
        bt_source_remove_section(source, self->section);
    bt_editor_commit(self->editor, source, BT_EDIT_CHOSEN, NULL);
    show_traction(self);
    if (button != self->load) {
        gtk_popover_popdown(GTK_POPOVER(self));
        return;
    }
    gtk_widget_grab_focus(GTK_WIDGET(self->suggestion[0] != 0   ? self->tx
                                     : self->suggestion[1] != 0 ? self->ty
                                                                : self->tz));
}

static void on_typed(BtWallMenu *self, G_GNUC_UNUSED GParamSpec *spec, GtkEditable *entry) {
    int axis = entry == self->tx ? 0 : entry == self->ty ? 1 : 2;
    const char *key = tractions[axis], *text = gtk_editable_get_text(entry);
    if (g_str_equal(text, typed_traction(self, axis)))
        return;
    BtSource *source = bt_editor_copy_source(self->editor);
    if (*text)
        bt_source_set(source, self->section, key, text);
    else
        bt_source_remove(source, self->section, key);
    bt_editor_commit(self->editor, source, BT_EDIT_TYPED, entry);
    (bt_editor_find_fault(self->editor, self->section, key)
         ? gtk_widget_add_css_class
         : gtk_widget_remove_css_class)(GTK_WIDGET(entry), "error");
}

/* A round number: outwards along the axis that a wall faces most, or else downwards. */
static void suggest_traction(BtWallMenu *self, const BtScene *scene, const char *name,
                             const double point[3]) {
    const BtProblem *problem = scene->problem;
    BtVector outwards = {0};
    outwards[problem->dimension - 1] = -1;
    for (int i = 0; i < problem->n_walls; i++)
        if (g_str_equal(problem->walls[i].name, name))
            bt_expr_gradient(problem->walls[i].function, point, outwards);
    int axis = 0;
    for (int other = 1; other < problem->dimension; other++)
        axis = fabs(outwards[other]) > fabs(outwards[axis]) ? other : axis;
    static const BtVector axes[2] = {{1, 0, 0}, {0, 1, 0}};
    double size = FIRST_STRAIN * bt_sample_membrane(problem, point, NULL, axes).stiffness;
    size = size > 0 && isfinite(size) ? size : 1;
    double power = pow(10, floor(log10(size)));
    bt_copy((BtVector){0}, self->suggestion);
    self->suggestion[axis] = copysign(power * round(size / power), outwards[axis]);
}

void bt_wall_menu_open(BtWallMenu *self, const BtScene *scene, const BtSceneVertex *vertex,
                       double x, double y) {
    const char *name = bt_scene_wall_at(scene, vertex->rest);
    const BtProblem *edited = bt_editor_get_problem(self->editor);
    const BtCondition *condition = bt_scene_find_condition(edited ? edited : scene->problem, name);
    BtVector point;
    bt_scene_to_world(scene, vertex->rest, point);
    suggest_traction(self, scene, name, point);
    g_free(self->section);
    self->section = g_strconcat("boundary ", name, NULL);

    /* A wall that slides, or is moved, is none of the three. */
    BtWallState state = self->state = bt_condition_state(condition, scene->dimension);
    gtk_toggle_button_set_active(self->hold, state == BT_WALL_CLAMPED);
    gtk_toggle_button_set_active(self->release, state == BT_WALL_FREE);
    gtk_toggle_button_set_active(self->load, state == BT_WALL_LOADED);
    show_traction(self);
    gtk_label_set_text(self->name, name);
    gtk_widget_set_visible(self->row_z, scene->dimension == 3);
    gtk_popover_set_pointing_to(GTK_POPOVER(self), &(GdkRectangle){(int)x, (int)y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(self));
}

BtWallMenu *bt_wall_menu_new(BtEditor *editor) {
    BtWallMenu *self = g_object_new(BT_TYPE_WALL_MENU, NULL);
    self->editor = g_object_ref(editor);
    return self;
}

static void bt_wall_menu_finalize(GObject *object) {
    g_clear_object(&BT_WALL_MENU(object)->editor);
    g_free(BT_WALL_MENU(object)->section);
    G_OBJECT_CLASS(bt_wall_menu_parent_class)->finalize(object);
}

static void bt_wall_menu_class_init(BtWallMenuClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_wall_menu_finalize;
    gtk_widget_class_set_template_from_resource(widget,
                                                "/org/bulktrace/BulkTrace/explorer/wall-menu.ui");
    gtk_widget_class_bind_template_child(widget, BtWallMenu, name);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, hold);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, release);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, load);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, traction);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, row_z);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, tx);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, ty);
    gtk_widget_class_bind_template_child(widget, BtWallMenu, tz);
    gtk_widget_class_bind_template_callback(widget, on_chosen);
    gtk_widget_class_bind_template_callback(widget, on_typed);
    gtk_widget_class_bind_template_callback(widget, gtk_popover_popdown);
}

static void bt_wall_menu_init(BtWallMenu *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
