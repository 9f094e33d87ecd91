/* From text to a problem: what the keys mean, however the file was saved, and what is refused. */
#include "core/problem/keys.h"
#include "core/problem/source.h"
#include "core/problem/units.h"
#include "tests/support/scratch.h"

#include <string.h>

#define LATER_KEYS BT_TEST_PROBLEMS "/../problem/later-keys.btrace"
#define FORMAT_1 BT_TEST_PROBLEMS "/../problem/format-1.btrace"

static const char plain[] = "[problem]\ntitle = Seil über x²\ndimension = 2\n"
                            "[parameters]\ntilt = 25\nradius = 1 + tilt/25\n"
                            "[domain]\nrim = x² + y² - radius\n"
                            "[levelset]\nphi = y\nmin = -0.5\nmax = 0.5\n"
                            "[material]\nyoung = 1000\n"
                            "[boundary rim]\nclamped = true\n";

static void assert_values(BtExpr *const *exprs, int count, const double *values) {
    for (int i = 0; i < count; i++)
        if (isnan(values[i]))
            g_assert_null(exprs[i]);
        else
            g_assert_cmpfloat(bt_expr_value(exprs[i], (BtVector){1, 2, 3}), ==, values[i]);
}

static void test_format_1(void) {
    g_autoptr(BtProblem) p = bt_problem_new_from_file(FORMAT_1, NULL, NULL);
    g_assert_cmpstr(p->title, ==, "Case #1; with every key");
    g_assert_cmpstr(p->notes, ==, "First line\nA \"second\" # line");
    g_assert_true(p->dimension == 3 && p->n_walls == 2 && p->n_conditions == 3);
    g_assert_true(p->lower[0] == -2 && p->upper[1] == 3 && p->lower[2] == -4);
    g_assert_true(p->levelset.min == 0 && p->levelset.max == 0.5 && p->levelset.split &&
                  p->levelset.discrete == 3);
    g_autoptr(BtProblem) svk =
        bt_problem_new_from_file(FORMAT_1, (const char *[]){"material.law=svk", NULL}, NULL);
    assert_values((BtExpr *[]){p->walls[0].function, p->walls[1].function, p->levelset.phi,
                               bt_material_parameter(&p->material, &bt_key_young),
                               svk->material.parameters[1], p->material.thickness,
                               p->material.prestress, p->load.pressure, p->bulk.young,
                               p->bulk.poisson},
                  10, (double[]){4, 0.5, 6, 1006, 0.3, 0.1, 5, 4, 10, 0.2});
    assert_values(p->load.force, 3, (double[]){1, 2, 3});
    assert_values(p->bulk.force, 3, (double[]){5, 6, 7});
    assert_values(p->conditions[0].displacement, 3, (double[]){0, 0, 8});
    assert_values(p->conditions[1].displacement, 3, (double[]){9, 10, NAN});
    assert_values(p->conditions[2].traction, 3, (double[]){11, 12, 13});
    assert_values(p->prescribed, 3, (double[]){14, 15, 16});
    g_assert_cmpstr(p->conditions[1].name, ==, "flat side");
    g_assert_cmpstr(p->material.law->name, ==, "neo-hooke");
    g_assert_true(p->material.wrinkling && p->is_prescribed && !p->mesh.file);
    g_assert_true(p->mesh.tolerance == 1e-3 && p->mesh.order == 2 && p->mesh.size == 0.25);
    g_assert_true(p->mesh.layout == BT_LAYOUT_LAYERED && p->mesh.cell == BT_CELL_PRISM);
    g_assert_true(p->steps == 4 && p->method == BT_METHOD_BULK);
}

