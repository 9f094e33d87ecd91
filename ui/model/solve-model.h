/* The state of solving: what there is to see, and what is going on. The scheduler writes it, and
 * widgets are bound to it. It needs no GTK.
 *
 * What there is to see is nothing, a preview, or a whole result for each load step. The last step
 * comes first. The earlier ones follow in any order, and a better result replaces a sketch.
 *
 * Properties to read: "summary" (words for the user), "progress" (0 to 1), "solving", "stale",
 * and "stoppable", which is also true during a sweep.
 * These only notify: "content" (the preview or the last step), "steps", "pinned", "design",
 * "notice" and "phi-range". Signal "cleared": another problem was opened. */
#pragma once

#include "core/problem/source.h"
#include "core/results/result.h"
#include "ui/charts/design-state.h"

#define BT_TYPE_SOLVE_MODEL (bt_solve_model_get_type())
G_DECLARE_FINAL_TYPE(BtSolveModel, bt_solve_model, BT, SOLVE_MODEL, GObject)

typedef enum {
    BT_STATUS_IDLE, /* no solve was started since the last edit */
    BT_STATUS_SOLVING,
    BT_STATUS_SOLVED,
    BT_STATUS_CANCELLED,
    BT_STATUS_FAILED,
} BtStatusKind;

typedef enum {
    BT_QUALITY_MISSING,
    BT_QUALITY_DRAFT,  /* on one coarse mesh, with no estimate */
    BT_QUALITY_SO_FAR, /* the best of a solve that has not ended, or was stopped */
    BT_QUALITY_FINAL,
} BtQuality;

typedef struct {
    BtResult *result; /* NULL while it is missing */
    BtQuality quality;
} BtStepResult;

typedef enum {
    BT_REMARK_NONE,
    BT_REMARK_FAULT, /* the editor's first fault, so there is no text */
    BT_REMARK_CAUTION,
    BT_REMARK_FAILURE,
    BT_REMARK_SPLITS, /* a failure that splitting the interval would mend */
} BtRemark;

typedef struct {
    BtSource *source;     /* of what there is to see; NULL if there is nothing */
    BtProblem *problem;   /* the same */
    BtGeometry *geometry; /* of a preview; else NULL */
    BtStepResult last;
    bool is_live; /* it follows on from the result before, after a small edit */

    int n_steps;
    GPtrArray *steps; /* BtSolution: the steps from the first, up to one that is missing */
    BtResult *whole;  /* the last, with all steps once none is missing; NULL without a result */

    BtResult *pinned;
    BtDesignState *design; /* NULL unless the problem has a sweep or a goal */
    BtGeometry *phi_range; /* see app/gui/phi-range.h; may be NULL */
    bool is_stale;         /* what there is to see is not the problem in the form */

    BtStatusKind status;
    char *summary;
    char *failure; /* the message if the status is that, else NULL */
    double progress;
    BtRemark remark;
    char *notice;
} BtSolving;

/* Borrowed until the next change. */
const BtSolving *bt_solve_model_get(BtSolveModel *self);

/* `step` counts from 1. Any that is not among the earlier steps gives the last. */
BtStepResult bt_solve_model_get_step(BtSolveModel *self, int step);

/* Nothing of the problem before is left. */
void bt_solve_model_clear(BtSolveModel *self);

/* Each replaces all that there was to see. They copy the source, and take their own references. */
void bt_solve_model_show_preview(BtSolveModel *self, const BtSource *source, BtProblem *problem,
                                 BtGeometry *geometry);
void bt_solve_model_show_result(BtSolveModel *self, const BtSource *source, BtStepResult last,
                                bool is_live);

/* An earlier step of a final result. */
void bt_solve_model_set_step(BtSolveModel *self, int step, BtStepResult state);

/* No more steps will come. If any is missing, only the last stays. */
void bt_solve_model_end_steps(BtSolveModel *self);

/* NULL pins none. */
void bt_solve_model_pin(BtSolveModel *self, BtResult *result);

void bt_solve_model_set_design(BtSolveModel *self, BtDesignState *design);
void bt_solve_model_set_phi_range(BtSolveModel *self, BtGeometry *phi_range);
void bt_solve_model_set_stale(BtSolveModel *self, bool is_stale);
void bt_solve_model_set_notice(BtSolveModel *self, BtRemark remark, const char *text);

/* `failure` is NULL unless the status is that. */
void bt_solve_model_set_status(BtSolveModel *self, BtStatusKind status, const char *summary,
                               const char *failure);
void bt_solve_model_set_progress(BtSolveModel *self, double progress);
