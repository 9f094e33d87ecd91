/* Editing, solving, and the windows that check and explain. */
#include "app/gui/actions.h"
#include "ui/form/fixtures.h"
#include "ui/form/shapes.h"
#include "ui/teaching/help.h"
#include "ui/teaching/manual.h"

static void set_view(BtCall *call) {
    bt_view_model_apply(call->session->models.view, call->text, &call->error);
}

/* [view] is written from the window's view when the problem is saved. */
static void set(BtCall *call) {
    if (g_str_has_prefix(call->text, "view.")) {
        call->text += strlen("view.");
        set_view(call);
        return;
    }
    g_autoptr(BtSource) source = bt_editor_copy_source(call->session->models.editor);
    if (bt_source_apply(source, call->text, &call->error))
        bt_editor_commit(call->session->models.editor, g_steal_pointer(&source), BT_EDIT_SCRIPTED,
                         NULL);
}

static void apply_shape(BtCall *call) {
    const BtDomainPreset *shape = bt_domain_preset_find(call->text);
    if (!shape) {
        g_set_error(&call->error, BT_ERROR, BT_ERROR_INPUT, "There is no shape “%s”.", call->text);
        return;
    }
    BtSource *source = bt_editor_copy_source(call->session->models.editor);
    bt_domain_preset_apply(shape, source);
    bt_editor_commit(call->session->models.editor, source, BT_EDIT_CHOSEN, NULL);
}

static void use_mesh(BtCall *call) {
    BtSource *source = bt_editor_copy_source(call->session->models.editor);
    g_autofree char *path = g_canonicalize_filename(call->text, NULL);
    bt_source_remove_domain(source);
    bt_source_set(source, "mesh", "file", path);
    bt_editor_commit(call->session->models.editor, source, BT_EDIT_CHOSEN, NULL);
}

static void solve(BtCall *call) {
    bt_scheduler_solve(call->session->scheduler);
}

/* The text has one setting on each line. */
static void mend(BtCall *call) {
    g_autoptr(BtSource) source = bt_editor_copy_source(call->session->models.editor);
    g_auto(GStrv) settings = g_strsplit(call->text, "\n", -1);
    for (char **setting = settings; *setting; setting++)
        if (!bt_source_apply(source, *setting, &call->error))
            return;
    bt_editor_commit(call->session->models.editor, g_steal_pointer(&source), BT_EDIT_CHOSEN, NULL);
    solve(call);
}

static void split(BtCall *call) {
    call->text = "levelset.split=true";
    mend(call);
}

static void add_wall(BtCall *call) {
    BtSource *source = bt_editor_copy_source(call->session->models.editor);
    g_autofree char *name = bt_source_add_entry(source, "domain");
    g_autofree char *place = g_strconcat("domain.", name, NULL);
    bt_editor_commit(call->session->models.editor, source, BT_EDIT_TYPED, NULL);
    bt_window_show_key(call->session->window, place);
}

static void add_fixture(BtCall *call) {
    BtEditor *editor = call->session->models.editor;
    g_autoptr(BtSource) source = bt_editor_copy_source(editor);
    const BtResult *result = bt_session_get_solving(call->session)->last.result;
    if (bt_source_add_fixture(source, call->action->variant, call->text, result, &call->error))
        bt_editor_commit(editor, g_steal_pointer(&source), BT_EDIT_CHOSEN, NULL);
}

static void show_key(BtCall *call) {
    bt_window_show_key(call->session->window, call->text);
}

static void cancel(BtCall *call) {
    g_cancellable_cancel(call->session->exporting);
    bt_actions_give_up_steps(call->session);
    bt_scheduler_cancel(call->session->scheduler);
    bt_designer_stop(call->session->designer);
}

static void undo(BtCall *call) {
    bt_editor_undo(call->session->models.editor);
}

static void redo(BtCall *call) {
    bt_editor_redo(call->session->models.editor);
}

static BtNeed pinned_step(G_GNUC_UNUSED const BtExportOptions *options) {
    return BT_NEED_SHOWN;
}

static void pin(BtCall *call) {
    bt_models_pin(&call->session->models, call->action->variant, &call->error);
}

static void pass_to_explorer(BtCall *call) {
    g_autofree char *name = g_strconcat("explorer.", call->action->name, NULL);
    gtk_widget_activate_action(GTK_WIDGET(call->session->parts->explorer), name, NULL);
}

static void forget_report(BtSession *session) {
    session->report = NULL;
    bt_actions_resume(session);
}

static void open_report(BtCall *call) {
    BtSession *session = call->session;
    if (session->report)
        gtk_window_destroy(GTK_WINDOW(session->report));
    session->report = bt_report_window_new(GTK_WINDOW(session->window), session->models.editor,
                                           call->action->variant);
    g_signal_connect_swapped(session->report, "finished", G_CALLBACK(bt_actions_resume), session);
    g_signal_connect_swapped(session->report, "unmap", G_CALLBACK(forget_report), session);
}

static void dismiss(BtCall *call) {
    bt_notice_show(call->session->parts->alert, BT_NOTICE_FAILURE, NULL);
}

static void help(BtCall *call) {
    bt_manual_open(GTK_WINDOW(call->session->window), call->text ? call->text : "formulas",
                   &call->error);
}

static void about(BtCall *call) {
    bt_help_show_about(GTK_WINDOW(call->session->window));
}

const BtAction bt_edit_actions[] = {
    {"set", set, BT_WAIT_TURN, .takes_text = true},
    {"shape", apply_shape, BT_WAIT_TURN, .takes_text = true},
    {"use-mesh", use_mesh, BT_WAIT_TURN, true, .file = {"Choose a Gmsh File", "msh", false}},
    {"split", split, .wait = BT_WAIT_TURN},
    {"mend", mend, BT_WAIT_TURN, .takes_text = true},
    {"add-wall", add_wall, .wait = BT_WAIT_TURN},
    {"add-weight", add_fixture, BT_WAIT_PICTURE, true, .variant = BT_FIXTURE_WEIGHT},
    {"add-post", add_fixture, BT_WAIT_PICTURE, true, .variant = BT_FIXTURE_POST},
    {"show-key", show_key, BT_WAIT_TURN, .takes_text = true},
    {"undo", undo, .wait = BT_WAIT_TURN},
    {"redo", redo, .wait = BT_WAIT_TURN},
    {"solve", solve, .wait = BT_WAIT_TURN},
    {"cancel", cancel, .wait = BT_WAIT_NEVER},
    {"view", set_view, BT_WAIT_PICTURE, .takes_text = true},
    {"pin", pin, BT_WAIT_RESULT, .variant = true, .needs = pinned_step},
    {"unpin", pin, BT_WAIT_TURN, .variant = false},
    {"fit", pass_to_explorer, .wait = BT_WAIT_TURN},
    {"play", pass_to_explorer, .wait = BT_WAIT_TURN},
    {"next-step", pass_to_explorer, .wait = BT_WAIT_TURN},
    {"previous-step", pass_to_explorer, .wait = BT_WAIT_TURN},
    {"study", open_report, BT_WAIT_TURN, .variant = BT_REPORT_STUDY},
    {"cross-check", open_report, BT_WAIT_TURN, .variant = BT_REPORT_CROSS_CHECK},
    {"dismiss", dismiss, .wait = BT_WAIT_TURN},
    {"help", help, .wait = BT_WAIT_NEVER},
    {"manual", help, BT_WAIT_NEVER, .takes_text = true},
    {"about", about, .wait = BT_WAIT_NEVER},
    {0},
};
