/* The sweep and the goal in the report of `bulktrace solve`. */
#include "app/cli/report.h"
#include "app/cli/terminal.h"

static void write_point(BtJson *json, const BtSweepPoint *point) {
    const BtMemberTable *table = point->members;
    bt_json_begin_object(json, NULL);
    bt_json_number(json, "value", point->value);
    bt_json_string(json, "failure", point->failure ? point->failure->message : NULL);
    bt_json_string(json, "warning", point->warning);
    for (int column = 1; table && column < table->n_columns; column++)
        bt_json_number(json, table->columns[column],
                       bt_member_table_worst(table, column, BT_GOAL_NONE));
    bt_json_begin_array(json, "levels");
    for (int row = 0; table && row < table->n_rows; row++) {
        bt_json_begin_object(json, NULL);
        for (int column = 0; column < table->n_columns; column++)
            bt_json_number(json, table->columns[column], bt_member_table_at(table, row, column));
        bt_json_end(json);
    }
    bt_json_end(json);
    bt_json_end(json);
}

void bt_cli_design_write_json(BtJson *json, const BtDesign *design) {
    if (design->sweep) {
        bt_json_begin_array(json, "sweep");
        for (guint i = 0; i < design->sweep->points->len; i++)
            write_point(json, design->sweep->points->pdata[i]);
        bt_json_end(json);
    }
    if (design->goal) {
        bt_json_begin_object(json, "goal");
        bt_json_numbers(json, "at", (double *)design->goal->at->data, (int)design->goal->at->len);
        bt_json_number(json, "value", design->goal->value);
        bt_json_end(json);
    }
}

static void print_sweep(const BtSweep *sweep, const BtProblem *problem) {
    const char *names[] = {"max_displacement", "max_von_mises", "max_force",
                           problem->goal.quantity};
    int count = *names[3] && !g_strv_contains((const char *[]){names[0], names[1], names[2], NULL},
                                              names[3])
                    ? 4
                    : 3;
    printf("\n%-16s", sweep->parameter);
    for (int k = 0; k < count; k++)
        printf(" %18s", names[k]);
    for (guint i = 0; i < sweep->points->len; i++) {
        const BtSweepPoint *point = sweep->points->pdata[i];
        printf("\n%-16.8g", point->value);
        for (int k = 0; point->members && k < count; k++)
            printf(" %18.7g",
                   bt_member_table_worst(point->members, bt_member_column(problem, names[k], NULL),
                                         k == 3 ? problem->goal.kind : BT_GOAL_NONE));
        if (point->failure || point->warning)
            bt_terminal_print(stdout, "  %s",
                              point->failure ? point->failure->message : point->warning);
    }
    putchar('\n');
}

static void print_goal(const BtGoalResult *found, const BtProblem *problem) {
    const BtGoal *goal = &problem->goal;
    const char *varied = *problem->sweep           ? problem->sweep
                         : *problem->levelset.name ? problem->levelset.name
                                                   : "c";
    if (isnan(found->nearest_at))
        bt_terminal_print(stdout, "\nGoal: no member has a value of %s", goal->quantity);
    else if (found->at->len == 0)
        bt_terminal_print(
            stdout, "\nGoal: %s is nowhere %.7g. It comes nearest at %s = %.6g, with %.7g",
            goal->quantity, goal->number, varied, found->nearest_at, found->nearest_value);
    else if (goal->kind == BT_GOAL_NUMBER)
        bt_terminal_print(stdout, "\nGoal: %s is %.7g at %s =", goal->quantity, goal->number,
                          varied);
    else
        bt_terminal_print(stdout, "\nGoal: the %s %s is %.7g, at %s =",
                          goal->kind == BT_GOAL_LEAST ? "least" : "greatest", goal->quantity,
                          found->value, varied);
    for (guint i = 0; i < found->at->len; i++)
        printf("%s %.6g", i ? " and" : "", g_array_index(found->at, double, i));
    puts(".");
}

void bt_cli_design_print_text(const BtDesign *design, const BtProblem *problem) {
    if (design->sweep)
        print_sweep(design->sweep, problem);
    if (design->goal)
        print_goal(design->goal, problem);
}
