#include "app/gui/session.h"

#include "app/gui/recent.h"

static GSimpleAction *action_named(BtSession *session, const char *name) {
    return G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(session->actions), name));
}

const BtSolving *bt_session_get_solving(const BtSession *session) {
    return bt_solve_model_get(session->models.solve);
}

static void refresh_lesson(BtSession *session) {
    const BtSource *source = bt_editor_get_source(session->models.editor);
    const char *example = bt_document_get_example(session->document);
    const BtSolving *now = bt_session_get_solving(session);
    const BtResult *result = now->status == BT_STATUS_SOLVED ? now->last.result : NULL;
    BtComparison comparison;
    bool holds =
        example && bt_catalogue_compare(session->catalogue, example, source, result, &comparison);
    bt_lesson_set_comparison(session->parts->lesson, holds ? &comparison : NULL);
}

/* The state of `app.status`. Scripts rely on these words. */
static char *status_for_scripts(const BtSession *session) {
    static const char *const words[] = {[BT_STATUS_IDLE] = "idle",
                                        [BT_STATUS_SOLVED] = "solved",
                                        [BT_STATUS_CANCELLED] = "cancelled"};
    const BtSolving *now = bt_session_get_solving(session);
    if (session->failure || now->status == BT_STATUS_FAILED)
        return g_strconcat("failed: ", session->failure ? session->failure : now->failure, NULL);
    if (now->status == BT_STATUS_SOLVING)
        return g_strconcat("solving ", bt_scheduler_count_steps(session->scheduler).text, NULL);
    return g_strdup(words[now->status]);
}

static void refresh_status(BtSession *session) {
    g_autofree char *text = status_for_scripts(session);
    g_autofree char *status = g_utf8_make_valid(text, -1);
    bool busy = bt_designer_is_running(session->designer) ||
                bt_scheduler_is_busy(session->scheduler) || session->holds > 0 ||
                session->waiting->len > 0 ||
                (session->report && bt_report_window_is_running(session->report));
    g_simple_action_set_state(action_named(session, "status"), g_variant_new_string(status));
    g_simple_action_set_state(action_named(session, "busy"), g_variant_new_boolean(busy));
}

void bt_session_refresh(BtSession *session) {
    if (!session->window)
        return;
    refresh_lesson(session);
    refresh_status(session);
}

void bt_session_report(BtSession *session, const GError *error) {
    if (!error)
        return;
    g_printerr("bulktrace: %s\n", error->message);
    g_free(session->failure);
    session->failure = g_strdup(error->message);
    bt_notice_show(session->parts->alert, BT_NOTICE_FAILURE, error->message);
    bt_notice_add_button(session->parts->alert, "Close", "app.dismiss");
}

static BtAutosave *find_orphan(const GPtrArray *sessions) {
    g_autoptr(GPtrArray) in_use = g_ptr_array_new();
    for (guint i = 0; i < sessions->len; i++) {
        const BtSession *session = sessions->pdata[i];
        if (session->document)
            g_ptr_array_add(in_use, (void *)bt_document_get_autosave_file(session->document));
    }
    g_ptr_array_add(in_use, NULL);
    return bt_autosave_find((const char *const *)in_use->pdata);
}

void bt_session_offer_autosave(BtSession *session) {
    g_clear_pointer(&session->offered, bt_autosave_free);
    session->offered = find_orphan(session->siblings);
    if (!session->offered) {
        bt_notice_show(session->parts->offer, BT_NOTICE_OFFER, NULL);
        return;
    }
    const BtAutosave *autosave = session->offered;
    const char *origin = autosave->path ? autosave->path : autosave->example;
    g_autofree char *text = origin ? g_strdup_printf("Changes to “%s” were left unsaved.", origin)
                                   : g_strdup("A new problem was left unsaved.");
    bt_notice_show(session->parts->offer, BT_NOTICE_OFFER, text);
    bt_notice_add_button(session->parts->offer, "Discard", "app.discard-draft");
    bt_notice_add_button(session->parts->offer, "Restore", "app.confirm::restore");
}

void bt_session_close(BtSession *session) {
    if (!session->window)
        return;
    GtkWindow *window = GTK_WINDOW(g_steal_pointer(&session->window));
    gtk_widget_hide(GTK_WIDGET(window));
    gdk_display_flush(gtk_widget_get_display(GTK_WIDGET(window)));
    g_ptr_array_set_size(session->waiting, 0);
    if (session->report)
        gtk_window_destroy(GTK_WINDOW(session->report));
    g_clear_object(&session->document);
    g_clear_pointer(&session->designer, bt_designer_free);
    g_clear_pointer(&session->scheduler, bt_scheduler_free);
    g_clear_pointer(&session->catalogue, bt_catalogue_free);
    g_clear_pointer(&session->offered, bt_autosave_free);
    g_clear_pointer(&session->question, g_free);
    g_clear_pointer(&session->failure, g_free);
    gtk_window_destroy(window);
    bt_models_clear(&session->models);
}

static void on_edited(BtSession *session) {
    g_clear_pointer(&session->failure, g_free);
}

BtSession *bt_session_new(GtkApplication *application, GPtrArray *siblings,
                          void (*on_change)(void *session)) {
    BtSession *session = g_new(BtSession, 1);
    *session =
        (BtSession){application, siblings, g_simple_action_group_new(), .models = bt_models_new(),
                    .waiting = g_ptr_array_new_with_free_func(g_free)};
    g_signal_connect_swapped(session->models.editor, "changed", G_CALLBACK(on_edited), session);
    session->window = bt_window_new(application, &session->models);
    /* They hide the application's, so that each window's buttons show and change its own state. */
    gtk_widget_insert_action_group(GTK_WIDGET(session->window), "app",
                                   G_ACTION_GROUP(session->actions));
    session->parts = bt_window_get_parts(session->window);
    session->catalogue = bt_catalogue_new();
    session->document = bt_document_new(session->models.editor);
    session->designer = bt_designer_new(&session->models, on_change, session);
    session->scheduler = bt_scheduler_new(&session->models, on_change, session);
    bt_window_bind_title(session->window, session->document);
    bt_recent_attach(session->parts->recent);
    return session;
}

void bt_session_free(BtSession *session) {
    g_object_unref(session->actions);
    g_ptr_array_unref(session->waiting);
    g_free(session);
}
