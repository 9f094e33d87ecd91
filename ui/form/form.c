#include "ui/form/form.h"

#include "core/problem/keys.h"
#include "ui/form/children.h"
#include "ui/form/interval-slider.h"
#include "ui/form/key-group.h"
#include "ui/form/shapes.h"

struct _BtForm {
    GtkBox parent;
    GtkToggleButton *ropes, *membranes;
    GMenu *shapes_2d, *shapes_3d;
    GtkBox *groups;
    GtkWidget *interval;
    BtEditor *editor;
    BtGeometry *phi_range;
    guint idle;
    bool start_afresh;
    char *wanted; /* "SECTION.KEY" that is to get the focus, or NULL */
};

G_DEFINE_FINAL_TYPE(BtForm, bt_form, GTK_TYPE_BOX)

static const char *const common_sections[] = {"parameters", "domain",   "levelset",
                                              "load",       "material", NULL};

static void add_boundary(GPtrArray *names, const char *boundary) {
    g_autofree char *name = g_strconcat("boundary ", boundary, NULL);
    bt_names_add(names, name);
}

static void list_surfaces(BtForm *self, const char *section, GPtrArray *names) {
    g_auto(GStrv) surfaces = bt_source_list_keys(bt_editor_get_source(self->editor), section);
    for (char **surface = surfaces; *surface; surface++)
        add_boundary(names, *surface);
}

static void list_boundaries(BtForm *self, GPtrArray *names) {
    list_surfaces(self, "domain", names);
    if (self->phi_range && self->phi_range->file_mesh)
        for (int i = BT_BOUNDARY_FIRST_WALL; i < self->phi_range->n_boundaries; i++)
            add_boundary(names, self->phi_range->boundary_names[i]);
}

/* The group "point" is where they are added. */
static void list_points(BtForm *self, GPtrArray *names) {
    if (bt_editor_get_dimension(self->editor) == 3)
        bt_names_add(names, "point");
    g_auto(GStrv) written = bt_source_list_sections(bt_editor_get_source(self->editor));
    for (char **name = written; *name; name++)
        if (g_str_has_prefix(*name, "point "))
            bt_names_add(names, *name);
}

/* The same for the group "obstacle". */
static void list_obstacles(BtForm *self, GPtrArray *names) {
    bt_names_add(names, "obstacle");
    g_auto(GStrv) written = bt_source_list_sections(bt_editor_get_source(self->editor));
    for (char **name = written; *name; name++)
        if (g_str_has_prefix(*name, "obstacle "))
            bt_names_add(names, *name);
}

static bool is_listed(const GPtrArray *names, const char *name) {
    for (guint i = 0; i < names->len; i++)
        if (g_ascii_strcasecmp(names->pdata[i], name) == 0)
            return true;
    return false;
}

/* Supports at no wall, and sections that the table lacks: they must be seen to be mended. */
static void list_strays(BtForm *self, GPtrArray *names) {
    g_auto(GStrv) written = bt_source_list_sections(bt_editor_get_source(self->editor));
    for (char **name = written; *name; name++) {
        const BtSection *section = bt_section_find(*name);
        if ((!section || section->kind == BT_SECTION_NAMED) && !is_listed(names, *name))
            bt_names_add(names, *name);
    }
}

static GPtrArray *list_sections(BtForm *self) {
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (const char *const *name = common_sections; *name; name++)
        bt_names_add(names, *name);
    list_boundaries(self, names);
    bt_names_add(names, "interior");
    list_surfaces(self, "interior", names);
    list_points(self, names);
    list_obstacles(self, names);
    bt_names_add(names, "form");
    bt_names_add(names, "bulk");
    const char *bulk = bt_source_get(bt_editor_get_source(self->editor), "bulk", "young");
    if (bulk && *bulk) {
        add_boundary(names, "min");
        add_boundary(names, "max");
    }
    list_strays(self, names);
    bt_names_add(names, "mesh");
    bt_names_add(names, "solver");
    for (int i = 0; bt_section_get(i); i++)
        if (bt_section_get(i)->kind <= BT_SECTION_OPEN)
            bt_names_add(names, bt_section_get(i)->name);
    return names;
}

static GtkWidget *make_group(const char *name, void *data) {
    BtForm *self = data;
    bool rare = !g_strv_contains(common_sections, name) && !strchr(name, ' ');
    GtkWidget *group = GTK_WIDGET(bt_key_group_new(self->editor, name, rare));
    if (g_str_equal(name, "levelset")) {
        self->interval = bt_interval_slider_new(self->editor);
        bt_interval_slider_set_phi_range(BT_INTERVAL_SLIDER(self->interval), self->phi_range);
        gtk_box_append(GTK_BOX(group), self->interval);
    }
    return group;
}

