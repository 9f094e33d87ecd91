/* Editing, autosaves, shapes and examples: all that the window does with no display. */
#include "app/examples.h"
#include "app/gui/catalogue.h"
#include "app/gui/document.h"
#include "core/solver/solver.h"
#include "tests/support/scratch.h"
#include "ui/form/shapes.h"
#include "ui/form/typeset.h"
#include "ui/form/wording.h"

static void edit(BtEditor *editor, const char *young, BtEdit kind, const void *control) {
    BtSource *source = bt_editor_copy_source(editor);
    bt_source_set(source, "material", "young", young);
    bt_editor_commit(editor, source, kind, control);
}

static const char *young_of(BtEditor *editor) {
    return bt_source_get(bt_editor_get_source(editor), "material", "young");
}

static void test_history(void) {
    g_autoptr(BtEditor) editor = g_object_new(BT_TYPE_EDITOR, NULL);
    bt_editor_load(editor, bt_examples_load("case1", NULL), false);
    edit(editor, "2*", BT_EDIT_TYPED, editor);
    g_assert_nonnull(bt_editor_find_fault(editor, "material", "young"));
    edit(editor, "2*3", BT_EDIT_TYPED, editor);
    edit(editor, "7", BT_EDIT_CHOSEN, editor);
    g_assert_true(bt_editor_is_modified(editor));

    bt_editor_undo(editor);
    g_assert_cmpstr(young_of(editor), ==, "2*3");
    bt_editor_undo(editor);
    g_assert_cmpstr(young_of(editor), ==, "10000");
    g_assert_false(bt_editor_is_modified(editor));
    g_assert_false(bt_editor_can_undo(editor));
    bt_editor_redo(editor);
    edit(editor, "8", BT_EDIT_CHOSEN, NULL);
    g_assert_false(bt_editor_can_redo(editor));
}

static BtAutosave *find_other_autosave(const BtDocument *document) {
    return bt_autosave_find((const char *[]){bt_document_get_autosave_file(document), NULL});
}

static void test_autosaves(void) {
    g_autoptr(BtEditor) editor = g_object_new(BT_TYPE_EDITOR, NULL);
    BtDocument *document = bt_document_new(editor);
    bt_document_open_example(document, "case1", NULL);
    edit(editor, "1", BT_EDIT_SCRIPTED, NULL);
    bt_document_open_example(document, "case2", NULL);
    g_assert_null(find_other_autosave(document));

    edit(editor, "2 +", BT_EDIT_TYPED, NULL);
    bt_document_start_new(document);
    g_autoptr(BtAutosave) autosave = find_other_autosave(document);
    g_assert_true(bt_document_restore(document, autosave, NULL));
    g_assert_cmpstr(young_of(editor), ==, "2 +");
    g_assert_cmpstr(bt_document_get_example(document), ==, "case2");

    g_assert_false(bt_document_save(document, bt_editor_copy_source(editor), "/dev/full", NULL));
    g_assert_null(bt_document_get_path(document));
    g_assert_true(bt_editor_is_modified(editor));
    g_autofree char *path = g_build_filename(g_get_user_state_dir(), "saved.btrace", NULL);
    g_assert_true(bt_document_save(document, bt_editor_copy_source(editor), path, NULL));
    g_object_unref(document);
    g_assert_null(bt_autosave_find((const char *[]){NULL}));
}

static BtResult *solve(BtSource *source, const char *tolerance, GError **error) {
    bt_source_set(source, "mesh", "tolerance", tolerance);
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, error);
    g_autoptr(BtSolver) solver = bt_solver_new();
    return problem ? bt_solver_solve(solver, problem, &(BtSolveOptions){0}, error) : NULL;
}

static void assert_hangs(BtSource *source) {
    g_autoptr(GError) error = NULL;
    bt_source_set(source, "mesh", "accuracy", "0.1");
    g_autoptr(BtResult) result = solve(source, "5e-2", &error);
    g_assert_no_error(error);
    g_assert_no_error(result->failure);
    g_assert_cmpfloat(result->load[result->solution->problem->dimension - 1], <, 0);
}

