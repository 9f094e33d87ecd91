#include "ui/form/key-group.h"

#include "ui/form/children.h"
#include "ui/form/fault-view.h"
#include "ui/form/key-row.h"
#include "ui/form/shapes.h"
#include "ui/form/wording.h"

struct _BtKeyGroup {
    GtkBox parent;
    GtkLabel *title;
    GtkImage *arrow;
    BtFaultView *fault;
    GtkWidget *fold, *add, *remove, *more;
    GtkBox *rows;
    BtEditor *editor;
    char *name;
    const BtSection *section; /* NULL if the file has a section that the table lacks */
    bool rare;
    bool is_closed; /* by the user */
};

G_DEFINE_FINAL_TYPE(BtKeyGroup, bt_key_group, GTK_TYPE_BOX)

static bool has_value(BtKeyGroup *self, const char *key) {
    const char *value = bt_source_get(bt_editor_get_source(self->editor), self->name, key);
    return value && *value;
}

/* The law that is chosen, even if the source has faults. */
static const BtLaw *chosen_law(BtKeyGroup *self) {
    const char *name = bt_source_get(bt_editor_get_source(self->editor), "material", "law");
    for (int i = 0; name && bt_law_get(i); i++)
        if (g_ascii_strcasecmp(bt_law_get(i)->name, name) == 0)
            return bt_law_get(i);
    return bt_law_get(0);
}

static bool is_of_other_law(BtKeyGroup *self, const BtKey *key) {
    if (key->is_of_law)
        return !bt_law_has_key(chosen_law(self), key);
    return chosen_law(self) == &bt_law_soap && (key == bt_key_find("material", "elongation") ||
                                                key == bt_key_find("material", "wrinkling"));
}

static bool has_effect(BtKeyGroup *self, const BtKey *key) {
    int dimension = bt_editor_get_dimension(self->editor);
    const char *bulk = bt_source_get(bt_editor_get_source(self->editor), "bulk", "young");
    if (g_str_has_prefix(key->name, "bulk_") && !(bulk && *bulk))
        return false;
    return (key->dimension == 0 || key->dimension == dimension) &&
           !(key == &bt_key_poisson && dimension == 2) && !is_of_other_law(self, key);
}

/* A key with no effect is shown while it has a value, so that it can be removed. Those of the
 * default law wait unseen for its return, and draw no warning. */
static bool is_left_over(BtKeyGroup *self, const BtKey *key) {
    return has_value(self, key->name) &&
           !(is_of_other_law(self, key) && bt_law_has_key(bt_law_get(0), key));
}

static bool adds_points(const BtKeyGroup *self) {
    return g_str_equal(self->name, "point");
}

static bool adds_obstacles(const BtKeyGroup *self) {
    return g_str_equal(self->name, "obstacle");
}

static bool adds_sections(const BtKeyGroup *self) {
    return adds_points(self) || adds_obstacles(self);
}

static GPtrArray *list_keys(BtKeyGroup *self) {
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    const BtKey *key = NULL;
    for (int i = 0; self->section && !adds_sections(self) && (key = bt_key_get(i)); i++)
        if (g_str_equal(key->section, self->section->name) &&
            (has_effect(self, key) || is_left_over(self, key) ||
             bt_editor_find_fault(self->editor, self->name, key->name)))
            bt_names_add(names, key->name);
    g_auto(GStrv) written = bt_source_list_keys(bt_editor_get_source(self->editor), self->name);
    for (char **name = written; *name; name++)
        if (!bt_key_find(self->name, *name))
            bt_names_add(names, *name);
    return names;
}

static bool belongs_in_sight(BtKeyGroup *self, const char *name) {
    if (bt_editor_find_fault(self->editor, self->name, name))
        return true;
    const BtKey *key = bt_key_find(self->name, name);
    return !key || (!self->rare && !key->advanced) ||
           (has_value(self, name) && !g_str_equal(self->name, "problem"));
}

static GtkWidget *make_row(const char *name, void *data) {
    BtKeyGroup *self = data;
    return GTK_WIDGET(bt_key_row_new(self->editor, self->name, name));
}

/* Rows are made when they first come into sight. One that is there stays until fewer are
 * asked for, so that none vanishes under the cursor. */
static void show_rows(BtKeyGroup *self, bool keep) {
    g_autoptr(GPtrArray) keys = list_keys(self);
    g_autoptr(GPtrArray) shown = g_ptr_array_new();
    bool unfolded = gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->more));
    for (guint i = 0; i < keys->len; i++)
        if (unfolded || belongs_in_sight(self, keys->pdata[i]) ||
            (keep && bt_children_find(self->rows, keys->pdata[i])))
            g_ptr_array_add(shown, keys->pdata[i]);
    bt_children_match(self->rows, shown, make_row, self);
    BT_FOR_EACH_CHILD (row, self->rows)
        bt_key_row_refresh(BT_KEY_ROW(row));
    bool is_open = !self->is_closed && (shown->len > 0 || keys->len == 0);
    gtk_widget_set_visible(GTK_WIDGET(self->rows), is_open);
    gtk_widget_set_visible(self->more, unfolded || shown->len < keys->len);
    gtk_image_set_from_icon_name(self->arrow, is_open ? "pan-down-symbolic" : "pan-end-symbolic");
    gtk_accessible_update_state(GTK_ACCESSIBLE(self->fold), GTK_ACCESSIBLE_STATE_EXPANDED, is_open,
                                -1);
}

