/* Editing and saving the text of a problem. */
#include "core/problem/keys.h"
#include "core/problem/source.h"
#include "tests/support/scratch.h"

#include <string.h>

static const char commented[] = "# Ropes\n[problem]\n  dimension=2 ; flat\n\n"
                                "[parameters]\nr = 1 in [0.5, 2] # radius\nd = 2*r\n\n"
                                "# The wall\n[domain]\nrim = hypot(x, y) - r\n\n"
                                "[levelset]\nphi = y\n\n[material]\nyoung = 1\n\n"
                                "[Boundary RIM]  # held\nclamped = true\n";

static void assert_text(const BtSource *source, const char *const changes[][2], int count) {
    g_autoptr(GString) expected = g_string_new(commented);
    for (int i = 0; i < count; i++)
        g_assert_cmpuint(g_string_replace(expected, changes[i][0], changes[i][1], 0), >, 0);
    g_autofree char *text = bt_source_to_text(source);
    g_assert_cmpstr(text, ==, expected->str);
}

static void test_edits_keep_the_rest(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(commented, -1, NULL);
    assert_text(source, NULL, 0);
    bt_source_set(source, "problem", "dimension", "3");
    bt_source_set(source, "material", "poisson", "0.3");
    bt_source_set(source, "load", "fz", "-1");
    bt_source_set(source, "mesh", "order", "");
    bt_source_set_parameter(source, "r", 1.25);
    bt_source_remove(source, "parameters", "d");
    bt_source_remove_section(source, "levelset");
    g_assert_true(bt_source_apply(source, "boundary.rim.ux = 1", NULL));
    g_assert_true(bt_source_apply(source, "boundary rim.clamped=", NULL));
    g_assert_false(bt_source_set(source, "domain", "a = b", "1"));
    assert_text(
        source,
        (const char *const[][2]){{"=2 ;", "=3 ;"},
                                 {"young = 1\n", "young = 1\npoisson = 0.3\n\n[load]\nfz = -1\n"},
                                 {"r = 1 in", "r = 1.25 in"},
                                 {"d = 2*r\n", ""},
                                 {"\n[levelset]\nphi = y\n", ""},
                                 {"clamped = true", "ux = 1"}},
        6);
}

static void test_rename(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(commented, -1, NULL);
    g_assert_false(bt_source_rename(source, "parameters", "r", "d", NULL));
    g_assert_false(bt_source_rename(source, "parameters", "r", "2r", NULL));
    g_assert_false(bt_source_rename(source, "domain", "rim", "a#b", NULL));
    g_assert_true(bt_source_rename(source, "parameters", "r", "size", NULL));
    g_assert_true(bt_source_rename(source, "domain", "rim", "outer edge", NULL));
    assert_text(source,
                (const char *const[][2]){{"\nr =", "\nsize ="},
                                         {"2*r", "2*size"},
                                         {"- r", "- size"},
                                         {"rim =", "outer edge ="},
                                         {"Boundary RIM", "boundary outer edge"}},
                5);
    g_assert_cmpstr(bt_source_get(source, "boundary outer edge", "clamped"), ==, "true");
}

static void test_rename_keeps_built_in_names(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(
        "[parameters]\nsign = 2\n[load]\nfy = sign(x) + c*floor(x)\n", -1, NULL);
    g_assert_false(bt_source_rename(source, "parameters", "sign", "c", NULL));
    g_assert_false(bt_source_rename(source, "parameters", "sign", "floor", NULL));
    g_assert_true(bt_source_rename(source, "parameters", "sign", "k", NULL));
    g_assert_cmpstr(bt_source_get(source, "load", "fy"), ==, "k(x) + c*floor(x)");
}

static void test_rename_follows_into_sweep_and_goal(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(
        "[parameters]\na = 2\n[sweep]\nparameter = a\n[goal]\nvalue = a/2\n", -1, NULL);
    g_assert_true(bt_source_rename(source, "parameters", "a", "b", NULL));
    g_assert_cmpstr(bt_source_get(source, "sweep", "parameter"), ==, "b");
    g_assert_cmpstr(bt_source_get(source, "goal", "value"), ==, "b/2");
}

static void test_parameters(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(commented, -1, NULL);
    bt_source_apply(source, "parameters.r=1,5", NULL);
    bt_source_apply(source, "parameters.R=x", NULL);
    g_autoptr(GArray) array = bt_source_parameters(source);
    const BtParameter *p = &g_array_index(array, BtParameter, 0);
    g_assert_cmpuint(array->len, ==, 3);
    g_assert_true(p[0].value == 1.5 && p[0].is_number && p[0].has_range && p[0].min == 0.5 &&
                  p[0].max == 2);
    g_assert_true(p[1].value == 3 && !p[1].is_number && !p[1].has_range);
    g_assert_true(isnan(p[2].value));
}

