#include "ui/form/editor.h"

#define MAX_HISTORY 200
#define PAUSE (3 * G_TIME_SPAN_SECOND / 2)

struct _BtEditor {
    GObject parent;
    BtSource *source;
    char *text;
    char *saved_text; /* NULL if no file holds this problem */
    BtProblem *problem;
    GError *error;
    GPtrArray *faults;
    GArray *parameters;

    GPtrArray *past, *future; /* BtSource, the nearest last */
    const void *last_control;
    gint64 last_time;
    bool holds_step;
};

G_DEFINE_FINAL_TYPE(BtEditor, bt_editor, G_TYPE_OBJECT)

enum { TITLE = 1, NOTES, CAN_UNDO, CAN_REDO, N_PROPERTIES };

static GParamSpec *properties[N_PROPERTIES];
static guint changed_signal;

static void clear_compiled(BtEditor *self) {
    g_clear_pointer(&self->text, g_free);
    g_clear_pointer(&self->problem, bt_problem_unref);
    g_clear_error(&self->error);
    g_clear_pointer(&self->faults, g_ptr_array_unref);
    g_clear_pointer(&self->parameters, g_array_unref);
}

static void compile(BtEditor *self) {
    clear_compiled(self);
    self->text = bt_source_to_text(self->source);
    self->problem = bt_source_compile(self->source, &self->faults, &self->error);
    self->parameters = bt_source_parameters(self->source);
}

static void mark_saved(BtEditor *self, bool saved) {
    g_free(self->saved_text);
    self->saved_text = saved ? bt_source_to_text(self->source) : NULL;
}

static void announce(BtEditor *self, BtEdit edit) {
    compile(self);
    for (int i = TITLE; i < N_PROPERTIES; i++)
        g_object_notify_by_pspec(G_OBJECT(self), properties[i]);
    g_signal_emit(self, changed_signal, 0, edit);
}

void bt_editor_load(BtEditor *self, BtSource *source, bool modified) {
    bt_source_free(self->source);
    self->source = source;
    g_ptr_array_set_size(self->past, 0);
    g_ptr_array_set_size(self->future, 0);
    self->last_control = NULL;
    mark_saved(self, !modified);
    announce(self, BT_EDIT_LOADED);
}

bool bt_editor_save(BtEditor *self, BtSource *source, const char *path, GError **error) {
    if (!bt_source_save(source, path, error)) {
        bt_source_free(source);
        return false;
    }
    bt_source_free(self->source);
    self->source = source;
    self->last_control = NULL;
    mark_saved(self, true);
    announce(self, BT_EDIT_SAVED);
    return true;
}

bool bt_editor_is_modified(BtEditor *self) {
    return g_strcmp0(self->text, self->saved_text) != 0;
}

const BtSource *bt_editor_get_source(BtEditor *self) {
    return self->source;
}

const char *bt_editor_get_text(BtEditor *self) {
    return self->text;
}

BtProblem *bt_editor_get_problem(BtEditor *self) {
    return self->problem;
}

const GError *bt_editor_get_error(BtEditor *self) {
    return self->error;
}

const GArray *bt_editor_get_parameters(BtEditor *self) {
    return self->parameters;
}

const BtParameter *bt_editor_find_parameter(BtEditor *self, const char *name) {
    for (guint i = 0; i < self->parameters->len; i++) {
        const BtParameter *parameter = &g_array_index(self->parameters, BtParameter, i);
        if (g_str_equal(parameter->name, name))
            return parameter;
    }
    return NULL;
}

const BtFault *bt_editor_find_fault(BtEditor *self, const char *section, const char *key) {
    for (guint i = 0; i < self->faults->len; i++) {
        const BtFault *fault = self->faults->pdata[i];
        if (g_ascii_strcasecmp(fault->section, section) == 0 && g_strcmp0(fault->key, key) == 0)
            return fault;
    }
    return NULL;
}

int bt_editor_get_dimension(BtEditor *self) {
    const char *text = bt_source_get(self->source, "problem", "dimension");
    double dimension = 2;
    return text && bt_source_evaluate(self->source, text, &dimension, NULL) && dimension == 3 ? 3
                                                                                              : 2;
}

BtSource *bt_editor_copy_source(BtEditor *self) {
    return bt_source_copy(self->source);
}

static void remember(BtEditor *self, BtEdit edit, const void *control) {
    gint64 now = g_get_monotonic_time();
    bool gradual = edit == BT_EDIT_TYPED || edit == BT_EDIT_DRAGGED;
    if (gradual && control && control == self->last_control &&
        (self->holds_step || now - self->last_time < PAUSE))
        bt_source_free(self->source);
    else
        g_ptr_array_add(self->past, self->source);
    if (self->past->len > MAX_HISTORY)
        g_ptr_array_remove_index(self->past, 0);
    g_ptr_array_set_size(self->future, 0);
    self->last_control = gradual ? control : NULL;
    self->last_time = now;
}

