/* The problem that is being edited: its source, what that compiles to, and the history for undo.
 * Signal "changed" (int BtEdit). Properties to read: title, notes, can-undo, can-redo.
 * It needs no GTK. */
#pragma once

#include "core/problem/source.h"

/* How a change came about, which decides whether and how soon it is solved. */
typedef enum {
    BT_EDIT_LOADED,   /* another problem */
    BT_EDIT_TYPED,    /* more keys may follow */
    BT_EDIT_DRAGGED,  /* more motion may follow */
    BT_EDIT_CHOSEN,   /* complete in itself: a switch, a shape, an undo */
    BT_EDIT_SCRIPTED, /* the script will ask for a solve if it wants one */
    BT_EDIT_SAVED,    /* the problem is the same */
} BtEdit;

#define BT_TYPE_EDITOR (bt_editor_get_type())
G_DECLARE_FINAL_TYPE(BtEditor, bt_editor, BT, EDITOR, GObject)

/* Takes over `source`, and forgets the history. */
void bt_editor_load(BtEditor *self, BtSource *source, bool modified);

/* Takes over `source`, the problem's file as it now is on disk. That is one step of undo. */
void bt_editor_reload(BtEditor *self, BtSource *source);

/* Takes over `source`: a copy of its own, perhaps with another [view]. */
bool bt_editor_save(BtEditor *self, BtSource *source, const char *path, GError **error);
bool bt_editor_is_modified(BtEditor *self);

/* All borrowed until the next change. There is either a problem or an error. */
const BtSource *bt_editor_get_source(BtEditor *self);
const char *bt_editor_get_text(BtEditor *self);
BtProblem *bt_editor_get_problem(BtEditor *self);
const GError *bt_editor_get_error(BtEditor *self);
const GArray *bt_editor_get_parameters(BtEditor *self);
const BtParameter *bt_editor_find_parameter(BtEditor *self, const char *name);

/* With `key` NULL, the fault of the section as a whole. NULL if there is none. */
const BtFault *bt_editor_find_fault(BtEditor *self, const char *section, const char *key);
const BtFault *bt_editor_first_fault(BtEditor *self);

/* As far as the source says, even if it has faults. */
int bt_editor_get_dimension(BtEditor *self);

/* To edit, change a copy of the source and commit it. The editor takes it over. Typing or dragging
 * without a pause in one `control` is undone as one step. */
BtSource *bt_editor_copy_source(BtEditor *self);
void bt_editor_commit(BtEditor *self, BtSource *edited, BtEdit edit, const void *control);

/* What one control commits from a call with true to one with false is a step of its own, however
 * long the hand rests. */
void bt_editor_hold_step(BtEditor *self, bool held);

bool bt_editor_can_undo(BtEditor *self);
bool bt_editor_can_redo(BtEditor *self);
void bt_editor_undo(BtEditor *self);
void bt_editor_redo(BtEditor *self);

/* Whether both have the same values, apart from `ignored`: a NULL-terminated list of "SECTION" and
 * "SECTION.KEY". */
bool bt_sources_agree(const BtSource *a, const BtSource *b, const char *const *ignored);
