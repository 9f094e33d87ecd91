/* From a source to its problem, with the checks that involve several keys. */
#include "core/base/nearest.h"
#include "core/problem/form.h"
#include "core/problem/keys.h"
#include "core/problem/material.h"
#include "core/problem/sample.h"

#include <string.h>
#include <sys/stat.h>

static void finish_description(BtReader *reader, BtProblem *problem) {
    problem->dimension = reader->dimension;
    if (problem->format > BT_FORMAT)
        bt_reader_fault(reader, "problem", "format", "This is the format of a newer BulkTrace.");
}

static void check_interval(BtReader *reader, const char *section, const char *lower_key,
                           const char *upper_key, double lower, double upper) {
    if (lower >= upper)
        bt_reader_fault(reader, section, lower_key, "%s (%s) must be less than %s (%s).", lower_key,
                        bt_show_number(lower).text, upper_key, bt_show_number(upper).text);
}

static void finish_bounds(BtReader *reader, BtProblem *problem) {
    static const char *const keys[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    for (int axis = 0; axis < 3; axis++)
        check_interval(reader, "bounds", keys[axis][0], keys[axis][1], problem->lower[axis],
                       problem->upper[axis]);
}

/* The entries of [domain] or [interior]. Returns the first that is past the limit, or NULL. */
static char *read_surfaces(BtReader *reader, const char *section, BtWall **surfaces, int *count) {
    g_auto(GStrv) names = bt_source_list_keys(reader->source, section);
    *surfaces = g_new0(BtWall, BT_MAX_WALLS);
    char **name = names;
    for (; *name && *count < BT_MAX_WALLS; name++)
        (*surfaces)[(*count)++] =
            (BtWall){g_strdup(*name), bt_reader_function(reader, section, *name)};
    return g_strdup(*name);
}

static void mark_as_limit(BtFault *fault) {
    if (fault)
        fault->code = BT_ERROR_ILL_POSED;
}

static void read_walls(BtReader *reader, BtProblem *problem) {
    if (bt_reader_has(reader, "mesh", "file"))
        return;
    g_autofree char *excess = read_surfaces(reader, "domain", &problem->walls, &problem->n_walls);
    if (excess)
        mark_as_limit(bt_reader_fault(
            reader, "domain", excess,
            "This is past the limit of %d walls. Join some with max(a, b, ...).", BT_MAX_WALLS));
}

static void read_interiors(BtReader *reader, BtProblem *problem) {
    g_autofree char *excess =
        read_surfaces(reader, "interior", &problem->interiors, &problem->n_interiors);
    if (excess)
        mark_as_limit(bt_reader_fault(reader, "interior", excess,
                                      "This is past the limit of %d interior surfaces. One "
                                      "expression, such as sin(pi*x), can give many.",
                                      BT_MAX_WALLS));
    for (int i = 0; i < problem->n_interiors; i++) {
        const BtWall *surface = &problem->interiors[i];
        if (bt_reader_has(reader, "mesh", "file"))
            bt_reader_fault(
                reader, "interior", surface->name,
                "A mesh file names its own surfaces. Make this a physical group of the file.");
        else if (bt_source_get(reader->source, "domain", surface->name))
            bt_reader_fault(reader, "interior", surface->name, "A wall has this name already.");
        else if (surface->function && bt_expr_is_constant(surface->function))
            bt_reader_fault(reader, "interior", surface->name,
                            "The expression is constant. Write one that is 0 on the surface, such "
                            "as x - 1.");
    }
}

static void finish_levelset(BtReader *reader, BtProblem *problem) {
    BtLevelSet *levelset = &problem->levelset;
    if (bt_problem_has_one_member(problem)) {
        levelset->min = levelset->max = levelset->value;
        levelset->discrete = 0;
        if (bt_reader_has(reader, "bulk", NULL) || bt_reader_has(reader, "mesh", "file"))
            bt_reader_fault(reader, "levelset", "value",
                            "One member alone cannot have a [bulk] material or a mesh file.");
        return;
    }
    check_interval(reader, "levelset", "min", "max", levelset->min, levelset->max);
    if (levelset->discrete == 1)
        bt_reader_fault(reader, "levelset", "discrete",
                        "There must be at least 2, one at each end of the interval.");
}

static void finish_bulk(BtReader *reader, BtProblem *problem) {
    if (problem->bulk.plane == BT_PLANE_STRESS && reader->dimension == 3)
        bt_reader_fault(reader, "bulk", "plane", "There is no plane stress in three dimensions.");
    if (bt_reader_has(reader, "mesh", "file") ||
        (isinf(problem->levelset.min) && isinf(problem->levelset.max)))
        problem->bulk.extent = BT_BULK_TO_INTERVAL;
    if (!bt_reader_has(reader, "bulk", "young"))
        bt_reader_fault(reader, "bulk", "young",
                        "The value is missing: a bulk material needs its Young's modulus.");
}

/* The name as its wall or cap spells it. The groups of a mesh file are not known yet. */
static const char *match_boundary(BtReader *reader, BtProblem *problem, const char *section,
                                  const char *key, const char *name) {
    const char *cap = g_ascii_strcasecmp(name, "min") == 0   ? "min"
                      : g_ascii_strcasecmp(name, "max") == 0 ? "max"
                                                             : NULL;
    bool has_file = bt_reader_has(reader, "mesh", "file");
    if (cap && !has_file && !bt_reader_has(reader, "bulk", NULL))
        bt_reader_fault(reader, section, key,
                        "The cap '%s' is a rope or membrane itself: it takes conditions only with "
                        "a [bulk] material.",
                        cap);
    if (cap && problem->bulk.extent == BT_BULK_TO_WALLS)
        bt_reader_fault(reader, section, key,
                        "The cap '%s' is no boundary while the bulk fills its walls. Name a wall, "
                        "or write 'extent = interval' under [bulk].",
                        cap);
    else if (cap)
        problem->bulk.extent = BT_BULK_TO_INTERVAL;
    if (cap || has_file)
        return cap ? cap : name;

    BtNearest nearest = {.word = name};
    for (int i = 0; i < problem->n_walls + problem->n_interiors; i++) {
        const char *known = bt_problem_surface(problem, i)->name;
        if (g_ascii_strcasecmp(known, name) == 0)
            return known;
        bt_nearest_offer(&nearest, known);
    }
    bt_reader_fault(reader, section, key, "There is no wall '%s' under [domain]%s.%s", name,
                    problem->n_interiors > 0 ? " or [interior]" : "",
                    bt_nearest_hint(&nearest).text);
    return name;
}

static void read_condition(BtReader *reader, const char *section, BtCondition *condition) {
    bt_reader_section(reader, section, condition);
    if ((condition->bulk_pressure || bt_components_any(condition->bulk_traction)) &&
        !bt_reader_has(reader, "bulk", NULL))
        bt_reader_fault(reader, section, NULL,
                        "There is no [bulk] material for this load to act on. A force on the ends "
                        "of the ropes or membranes is tx, ty or tz.");
    if (condition->is_mirror &&
        (condition->is_clamped || bt_components_any(condition->displacement)))
        bt_reader_fault(reader, section, "symmetry",
                        "A mirror cannot also be clamped or have a displacement.");
    for (int axis = 0; condition->is_clamped && axis < reader->dimension; axis++)
        if (!condition->displacement[axis]) {
            g_auto(BtExprFault) fault = {0};
            condition->displacement[axis] = bt_scope_compile(reader->scope, "0", &fault);
        }
}

static void finish_cable(BtReader *reader, BtProblem *problem, const char *section,
                         BtCondition *condition) {
    const BtLaw *law = problem->material.law;
    const char *needed = law == &bt_law_soap ? "cable_force" : "cable_stiffness";
    if (reader->dimension == 3 && bt_condition_has_cable(condition) &&
        !bt_reader_has(reader, section, needed))
        bt_reader_fault(reader, section, needed,
                        "The value is missing: with law = %s, a cable needs it.",
                        law ? law->name : "svk");
}

static void finish_point(BtReader *reader, BtProblem *problem, const char *section,
                         BtCondition *point) {
    g_auto(GStrv) names = g_strsplit(point->at ? point->at : "", ",", -1);
    for (int i = 0; i < 2 && names[i]; i++)
        point->surfaces[i] =
            g_strdup(match_boundary(reader, problem, section, "at", g_strstrip(names[i])));
    if (!names[0])
        bt_reader_fault(reader, section, "at",
                        "The value is missing: name two walls or interior surfaces that meet.");
    else if (g_strv_length(names) > 2 ||
             (point->surfaces[1] &&
              g_ascii_strcasecmp(point->surfaces[0], point->surfaces[1]) == 0))
        bt_reader_fault(reader, section, "at",
                        "Name two different walls or interior surfaces, or one for its corners.");
}

static void read_named(BtReader *reader, BtProblem *problem, const char *section) {
    BtCondition *condition = &problem->conditions[problem->n_conditions++];
    condition->is_point = g_str_has_prefix(section, "point ");
    condition->name = g_strdup(condition->is_point ? section
                                                   : match_boundary(reader, problem, section, NULL,
                                                                    strchr(section, ' ') + 1));
    if (condition->is_point && reader->dimension == 2) {
        bt_reader_fault(reader, section, NULL,
                        "Only membranes have points. For those of ropes, name a curve under "
                        "[interior] and give it a [boundary] section.");
        return;
    }
    read_condition(reader, section, condition);
    (condition->is_point ? finish_point : finish_cable)(reader, problem, section, condition);
}

/* Points come last, so that they prevail over the boundaries that they lie on. */
static void read_conditions(BtReader *reader, BtProblem *problem) {
    g_auto(GStrv) sections = bt_source_list_sections(reader->source);
    problem->conditions = g_new0(BtCondition, g_strv_length(sections));
    for (int pass = 0; pass < 2; pass++)
        for (char **section = sections; *section && reader->faults->len < BT_MAX_FAULTS; section++)
            if (g_str_has_prefix(*section, pass ? "point " : "boundary ") &&
                bt_reader_has(reader, *section, NULL))
                read_named(reader, problem, *section);
}

/* What contact does not go with, or NULL. */
static const char *bar_to_contact(const BtReader *reader, const BtProblem *problem) {
    if (bt_reader_has(reader, "bulk", NULL))
        return "a [bulk] material";
    if (bt_reader_has(reader, "prescribed", NULL))
        return "a [prescribed] displacement";
    if (bt_reader_has(reader, "solver", "target_displacement"))
        return "solver.target_displacement";
    return problem->material.wrinkling || bt_problem_is_soap(problem)
               ? NULL
               : "members that carry compression";
}

static void read_obstacles(BtReader *reader, BtProblem *problem) {
    g_auto(GStrv) sections = bt_source_list_sections(reader->source);
    problem->obstacles = g_new0(BtObstacle, g_strv_length(sections));
    for (char **section = sections; *section && reader->faults->len < BT_MAX_FAULTS; section++) {
        if (!g_str_has_prefix(*section, "obstacle ") || !bt_reader_has(reader, *section, NULL))
            continue;
        problem->obstacles[problem->n_obstacles++] = (BtObstacle){
            g_strdup(*section + strlen("obstacle ")), bt_reader_solid(reader, *section)};
        const char *bar = bar_to_contact(reader, problem);
        if (bar)
            bt_reader_fault(reader, *section, "solid", "An obstacle cannot be used with %s.", bar);
    }
}

static void finish_prescribed(BtReader *reader, BtProblem *problem) {
    problem->is_prescribed = bt_reader_has(reader, "prescribed", NULL);
    const BtExpr *poisson = problem->bulk.poisson;
    if (poisson && bt_expr_is_constant(poisson) && bt_expr_value(poisson, (BtVector){0}) == 0.5 &&
        !bt_sample_may_be_incompressible(problem))
        bt_reader_fault(reader, "bulk", "poisson", "The value must be less than 0.5, %s.",
                        problem->is_prescribed
                            ? "since a prescribed displacement says nothing of the pressure"
                            : "unless the law is neo-hooke");
}

static void finish_mesh(BtReader *reader, BtProblem *problem) {
    BtMeshSettings *mesh = &problem->mesh;
    mesh->cell += mesh->cell != BT_CELL_POINT; /* the choices leave out the line */
    if (mesh->cell != BT_CELL_POINT && bt_cell_dimension(mesh->cell) != reader->dimension)
        bt_reader_fault(reader, "mesh", "element", "A %s is no element in %d dimensions.",
                        bt_cell_name(mesh->cell), reader->dimension);

    if (bt_problem_has_one_member(problem)) { /* only stacks fill so thin a domain well */
        mesh->layout = BT_LAYOUT_LAYERED;
        mesh->cell = bt_cell_is_simplex(mesh->cell) ? BT_CELL_POINT : mesh->cell;
    }

    struct stat status;
    if (mesh->file && stat(mesh->file, &status) == 0)
        mesh->file_time = status.st_mtim.tv_sec * G_USEC_PER_SEC + status.st_mtim.tv_nsec / 1000;
}

/* Surface FEM takes its level sets from the stacks of a layered mesh, whatever [mesh] asks for. */
static void finish_solver(BtReader *reader, BtProblem *problem) {
    if (problem->target_displacement && problem->is_prescribed)
        bt_reader_fault(reader, "solver", "target_displacement",
                        "A prescribed displacement has no path to follow.");
    if (problem->target_displacement && bt_problem_is_soap(problem))
        bt_reader_fault(reader, "solver", "target_displacement",
                        "A soap film has a shape but no displacement of its own to follow.");
    if (problem->method != BT_METHOD_SURFACE)
        return;
    if (bt_problem_has_bulk(problem) || problem->mesh.file)
        bt_reader_fault(reader, "solver", "method",
                        "Surface FEM meshes each level set alone, so it cannot be used with %s.",
                        problem->mesh.file ? "a mesh file" : "a [bulk] material");
    problem->mesh.layout = BT_LAYOUT_LAYERED;
    if (bt_cell_is_simplex(problem->mesh.cell))
        problem->mesh.cell = BT_CELL_POINT;
}

static void finish_sweep(BtReader *reader, BtProblem *problem) {
    if (!*problem->sweep)
        return;
    const char *defined = bt_scope_lookup(reader->scope, problem->sweep);
    BtParameter slider;
    g_autoptr(GError) error = NULL;
    if (!bt_source_find_slider(reader->source, defined ? defined : problem->sweep, &slider,
                               &error)) {
        bt_reader_fault(reader, "sweep", "parameter", "%s", error->message);
        return;
    }
    g_free(problem->sweep);
    problem->sweep = g_strdup(defined);
}

static void finish_goal(BtReader *reader, BtProblem *problem) {
    BtGoal *goal = &problem->goal;
    if (!*goal->quantity && !*goal->text)
        return;
    goal->kind = g_ascii_strcasecmp(goal->text, "least") == 0      ? BT_GOAL_LEAST
                 : g_ascii_strcasecmp(goal->text, "greatest") == 0 ? BT_GOAL_GREATEST
                                                                   : BT_GOAL_NUMBER;
    g_autoptr(GError) error = NULL;
    if (!*goal->quantity)
        bt_reader_fault(reader, "goal", "quantity",
                        "The value is missing: name a number such as max_force.");
    else if (goal->kind == BT_GOAL_NUMBER &&
             !bt_source_evaluate(reader->source, goal->text, &goal->number, &error))
        bt_reader_fault(reader, "goal", "value", "Write a number, least or greatest. %s",
                        *goal->text ? error->message : "");
    else if (bt_problem_has_one_member(problem) && !*problem->sweep)
        bt_reader_fault(reader, "goal", NULL,
                        "One member leaves nothing to vary: name a parameter under [sweep].");
}

/* What a section needs beyond reading the table's keys. */
static const struct {
    const char *section;
    void (*finish)(BtReader *reader, BtProblem *problem);
} finishers[] = {
    {"problem", finish_description}, {"domain", read_walls},
    {"interior", read_interiors},    {"bounds", finish_bounds},
    {"levelset", finish_levelset},   {"material", bt_material_finish},
    {"bulk", finish_bulk},           {"boundary", read_conditions},
    {"obstacle", read_obstacles},    {"prescribed", finish_prescribed},
    {"mesh", finish_mesh},           {"solver", finish_solver},
    {"sweep", finish_sweep},         {"goal", finish_goal},
};

static void read_problem(BtReader *reader, BtProblem *problem) {
    const BtSection *section;
    for (int s = 0; (section = bt_section_get(s)); s++) {
        if (section->is_optional && !bt_reader_has(reader, section->name, NULL))
            continue;
        if (section->kind == BT_SECTION_FIXED)
            bt_reader_section(reader, section->name, problem);
        for (size_t f = 0; f < G_N_ELEMENTS(finishers); f++)
            if (g_str_equal(finishers[f].section, section->name))
                finishers[f].finish(reader, problem);
    }
    if (problem->form_tension)
        bt_form_finish(reader, problem);
}

static BtProblem *compile(const BtSource *source, bool is_derived, GPtrArray **faults,
                          GError **error) {
    g_auto(BtReader) reader = {0};
    bt_reader_init(&reader, source);
    reader.is_derived = is_derived;
    g_autoptr(BtProblem) problem = g_atomic_rc_box_new0(BtProblem);
    read_problem(&reader, problem);
    problem->functions = bt_problem_functions(problem);
    if (faults && *faults)
        g_ptr_array_unref(*faults);
    if (faults)
        *faults = g_ptr_array_ref(reader.faults);
    if (reader.faults->len == 0)
        return g_steal_pointer(&problem);
    bt_reader_report(&reader, error);
    return NULL;
}

BtProblem *bt_source_compile(const BtSource *source, GPtrArray **faults, GError **error) {
    if (faults)
        *faults = NULL;
    g_autoptr(BtProblem) problem = compile(source, false, faults, error);
    if (!problem || !problem->form_tension)
        return g_steal_pointer(&problem);
    g_autoptr(BtSource) of_film = bt_form_film_source(source);
    g_autoptr(BtSource) of_loaded = bt_form_loaded_source(source, problem);
    g_autoptr(BtProblem) film = compile(of_film, true, faults, error);
    BtProblem *loaded = film ? compile(of_loaded, true, faults, error) : NULL;
    if (loaded)
        loaded->film = g_steal_pointer(&film);
    return loaded;
}
