#include "ui/form/key-row.h"

#include "ui/form/fault-view.h"
#include "ui/form/formula.h"
#include "ui/form/parameter-slider.h"
#include "ui/form/shapes.h"

struct _BtKeyRow {
    GtkBox parent;
    GtkWidget *label, *entry, *toggle, *choices, *browse, *menu, *new_name;
    BtFormula *formula; /* holds the entry */
    BtFaultView *fault;
    GtkLabel *rename_fault;
    BtEditor *editor;
    char *section, *name;
    const BtKey *key; /* NULL for the user's own */
    char *known;      /* the source's value when it last agreed with the entry */
    char *range;      /* of a parameter: the end of its value, which the slider shows */
};

G_DEFINE_FINAL_TYPE(BtKeyRow, bt_key_row, GTK_TYPE_BOX)

static const char *value_of(BtKeyRow *self) {
    const char *value =
        bt_source_get(bt_editor_get_source(self->editor), self->section, self->name);
    return value ? value : "";
}

static void commit(BtKeyRow *self, const char *value, BtEdit edit) {
    BtSource *source = bt_editor_copy_source(self->editor);
    bt_source_set(source, self->section, self->name, value);
    bt_editor_commit(self->editor, source, edit, self);
    g_free(self->known);
    self->known = g_strdup(value_of(self));
}

static void on_typed(BtKeyRow *self) {
    const char *typed = gtk_editable_get_text(GTK_EDITABLE(self->entry));
    g_autofree char *value =
        g_strconcat(typed, *bt_parameter_range(typed) ? NULL : self->range, NULL);
    if (!g_str_equal(value, value_of(self)))
        commit(self, value, BT_EDIT_TYPED);
}

/* A range that was typed moves to the slider. */
static void on_left(BtKeyRow *self) {
    if (!*bt_parameter_range(gtk_editable_get_text(GTK_EDITABLE(self->entry))))
        return;
    g_clear_pointer(&self->known, g_free);
    bt_key_row_refresh(self);
}

static void on_enter(BtKeyRow *self) {
    gtk_widget_activate_action(GTK_WIDGET(self), "app.solve", NULL);
}

static bool is_switched_on(BtKeyRow *self) {
    bool active = false;
    if (!bt_switch_parse(value_of(self), &active) && g_str_equal(self->name, "wrinkling")) {
        const char *bulk = bt_source_get(bt_editor_get_source(self->editor), "bulk", "young");
        active = !bulk || !*bulk;
    }
    return active;
}

static guint chosen_index(BtKeyRow *self) {
    for (int i = 0; bt_key_choice(self->key, i); i++)
        if (g_ascii_strcasecmp(bt_key_choice(self->key, i), value_of(self)) == 0)
            return i;
    return 0;
}

static void on_toggled(BtKeyRow *self) {
    bool active = gtk_switch_get_active(GTK_SWITCH(self->toggle));
    if (active != is_switched_on(self))
        commit(self, active ? "true" : "false", BT_EDIT_CHOSEN);
}

static void on_chosen(BtKeyRow *self) {
    guint index = gtk_drop_down_get_selected(GTK_DROP_DOWN(self->choices));
    if (index != GTK_INVALID_LIST_POSITION && index != chosen_index(self))
        commit(self, bt_key_choice(self->key, (int)index), BT_EDIT_CHOSEN);
}

/* The row that says where a point is also renames and removes that. */
static const char *point_of(const BtKeyRow *self) {
    bool is_place = g_str_has_prefix(self->section, "point ") && g_str_equal(self->name, "at");
    return is_place ? self->section + strlen("point ") : NULL;
}

static void on_rename(BtKeyRow *self) {
    g_autoptr(GError) error = NULL;
    g_autoptr(BtSource) source = bt_editor_copy_source(self->editor);
    const char *name = gtk_editable_get_text(GTK_EDITABLE(self->new_name));
    if (point_of(self))
        bt_source_rename_point(source, self->section, name, &error);
    else if (!g_str_equal(name, self->name))
        bt_source_rename(source, self->section, self->name, name, &error);
    gtk_label_set_text(self->rename_fault, error ? error->message : "");
    gtk_widget_set_visible(GTK_WIDGET(self->rename_fault), error != NULL);
    if (error)
        return;
    gtk_menu_button_popdown(GTK_MENU_BUTTON(self->menu));
    g_autofree char *trimmed = g_strstrip(g_strdup(name));
    g_autofree char *place = point_of(self) ? g_strconcat("point ", trimmed, ".at", NULL)
                                            : g_strconcat(self->section, ".", trimmed, NULL);
    gtk_widget_activate_action(GTK_WIDGET(self), "form.focus", "s", place);
    bt_editor_commit(self->editor, g_steal_pointer(&source), BT_EDIT_CHOSEN, NULL);
}