/* As it comes, with a curved phi, and with that in the other dimension. */
static void test_shape(const void *data) {
    const BtDomainPreset *shape = data;
    g_autoptr(BtSource) source = bt_domain_preset_new_source(shape);
    assert_hangs(source);
    bt_source_set(source, "levelset", "phi",
                  shape->dimension == 2 ? "y - 0.2x^2" : "z - 0.2(x^2 - y^2)");
    assert_hangs(source);
    bt_source_change_dimension(source, 5 - shape->dimension, 1);
    assert_hangs(source);
}

static void test_ropes_become_strips_and_ropes_again(void) {
    g_autoptr(BtSource) ropes = bt_examples_load("best-sag", NULL), source = bt_source_copy(ropes);
    bt_source_change_dimension(source, 3, 0.5);
    g_autoptr(BtSource) strips = bt_source_copy(source);
    assert_hangs(strips);
    bt_source_change_dimension(source, 2, 0.5);
    g_assert_true(bt_sources_agree(source, ropes, (const char *[]){NULL}));
}

static void test_trying_sliders_is_no_work(void) {
    g_autoptr(BtEditor) editor = g_object_new(BT_TYPE_EDITOR, NULL);
    BtDocument *document = bt_document_new(editor);
    bt_document_open_example(document, "case1", NULL);
    BtSource *source = bt_editor_copy_source(editor);
    bt_source_set_parameter(source, "tilt", 3);
    bt_editor_commit(editor, source, BT_EDIT_DRAGGED, NULL);
    g_assert_false(bt_document_has_work(document));
    edit(editor, "7", BT_EDIT_CHOSEN, NULL);
    g_assert_true(bt_document_has_work(document));
    g_object_unref(document);
}

/* Without its spaces and italics. */
static void assert_typeset(const char *typed, const char *printed) {
    g_autofree char *markup = bt_typeset_formula(typed);
    g_assert_true(pango_parse_markup(markup, -1, 0, NULL, NULL, NULL, NULL));
    g_autoptr(GRegex) plain = g_regex_new("</?i>|[ \u00a0\u2009\u200a]", 0, 0, NULL);
    g_autofree char *text = g_regex_replace_literal(plain, markup, -1, 0, "", 0, NULL);
    g_assert_cmpstr(text, ==, printed);
}

static void test_typesetting(void) {
    assert_typeset("2*phi^2 - abs(x) <= pi", "2φ²−|x|≤π");
    assert_typeset("sqrt(x^2 + 1)", "√<spanoverline='single'>x²+1</span>");
    assert_typeset("x^(1/3)*2^-y^2", "x<sup>1/3</sup>·2<sup>−y²</sup>");
    assert_typeset("1/2*x + 1/-2*x + x^2*y", "1/2·x+1/−2·x+x²·y");
    assert_typeset("sqrt(sqrt(x))^2", "√(√<spanoverline='single'>x</span>)²");
    assert_typeset("<b>&^(sqrt(", "&lt;b&gt;&amp;<sup>√<spanoverline='single'></span></sup>");
}

