#include "core/io/csv.h"

#include "core/base/atomic-write.h"
#include "core/base/error.h"

#include <string.h>

static void append_text(GString *table, const char *text) {
    g_autoptr(GString) cell = g_string_new(text);
    char first = text[strspn(text, " \n")];
    if (first && strchr("=+-@\t\r", first))
        g_string_prepend_c(cell, '\'');
    g_string_replace(cell, "\"", "\"\"", 0);
    g_string_append_printf(table, strpbrk(text, ",;\"\t\r\n") ? "\"%s\"" : "%s", cell->str);
}

bool bt_csv_write(const char *const *columns, const double *values, int n_rows, const char *path,
                  GError **error) {
    g_autoptr(GString) table = g_string_new(NULL);
    for (int row = -1; row < n_rows; row++)
        for (const char *const *column = columns; *column; column++) {
            if (row < 0)
                append_text(table, *column);
            else if (isfinite(*values++))
                g_string_append(table, bt_number_exact(values[-1]).text);
            g_string_append_c(table, column[1] ? ',' : '\n');
        }
    return bt_atomic_write(path, table->str, (gssize)table->len, error);
}

bool bt_csv_write_profile(const BtSolution *solution, const BtProfile *profile, const char *path,
                          GError **error) {
    g_autoptr(BtMemberTable) table =
        bt_member_table_new(solution, profile->levels, profile->n_levels);
    return bt_csv_write((const char *const *)table->columns, table->values, table->n_rows, path,
                        error);
}

bool bt_csv_write_sweep(const BtSweep *sweep, const char *path, GError **error) {
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();
    g_strv_builder_add(names, sweep->parameter);
    g_strv_builder_addv(names, (const char **)sweep->columns);
    g_auto(GStrv) columns = g_strv_builder_end(names);
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    int n_rows = 0;
    for (guint i = 0; i < sweep->points->len; i++) {
        const BtSweepPoint *point = sweep->points->pdata[i];
        for (int row = 0; row < (point->members ? point->members->n_rows : 1); row++, n_rows++) {
            g_array_append_vals(values, &point->value, 1);
            for (int k = 0; sweep->columns[k]; k++)
                g_array_append_val(
                    values,
                    (double){point->members ? bt_member_table_at(point->members, row, k) : NAN});
        }
    }
    return bt_csv_write((const char *const *)columns, (double *)values->data, n_rows, path, error);
}

bool bt_csv_write_study(const BtStudy *study, const char *path, GError **error) {
    static const char *const columns[] = {"order",         "size",         "dofs",
                                          "measure",       "energy",       "residual_error",
                                          "measure_error", "energy_error", NULL};
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    for (guint i = 0; i < study->runs->len; i++) {
        const BtStudyRun *run = &g_array_index(study->runs, BtStudyRun, i);
        double row[] = {run->order,
                        run->size,
                        run->dofs,
                        run->measure,
                        run->energy,
                        run->residual_error,
                        run->errors[BT_NORM_MEASURE],
                        run->errors[BT_NORM_ENERGY]};
        g_array_append_vals(values, row, G_N_ELEMENTS(row));
    }
    return bt_csv_write(columns, (double *)values->data, (int)study->runs->len, path, error);
}
