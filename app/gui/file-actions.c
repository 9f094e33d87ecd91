/* Opening, saving and quitting. Only `save` ever asks: the window reaches the others through
 * `choose`, which asks for a path, and `confirm`, which asks about unsaved work. */
#include "app/gui/actions.h"
#include "app/gui/recent.h"

#include <glib/gstdio.h>

/* Options of exports that the user chose outlast a problem; those that came with it do not. */
static void read_view(BtSession *session, bool is_picture, GError **error) {
    const BtSource *source = bt_editor_get_source(session->models.editor);
    BtViewModel *model = session->models.view;
    g_auto(GStrv) options = bt_source_dup_view(source);
    const BtExportOptions *exports = &bt_view_model_get(model)->exports;
    if (!bt_export_options_equal(exports, &session->from_file))
        session->before_file = *exports;
    session->from_file = session->before_file;
    BtView view = bt_view_default();
    bt_export_options_load(source, &view, &session->from_file, error);
    bt_view_model_set_exports(model, &session->from_file);
    if (*options || is_picture)
        bt_view_model_set_view(model, &view);
    for (char **option = options; *option; option++)
        if (g_str_has_prefix(*option, "chart"))
            bt_view_model_apply(model, *option, NULL);
}

static void after_loading(BtCall *call, bool is_picture) {
    BtSession *session = call->session;
    if (bt_document_get_path(session->document))
        bt_recent_add(bt_document_get_path(session->document));
    read_view(session, is_picture, &call->error);
    g_action_group_change_action_state(G_ACTION_GROUP(session->actions), "gallery",
                                       g_variant_new_boolean(false));
    bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, NULL);
    bt_session_offer_autosave(session);
}

/* The camera stays where it is, unless the file's own view has changed. */
static void reload(BtCall *call) {
    BtSession *session = call->session;
    g_auto(GStrv) before = bt_source_dup_view(bt_editor_get_source(session->models.editor));
    if (!bt_document_get_path(session->document) ||
        !bt_document_reload(session->document, &call->error))
        return;
    g_auto(GStrv) after = bt_source_dup_view(bt_editor_get_source(session->models.editor));
    bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, NULL);
    if (!g_strv_equal((const char *const *)before, (const char *const *)after))
        read_view(session, true, &call->error);
}

static void follow_file(BtCall *call) {
    if (!bt_editor_is_modified(call->session->models.editor))
        reload(call);
}

static void open_file(BtCall *call) {
    if (bt_document_open(call->session->document, call->text, &call->error))
        after_loading(call, !bt_document_get_path(call->session->document));
}

static void open_example(BtCall *call) {
    if (bt_document_open_example(call->session->document, call->text, &call->error))
        after_loading(call, false);
}

static void start_new(BtCall *call) {
    bt_document_start_new(call->session->document);
    after_loading(call, false);
}

static void restore(BtCall *call) {
    BtSession *session = call->session;
    if (session->offered && bt_document_restore(session->document, session->offered, &call->error))
        after_loading(call, false);
}

static void discard_autosave(BtCall *call) {
    if (call->session->offered)
        g_unlink(call->session->offered->file);
    bt_session_offer_autosave(call->session);
}

static void close_window(BtCall *call) {
    bt_session_close(call->session);
}

static void quit(BtCall *call) {
    bt_session_close(call->session);
    bt_actions_run_in_all(call->session->siblings, "close", NULL);
}

/* A request is an action's name, and after a space its text. */
static void run_request(BtSession *session, const char *request) {
    g_auto(GStrv) words = g_strsplit(request, " ", 2);
    if (g_str_equal(words[0], "close")) /* the user should not wait for a solve to close */
        bt_scheduler_cancel(session->scheduler);
    bt_actions_run(session, words[0], words[1]);
}

static void save_as(BtCall *call) {
    BtSession *session = call->session;
    g_autofree char *request = g_steal_pointer(&session->question);
    BtSource *source = bt_editor_copy_source(session->models.editor);
    const BtViewChoices *chosen = bt_view_model_get(session->models.view);
    bt_export_options_store(source, bt_editor_get_problem(session->models.editor), chosen->view,
                            &chosen->exports);
    if (!bt_document_save(session->document, source, call->text, &call->error))
        return;
    bt_recent_add(bt_document_get_path(session->document));
    bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, NULL);
    if (request)
        run_request(session, request);
}

