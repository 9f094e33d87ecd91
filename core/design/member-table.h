/* The numbers of some members, by name: what a CSV file holds, and what a goal or a chart may ask
 * for. */
#pragma once

#include "core/results/level.h"

typedef struct {
    GStrv columns; /* "c" is the first */
    int n_columns, n_rows;
    double *values; /* row by row; NAN where a number is not known */
} BtMemberTable;

/* One row for each level. */
BtMemberTable *bt_member_table_new(const BtSolution *solution, const BtLevel *levels, int count);
void bt_member_table_free(BtMemberTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMemberTable, bt_member_table_free)

/* The columns that the tables of this problem have. */
GStrv bt_member_columns(const BtProblem *problem);

/* The number of the column with this name, in any capitals. Fails with -1 and BT_ERROR_INPUT. */
int bt_member_column(const BtProblem *problem, const char *name, GError **error);

static inline double bt_member_table_at(const BtMemberTable *table, int row, int column) {
    return table->values[row * table->n_columns + column];
}

/* The value of the worst member: the greatest if the least is the goal, and the least if the
 * greatest is. Otherwise it is the greatest in size; but the least of a load factor, or of the
 * least stress. NAN if no member has one. */
double bt_member_table_worst(const BtMemberTable *table, int column, BtGoalKind goal);
