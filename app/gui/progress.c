#include "app/gui/progress.h"

enum { TICK_MS = 250 };

/* How long a solve takes is not known. The bar is half full after this time, and never full. */
static const double HALF_SECONDS = 2;

struct BtProgressReport {
    BtSolveModel *model;
    char *words;
    gint64 start_time;
    guint timer;
};

static gboolean show(void *data) {
    BtProgressReport *self = data;
    double seconds = (double)(g_get_monotonic_time() - self->start_time) / G_USEC_PER_SEC;
    g_autofree char *timed = g_strdup_printf("%s  ·  %d s", self->words, (int)seconds);
    bt_solve_model_set_progress(self->model, seconds / (seconds + HALF_SECONDS));
    bt_solve_model_set_status(self->model, BT_STATUS_SOLVING, seconds < 1 ? self->words : timed,
                              NULL);
    return G_SOURCE_CONTINUE;
}

void bt_progress_report_say(BtProgressReport *self, const char *words) {
    g_free(self->words);
    self->words = g_strdup(words);
    show(self);
}

BtProgressReport *bt_progress_report_new(BtSolveModel *model, const char *words) {
    BtProgressReport *self = g_new(BtProgressReport, 1);
    *self =
        (BtProgressReport){model, NULL, g_get_monotonic_time(), g_timeout_add(TICK_MS, show, self)};
    bt_progress_report_say(self, words);
    return self;
}

void bt_progress_report_free(BtProgressReport *self) {
    g_source_remove(self->timer);
    g_free(self->words);
    g_free(self);
}