static void on_conflict_answered(BtUnsavedAnswer answer, void *data) {
    BtSession *session = data;
    if (!session->window)
        return;
    if (answer == BT_UNSAVED_SAVE) {
        bt_actions_run(session, "save-as", bt_document_get_path(session->document));
        return;
    }
    g_clear_pointer(&session->question, g_free);
    if (answer == BT_UNSAVED_DISCARD)
        bt_actions_run(session, "reload", NULL);
}

static void save(BtCall *call) {
    BtSession *session = call->session;
    call->text = bt_document_get_path(session->document);
    if (!call->text)
        bt_actions_run(session, "choose", "save-as");
    else if (bt_document_changed_on_disk(session->document))
        bt_ask_about_changed_file(GTK_WINDOW(session->window), call->text, on_conflict_answered,
                                  session);
    else
        save_as(call);
}

static void on_answered(BtUnsavedAnswer answer, void *data) {
    BtSession *session = data;
    if (answer == BT_UNSAVED_SAVE) {
        bt_actions_run(session, "save", NULL);
        return;
    }
    g_autofree char *request = g_steal_pointer(&session->question);
    if (answer == BT_UNSAVED_DISCARD && request) {
        bt_document_discard_autosave(session->document);
        run_request(session, request);
    }
}

static bool is_request(BtSession *session, const char *text) {
    g_auto(GStrv) words = g_strsplit(text, " ", 2);
    const BtAction *action = words[0] ? bt_actions_find(session, words[0]) : NULL;
    return action && action->takes_text == (words[1] != NULL);
}

static void confirm(BtCall *call) {
    BtSession *session = call->session;
    if (!is_request(session, call->text)) {
        g_set_error(&call->error, BT_ERROR, BT_ERROR_INPUT, "“%s” is no command.", call->text);
    } else if (g_str_equal(call->text, "quit")) {
        bt_actions_run_in_all(session->siblings, "confirm", "close");
    } else if (!bt_document_has_work(session->document)) {
        run_request(session, call->text);
    } else if (!session->question) {
        g_autofree char *title = bt_document_dup_title(session->document);
        session->question = g_strdup(call->text);
        bt_ask_about_unsaved(GTK_WINDOW(session->window), title, on_answered, session);
    }
}

static void on_chosen(const char *path, void *data) {
    BtSession *session = data;
    g_autofree char *request = path ? g_strjoin(" ", session->chooser, path, NULL) : NULL;
    if (!path)
        g_clear_pointer(&session->question, g_free);
    else if (g_str_equal(session->chooser, "open"))
        bt_actions_run(session, "confirm", request);
    else
        bt_actions_run(session, session->chooser, path);
}

/* After the action's name may come the one suffix to offer. */
static void choose(BtCall *call) {
    BtSession *session = call->session;
    g_auto(GStrv) words = g_strsplit(call->text, " ", 2);
    const BtAction *action = words[0] ? bt_actions_find(session, words[0]) : NULL;
    if (!action || !action->file.title) {
        g_set_error(&call->error, BT_ERROR, BT_ERROR_INPUT, "“%s” takes no path.", call->text);
        return;
    }
    g_autofree char *stem = bt_document_dup_stem(session->document);
    void *parent = action->wait == BT_WAIT_REPORT && session->report ? (void *)session->report
                                                                     : session->window;
    session->chooser = action->name;
    BtFileKind kind = action->file;
    kind.suffixes = words[1] && *words[1] ? words[1] : kind.suffixes;
    bt_ask_path(parent, &kind, bt_document_get_path(session->document), stem, on_chosen, session);
}

const BtAction bt_file_actions[] = {
    {"open", open_file, BT_WAIT_TURN, true,
     .file = {"Open a Problem", "btrace png svg pdf", false}},
    {"example", open_example, BT_WAIT_TURN, .takes_text = true},
    {"new", start_new, .wait = BT_WAIT_TURN},
    {"restore", restore, .wait = BT_WAIT_TURN},
    {"discard-draft", discard_autosave, .wait = BT_WAIT_TURN},
    {"save", save, .wait = BT_WAIT_TURN},
    {"save-as", save_as, BT_WAIT_TURN, true, .file = {"Save the Problem", "btrace", true}},
    {"reload", reload, .wait = BT_WAIT_TURN},
    {"follow-file", follow_file, .wait = BT_WAIT_TURN},
    {"close", close_window, .wait = BT_WAIT_TURN},
    {"quit", quit, .wait = BT_WAIT_TURN},
    {"confirm", confirm, BT_WAIT_NEVER, .takes_text = true},
    {"choose", choose, BT_WAIT_NEVER, .takes_text = true},
    {0},
};
