/* A problem solved over the range of a parameter's slider. Each thread takes a run of neighbouring
 * values, so that each solve starts from the one before. */
#pragma once

#include "core/design/member-table.h"
#include "core/problem/source.h"
#include "core/solver/solver.h"

/* Immutable and reference-counted. */
typedef struct {
    double value;
    BtMemberTable *members; /* NULL for a gap, or if no members were asked for */
    GError *failure;        /* why it is a gap; else NULL */
    char *warning;          /* the first of its result; else NULL */
    BtResult *result;       /* if results are kept and there is one, even a failed one */
} BtSweepPoint;

BtSweepPoint *bt_sweep_point_ref(BtSweepPoint *point);
void bt_sweep_point_unref(BtSweepPoint *point);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSweepPoint, bt_sweep_point_unref)

#define BT_NO_MEMBERS (-1)

/* All zeros are good defaults. */
typedef struct {
    int count; /* of equally spaced values; 0 puts more where the results bend or a gap begins */
    int n_members; /* of a family in each table; 0 is 21 ropes or 11 membranes. BT_NO_MEMBERS needs
                      a `count`. */
    bool keeps_results;
    int threads; /* 0: all cores */
    GCancellable *cancellable;

    /* For each point as it arrives: on any thread, but on one at a time. */
    void (*on_point)(BtSweepPoint *point, int done, int planned, void *data);
    void *data;
} BtSweepOptions;

typedef struct {
    BtSource *source;
    char *parameter;
    GStrv columns;     /* of each table */
    GPtrArray *points; /* BtSweepPoint, by rising value */
} BtSweep;

/* Fails if there is no such slider, if no value gives a result, or if it is cancelled. */
BtSweep *bt_sweep_run(const BtSource *source, const char *parameter, const BtSweepOptions *options,
                      GError **error);
void bt_sweep_free(BtSweep *sweep);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSweep, bt_sweep_free)

/* Solves one more value, with all threads of the options. It does not join the sweep. */
BtSweepPoint *bt_sweep_solve(const BtSweep *sweep, BtSolver *solver, double value,
                             const BtSweepOptions *options);