static void on_remove(BtKeyRow *self) {
    BtSource *source = bt_editor_copy_source(self->editor);
    if (point_of(self))
        bt_source_remove_section(source, self->section);
    else
        bt_source_remove_entry(source, self->section, self->name);
    gtk_menu_button_popdown(GTK_MENU_BUTTON(self->menu));
    bt_editor_commit(self->editor, source, BT_EDIT_CHOSEN, NULL);
}

/* The source trims what is typed, so the entry is rewritten only for a change from elsewhere. */
static void refresh_entry(BtKeyRow *self) {
    if (g_strcmp0(self->known, value_of(self)) == 0)
        return;
    g_free(self->known);
    self->known = g_strdup(value_of(self));
    const BtParameter *parameter = g_str_equal(self->section, "parameters")
                                       ? bt_editor_find_parameter(self->editor, self->name)
                                       : NULL;
    bool has_slider = parameter && parameter->is_number && parameter->has_range;
    g_free(self->range);
    self->range = g_strdup(has_slider ? bt_parameter_range(self->known) : "");
    g_autofree char *text = g_strndup(self->known, strlen(self->known) - strlen(self->range));
    gtk_editable_set_text(GTK_EDITABLE(self->entry), text);
}

static void refresh_fault(BtKeyRow *self) {
    const BtFault *fault = bt_editor_find_fault(self->editor, self->section, self->name);
    bt_fault_view_show(self->fault, self->editor, fault);
    bt_formula_set_fault(self->formula, fault != NULL, fault ? fault->column : 0);
}

static GtkWidget *control_of(BtKeyRow *self) {
    BtKeyKind kind = self->key ? self->key->kind : BT_KEY_FUNCTION;
    return kind == BT_KEY_SWITCH   ? self->toggle
           : kind == BT_KEY_CHOICE ? self->choices
                                   : self->entry;
}

void bt_key_row_refresh(BtKeyRow *self) {
    GtkWidget *control = control_of(self);
    if (control == self->toggle)
        gtk_switch_set_active(GTK_SWITCH(self->toggle), is_switched_on(self));
    else if (control == self->choices)
        gtk_drop_down_set_selected(GTK_DROP_DOWN(self->choices), chosen_index(self));
    else
        refresh_entry(self);
    refresh_fault(self);
}

void bt_key_row_focus(BtKeyRow *self) {
    gtk_widget_grab_focus(control_of(self));
    gtk_editable_set_position(GTK_EDITABLE(self->entry), -1);
}

static void list_choices(BtKeyRow *self) {
    g_autoptr(GtkStringList) labels = gtk_string_list_new(NULL);
    for (int i = 0; bt_key_choice(self->key, i); i++)
        gtk_string_list_take(labels, bt_key_choice_label(self->key, i));
    gtk_drop_down_set_model(GTK_DROP_DOWN(self->choices), G_LIST_MODEL(labels));
    g_signal_connect_swapped(self->choices, "notify::selected", G_CALLBACK(on_chosen), self);
}

static void set_label_width(BtKeyRow *self, int characters) {
    gtk_label_set_width_chars(GTK_LABEL(self->label), characters);
    gtk_label_set_max_width_chars(GTK_LABEL(self->label), characters);
}

static void show_menu(BtKeyRow *self, const char *name) {
    g_autofree char *menu_name = g_strdup_printf("Rename or remove %s", name);
    gtk_editable_set_text(GTK_EDITABLE(self->new_name), name);
    gtk_widget_set_tooltip_text(self->menu, menu_name);
    gtk_accessible_update_property(GTK_ACCESSIBLE(gtk_widget_get_first_child(self->menu)),
                                   GTK_ACCESSIBLE_PROPERTY_LABEL, menu_name, -1);
    gtk_widget_show(self->menu);
}