static void give_focus(BtForm *self) {
    g_autofree char *wanted = g_steal_pointer(&self->wanted);
    BT_FOR_EACH_CHILD (group, self->groups) {
        size_t length = strlen(gtk_widget_get_name(group));
        if (wanted && g_ascii_strncasecmp(wanted, gtk_widget_get_name(group), length) == 0 &&
            wanted[length] == '.')
            bt_key_group_focus(BT_KEY_GROUP(group), wanted + length + 1);
    }
}

static gboolean refresh(void *data) {
    BtForm *self = data;
    g_autoptr(GPtrArray) none = g_ptr_array_new();
    if (self->start_afresh)
        bt_children_match(self->groups, none, make_group, self);
    self->start_afresh = false;

    g_autoptr(GPtrArray) sections = list_sections(self);
    bt_children_match(self->groups, sections, make_group, self);
    BT_FOR_EACH_CHILD (group, self->groups)
        bt_key_group_refresh(BT_KEY_GROUP(group));
    bool spatial = bt_editor_get_dimension(self->editor) == 3;
    gtk_toggle_button_set_active(spatial ? self->membranes : self->ropes, true);
    self->idle = 0;
    give_focus(self);
    return G_SOURCE_REMOVE;
}

/* An edit may remove the very row that made it, so the rows change only after its handler. */
static void queue_refresh(BtForm *self) {
    if (self->idle == 0)
        self->idle = g_idle_add_full(G_PRIORITY_HIGH_IDLE, refresh, self, NULL);
}

static void on_changed(BtForm *self, BtEdit edit) {
    self->start_afresh |= edit == BT_EDIT_LOADED;
    queue_refresh(self);
}

void bt_form_focus(BtForm *self, const char *place) {
    g_free(self->wanted);
    self->wanted = g_strdup(place);
    queue_refresh(self);
}

static void on_focus_action(GtkWidget *widget, G_GNUC_UNUSED const char *name, GVariant *place) {
    bt_form_focus(BT_FORM(widget), g_variant_get_string(place, NULL));
}

/* A power of ten that suits the domain. */
static double strip_width(BtForm *self) {
    double size = self->phi_range ? self->phi_range->upper[0] - self->phi_range->lower[0] : 1;
    return pow(10, round(log10(size / 2)));
}

static void on_dimension(BtForm *self, GtkToggleButton *button) {
    int dimension = button == self->membranes ? 3 : 2;
    if (!gtk_toggle_button_get_active(button) || dimension == bt_editor_get_dimension(self->editor))
        return;
    BtSource *source = bt_editor_copy_source(self->editor);
    bt_source_change_dimension(source, dimension, strip_width(self));
    bt_editor_commit(self->editor, source, BT_EDIT_CHOSEN, NULL);
}

void bt_form_set_editor(BtForm *self, BtEditor *editor) {
    self->editor = g_object_ref(editor);
    g_signal_connect_object(editor, "changed", G_CALLBACK(on_changed), self, G_CONNECT_SWAPPED);
    refresh(self);
}

void bt_form_set_phi_range(BtForm *self, BtGeometry *phi_range) {
    if (phi_range == self->phi_range)
        return;
    g_clear_pointer(&self->phi_range, bt_geometry_unref);
    self->phi_range = phi_range ? bt_geometry_ref(phi_range) : NULL;
    bt_interval_slider_set_phi_range(BT_INTERVAL_SLIDER(self->interval), phi_range);
    queue_refresh(self);
}

static void bt_form_dispose(GObject *object) {
    BtForm *self = BT_FORM(object);
    g_clear_handle_id(&self->idle, g_source_remove);
    g_clear_pointer(&self->phi_range, bt_geometry_unref);
    g_clear_pointer(&self->wanted, g_free);
    g_clear_object(&self->editor);
    G_OBJECT_CLASS(bt_form_parent_class)->dispose(object);
}

static void bt_form_class_init(BtFormClass *class) {
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = bt_form_dispose;
    gtk_widget_class_set_template_from_resource(widget, BT_UI "form/form.ui");
    gtk_widget_class_bind_template_child(widget, BtForm, ropes);
    gtk_widget_class_bind_template_child(widget, BtForm, membranes);
    gtk_widget_class_bind_template_child(widget, BtForm, shapes_2d);
    gtk_widget_class_bind_template_child(widget, BtForm, shapes_3d);
    gtk_widget_class_bind_template_child(widget, BtForm, groups);
    gtk_widget_class_install_action(widget, "form.focus", "s", on_focus_action);
    gtk_widget_class_bind_template_callback(widget, on_dimension);
}

static void bt_form_init(BtForm *self) {
    gtk_widget_init_template(GTK_WIDGET(self));
    const BtDomainPreset *shape = NULL;
    for (int i = 0; (shape = bt_domain_preset_get(i)); i++) {
        g_autofree char *action = g_strconcat("app.shape::", shape->name, NULL);
        g_menu_append(shape->dimension == 2 ? self->shapes_2d : self->shapes_3d, shape->label,
                      action);
    }
}
