#include "core/problem/form.h"

#include "core/problem/keys.h"

static const char *const displacements[] = {"ux", "uy", "uz", NULL};
static const char *const forces[] = {"tx", "ty", "tz", "fx", "fy", "fz", NULL};

/* The film is found member by member, on a layered mesh. */
static const char *bar_to_form(const BtReader *reader, const BtProblem *problem) {
    if (bt_reader_has(reader, "bulk", NULL))
        return "a [bulk] material";
    if (problem->mesh.file || problem->mesh.layout == BT_LAYOUT_FREE ||
        (problem->mesh.cell != BT_CELL_POINT && bt_cell_is_simplex(problem->mesh.cell)))
        return "a mesh that is not layered";
    if (problem->levelset.discrete > 0)
        return "levelset.discrete";
    if (problem->is_prescribed)
        return "a [prescribed] displacement";
    if (problem->target_displacement)
        return "solver.target_displacement";
    return problem->n_obstacles > 0 ? "an obstacle" : NULL;
}

void bt_form_finish(BtReader *reader, BtProblem *problem) {
    static const char *const given[] = {"prestress", "prestress_fill", "elongation"};
    const char *bar = bar_to_form(reader, problem);
    if (bar)
        bt_reader_fault(reader, "form", "tension", "A form cannot be found with %s.", bar);
    problem->mesh.layout = BT_LAYOUT_LAYERED;
    if (problem->material.law == &bt_law_soap)
        bt_reader_fault(reader, "material", "law",
                        "The film is that of [form]. Name the law of what is made in its shape.");
    for (size_t k = 0; !reader->is_derived && k < G_N_ELEMENTS(given); k++)
        if (bt_reader_has(reader, "material", given[k]))
            bt_reader_fault(reader, "material", given[k],
                            "A found form starts with form.tension. Leave this out.");
    for (int c = 0; c < problem->n_conditions; c++) {
        const BtCondition *condition = &problem->conditions[c];
        if (condition->cable_stiffness && !condition->cable_force)
            bt_reader_fault(reader, bt_condition_section(condition).text, "cable_force",
                            "The value is missing: to find a form, a cable needs it.");
    }
}

static bool is_condition(const char *section) {
    return g_str_has_prefix(section, "boundary ") || g_str_has_prefix(section, "point ");
}

BtSource *bt_form_film_source(const BtSource *source) {
    static const char *const unused[] = {"form", "load", "material", "sweep", "goal"};
    BtSource *film = bt_source_copy(source);
    for (size_t k = 0; k < G_N_ELEMENTS(unused); k++)
        bt_source_remove_section(film, unused[k]);
    bt_source_set(film, "material", "law", "soap");
    bt_source_set(film, "material", "prestress", bt_source_get(source, "form", "tension"));
    const char *thickness = bt_source_get(source, "material", "thickness");
    if (thickness)
        bt_source_set(film, "material", "thickness", thickness);
    g_auto(GStrv) sections = bt_source_list_sections(source);
    for (char **section = sections; *section; section++) {
        for (const char *const *key = forces; is_condition(*section) && *key; key++)
            bt_source_remove(film, *section, *key);
        if (is_condition(*section))
            bt_source_remove(film, *section, "cable_stiffness");
    }
    return film;
}

BtSource *bt_form_loaded_source(const BtSource *source, const BtProblem *problem) {
    BtSource *loaded = bt_source_copy(source);
    const char *tension = bt_source_get(source, "form", "tension");
    bt_source_set(loaded, "material", "prestress", tension);
    if (bt_law_has_key(problem->material.law, bt_key_find("material", "prestress_fill")))
        bt_source_set(loaded, "material", "prestress_fill", tension);
    g_auto(GStrv) sections = bt_source_list_sections(source);
    for (char **section = sections; *section; section++)
        for (const char *const *key = displacements; is_condition(*section) && *key; key++) {
            const char *value = bt_source_get(source, *section, *key);
            if (value && *value && (problem->dimension == 3 || !g_str_equal(*key, "uz")))
                bt_source_set(loaded, *section, *key, "0");
        }
    return loaded;
}