void bt_key_group_refresh(BtKeyGroup *self) {
    const BtFault *fault = bt_editor_find_fault(self->editor, self->name, NULL);
    bt_fault_view_show(self->fault, self->editor, fault);
    if (!self->section || self->section->kind == BT_SECTION_NAMED) {
        g_auto(GStrv) keys = bt_source_list_keys(bt_editor_get_source(self->editor), self->name);
        gtk_widget_set_visible(self->remove, fault || *keys);
    }
    show_rows(self, true);
}

static void on_more(BtKeyGroup *self) {
    self->is_closed &= !gtk_toggle_button_get_active(GTK_TOGGLE_BUTTON(self->more));
    show_rows(self, false);
}

/* A group with nothing in sight opens on all of its keys. */
static void on_fold(BtKeyGroup *self) {
    self->is_closed = gtk_widget_get_visible(GTK_WIDGET(self->rows));
    bool is_empty = !gtk_widget_get_first_child(GTK_WIDGET(self->rows));
    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(self->more),
                                 is_empty && !self->is_closed &&
                                     gtk_widget_get_visible(self->more));
    show_rows(self, false);
}

void bt_key_group_focus(BtKeyGroup *self, const char *key) {
    self->is_closed = false;
    show_rows(self, true);
    GtkWidget *row = bt_children_find(self->rows, key);
    if (row)
        bt_key_row_focus(BT_KEY_ROW(row));
    else
        gtk_widget_grab_focus(self->fold);
}

static void add_section(BtKeyGroup *self) {
    BtSource *source = bt_editor_copy_source(self->editor);
    g_autofree char *section =
        (adds_points(self) ? bt_source_add_point : bt_source_add_obstacle)(source);
    g_autofree char *place = g_strconcat(section, adds_points(self) ? ".at" : ".solid", NULL);
    bt_editor_commit(self->editor, source, BT_EDIT_TYPED, NULL);
    gtk_widget_activate_action(GTK_WIDGET(self), "form.focus", "s", place);
}

static void on_add(BtKeyGroup *self) {
    if (adds_sections(self)) {
        add_section(self);
        return;
    }
    BtSource *source = bt_editor_copy_source(self->editor);
    g_autofree char *name = bt_source_add_entry(source, self->name);
    bt_editor_commit(self->editor, source, BT_EDIT_TYPED, NULL);
    bt_key_group_focus(self, name);
}

static void on_remove(BtKeyGroup *self) {
    BtSource *source = bt_editor_copy_source(self->editor);
    bt_source_remove_section(source, self->name);
    bt_editor_commit(self->editor, source, BT_EDIT_CHOSEN, NULL);
}

static void name_button(GtkWidget *button, const char *verb, const char *object) {
    g_autofree char *name = g_strjoin(" ", verb, object, NULL);
    gtk_widget_set_tooltip_text(button, name);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

BtKeyGroup *bt_key_group_new(BtEditor *editor, const char *section, bool rare) {
    BtKeyGroup *self = g_object_new(BT_TYPE_KEY_GROUP, NULL);
    self->editor = g_object_ref(editor);
    self->name = g_strdup(section);
    self->section = bt_section_find(section);
    self->rare = rare;

    g_autofree char *title = adds_points(self)      ? g_strdup("Points")
                             : adds_obstacles(self) ? g_strdup("Obstacles")
                                                    : bt_word_section(section);
    gtk_label_set_text(self->title, title);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->title),
                                self->section ? self->section->help : NULL);
    gtk_widget_set_visible(self->add,
                           adds_sections(self) ||
                               (self->section && self->section->kind == BT_SECTION_OPEN));
    name_button(self->add, adds_obstacles(self) ? "Add an" : "Add a",
                g_str_equal(section, "domain")     ? "Wall"
                : g_str_equal(section, "interior") ? "Line"
                : adds_points(self)                ? "Point"
                : adds_obstacles(self)             ? "Obstacle"
                                                   : "Parameter");
    name_button(self->remove, "Remove", title);
    name_button(self->more, "All of", title);
    return self;
}

static void bt_key_group_finalize(GObject *object) {
    BtKeyGroup *self = BT_KEY_GROUP(object);
    g_clear_object(&self->editor);
    g_free(self->name);
    G_OBJECT_CLASS(bt_key_group_parent_class)->finalize(object);
}

static void bt_key_group_class_init(BtKeyGroupClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_key_group_finalize;
    g_type_ensure(BT_TYPE_FAULT_VIEW);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "form/key-group.ui");
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, title);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, arrow);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, fold);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, fault);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, add);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, remove);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, more);
    gtk_widget_class_bind_template_child(widget, BtKeyGroup, rows);
    gtk_widget_class_bind_template_callback(widget, on_fold);
    gtk_widget_class_bind_template_callback(widget, on_more);
    gtk_widget_class_bind_template_callback(widget, on_add);
    gtk_widget_class_bind_template_callback(widget, on_remove);
}

static void bt_key_group_init(BtKeyGroup *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
}
