#include "app/gui/document.h"

#include "app/examples.h"
#include "app/gui/file-watch.h"
#include "core/problem/picture.h"
#include "ui/form/shapes.h"

#include <glib/gstdio.h>

#define AUTOSAVE_DELAY_MS 300

struct _BtDocument {
    GObject parent;
    BtEditor *editor;
    char *path, *example;
    char *autosave_file;
    bool edited_by_hand;
    BtSource *trial; /* the example as it was opened, until something is typed or scripted */
    BtFileWatch *watch;
    guint timer; /* runs while the autosave is behind */
};

G_DEFINE_FINAL_TYPE(BtDocument, bt_document, G_TYPE_OBJECT)

static gboolean write_autosave(void *data) {
    BtDocument *self = data;
    g_autofree char *text = g_strdup(bt_editor_get_text(self->editor));
    g_autoptr(GError) error = NULL;
    if (!bt_autosave_write(&(BtAutosave){self->autosave_file, text, self->path, self->example},
                           &error))
        g_printerr("bulktrace: unsaved edits will not outlive a crash: %s\n", error->message);
    self->timer = 0;
    return G_SOURCE_REMOVE;
}

void bt_document_discard_autosave(BtDocument *self) {
    g_clear_handle_id(&self->timer, g_source_remove);
    g_unlink(self->autosave_file);
    self->edited_by_hand = false;
}

static bool only_sliders_moved(const BtDocument *self) {
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) names = bt_source_list_keys(self->trial, "parameters");
    g_strv_builder_add_many(builder, "levelset.min", "levelset.max", "sweep", "goal", NULL);
    for (char **name = names; *name; name++) {
        g_autofree char *key = g_strconcat("parameters.", *name, NULL);
        g_strv_builder_add(builder, key);
    }
    g_auto(GStrv) sliders = g_strv_builder_end(builder);
    return bt_sources_agree(self->trial, bt_editor_get_source(self->editor),
                            (const char *const *)sliders);
}

bool bt_document_has_work(const BtDocument *self) {
    return bt_editor_is_modified(self->editor) && !(self->trial && only_sliders_moved(self));
}

static void on_edited(BtDocument *self, BtEdit edit) {
    if (edit != BT_EDIT_LOADED && edit != BT_EDIT_DRAGGED && edit != BT_EDIT_CHOSEN)
        g_clear_pointer(&self->trial, bt_source_free);
    g_object_notify(G_OBJECT(self), "title");
    if (!bt_document_has_work(self)) {
        bt_document_discard_autosave(self);
        return;
    }
    self->edited_by_hand |= edit != BT_EDIT_SCRIPTED;
    if (self->timer == 0)
        self->timer = g_timeout_add(AUTOSAVE_DELAY_MS, write_autosave, self);
}

static void leave_autosave(BtDocument *self) {
    if (!self->edited_by_hand) {
        bt_document_discard_autosave(self);
    } else if (self->timer != 0) {
        g_source_remove(self->timer);
        write_autosave(self);
    }
    g_clear_pointer(&self->autosave_file, g_free);
}

static void on_file_changed(void *self) {
    g_signal_emit_by_name(self, "file-changed");
}

static void watch_file(BtDocument *self) {
    g_clear_pointer(&self->watch, bt_file_watch_free);
    if (self->path)
        self->watch = bt_file_watch_new(self->path, on_file_changed, self);
}

/* `autosave_file` is NULL unless the source is unsaved work from there. */
static bool load(BtDocument *self, BtSource *source, const char *path, const char *example,
                 const char *autosave_file) {
    if (!source)
        return false;
    leave_autosave(self);
    g_free(self->path);
    g_free(self->example);
    self->path = path ? g_canonicalize_filename(path, NULL) : NULL;
    self->example = g_strdup(example);
    self->autosave_file = autosave_file ? g_strdup(autosave_file) : bt_autosave_new_file();
    g_clear_pointer(&self->trial, bt_source_free);
    self->trial = example && !autosave_file ? bt_source_copy(source) : NULL;
    watch_file(self);
    bt_editor_load(self->editor, source, autosave_file != NULL);
    return true;
}

/* Saving must not write a problem over the picture that it came from. */
static bool is_picture(const char *path) {
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, NULL);
    g_autoptr(GBytes) start =
        stream ? g_input_stream_read_bytes(G_INPUT_STREAM(stream), 8, NULL, NULL) : NULL;
    return start && bt_is_picture(start);
}

bool bt_document_open(BtDocument *self, const char *path, GError **error) {
    BtSource *source = bt_source_new_from_file(path, error);
    return load(self, source, source && is_picture(path) ? NULL : path, NULL, NULL);
}