static void set_up_table_key(BtKeyRow *self) {
    const BtKey *key = self->key;
    g_autofree char *tip = g_strdup_printf("%s: %s", key->name, key->help);
    gtk_label_set_text(GTK_LABEL(self->label), key->label);
    gtk_widget_set_tooltip_text(self->label, tip);
    gtk_entry_set_placeholder_text(GTK_ENTRY(self->entry), key->fallback);
    gtk_widget_set_visible(self->browse, key->kind == BT_KEY_PATH);
    if (key->kind <= BT_KEY_INTEGER)
        bt_formula_enable(self->formula, self->editor);
    if (key->kind == BT_KEY_CHOICE)
        list_choices(self);
    if (point_of(self)) {
        gtk_entry_set_placeholder_text(GTK_ENTRY(self->entry), "two walls or lines: a, b");
        set_label_width(self, 7);
        show_menu(self, point_of(self));
    }
    if (g_str_equal(key->name, "phi")) { /* the longest formula gets the most room */
        gtk_label_set_markup(GTK_LABEL(self->label), "<i>φ</i> =");
        set_label_width(self, 3);
    }
}

static void set_up_own_key(BtKeyRow *self) {
    gtk_label_set_text(GTK_LABEL(self->label), self->name);
    set_label_width(self, CLAMP((int)g_utf8_strlen(self->name, -1) + 1, 7, 14));
    bt_formula_enable(self->formula, self->editor);
    show_menu(self, self->name);
    if (g_str_equal(self->section, "parameters"))
        gtk_box_append(GTK_BOX(self), bt_parameter_slider_new(self->editor, self->name, false));
    else if (g_str_equal(self->section, "domain"))
        gtk_entry_set_placeholder_text(GTK_ENTRY(self->entry), "an inequality, such as x < 1");
    else if (g_str_equal(self->section, "interior"))
        gtk_entry_set_placeholder_text(GTK_ENTRY(self->entry), "zero on it, such as x - 0.5");
}

BtKeyRow *bt_key_row_new(BtEditor *editor, const char *section, const char *name) {
    BtKeyRow *self = g_object_new(BT_TYPE_KEY_ROW, NULL);
    self->editor = g_object_ref(editor);
    self->section = g_strdup(section);
    self->name = g_strdup(name);
    self->key = bt_key_find(section, name);
    (self->key ? set_up_table_key : set_up_own_key)(self);

    g_autofree char *spoken =
        g_strdup_printf("%s (%s.%s)", self->key ? self->key->label : name, section, name);
    gtk_accessible_update_property(GTK_ACCESSIBLE(control_of(self)), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   spoken, -1);
    gtk_widget_show(control_of(self) == self->entry ? GTK_WIDGET(self->formula) : control_of(self));
    return self;
}

static void bt_key_row_finalize(GObject *object) {
    BtKeyRow *self = BT_KEY_ROW(object);
    g_clear_object(&self->editor);
    g_free(self->section);
    g_free(self->name);
    g_free(self->known);
    g_free(self->range);
    G_OBJECT_CLASS(bt_key_row_parent_class)->finalize(object);
}

static void bt_key_row_class_init(BtKeyRowClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = bt_key_row_finalize;
    g_type_ensure(BT_TYPE_FORMULA);
    g_type_ensure(BT_TYPE_FAULT_VIEW);
    gtk_widget_class_set_template_from_resource(widget, BT_UI "form/key-row.ui");
    gtk_widget_class_bind_template_child(widget, BtKeyRow, label);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, formula);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, toggle);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, choices);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, browse);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, menu);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, new_name);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, fault);
    gtk_widget_class_bind_template_child(widget, BtKeyRow, rename_fault);
    gtk_widget_class_bind_template_callback(widget, on_left);
    gtk_widget_class_bind_template_callback(widget, on_toggled);
    gtk_widget_class_bind_template_callback(widget, on_rename);
    gtk_widget_class_bind_template_callback(widget, on_remove);
}

static void bt_key_row_init(BtKeyRow *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    self->entry = GTK_WIDGET(bt_formula_get_entry(self->formula));
    g_signal_connect_swapped(self->entry, "notify::text", G_CALLBACK(on_typed), self);
    g_signal_connect_swapped(self->entry, "activate", G_CALLBACK(on_enter), self);
}
