/* From a source to its problem, with the checks that involve several keys. */
#include "core/base/nearest.h"
#include "core/problem/keys.h"
#include "core/problem/reader.h"

#include <string.h>
#include <sys/stat.h>

static void read_description(BtReader *reader, BtProblem *problem) {
    const char *title = bt_source_get(reader->source, "problem", "title");
    const char *notes = bt_source_get(reader->source, "problem", "notes");
    problem->dimension = reader->dimension;
    problem->title = g_strdup(title ? title : "");
    problem->notes = g_strdup(notes ? notes : "");
    if (bt_reader_number(reader, "problem", "format", BT_FORMAT) > BT_FORMAT)
        bt_reader_fault(reader, "problem", "format", "This is the format of a newer BulkTrace.");
}

static void read_interval(BtReader *reader, const char *section, const char *lower_key,
                          const char *upper_key, double *lower, double *upper) {
    *lower = bt_reader_number(reader, section, lower_key, -INFINITY);
    *upper = bt_reader_number(reader, section, upper_key, INFINITY);
    if (*lower >= *upper)
        bt_reader_fault(reader, section, lower_key, "%s (%s) must be less than %s (%s).", lower_key,
                        bt_show_number(*lower).text, upper_key, bt_show_number(*upper).text);
}

static void read_bounds(BtReader *reader, BtProblem *problem) {
    static const char *const keys[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    for (int axis = 0; axis < 3; axis++)
        read_interval(reader, "bounds", keys[axis][0], keys[axis][1], &problem->lower[axis],
                      &problem->upper[axis]);
}

static void read_walls(BtReader *reader, BtProblem *problem) {
    g_auto(GStrv) names = bt_source_list_keys(reader->source, "domain");
    problem->walls = g_new0(BtWall, BT_MAX_WALLS);
    char **name = names;
    for (; *name && problem->n_walls < BT_MAX_WALLS; name++)
        problem->walls[problem->n_walls++] =
            (BtWall){g_strdup(*name), bt_reader_function(reader, "domain", *name)};
    if (!*name)
        return;
    BtFault *fault = bt_reader_fault(
        reader, "domain", *name,
        "This is past the limit of %d walls. Join some with max(a, b, ...).", BT_MAX_WALLS);
    if (fault)
        fault->code = BT_ERROR_ILL_POSED;
}

static void read_levelset(BtReader *reader, BtLevelSet *levelset) {
    levelset->phi = bt_reader_function(reader, "levelset", "phi");
    read_interval(reader, "levelset", "min", "max", &levelset->min, &levelset->max);
    levelset->split = bt_reader_switch(reader, "levelset", "split", false);
    levelset->discrete = (int)bt_reader_number(reader, "levelset", "discrete", 0);
    if (levelset->discrete == 1)
        bt_reader_fault(reader, "levelset", "discrete",
                        "There must be at least 2, one at each end of the interval.");
}

static void read_material(BtReader *reader, BtMaterial *material) {
    bool has_bulk = bt_reader_has(reader, "bulk", NULL);
    material->young = bt_reader_function(reader, "material", "young");
    material->poisson = bt_reader_function(reader, "material", "poisson");
    material->thickness = bt_reader_function(reader, "material", "thickness");
    material->prestress = bt_reader_function(reader, "material", "prestress");
    material->law = bt_law_get(bt_reader_choice(reader, "material", "law"));
    material->wrinkling = bt_reader_switch(reader, "material", "wrinkling", !has_bulk);
    if (!has_bulk && material->young && bt_expr_is_constant(material->young) &&
        bt_expr_value(material->young, (BtVector){0}) == 0)
        bt_reader_fault(reader, "material", "young",
                        "The value must be greater than 0, unless there is a bulk material.");
}

static void read_bulk(BtReader *reader, BtBulk *bulk) {
    if (!bt_reader_has(reader, "bulk", NULL))
        return;
    if (!bt_reader_has(reader, "bulk", "young"))
        bt_reader_fault(reader, "bulk", "young",
                        "The value is missing: a bulk material needs its Young's modulus.");
    bulk->young = bt_reader_function(reader, "bulk", "young");
    bulk->poisson = bt_reader_function(reader, "bulk", "poisson");
    bt_reader_vector(reader, "bulk", 'f', bulk->force);
}

/* The name as its wall or cap spells it. The groups of a mesh file are not known yet. */
static const char *match_boundary(BtReader *reader, const BtProblem *problem, const char *section) {
    const char *name = strchr(section, ' ') + 1;
    const char *cap = g_ascii_strcasecmp(name, "min") == 0   ? "min"
                      : g_ascii_strcasecmp(name, "max") == 0 ? "max"
                                                             : NULL;
    if (cap && !problem->mesh.file && !bt_reader_has(reader, "bulk", NULL))
        bt_reader_fault(reader, section, NULL,
                        "The cap '%s' is a rope or membrane itself: it takes conditions only with "
                        "a [bulk] material.",
                        cap);
    if (cap || problem->mesh.file)
        return cap ? cap : name;

    BtNearest nearest = {.word = name};
    for (int i = 0; i < problem->n_walls; i++) {
        if (g_ascii_strcasecmp(problem->walls[i].name, name) == 0)
            return problem->walls[i].name;
        bt_nearest_offer(&nearest, problem->walls[i].name);
    }
    bt_reader_fault(reader, section, NULL, "There is no wall '%s' under [domain].%s", name,
                    bt_nearest_hint(&nearest).text);
    return name;
}

static void read_condition(BtReader *reader, const char *section, BtCondition *condition) {
    bt_reader_vector(reader, section, 'u', condition->displacement);
    bt_reader_vector(reader, section, 't', condition->traction);
    bool clamped = bt_reader_switch(reader, section, "clamped", false);
    for (int axis = 0; clamped && axis < reader->dimension; axis++)
        if (!condition->displacement[axis]) {
            g_auto(BtExprFault) fault = {0};
            condition->displacement[axis] = bt_scope_compile(reader->scope, "0", &fault);
        }
}

static void read_conditions(BtReader *reader, BtProblem *problem) {
    g_auto(GStrv) sections = bt_source_list_sections(reader->source);
    problem->conditions = g_new0(BtCondition, g_strv_length(sections));
    for (char **section = sections; *section && reader->faults->len < BT_MAX_FAULTS; section++) {
        if (!g_str_has_prefix(*section, "boundary ") || !bt_reader_has(reader, *section, NULL))
            continue;
        BtCondition *condition = &problem->conditions[problem->n_conditions++];
        condition->name = g_strdup(match_boundary(reader, problem, *section));
        read_condition(reader, *section, condition);
    }
}

static void read_mesh(BtReader *reader, BtMeshSettings *mesh) {
    mesh->tolerance = bt_reader_number(reader, "mesh", "tolerance", 0);
    mesh->order = (int)bt_reader_number(reader, "mesh", "order", 0);
    mesh->size = bt_reader_number(reader, "mesh", "size", 0);
    mesh->layout = bt_reader_choice(reader, "mesh", "layout");
    int element = bt_reader_choice(reader, "mesh", "element");
    mesh->cell = element ? element + 1 : BT_CELL_POINT;
    if (element && bt_cell_dimension(mesh->cell) != reader->dimension)
        bt_reader_fault(reader, "mesh", "element", "A %s is no element in %d dimensions.",
                        bt_cell_name(mesh->cell), reader->dimension);

    struct stat status;
    mesh->file = bt_source_mesh_path(reader->source);
    if (mesh->file && stat(mesh->file, &status) == 0)
        mesh->file_time = status.st_mtim.tv_sec * G_USEC_PER_SEC + status.st_mtim.tv_nsec / 1000;
}

/* Surface FEM takes its level sets from the stacks of a layered mesh, whatever [mesh] asks for. */
static void read_method(BtReader *reader, BtProblem *problem) {
    problem->method = bt_reader_choice(reader, "solver", "method");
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

static void read_problem(BtReader *reader, BtProblem *problem) {
    read_description(reader, problem);
    if (!bt_reader_has(reader, "mesh", "file"))
        read_walls(reader, problem);
    read_bounds(reader, problem);
    read_levelset(reader, &problem->levelset);
    read_material(reader, &problem->material);
    bt_reader_vector(reader, "load", 'f', problem->load.force);
    problem->load.pressure = bt_reader_function(reader, "load", "pressure");
    read_bulk(reader, &problem->bulk);
    read_mesh(reader, &problem->mesh);
    read_conditions(reader, problem);
    problem->is_prescribed = bt_reader_has(reader, "prescribed", NULL);
    bt_reader_vector(reader, "prescribed", 'u', problem->prescribed);
    problem->steps = (int)bt_reader_number(reader, "solver", "steps", 0);
    read_method(reader, problem);
}

BtProblem *bt_source_compile(const BtSource *source, GPtrArray **faults, GError **error) {
    g_auto(BtReader) reader = {0};
    bt_reader_init(&reader, source);
    g_autoptr(BtProblem) problem = g_atomic_rc_box_new0(BtProblem);
    read_problem(&reader, problem);
    if (faults)
        *faults = g_ptr_array_ref(reader.faults);
    if (reader.faults->len == 0)
        return g_steal_pointer(&problem);
    bt_reader_report(&reader, error);
    return NULL;
}
