/* The `app.` actions that menus, shortcuts and scripts share.
 *
 * They run strictly in turn. An export waits for the solve before it, and all later actions wait
 * for the export, so a script may send them straight after one another. */
#pragma once

#include "app/gui/session.h"
#include "ui/widgets/dialogs.h"

typedef enum {
    BT_WAIT_NEVER,   /* not even for earlier actions */
    BT_WAIT_TURN,    /* for earlier actions only */
    BT_WAIT_PICTURE, /* and for the preview or solve that is under way */
    BT_WAIT_RESULT,  /* and starts a solve if there has been none since the last edit */
    BT_WAIT_REPORT,  /* for a study or cross-check */
} BtWait;

typedef struct BtAction BtAction;

/* One use of an action. */
typedef struct {
    BtSession *session;
    const BtAction *action;
    const char *text; /* NULL if the action takes none */
    GError *error;    /* the action sets it if it fails */
} BtCall;

struct BtAction {
    const char *name;
    void (*run)(BtCall *call);
    BtWait wait;
    bool takes_text;
    int variant;     /* tells apart the actions that share `run` */
    BtFileKind file; /* what `choose` asks for, if the text is a path */

    /* The earlier load steps that it also waits for; NULL if none. */
    BtNeed (*needs)(const BtExportOptions *options);
};

/* Each list ends with an action that has no name, and is in the file of its name. */
extern const BtAction bt_file_actions[], bt_edit_actions[], bt_export_actions[];

void bt_actions_install(BtSession *session, const BtAction *list);

/* NULL if there is none. */
const BtAction *bt_actions_find(BtSession *session, const char *name);

/* `text` is NULL for an action that takes none. */
void bt_actions_run(BtSession *session, const char *name, const char *text);

/* The same in each session that is open. */
void bt_actions_run_in_all(const GPtrArray *sessions, const char *name, const char *text);

/* Runs what need wait no longer. Call it, with the BtSession, when what actions wait for changes.
 */
void bt_actions_resume(void *data);

/* Forgets an action that is waiting for load steps. */
void bt_actions_give_up_steps(BtSession *session);

/* An action that goes on in the background holds up the later ones from one call to the other. */
void bt_actions_hold(BtSession *session);
void bt_actions_release(BtSession *session, const GError *error);
