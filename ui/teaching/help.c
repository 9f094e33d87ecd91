#include "ui/teaching/help.h"

#include "core/expr/functions.h"

#include <adwaita.h>

static const char *const basics[][2] = {
    {"+  -  *  /  ^", "-x^2 is -(x^2), and 2^3^2 is 512."},
    {"2x, 3(x + 1), |x|", "A product needs no *, unless it could mean two things, as 1/2x does."},
    {"0 < x < 1", "In a load or a material, it is 1 where it holds and 0 elsewhere."},
    {"0.25, 2e-3", "Numbers take a decimal point. Angles are in radians."},
    {"0.5 in [0, 1]", "A parameter with the range of its slider. Any expression may use its name."},
    {"x^2 + y^2 < 1", "A wall. The domain is where all walls hold. With no <, negative is inside."},
};

static void add_row(GString *page, const char *usage, const char *help) {
    g_autoptr(GString) code = g_string_new(usage), words = g_string_new(help);
    g_string_replace(code, "|", "\\|", 0);
    g_string_replace(words, "|", "\\|", 0);
    g_string_replace(words, "*", "\\*", 0);
    g_string_append_printf(page, "| `%s` | %s |\n", code->str, words->str);
}

char *bt_help_write_formulas(void) {
    GString *page =
        g_string_new("# Formulas\n\nEvery number in the form may be a formula. "
                     "[The problem file](problem-file.md#expressions) has the full rules.\n\n"
                     "| Write | Meaning |\n|---|---|\n");
    for (int i = 0; bt_word_get(i); i++)
        add_row(page, bt_word_get(i)->usage, bt_word_get(i)->help);
    for (size_t i = 0; i < G_N_ELEMENTS(basics); i++)
        add_row(page, basics[i][0], basics[i][1]);
    g_string_append(page, "\n## Functions\n\n| Function | Meaning |\n|---|---|\n");
    const BtFunction *function = NULL;
    for (int i = 0; (function = bt_function_get(i)); i++)
        add_row(page, function->usage, function->help);
    return g_string_free(page, false);
}

void bt_help_show_about(GtkWindow *parent) {
    adw_show_about_window(
        parent, "application-name", "BulkTrace", "application-icon", "org.bulktrace.BulkTrace",
        "version", BT_VERSION, "license-type", GTK_LICENSE_GPL_3_0, "comments",
        "Solves the ropes or membranes on all level sets of a domain at once. The method is the "
        "Bulk Trace FEM of Fries and Kaiser, “On the Simultaneous Solution of Structural Membranes "
        "on all Level Sets within a Bulk Domain”.",
        NULL);
}