void bt_editor_commit(BtEditor *self, BtSource *edited, BtEdit edit, const void *control) {
    g_autofree char *text = bt_source_to_text(edited);
    if (g_str_equal(text, self->text)) {
        bt_source_free(edited);
        return;
    }
    remember(self, edit, control);
    self->source = edited;
    announce(self, edit);
}

void bt_editor_hold_step(BtEditor *self, bool held) {
    self->holds_step = held;
    self->last_control = NULL;
}

void bt_editor_reload(BtEditor *self, BtSource *source) {
    g_free(self->saved_text);
    self->saved_text = bt_source_to_text(source);
    bt_editor_commit(self, source, BT_EDIT_CHOSEN, NULL);
}

const BtFault *bt_editor_first_fault(BtEditor *self) {
    return self->faults->len > 0 ? self->faults->pdata[0] : NULL;
}

bool bt_editor_can_undo(BtEditor *self) {
    return self->past->len > 0;
}

bool bt_editor_can_redo(BtEditor *self) {
    return self->future->len > 0;
}

static void travel(BtEditor *self, GPtrArray *ahead, GPtrArray *behind) {
    if (ahead->len == 0)
        return;
    g_ptr_array_add(behind, self->source);
    self->source = g_ptr_array_steal_index(ahead, ahead->len - 1);
    self->last_control = NULL;
    announce(self, BT_EDIT_CHOSEN);
}

void bt_editor_undo(BtEditor *self) {
    travel(self, self->past, self->future);
}

void bt_editor_redo(BtEditor *self) {
    travel(self, self->future, self->past);
}

static bool section_is_in(const BtSource *a, const BtSource *b, const char *section,
                          const char *const *ignored) {
    g_auto(GStrv) keys = bt_source_list_keys(a, section);
    for (char **key = keys; *key; key++) {
        g_autofree char *full_name = g_strconcat(section, ".", *key, NULL);
        const char *value = bt_source_get(a, section, *key);
        if (value && *value && !g_strv_contains(ignored, full_name) &&
            g_strcmp0(value, bt_source_get(b, section, *key)) != 0)
            return false;
    }
    return true;
}

static bool source_is_in(const BtSource *a, const BtSource *b, const char *const *ignored) {
    g_auto(GStrv) sections = bt_source_list_sections(a);
    for (char **section = sections; *section; section++)
        if (!g_strv_contains(ignored, *section) && !section_is_in(a, b, *section, ignored))
            return false;
    return true;
}

bool bt_sources_agree(const BtSource *a, const BtSource *b, const char *const *ignored) {
    return source_is_in(a, b, ignored) && source_is_in(b, a, ignored);
}

static void bt_editor_get_property(GObject *object, guint id, GValue *value, GParamSpec *property) {
    BtEditor *self = BT_EDITOR(object);
    if (id == CAN_UNDO || id == CAN_REDO) {
        g_value_set_boolean(value,
                            id == CAN_UNDO ? bt_editor_can_undo(self) : bt_editor_can_redo(self));
        return;
    }
    const char *text = bt_source_get(self->source, "problem", property->name);
    g_value_set_string(value, text ? text : "");
}

static void bt_editor_finalize(GObject *object) {
    BtEditor *self = BT_EDITOR(object);
    clear_compiled(self);
    bt_source_free(self->source);
    g_free(self->saved_text);
    g_ptr_array_unref(self->past);
    g_ptr_array_unref(self->future);
    G_OBJECT_CLASS(bt_editor_parent_class)->finalize(object);
}

static void bt_editor_class_init(BtEditorClass *class) {
    G_OBJECT_CLASS(class)->finalize = bt_editor_finalize;
    G_OBJECT_CLASS(class)->get_property = bt_editor_get_property;
    properties[TITLE] = g_param_spec_string("title", NULL, NULL, "", G_PARAM_READABLE);
    properties[NOTES] = g_param_spec_string("notes", NULL, NULL, "", G_PARAM_READABLE);
    properties[CAN_UNDO] = g_param_spec_boolean("can-undo", NULL, NULL, false, G_PARAM_READABLE);
    properties[CAN_REDO] = g_param_spec_boolean("can-redo", NULL, NULL, false, G_PARAM_READABLE);
    g_object_class_install_properties(G_OBJECT_CLASS(class), N_PROPERTIES, properties);
    changed_signal = g_signal_new("changed", BT_TYPE_EDITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                  G_TYPE_NONE, 1, G_TYPE_INT);
}

static void bt_editor_init(BtEditor *self) {
    self->past = g_ptr_array_new_with_free_func((GDestroyNotify)bt_source_free);
    self->future = g_ptr_array_new_with_free_func((GDestroyNotify)bt_source_free);
    self->source = bt_source_new_from_text("", -1, NULL);
    mark_saved(self, true);
    compile(self);
}
