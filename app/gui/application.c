#include "app/gui/application.h"

#include "app/gui/actions.h"
#include "app/gui/modes.h"
#include "ui/explorer/compositor.h"

#include <glib-unix.h>

#define FIRST_EXAMPLE "case1"

typedef struct {
    GtkApplication *gtk;
    GPtrArray *sessions;
    BtSession *current; /* gets the actions of scripts; NULL once all have closed */
    guint signals[2];
} BtApplication;

static BtApplication *application_of(const BtSession *session) {
    return g_object_get_data(G_OBJECT(session->application), "sessions");
}

/* ui/teaching/shortcuts.ui shows them. */
static const struct {
    const char *action, *keys[3];
} shortcuts[] = {
    {"app.confirm::new", {"<Control>n"}},
    {"app.new-window", {"<Control><Shift>n"}},
    {"app.choose::open", {"<Control>o"}},
    {"app.save", {"<Control>s"}},
    {"app.choose::save-as", {"<Control><Shift>s"}},
    {"app.undo", {"<Control>z"}},
    {"app.redo", {"<Control><Shift>z", "<Control>y"}},
    {"app.gallery", {"<Control>g"}},
    {"app.confirm::quit", {"<Control>q"}},
    {"window.close", {"<Control>w"}},
    {"app.solve", {"<Control>Return", "F5"}},
    {"app.live", {"<Control>l"}},
    {"app.fit", {"<Control>0"}},
    {"app.play", {"<Control>space"}},
    {"app.previous-step", {"<Control>comma"}},
    {"app.next-step", {"<Control>period"}},
    {"app.present", {"F11"}},
    {"app.picture", {"<Control>e"}},
    {"app.copy-picture", {"<Control><Shift>c"}},
    {"app.help", {"F1"}},
};

/* Scripts reach the application's actions, which stand for those of the current session. */

static void forward_activation(GAction *action, GVariant *parameter, BtApplication *self) {
    if (self->current)
        g_action_group_activate_action(G_ACTION_GROUP(self->current->actions),
                                       g_action_get_name(action), parameter);
}

static void forward_state(GAction *action, GVariant *state, BtApplication *self) {
    if (self->current)
        g_action_group_change_action_state(G_ACTION_GROUP(self->current->actions),
                                           g_action_get_name(action), state);
}

static void add_proxy(BtApplication *self, GActionGroup *group, const char *name, GVariant *state) {
    const GVariantType *type = g_action_group_get_action_parameter_type(group, name);
    g_autoptr(GSimpleAction) proxy =
        state ? g_simple_action_new_stateful(name, type, state) : g_simple_action_new(name, type);
    g_signal_connect(proxy, "activate", G_CALLBACK(forward_activation), self);
    g_signal_connect(proxy, "change-state", G_CALLBACK(forward_state), self);
    g_action_map_add_action(G_ACTION_MAP(self->gtk), G_ACTION(proxy));
}

static void mirror(BtApplication *self, const char *name) {
    GActionGroup *group = G_ACTION_GROUP(self->current->actions);
    g_autoptr(GVariant) state = g_action_group_get_action_state(group, name);
    GAction *proxy = g_action_map_lookup_action(G_ACTION_MAP(self->gtk), name);
    if (!proxy)
        add_proxy(self, group, name, state);
    else if (state)
        g_simple_action_set_state(G_SIMPLE_ACTION(proxy), state);
}

static void make_current(BtApplication *self, BtSession *session) {
    self->current = session;
    g_auto(GStrv) names = g_action_group_list_actions(G_ACTION_GROUP(session->actions));
    for (char **name = names; *name; name++)
        mirror(self, *name);
}

/* All windows have one style. */
static void on_state_changed(BtSession *session, const char *name, GVariant *state) {
    BtApplication *self = application_of(session);
    for (guint i = 0; g_str_equal(name, "style") && i < self->sessions->len; i++) {
        GActionMap *other = G_ACTION_MAP(((BtSession *)self->sessions->pdata[i])->actions);
        g_simple_action_set_state(G_SIMPLE_ACTION(g_action_map_lookup_action(other, name)), state);
    }
    if (session == self->current)
        mirror(self, name);
}

static void on_focus_changed(BtSession *session) {
    if (session->window && gtk_window_is_active(GTK_WINDOW(session->window)))
        make_current(application_of(session), session);
}

/* A session lets its document go as it closes. */
static void on_closed(void *session, G_GNUC_UNUSED GObject *document) {
    BtApplication *self = application_of(session);
    if (self->current != session)
        return;
    self->current = NULL;
    for (guint i = 0; i < self->sessions->len; i++)
        if (((BtSession *)self->sessions->pdata[i])->window)
            make_current(self, self->sessions->pdata[i]);
}

static gboolean on_close_request(BtSession *session) {
    bt_actions_run(session, "confirm", "close");
    return true;
}

static void on_file_changed(BtSession *session) {
    bt_actions_run(session, "follow-file", NULL);
}

static void open_window(BtCall *call);

