#include "app/gui/actions.h"

/* One block, which g_free() frees. */
typedef struct {
    const BtAction *action;
    char text[];
} Waiting;

const BtAction *bt_actions_find(BtSession *session, const char *name) {
    GAction *action = g_action_map_lookup_action(G_ACTION_MAP(session->actions), name);
    return action ? g_object_get_data(G_OBJECT(action), "row") : NULL;
}

static void execute(BtSession *session, const BtAction *action, const char *text) {
    BtCall call = {session, action, text, NULL};
    action->run(&call);
    if (session->window)
        bt_session_report(session, call.error);
    g_clear_error(&call.error);
}

/* An export may show the sweep. */
static bool awaits_design(const BtSession *session, const BtAction *action) {
    return action->wait != BT_WAIT_TURN && action->file.title &&
           bt_designer_is_running(session->designer);
}

static bool must_wait(BtSession *session, const BtAction *action, GError **error) {
    BtWait wait = action->wait;
    if (wait == BT_WAIT_REPORT)
        return session->report && bt_report_window_is_running(session->report);
    if (wait == BT_WAIT_RESULT && bt_session_get_solving(session)->status == BT_STATUS_IDLE)
        bt_scheduler_solve(session->scheduler);
    if (wait != BT_WAIT_TURN && bt_scheduler_is_busy(session->scheduler))
        return true;
    return action->needs &&
           bt_scheduler_await_steps(
               session->scheduler, action->needs(&bt_view_model_get(session->models.view)->exports),
               error);
}

void bt_actions_resume(void *data) {
    BtSession *session = data;
    bool waits = false;
    while (session->window && session->holds == 0 && !waits && session->waiting->len > 0) {
        const Waiting *next = session->waiting->pdata[0];
        session->holds++; /* what an action sets off must not start the next one inside it */
        g_autoptr(GError) error = NULL;
        waits = must_wait(session, next->action, &error) || awaits_design(session, next->action);
        if (!waits) {
            g_autofree Waiting *call = g_ptr_array_steal_index(session->waiting, 0);
            g_clear_pointer(&session->failure, g_free);
            bt_session_report(session, error);
            if (!error)
                execute(session, call->action, call->action->takes_text ? call->text : NULL);
        }
        session->holds--;
    }
    bt_session_refresh(session);
}

void bt_actions_give_up_steps(BtSession *session) {
    const Waiting *next = session->waiting->len > 0 ? session->waiting->pdata[0] : NULL;
    if (next && next->action->needs && session->holds == 0 &&
        !bt_designer_is_running(session->designer) && !bt_scheduler_is_busy(session->scheduler))
        g_ptr_array_remove_index(session->waiting, 0);
}

void bt_actions_run(BtSession *session, const char *name, const char *text) {
    const BtAction *action = bt_actions_find(session, name);
    if (!session->window)
        return;
    if (action->wait == BT_WAIT_NEVER) {
        execute(session, action, text);
    } else {
        size_t size = text ? strlen(text) + 1 : 1;
        Waiting *call = g_malloc(sizeof *call + size);
        call->action = action;
        g_strlcpy(call->text, text ? text : "", size);
        g_ptr_array_add(session->waiting, call);
    }
    bt_actions_resume(session);
}

void bt_actions_run_in_all(const GPtrArray *sessions, const char *name, const char *text) {
    for (guint i = 0; i < sessions->len; i++)
        bt_actions_run(sessions->pdata[i], name, text);
}

void bt_actions_hold(BtSession *session) {
    session->holds++;
    g_application_hold(G_APPLICATION(session->application));
}

void bt_actions_release(BtSession *session, const GError *error) {
    session->holds--;
    if (session->window)
        bt_session_report(session, error);
    bt_actions_resume(session);
    g_application_release(G_APPLICATION(session->application));
}

static void on_activate(GAction *action, GVariant *parameter, BtSession *session) {
    bt_actions_run(session, g_action_get_name(action),
                   parameter ? g_variant_get_string(parameter, NULL) : NULL);
}

void bt_actions_install(BtSession *session, const BtAction *list) {
    for (const BtAction *action = list; action->name; action++) {
        g_autoptr(GSimpleAction) simple =
            g_simple_action_new(action->name, action->takes_text ? G_VARIANT_TYPE_STRING : NULL);
        g_object_set_data(G_OBJECT(simple), "row", (void *)action);
        g_signal_connect(simple, "activate", G_CALLBACK(on_activate), session);
        g_action_map_add_action(G_ACTION_MAP(session->actions), G_ACTION(simple));
    }
}