bool bt_document_open_example(BtDocument *self, const char *text, GError **error) {
    g_auto(GStrv) parts = g_strsplit(*text ? text : " ", ";", -1);
    g_autoptr(BtSource) source = bt_examples_load(g_strstrip(parts[0]), error);
    for (char **setting = parts + 1; source && *setting; setting++)
        if (!bt_source_apply(source, g_strstrip(*setting), error))
            return false;
    return load(self, g_steal_pointer(&source), NULL, parts[0], NULL);
}

bool bt_document_restore(BtDocument *self, const BtAutosave *autosave, GError **error) {
    BtSource *source = bt_source_new_from_text(autosave->text, -1, error);
    if (source && autosave->path)
        bt_source_set_path(source, autosave->path);
    return load(self, source, autosave->path, autosave->example, autosave->file);
}

void bt_document_start_new(BtDocument *self) {
    load(self, bt_domain_preset_new_source(bt_domain_preset_get(0)), NULL, NULL, NULL);
}

bool bt_document_reload(BtDocument *self, GError **error) {
    BtSource *source = bt_source_new_from_file(self->path, error);
    if (!source)
        return false;
    watch_file(self);
    bt_editor_reload(self->editor, source);
    g_object_notify(G_OBJECT(self), "title");
    return true;
}

bool bt_document_changed_on_disk(const BtDocument *self) {
    return self->watch && bt_file_watch_has_changed(self->watch);
}

bool bt_document_save(BtDocument *self, BtSource *source, const char *path, GError **error) {
    g_autofree char *old_path = self->path;
    self->path = g_canonicalize_filename(path, NULL);
    if (bt_editor_save(self->editor, source, self->path, error)) {
        watch_file(self);
        return true;
    }
    g_free(self->path);
    self->path = g_steal_pointer(&old_path);
    return false;
}

const char *bt_document_get_autosave_file(const BtDocument *self) {
    return self->autosave_file;
}

const char *bt_document_get_path(const BtDocument *self) {
    return self->path;
}

const char *bt_document_get_example(const BtDocument *self) {
    return self->example;
}

char *bt_document_dup_title(const BtDocument *self) {
    const char *title = bt_source_get(bt_editor_get_source(self->editor), "problem", "title");
    g_autofree char *name = self->path ? g_filename_display_basename(self->path) : NULL;
    if (!title || !*title)
        return g_strdup(name ? name : "New problem");
    return name ? g_strdup_printf("%s (%s)", title, name) : g_strdup(title);
}

char *bt_document_dup_stem(const BtDocument *self) {
    if (!self->path)
        return g_strdup(self->example ? self->example : "problem");
    char *name = g_filename_display_basename(self->path);
    char *dot = strrchr(name, '.');
    if (dot && dot != name)
        *dot = '\0';
    return name;
}

BtDocument *bt_document_new(BtEditor *editor) {
    BtDocument *self = g_object_new(BT_TYPE_DOCUMENT, NULL);
    self->editor = g_object_ref(editor);
    g_signal_connect_object(editor, "changed", G_CALLBACK(on_edited), self, G_CONNECT_SWAPPED);
    return self;
}

static void bt_document_get_property(GObject *object, G_GNUC_UNUSED guint id, GValue *value,
                                     G_GNUC_UNUSED GParamSpec *spec) {
    BtDocument *self = BT_DOCUMENT(object);
    g_autofree char *title = bt_document_dup_title(self);
    g_value_take_string(value, g_strconcat(bt_document_has_work(self) ? "• " : "", title, NULL));
}

static void bt_document_finalize(GObject *object) {
    BtDocument *self = BT_DOCUMENT(object);
    leave_autosave(self);
    g_clear_pointer(&self->watch, bt_file_watch_free);
    g_clear_pointer(&self->trial, bt_source_free);
    g_object_unref(self->editor);
    g_free(self->path);
    g_free(self->example);
    G_OBJECT_CLASS(bt_document_parent_class)->finalize(object);
}

static void bt_document_class_init(BtDocumentClass *class) {
    G_OBJECT_CLASS(class)->finalize = bt_document_finalize;
    G_OBJECT_CLASS(class)->get_property = bt_document_get_property;
    g_object_class_install_property(G_OBJECT_CLASS(class), 1,
                                    g_param_spec_string("title", NULL, NULL, "", G_PARAM_READABLE));
    g_signal_new("file-changed", BT_TYPE_DOCUMENT, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
}

static void bt_document_init(BtDocument *self) {
    self->autosave_file = bt_autosave_new_file();
}
