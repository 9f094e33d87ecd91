#include "ui/window/remedies.h"

#include "ui/form/wording.h"

static void add_button(BtNotice *notice, const char *label, const char *action, const char *text) {
    g_autoptr(GVariant) target = g_variant_ref_sink(g_variant_new_string(text));
    g_autofree char *detailed = g_action_print_detailed_name(action, target);
    bt_notice_add_button(notice, label, detailed);
}

static bool has_value(const BtSource *source, const char *section, const char *key) {
    const char *value = bt_source_get(source, section, key);
    return value && *value;
}

static void offer_clamps(BtNotice *notice, const BtSource *source) {
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    g_autoptr(GString) settings = g_string_new(NULL);
    for (char **wall = walls; *wall; wall++)
        g_string_append_printf(settings, "%sboundary %s.clamped=true", wall > walls ? "\n" : "",
                               *wall);
    if (*walls)
        add_button(notice, walls[1] ? "Clamp All Walls" : "Clamp the Wall", "app.mend",
                   settings->str);
}

static void offer_remedies(BtNotice *notice, const BtSource *source, const char *message) {
    if (strstr(message, "No support holds"))
        offer_clamps(notice, source);
    if (strstr(message, "is not bounded"))
        bt_notice_add_button(notice, "Add a Wall", "app.add-wall");
    if (strstr(message, "leaves nothing of that"))
        add_button(notice, "Take All Level Sets", "app.mend", "levelset.min=\nlevelset.max=");
    if (strstr(message, "wrinkling = true"))
        add_button(notice, "Let It Wrinkle", "app.mend", "material.wrinkling=true");
    if ((strstr(message, "mesh size") || strstr(message, "mesh.size")) &&
        has_value(source, "mesh", "size"))
        add_button(notice, "Let It Choose the Mesh", "app.mend", "mesh.size=\nmesh.order=");
}

static void show_fault(BtNotice *notice, BtEditor *editor) {
    const BtFault *fault = bt_editor_first_fault(editor);
    g_autofree char *words = bt_word_fault(fault);
    g_autofree char *place = g_strconcat(fault->section, ".", fault->key, NULL);
    bt_notice_show(notice, BT_NOTICE_FAILURE, words);
    add_button(notice, "Show", "app.show-key", place);
}

void bt_remedies_show(BtNotice *notice, const BtModels *models) {
    const BtSolving *now = bt_solve_model_get(models->solve);
    if (now->remark == BT_REMARK_NONE) {
        bt_notice_show(notice, BT_NOTICE_FAILURE, NULL);
    } else if (now->remark == BT_REMARK_FAULT) {
        show_fault(notice, models->editor);
    } else {
        g_autofree char *words = bt_word_message(now->notice);
        bt_notice_show(notice,
                       now->remark == BT_REMARK_CAUTION ? BT_NOTICE_CAUTION : BT_NOTICE_FAILURE,
                       words);
        offer_remedies(notice, bt_editor_get_source(models->editor), now->notice);
    }
    if (now->remark == BT_REMARK_SPLITS)
        bt_notice_add_button(notice, "Split and Solve", "app.split");
}
