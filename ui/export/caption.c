#include "ui/export/caption.h"

#include "core/problem/units.h"
#include "core/results/level.h"
#include "core/results/peak.h"
#include "ui/draw/ticks.h"

static void append(GString *text, const BtProblem *problem, const char *name, double value,
                   BtQuantity quantity) {
    g_string_append_printf(
        text, "%s%s %s", text->len > 0 ? "  ·  " : "", name,
        bt_number_with_unit(problem, bt_typeset_number(value, 4).text, quantity).text);
}

/* Stress is left out where the mesh alone decides its greatest value. */
char *bt_caption_new(const BtResult *result, const BtSolution *step, double c) {
    const BtProblem *problem = step->problem;
    BtLevel level = {.max_von_mises = result->summary.max_von_mises};
    bool is_member = !isnan(c) && bt_level_evaluate(step, c, &level, NULL);
    GString *text = g_string_new(NULL);
    if (is_member)
        append(text, problem, problem->dimension == 2 ? "Length" : "Area", level.measure,
               BT_QUANTITY_MEASURE);
    if ((is_member || step == result->solution) && result->singular_points->len == 0)
        append(text, problem, "Largest stress", level.max_von_mises, BT_QUANTITY_STRESS);
    append(text, problem, "Largest displacement",
           is_member ? level.max_displacement : bt_solution_max_displacement(step),
           BT_QUANTITY_LENGTH);
    return g_string_free(text, false);
}
