#include "ui/charts/sweep-plot.h"

#include "ui/charts/member-numbers.h"

static const BtMemberTable *table_at(const BtDesignState *design, guint index) {
    return ((const BtSweepPoint *)design->points->pdata[index])->members;
}

static double value_at(const BtDesignState *design, guint index) {
    return ((const BtSweepPoint *)design->points->pdata[index])->value;
}

static void add_curve(BtChart *chart, const BtDesignState *design, int column) {
    BtSeries *series = bt_chart_add_series(chart, NULL, BT_SERIES_LINE | BT_SERIES_DOTS);
    for (guint i = 0; i < design->points->len; i++) {
        double number =
            table_at(design, i) ? bt_member_table_at(table_at(design, i), 0, column) : NAN;
        if (isnan(number))
            bt_series_break(series);
        bt_series_add(series, value_at(design, i), number);
    }
}

/* A gap is a column with no values. So is a table with another number of members. */
static void add_map(BtChart *chart, const BtDesignState *design, int column) {
    for (guint i = 0; i < design->points->len && chart->map_rows == 0; i++)
        chart->map_rows = table_at(design, i) ? table_at(design, i)->n_rows : 0;
    for (guint i = 0; i < design->points->len; i++) {
        const BtMemberTable *table = table_at(design, i);
        for (int row = 0; row < chart->map_rows; row++) {
            BtMapNode node = {{value_at(design, i), NAN}, NAN};
            if (table && table->n_rows == chart->map_rows)
                node = (BtMapNode){{node.at.x, bt_member_table_at(table, row, 0)},
                                   bt_member_table_at(table, row, column)};
            g_array_append_val(chart->map, node);
        }
    }
}

void bt_plot_sweep(GPtrArray *charts, const BtDesignState *design, const BtProblem *problem,
                   const char *name) {
    BtMemberNumber number;
    bt_member_number_find(problem, name, &number, NULL);
    bool is_one = bt_problem_has_one_member(problem);
    g_autofree char *title =
        is_one ? g_strdup(number.label.text)
               : g_strdup_printf("%s, by %s", number.label.text, bt_problem_name_of_c(problem));
    BtChart *chart = bt_charts_add(charts, title, design->parameter);
    chart->least_x = design->min;
    chart->greatest_x = design->max;
    (is_one ? add_curve : add_map)(chart, design, bt_member_column(problem, name, NULL));
}

void bt_plot_goal(BtChart *chart, const BtDesignState *design, const BtGoal *goal) {
    chart->limit = goal->kind == BT_GOAL_NUMBER ? goal->number : NAN;
    if (!design || !design->at || chart->map->len > 0)
        return;
    g_array_set_size(chart->marks, 0);
    for (guint i = 0; i < design->at->len; i++) {
        BtChartMark mark = {{g_array_index(design->at, double, i), design->value},
                            goal->kind != BT_GOAL_LEAST,
                            true,
                            goal->kind == BT_GOAL_NUMBER};
        g_array_append_val(chart->marks, mark);
    }
}
