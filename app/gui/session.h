/* One window with its problem: what its `app.` actions work on. */
#pragma once

#include "app/gui/catalogue.h"
#include "app/gui/designer.h"
#include "app/gui/document.h"
#include "app/gui/scheduler.h"
#include "ui/report/report-window.h"
#include "ui/window/window.h"

typedef struct {
    GtkApplication *application;
    GPtrArray *siblings; /* borrowed: every BtSession, also the closed ones, for which an export may
                            still run */
    GSimpleActionGroup *actions;
    BtWindow *window; /* NULL once it has closed, and all below with it */
    const BtWindowParts *parts;
    BtModels models;
    BtDocument *document;
    BtScheduler *scheduler;
    BtDesigner *designer;
    BtCatalogue *catalogue;
    BtReportWindow *report; /* the one that is open, or NULL */

    GPtrArray *waiting;  /* actions that have not had their turn */
    int holds;           /* actions that are running, perhaps on another thread */
    char *failure;       /* of the last action, or NULL */
    char *question;      /* the action that waits for an answer about unsaved work */
    const char *chooser; /* the action that waits for a path */
    BtAutosave *offered;

    BtExportOptions before_file, from_file; /* around reading the last [view] */
    GCancellable *exporting;                /* of the export that is under way, or NULL */
} BtSession;

/* With an empty problem and no actions yet, and not shown. `on_change` is the scheduler's, and gets
 * the session. */
BtSession *bt_session_new(GtkApplication *application, GPtrArray *siblings,
                          void (*on_change)(void *session));

/* It must be closed. */
void bt_session_free(BtSession *session);

const BtSolving *bt_session_get_solving(const BtSession *session);

/* Brings the lesson and the states of the actions `status` and `busy` up to date. */
void bt_session_refresh(BtSession *session);

/* Tells the user and scripts that an action failed, unless `error` is NULL. */
void bt_session_report(BtSession *session, const GError *error);

/* Offers the newest unsaved work that an earlier document left. */
void bt_session_offer_autosave(BtSession *session);

/* Closes without a question. */
void bt_session_close(BtSession *session);