static void test_defaults(void) {
    g_autoptr(BtProblem) p = bt_problem_new_from_text(plain, NULL, NULL);
    assert_values((BtExpr *[]){p->material.parameters[1], p->material.thickness,
                               p->material.prestress, p->load.pressure, p->bulk.young},
                  5, (double[]){0, 1, 0, NAN, NAN});
    g_assert_true(p->material.wrinkling && bt_problem_tolerance(p) == 1e-6 && isinf(p->lower[0]));
    g_autoptr(BtProblem) solid = bt_problem_new_from_text(
        plain, (const char *[]){"bulk.young=1", "material.young=0", NULL}, NULL);
    g_assert_false(solid->material.wrinkling);
}

static void assert_reads_as_plain(const char *bytes, gssize length) {
    g_autofree char *path = bt_test_write("ma poutre é/une corde.btrace", bytes, length);
    g_autoptr(GError) error = NULL;
    g_autoptr(BtProblem) problem = bt_problem_new_from_file(path, NULL, &error);
    g_assert_no_error(error);
    g_autoptr(BtProblem) expected = bt_problem_new_from_text(plain, NULL, NULL);
    g_assert_true(bt_problem_same_geometry(problem, expected));
    g_assert_cmpstr(problem->title, ==, expected->title);
    g_assert_cmpstr(problem->conditions[0].name, ==, "rim");
    g_assert_nonnull(problem->conditions[0].displacement[1]);
}

static void test_encodings(void) {
    g_autofree char *marked = g_strconcat("\ufeff", plain, NULL);
    assert_reads_as_plain(marked, -1);
    const char *const others[] = {"UTF-16", "UTF-16LE", "UTF-32BE", "ISO-8859-1"};
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        gsize length = 0;
        g_autofree char *bytes = g_convert(plain, -1, others[i], "UTF-8", NULL, &length, NULL);
        g_autoptr(GError) error = NULL;
        g_assert_null(bt_source_new_from_text(bytes, (gssize)length, &error));
        bt_test_assert_error(error, BT_ERROR_INPUT, "save it as UTF-8");
    }
}