static void test_wording(void) {
    const char *const cases[][2] = {
        {"Close it with a wall in [domain], or with min and max in [levelset].",
         "Close it with a wall in “Domain”, or with Least c and Greatest c in “Level sets”."},
        {"Set material.wrinkling = true.", "Set “Wrinkling” under Material to on."},
        {"[boundary rim] reads my.msh in [0, 1]", "Supports at “rim” reads my.msh in [0, 1]"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *words = bt_word_message(cases[i][0]);
        g_assert_cmpstr(words, ==, cases[i][1]);
    }
}

/* These two are compared with a simpler model, and their notes are about the gap. */
static double allowed_gap(const char *name) {
    return g_strv_contains((const char *const[]){"discrete-fibres", "hencky", "cushion", NULL},
                           name)
               ? 3e-3
               : 5e-4;
}

/* Where loads or reactions cancel among themselves, the stress gives the scale. */
static void assert_balanced(const BtResult *result) {
    BtVector sum;
    bt_copy(result->load, sum);
    for (guint i = 0; i < result->contacts->len; i++)
        bt_add_scaled(sum, 1, g_array_index(result->contacts, BtVector, i));
    for (guint r = 0; r < result->reactions->len; r++)
        bt_add_scaled(sum, 1, g_array_index(result->reactions, BtReaction, r).force);
    g_assert_cmpfloat(bt_norm(sum), <,
                      1e-4 * fmax(bt_norm(result->load), 1e-2 * result->summary.max_von_mises *
                                                             result->summary.undeformed_measure));
}

static void test_example(const void *name) {
    g_autoptr(BtSource) source = bt_examples_load(name, NULL);
    g_assert_nonnull(strstr(bt_source_get(source, "problem", "notes"), "Try "));
    g_autofree char *thumbnail =
        g_strdup_printf("/org/bulktrace/BulkTrace/gallery/thumbnails/%s.png", (const char *)name);
    g_assert_true(g_resources_get_info(thumbnail, 0, NULL, NULL, NULL));

    g_autoptr(GError) error = NULL;
    bool is_rough =
        g_str_equal(name, "bearing") || g_str_equal(name, "airbag") || g_str_equal(name, "cushion");
    g_autoptr(BtResult) result = solve(source, is_rough ? "" : "2e-4", &error);
    if (g_str_equal(name, "invalid")) {
        g_assert_error(error, BT_ERROR, BT_ERROR_ILL_POSED);
        return;
    }
    g_assert_no_error(error);
    g_assert_no_error(result->failure);
    assert_balanced(result);
    BtCatalogue *catalogue = bt_catalogue_new();
    BtComparison shown;
    if (bt_catalogue_compare(catalogue, name, source, result, &shown))
        g_assert_cmpfloat_with_epsilon(shown.computed / shown.reference, 1, allowed_gap(name));
    bt_catalogue_free(catalogue);
}

static void test_reference_holds_only_while_it_applies(void) {
    BtCatalogue *catalogue = bt_catalogue_new();
    g_autoptr(BtSource) source = bt_examples_load("rings", NULL);
    BtComparison shown;
    bt_source_set_parameter(source, "p", 200);
    bt_source_set(source, "mesh", "order", "2");
    g_assert_true(bt_catalogue_compare(catalogue, "rings", source, NULL, &shown));
    g_assert_cmpfloat_with_epsilon(shown.reference, 2 * (sqrt(1.8) - 1), 1e-9);
    bt_source_set(source, "material", "thickness", "2");
    bt_catalogue_compare(catalogue, "rings", source, NULL, &shown);
    g_assert_true(isnan(shown.reference));

    /* At a stretch of 1.25, the largest balloon holds 200 (0.8 - 0.8^7). Past 124 it bursts. */
    g_autoptr(BtSource) balloons = bt_examples_load("balloons", NULL);
    bt_source_set(balloons, "parameters", "p", "200*(0.8 - 0.8^7)");
    bt_catalogue_compare(catalogue, "balloons", balloons, NULL, &shown);
    g_assert_cmpfloat_with_epsilon(shown.reference, 0.25, 1e-9);
    bt_source_set_parameter(balloons, "p", 130);
    bt_catalogue_compare(catalogue, "balloons", balloons, NULL, &shown);
    g_assert_true(isnan(shown.reference));
    bt_catalogue_free(catalogue);
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_autofree char *state = bt_test_path("state");
    g_setenv("XDG_STATE_HOME", state, true);
    g_test_add_func("/document/history", test_history);
    g_test_add_func("/document/autosaves", test_autosaves);
    g_test_add_func("/document/trial", test_trying_sliders_is_no_work);
    g_test_add_func("/form/typesetting", test_typesetting);
    g_test_add_func("/form/wording", test_wording);
    g_test_add_func("/shapes/strips", test_ropes_become_strips_and_ropes_again);
    g_test_add_func("/examples/reference", test_reference_holds_only_while_it_applies);
    for (int i = 0; bt_domain_preset_get(i); i++) {
        g_autofree char *path = g_strconcat("/shapes/", bt_domain_preset_get(i)->name, NULL);
        g_test_add_data_func(path, bt_domain_preset_get(i), test_shape);
    }
    g_auto(GStrv) examples = bt_examples_list();
    for (char **name = examples; *name; name++) {
        g_autofree char *path = g_strconcat("/examples/", *name, NULL);
        g_test_add_data_func(path, *name, test_example);
    }
    return g_test_run();
}
