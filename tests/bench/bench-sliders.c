/* What the window does with each example: how soon its first result shows, and how soon and how
 * well a draft follows each slider. Usage: bench-sliders [EXAMPLE...] */
#include "app/examples.h"
#include "core/base/clock.h"
#include "core/results/field.h"
#include "core/solver/solver.h"
#include "ui/render/scene-request.h"

#include <stdio.h>

enum { EDITS = 7, STEPS = 10 };

/* Of a slider's range, for each edit: a drag across it in two seconds, at 50 edits a second. */
#define STRIDE 0.01

typedef struct {
    BtSource *source;
    BtSolver *solver;
    BtSceneBuilder *builder;
} Bench;

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* From the text to a scene. NULL unless the full load is reached. */
static BtResult *solve(const Bench *bench, BtSolveOptions options) {
    g_autoptr(BtProblem) problem = bt_source_compile(bench->source, NULL, NULL);
    g_autoptr(BtResult) result =
        problem ? bt_solver_solve(bench->solver, problem, &options, NULL) : NULL;
    if (!result || result->failure)
        return NULL;
    BtView view = bt_view_default();
    BtSceneRequest request = bt_scene_request_of_result(result, &view);
    request.detail = options.is_draft ? BT_DRAFT_DETAIL : 1;
    bt_scene_unref(bt_scene_request_build(&request, bench->builder));
    return g_steal_pointer(&result);
}

/* The root mean square over the family, by a point of each element that is off its centre. */
static double stress_error(const BtResult *draft, const BtResult *exact) {
    const BtMesh *mesh = exact->solution->mesh;
    double change = 0, square = 0;
    for (int sample = 0; sample < 5 * mesh->n_elements; sample++) {
        BtVector xi = {0.05 + 0.1 * (sample % 5), 0.45 - 0.1 * (2 * sample % 5),
                       0.1 * (sample % 5)};
        BtState right, rough;
        bt_state_evaluate(exact->solution, sample / 5, xi, &right);
        if (bt_singular_points_cover(exact->singular_points, right.point) ||
            !bt_state_probe(draft->solution, right.point, &rough, NULL))
            continue;
        change += fabs(right.measure) * pow(rough.von_mises - right.von_mises, 2);
        square += fabs(right.measure) * pow(right.von_mises, 2);
    }
    return square > 0 ? sqrt(change / square) : 0;
}

static void drag(const Bench *bench, const BtParameter *slider, GString *row) {
    g_autoptr(BtResult) draft = NULL;
    double times[EDITS], step = bt_parameter_step(slider);
    double stride = step * ceil(STRIDE * (slider->max - slider->min) / step);
    stride *= slider->value > (slider->min + slider->max) / 2 ? -1 : 1;
    for (int edit = 0; edit < EDITS; edit++) {
        bt_source_set_parameter(bench->source, slider->name, slider->value + (edit + 1) * stride);
        g_clear_pointer(&draft, bt_result_unref);
        double start = bt_now();
        draft = solve(bench, (BtSolveOptions){.is_draft = true});
        times[edit] = bt_now() - start;
    }
    qsort(times, EDITS, sizeof *times, compare);
    g_autoptr(BtResult) exact = solve(bench, (BtSolveOptions){0});
    g_string_append_printf(row, " %s %.0f ms", slider->name, 1000 * times[EDITS / 2]);
    if (draft && exact)
        g_string_append_printf(row, ", %.1f %%", 100 * stress_error(draft, exact));
    g_string_append_c(row, ';');
    bt_source_set_parameter(bench->source, slider->name, slider->value);
}

static void note_first_result(G_GNUC_UNUSED BtResult *result, void *first) {
    *(double *)first = fmin(*(double *)first, bt_now());
}

static void measure(const char *name) {
    g_autoptr(BtSource) source = bt_examples_load(name, NULL);
    g_autoptr(BtSolver) solver = bt_solver_new();
    g_autoptr(BtSceneBuilder) builder = bt_scene_builder_new();
    Bench bench = {source, solver, builder};
    double start = bt_now(), first = INFINITY;
    g_autoptr(BtResult) played =
        source ? solve(&bench, (BtSolveOptions){STEPS, .defers_steps = true,
                                                .on_result = note_first_result, .data = &first})
               : NULL;
    if (!played)
        return;
    g_autoptr(GString) row = g_string_new(NULL);
    g_string_printf(row, "| %s | %.0f | %.0f |", name, 1000 * (fmin(first, bt_now()) - start),
                    1000 * (bt_now() - start));
    g_autoptr(GArray) sliders = bt_source_parameters(source);
    for (guint s = 0; s < sliders->len; s++)
        if (g_array_index(sliders, BtParameter, s).is_number)
            drag(&bench, &g_array_index(sliders, BtParameter, s), row);
    printf("%s |\n", row->str);
    fflush(stdout);
}

int main(int argc, char **argv) {
    g_auto(GStrv) names = argc > 1 ? g_strdupv(argv + 1) : bt_examples_list();
    puts("| Example | First result, ms | Solved, ms | A draft's time, and its error in stress |\n"
         "|---|---|---|---|");
    for (char **name = names; *name; name++)
        measure(*name);
    return 0;
}