static void test_typed_forms(void) {
    const char *const changes[][2] = {
        {"\n", "\r\n"},
        {"\n", "\r"},
        {"\n", "  \n\n\t "},
        {"\n", " # a = [b]\n; c\n"},
        {"\n", "\t;note\n"},
        {" = ", "="},
        {" = ", "\u00a0=\u00a0"},
        {"true\n", "TRUE"},
        {"[levelset]\nphi", "[ LevelSet ]\nPHI"},
        {"[boundary rim]", "[BOUNDARY   Rim]"},
        {"tilt =", "Tilt ="},
        {"-0.5", "−0,5"},
        {"min = -0.5\n", "[load]\n[levelset]\nmin = \"-0.5\"\n"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(GString) text = g_string_new(plain);
        g_assert_cmpuint(g_string_replace(text, changes[i][0], changes[i][1], 0), >, 0);
        assert_reads_as_plain(text->str, -1);
    }
}

static void test_refused_lines(void) {
    const char *const cases[][3] = {
        {"young = 1000", "young = 1000\nYoung = 2",
         "f.btrace:15: material.Young: The key is given twice, here and on line 14"},
        {"young = 1000", "young 1000", "f.btrace:14: The line has no '='"},
        {"young = 1000", "yung = 1000",
         "f.btrace:14: material.yung: Unknown key 'yung'. Did you mean 'young'?"},
        {"young = 1000", "fy = 1", "belongs in [load]"},
        {"young = 1000", "", "material.young: The value is missing"},
        {"phi = y", "  phi = y + * x", "f.btrace:10: levelset.phi, column 13:"},
        {"[material]", "[materail]",
         "f.btrace:13: materail: Unknown section 'materail'. Did you mean 'material'?"},
        {"[material]", "[material", "no ']'"},
        {"[problem]\n", "", "stands in no section"},
        {"[boundary rim]", "[boundary rin]", "Did you mean 'rim'?"},
        {"[boundary rim]", "[boundary]", "needs a name"},
        {"[boundary rim]", "[boundary min]", "only with a [bulk]"},
        {"dimension = 2", "unheard of\nformat = 2", "newer BulkTrace"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(plain);
        g_string_replace(text, cases[i][0], cases[i][1], 1);
        g_autofree char *path = bt_test_write("f.btrace", text->str, -1);
        g_autoptr(GError) error = NULL;
        g_assert_null(bt_problem_new_from_file(path, NULL, &error));
        bt_test_assert_error(error, BT_ERROR_INPUT, cases[i][2]);
    }
}

static void test_refused_settings(void) {
    const char *const cases[][2] = {
        {"young=1", "SECTION.KEY=VALUE"},
        {"material.young=-1", "at least 0"},
        {"material.young=0", "unless there is a bulk"},
        {"material.young=1/0", "not a finite"},
        {"material.poisson=0.6", "at most 0.5"},
        {"material.thickness=0", "greater than 0"},
        {"material.law=neohooke", "Did you mean 'neo-hooke'?"},
        {"bulk.poisson=0.3", "bulk.young"},
        {"load.fz=1", "two dimensions"},
        {"levelset.min=x", "constant"},
        {"levelset.min=1", "less than max"},
        {"levelset.phi=y + phi", "phi -> phi"},
        {"levelset.split=maybe", "true or false"},
        {"levelset.discrete=1", "at least 2"},
        {"mesh.order=2.5", "whole number"},
        {"mesh.order=9", "at most 8"},
        {"mesh.element=prism", "2 dimensions"},
        {"parameters.TILT=radius", "tilt -> radius -> tilt"},
        {"parameters.x=1", "taken"},
        {"parameters.tilt=1 in [2, 1]", "lower end first"},
        {"domain.min=x", "cannot be called"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(bt_problem_new_from_text(plain, (const char *[]){cases[i][0], NULL}, &error));
        bt_test_assert_error(error, BT_ERROR_INPUT, cases[i][1]);
    }
}

static void test_limits(void) {
    const struct {
        const char *section, *value;
        int count;
    } cases[] = {
        {"domain", "x", BT_MAX_WALLS}, {"parameters", "1", 2001}, {"load", "1", BT_MAX_KEYS}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(plain);
        g_string_append_printf(text, "[%s]\n", cases[i].section);
        for (int n = 0; n < cases[i].count; n++)
            g_string_append_printf(text, "k%d = %s\n", n, cases[i].value);
        g_autoptr(GError) error = NULL;
        g_assert_null(bt_problem_new_from_text(text->str, NULL, &error));
        bt_test_assert_error(error, BT_ERROR_ILL_POSED, "limit");
    }
    g_autofree char *name = g_strnfill(BT_MAX_NAME_BYTES + 1, 'k');
    g_autofree char *text = g_strconcat(plain, name, " = 1", NULL);
    g_autoptr(GError) error = NULL;
    g_assert_null(bt_problem_new_from_text(text, NULL, &error));
    bt_test_assert_error(error, BT_ERROR_ILL_POSED, "limit");
    g_clear_error(&error);
    g_assert_null(bt_problem_new_from_file("/dev/zero", NULL, &error));
    bt_test_assert_error(error, BT_ERROR_ILL_POSED, "limit");
}

static void test_same_geometry(void) {
    const char *const settings[] = {"material.young=5", "load.fy=phi",       "mesh.order=3",
                                    "mesh.layout=free", "parameters.tilt=1", "levelset.max=0.4"};
    g_autoptr(BtProblem) problem = bt_problem_new_from_text(plain, NULL, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        g_autoptr(BtProblem) other =
            bt_problem_new_from_text(plain, (const char *[]){settings[i], NULL}, NULL);
        g_assert_cmpint(bt_problem_same_geometry(problem, other), ==, i < 4);
        g_assert_cmpint(bt_problem_same_meshes(problem, other), ==, i < 2);
    }
}

static void test_units(void) {
    g_autoptr(BtProblem) named = bt_problem_new_from_file(LATER_KEYS, NULL, NULL);
    g_assert_cmpstr(bt_label_with_unit(named, "Stress", bt_quantity_of_field("von_mises")).text, ==,
                    "Stress (kN/m²)");
    g_assert_cmpstr(bt_number_with_unit(named, "2", BT_QUANTITY_FORCE).text, ==, "2 kN/m");
    g_assert_cmpstr(bt_unit(named, BT_QUANTITY_MEASURE).text, ==, "m²");
    g_assert_cmpstr(bt_unit(named, bt_quantity_of_field("stretch")).text, ==, "");
    g_autoptr(BtProblem) half =
        bt_problem_new_from_file(LATER_KEYS, (const char *[]){"problem.force_unit=", NULL}, NULL);
    g_assert_cmpstr(bt_unit(half, bt_quantity_of_field("uz")).text, ==, "m");
    g_assert_cmpstr(bt_label_with_unit(half, "Stress", BT_QUANTITY_STRESS).text, ==, "Stress");
}

static void test_view(void) {
    g_autofree char *text = g_strconcat(plain,
                                        "\n[parameters]\nux = 1\n[view]\nField = ux # mine\n"
                                        "mesh = true\n",
                                        NULL);
    g_autoptr(BtSource) source = bt_source_new_from_text(text, -1, NULL);
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, NULL);
    g_assert_nonnull(problem);
    g_assert_true(bt_source_rename(source, "parameters", "ux", "shift", NULL));
    g_auto(GStrv) view = bt_source_dup_view(source);
    g_assert_cmpstrv(view, ((const char *[]){"field=ux", "mesh=true", NULL}));
    bt_source_set_view(source, (const char *[]){"cut-at=0.3", "field=uy", NULL});
    g_autofree char *changed = bt_source_to_text(source);
    g_assert_true(g_str_has_suffix(changed, "[view]\nField = uy # mine\ncut-at = 0.3\n"));
    bt_source_set_view(source, (const char *[]){NULL});
    g_autofree char *bare = bt_source_to_text(source);
    g_assert_null(strstr(bare, "[view]"));
}

/* So that the manual and the sample of the format keep up with the table. */
static void test_every_key_is_covered(void) {
    g_autofree char *released = bt_test_read(FORMAT_1);
    g_autofree char *later = bt_test_read(LATER_KEYS);
    g_autoptr(BtProblem) problem = bt_problem_new_from_text(later, NULL, NULL);
    g_assert_nonnull(problem);
    /* Of the keys that do not go with those. */
    g_autofree char *apart = bt_test_read(BT_TEST_PROBLEMS "/seabed.btrace");
    g_autofree char *found = bt_test_read(BT_TEST_PROBLEMS "/found-sails.btrace");
    g_autofree char *sample = g_strconcat(released, later, apart, found, NULL);
    g_autofree char *manual = bt_test_read(BT_TEST_PROBLEMS "/../../docs/problem-file.md");
    for (int i = 0; bt_key_get(i); i++) {
        g_autofree char *line = g_strdup_printf("\n%s =", bt_key_get(i)->name);
        g_autofree char *mention = g_strdup_printf("`%s`", bt_key_get(i)->name);
        g_test_message("%s", mention);
        g_assert_nonnull(strstr(sample, line));
        g_assert_nonnull(strstr(manual, mention));
    }
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/problem/format-1", test_format_1);
    g_test_add_func("/problem/units", test_units);
    g_test_add_func("/problem/view", test_view);
    g_test_add_func("/problem/defaults", test_defaults);
    g_test_add_func("/problem/encodings", test_encodings);
    g_test_add_func("/problem/typed-forms", test_typed_forms);
    g_test_add_func("/problem/refused-lines", test_refused_lines);
    g_test_add_func("/problem/refused-settings", test_refused_settings);
    g_test_add_func("/problem/limits", test_limits);
    g_test_add_func("/problem/same-geometry", test_same_geometry);
    g_test_add_func("/problem/every-key-is-covered", test_every_key_is_covered);
    return g_test_run();
}
