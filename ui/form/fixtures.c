#include "ui/form/fixtures.h"

#include "core/expr/scope.h"
#include "core/problem/sample.h"
#include "core/results/level-forces.h"

/* A first weight is this share of the member's load. With no load, it strains it by about this. */
static const double FIRST_SHARE = 0.5, FIRST_STRAIN = 0.002;

void bt_fixture_axes(const BtProblem *problem, const double point[3], int axes[2]) {
    BtVector gradient = {0};
    bt_expr_gradient(problem->levelset.phi, point, gradient);
    int across = problem->dimension - 1;
    for (int axis = 0; axis < problem->dimension; axis++)
        across = fabs(gradient[axis]) > fabs(gradient[across]) ? axis : across;
    axes[0] = across == 0 ? 1 : 0;
    axes[1] = across == 2 ? 1 : 2;
}

static double to_one_digit(double value) {
    double power = pow(10, floor(log10(value)));
    return value > 0 && isfinite(value) ? power * round(value / power) : 1;
}

static double suggest_weight(const BtResult *result) {
    if (!result)
        return 1;
    const BtSolution *solution = result->solution;
    const BtProblem *problem = solution->problem;
    const BtGeometry *geometry = solution->geometry;
    g_autofree BtVector *forces = g_new(BtVector, 1 + problem->n_conditions);
    bt_level_forces(solution, (geometry->members.min + geometry->members.max) / 2, forces);
    double size = problem->dimension == 3 ? bt_distance(geometry->lower, geometry->upper) : 1;
    static const BtVector axes[2] = {{1, 0, 0}, {0, 1, 0}};
    double elastic = FIRST_STRAIN * size *
                     bt_sample_membrane(problem, result->summary.peak_place, NULL, axes).stiffness;
    double load = bt_norm(forces[0]);
    return to_one_digit(load > 1e-6 * elastic ? FIRST_SHARE * load : elastic);
}

/* "weight1": the first that no name of the source starts with. */
static char *choose_name(const BtSource *source, BtFixture fixture) {
    g_autofree char *text = bt_source_to_text(source), *lower = g_ascii_strdown(text, -1);
    for (int number = 1;; number++) {
        g_autofree char *name =
            g_strdup_printf("%s%d", fixture == BT_FIXTURE_POST ? "post" : "weight", number);
        if (!strstr(lower, name))
            return g_steal_pointer(&name);
    }
}

static void add_slider(BtSource *source, const char *name, double value, double min, double max) {
    g_autofree char *text = g_strdup_printf("%s in [%s, %s]", bt_show_number(value).text,
                                            bt_show_number(min).text, bt_show_number(max).text);
    bt_source_set(source, "parameters", name, text);
}

/* The surface `name`, on which the coordinate has this value. Its slider spans the domain. */
static void add_surface(BtSource *source, const char *name, const char *slider, char axis,
                        const char *value, const BtGeometry *geometry) {
    double number;
    bool is_number = bt_number_read(value, &number, NULL);
    g_autofree char *formula = is_number ? g_strdup_printf("%c - %s", axis, slider)
                                         : g_strdup_printf("%c - (%s)", axis, value);
    bt_source_set(source, "interior", name, formula);
    if (!is_number)
        return;
    double min = geometry ? geometry->lower[axis - 'x'] : number - 1,
           max = geometry ? geometry->upper[axis - 'x'] : number + 1;
    double step = to_one_digit((max - min) / 50);
    add_slider(source, slider, number, fmin(number, step * ceil(min / step + 0.5)),
               fmax(number, step * floor(max / step - 0.5)));
}

static bool add_surfaces(BtSource *source, const char *name, const char *place, int count,
                         const BtGeometry *geometry, GString *surfaces) {
    g_auto(GStrv) parts = g_strsplit(place, ";", -1);
    char before = 0;
    for (int i = 0; i < count && (int)g_strv_length(parts) == count; i++) {
        g_auto(GStrv) sides = g_regex_split_simple("^\\s*([xyz])\\s*=\\s*(?=\\S)", parts[i], 0, 0);
        if (g_strv_length(sides) != 3 || sides[1][0] == before || sides[1][0] > 'x' + count)
            return false;
        before = sides[1][0];
        g_autofree char *slider = g_strconcat(name, "_", sides[1], NULL);
        g_autofree char *surface =
            count == 1 ? g_strdup(name) : g_strconcat(name, "_at_", sides[1], NULL);
        add_surface(source, surface, slider, before, g_strstrip(sides[2]), geometry);
        g_string_append_printf(surfaces, "%s%s", i > 0 ? ", " : "", surface);
    }
    return surfaces->len > 0;
}

bool bt_source_add_fixture(BtSource *source, BtFixture fixture, const char *place,
                           const BtResult *result, GError **error) {
    g_autoptr(BtProblem) problem = bt_source_compile(source, NULL, error);
    if (!problem)
        return false;
    bool on_ropes = problem->dimension == 2;
    g_autofree char *name = choose_name(source, fixture);
    g_autofree char *section = g_strconcat(on_ropes ? "boundary " : "point ", name, NULL);
    g_autoptr(GString) surfaces = g_string_new(NULL);
    if (!add_surfaces(source, name, place, problem->dimension - 1,
                      result ? result->solution->geometry : NULL, surfaces))
        return bt_fail(error, BT_ERROR_INPUT, "“%s” is no place. Write it as in %s.", place,
                       on_ropes ? "x = 0.5" : "x = 0.5; y = 0");
    if (!on_ropes)
        bt_source_set(source, section, "at", surfaces->str);
    if (fixture == BT_FIXTURE_POST)
        return bt_source_set(source, section, "clamped", "true");
    g_autofree char *slider = g_strconcat(name, "_force", NULL),
                    *down = g_strconcat("-", slider, NULL);
    double weight = suggest_weight(result);
    add_slider(source, slider, weight, 0, 5 * weight);
    return bt_source_set(source, section, on_ropes ? "ty" : "fz", down);
}