static const BtAction own_actions[] = {{"new-window", open_window, .wait = BT_WAIT_TURN}, {0}};

/* With an empty problem, and not yet shown. It becomes the current one. */
static BtSession *add_session(BtApplication *self) {
    const BtAction *const lists[] = {bt_file_actions, bt_edit_actions, bt_export_actions,
                                     own_actions};
    BtSession *session = bt_session_new(self->gtk, self->sessions, bt_actions_resume);
    for (size_t i = 0; i < G_N_ELEMENTS(lists); i++)
        bt_actions_install(session, lists[i]);
    bt_modes_install(session);
    g_autoptr(GVariant) style =
        self->current
            ? g_action_group_get_action_state(G_ACTION_GROUP(self->current->actions), "style")
            : NULL;
    if (style)
        g_action_group_change_action_state(G_ACTION_GROUP(session->actions), "style", style);
    g_ptr_array_add(self->sessions, session);
    g_signal_connect_swapped(session->actions, "action-state-changed", G_CALLBACK(on_state_changed),
                             session);
    g_signal_connect_swapped(session->window, "notify::is-active", G_CALLBACK(on_focus_changed),
                             session);
    g_signal_connect_swapped(session->window, "close-request", G_CALLBACK(on_close_request),
                             session);
    g_signal_connect_swapped(session->document, "file-changed", G_CALLBACK(on_file_changed),
                             session);
    g_object_weak_ref(G_OBJECT(session->document), on_closed, session);
    make_current(self, session);
    return session;
}

static void open_window(BtCall *call) {
    BtSession *session = add_session(application_of(call->session));
    bt_actions_run(session, "new", NULL);
    gtk_window_present(GTK_WINDOW(session->window));
}

static gboolean on_signal(void *data) {
    BtApplication *self = data;
    for (guint i = 0; i < self->sessions->len; i++) {
        BtSession *session = self->sessions->pdata[i];
        g_cancellable_cancel(session->exporting);
        bt_session_close(session);
    }
    return G_SOURCE_CONTINUE;
}

static void on_startup(BtApplication *self) {
    bt_choose_compositor();
    for (size_t i = 0; i < G_N_ELEMENTS(shortcuts); i++)
        gtk_application_set_accels_for_action(self->gtk, shortcuts[i].action, shortcuts[i].keys);
    add_session(self);
    self->signals[0] = g_unix_signal_add(SIGINT, on_signal, self);
    self->signals[1] = g_unix_signal_add(SIGTERM, on_signal, self);
}

static void on_activate(BtApplication *self) {
    BtSession *session = self->current;
    if (!session)
        return;
    if (!gtk_widget_get_visible(GTK_WIDGET(session->window)) &&
        !*bt_editor_get_text(session->models.editor) && !session->failure)
        bt_actions_run(session, "example", FIRST_EXAMPLE);
    gtk_window_present(GTK_WINDOW(session->window));
}

static BtSession *find_session_of(const BtApplication *self, const char *path) {
    for (guint i = 0; i < self->sessions->len; i++) {
        BtSession *session = self->sessions->pdata[i];
        if (session->window && g_strcmp0(bt_document_get_path(session->document), path) == 0)
            return session;
    }
    return NULL;
}

/* A file gets a window of its own, unless the current one holds nothing of the user's. */
static void open_file(BtApplication *self, const char *path, bool is_first) {
    BtSession *session = find_session_of(self, path), *current = self->current;
    if (!session) {
        bool is_spare = is_first && current && !bt_document_get_path(current->document) &&
                        !bt_document_has_work(current->document);
        session = is_spare ? current : add_session(self);
        bt_actions_run(session, "open", path);
    }
    make_current(self, session);
    on_activate(self);
}

static void on_open(BtApplication *self, GFile **files, int count) {
    for (int i = 0; i < count; i++) {
        g_autofree char *path = g_file_get_path(files[i]);
        open_file(self, path ? path : "", i == 0);
    }
}

int bt_application_run(int argc, char **argv) {
    g_set_prgname("org.bulktrace.BulkTrace");
    g_set_application_name("BulkTrace");
    g_autoptr(GPtrArray) sessions = g_ptr_array_new_with_free_func((GDestroyNotify)bt_session_free);
    g_autoptr(AdwApplication) application =
        adw_application_new("org.bulktrace.BulkTrace", G_APPLICATION_HANDLES_OPEN);
    BtApplication self = {.gtk = GTK_APPLICATION(application), .sessions = sessions};
    g_object_set_data(G_OBJECT(application), "sessions", &self);
    g_signal_connect_swapped(application, "startup", G_CALLBACK(on_startup), &self);
    g_signal_connect_swapped(application, "activate", G_CALLBACK(on_activate), &self);
    g_signal_connect_swapped(application, "open", G_CALLBACK(on_open), &self);
    int status = g_application_run(G_APPLICATION(application), argc, argv);
    for (size_t i = 0; i < G_N_ELEMENTS(self.signals); i++)
        g_clear_handle_id(&self.signals[i], g_source_remove);
    return status;
}