/* The wall is not blamed for its parameter. */
static void test_every_fault_has_its_place(void) {
    g_autoptr(BtSource) source = bt_source_new_from_text(commented, -1, NULL);
    bt_source_set(source, "parameters", "r", "1 + q");
    bt_source_set(source, "material", "young", "2)");
    g_autoptr(GPtrArray) faults = NULL;
    g_assert_null(bt_source_compile(source, &faults, NULL));
    g_assert_cmpuint(faults->len, ==, 2);
    const BtFault *first = faults->pdata[0], *second = faults->pdata[1];
    g_assert_true(g_str_equal(first->key, "r") && first->line == 6 && first->column == 5);
    g_assert_true(g_str_equal(second->section, "material") && second->column == 2);
}

static void test_mesh_file_follows_a_save(void) {
    g_autofree char *first = bt_test_write("a/b/p.btrace", "[mesh]\nfile = m.msh\n", -1);
    g_autofree char *mesh = bt_test_path("a/b/m.msh");
    g_autofree char *above = bt_test_path("a/p.btrace"), *aside = bt_test_path("c/p.btrace");
    g_autoptr(BtSource) source = bt_source_new_from_file(first, NULL);
    g_assert_true(bt_source_save(source, above, NULL));
    g_assert_cmpstr(bt_source_get(source, "mesh", "file"), ==, "b/m.msh");
    g_assert_true(bt_source_save(source, aside, NULL));
    g_autoptr(BtSource) reopened = bt_source_new_from_file(aside, NULL);
    g_assert_cmpstr(bt_source_get(reopened, "mesh", "file"), ==, mesh);
}

static char *random_text(GRand *random) {
    static const char *const pieces[] = {"a", "B", "1",  " ",      "\t",     "\n",  "\r",
                                         "#", ";", "\"", "\\",     "n",      "=",   "[",
                                         "]", ".", "é",  "\u00a0", "\ufeff", "\x1a"};
    GString *text = g_string_new(NULL);
    for (int n = g_rand_int_range(random, 0, 6); n > 0; n--)
        g_string_append(text, pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))]);
    return g_string_free(text, FALSE);
}

static void edit_at_random(BtSource *source, GRand *random) {
    g_autofree char *name = random_text(random), *value = random_text(random);
    g_autofree char *boundary = g_strconcat("boundary ", name, NULL);
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    const BtKey *key = bt_key_get(g_rand_int_range(random, 0, 20));
    int action = g_rand_int_range(random, 0, 8);
    if (action == 0)
        bt_source_set(source, "parameters", name, value);
    else if (action == 1)
        bt_source_set(source, boundary, "ux", value);
    else if (action == 2)
        bt_source_rename(source, "domain", walls[0], name, NULL);
    else if (action == 3)
        bt_source_remove(source, key->section, key->name);
    else if (action == 4 && g_str_equal(key->section, "bounds"))
        bt_source_remove_section(source, key->section);
    else if (action == 5 && *value && bt_source_set(source, "problem", "title", value))
        g_assert_cmpstr(bt_source_get(source, "problem", "title"), ==, value);
    else if (!g_str_equal(key->name, "format"))
        bt_source_set(source, key->section, key->name, value);
}

static void assert_equal(const BtSource *a, const BtSource *b) {
    g_auto(GStrv) sections = bt_source_list_sections(a), others = bt_source_list_sections(b);
    g_assert_cmpstrv(sections, others);
    for (char **section = sections; *section; section++) {
        g_auto(GStrv) keys = bt_source_list_keys(a, *section);
        g_auto(GStrv) other_keys = bt_source_list_keys(b, *section);
        g_assert_cmpstrv(keys, other_keys);
        for (char **key = keys; *key; key++)
            g_assert_cmpstr(bt_source_get(a, *section, *key), ==, bt_source_get(b, *section, *key));
    }
}

static void test_saved_reopens_equal(void) {
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (int trial = 0; trial < 1000; trial++) {
        g_autoptr(BtSource) source = bt_source_new_from_text(commented, -1, NULL);
        for (int i = 0; i < 20; i++)
            edit_at_random(source, random);
        g_autofree char *text = bt_source_to_text(source);
        g_autoptr(GError) error = NULL;
        g_autoptr(BtSource) reopened = bt_source_new_from_text(text, -1, &error);
        g_assert_no_error(error);
        assert_equal(source, reopened);
        g_autofree char *again = bt_source_to_text(reopened);
        g_assert_cmpstr(again, ==, text);
        g_assert_true(g_regex_match_simple("^# Ropes.*# radius.*# The wall.*# held", text,
                                           G_REGEX_DOTALL, 0));
    }
}

int main(int argc, char **argv) {
    bt_test_init(&argc, &argv);
    g_test_add_func("/source/edits-keep-the-rest", test_edits_keep_the_rest);
    g_test_add_func("/source/rename", test_rename);
    g_test_add_func("/source/parameters", test_parameters);
    g_test_add_func("/source/every-fault-has-its-place", test_every_fault_has_its_place);
    g_test_add_func("/source/mesh-file-follows-a-save", test_mesh_file_follows_a_save);
    g_test_add_func("/source/saved-reopens-equal", test_saved_reopens_equal);
    g_test_add_func("/source/rename-keeps-built-in-names", test_rename_keeps_built_in_names);
    g_test_add_func("/source/rename-follows-into-sweep-and-goal",
                    test_rename_follows_into_sweep_and_goal);
    return g_test_run();
}
