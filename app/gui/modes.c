#include "app/gui/modes.h"

#include "app/gui/actions.h"

static void show_gallery(BtSession *session, bool shown) {
    if (shown && bt_gallery_is_empty(session->parts->gallery))
        bt_catalogue_fill_gallery(session->catalogue, session->parts->gallery);
    bt_window_show_gallery(session->window, shown);
}

static void set_live(BtSession *session, bool live) {
    bt_scheduler_set_live(session->scheduler, live);
    if (live && bt_session_get_solving(session)->status == BT_STATUS_IDLE)
        bt_actions_run(session, "solve", NULL);
}

static void change_switch(GSimpleAction *action, GVariant *state, void *data) {
    BtSession *session = data;
    const char *name = g_action_get_name(G_ACTION(action));
    bool on = g_variant_get_boolean(state);
    if (!session->window)
        return;
    g_simple_action_set_state(action, state);
    if (g_str_equal(name, "live"))
        set_live(session, on);
    else if (g_str_equal(name, "gallery"))
        show_gallery(session, on);
    else
        g_object_set(session->models.view, "presenting", on, NULL);
}

static void change_style(GSimpleAction *action, GVariant *state, void *data) {
    (void)data;
    const char *style = g_variant_get_string(state, NULL);
    bool dark = g_str_equal(style, "dark"), light = g_str_equal(style, "light");
    g_simple_action_set_state(action, dark || light ? state : g_variant_new_string("system"));
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(),
                                       dark    ? ADW_COLOR_SCHEME_FORCE_DARK
                                       : light ? ADW_COLOR_SCHEME_FORCE_LIGHT
                                               : ADW_COLOR_SCHEME_DEFAULT);
}

static void keep_state(GSimpleAction *action, GVariant *state, void *data) {
    (void)action, (void)state, (void)data;
}

void bt_modes_install(BtSession *session) {
    static const GActionEntry entries[] = {
        {"live", .state = "true", .change_state = change_switch},
        {"gallery", .state = "false", .change_state = change_switch},
        {"present", .state = "false", .change_state = change_switch},
        {"style", .parameter_type = "s", .state = "'system'", .change_state = change_style},
        {"status", .state = "'idle'", .change_state = keep_state},
        {"busy", .state = "false", .change_state = keep_state},
    };
    g_action_map_add_action_entries(G_ACTION_MAP(session->actions), entries, G_N_ELEMENTS(entries),
                                    session);
}
