/* Where the edited problem comes from and is saved to. While it has unsaved edits it keeps an
 * autosave. Loading another problem or closing leaves that autosave behind if any edit was made by
 * hand, unless the user has said to discard it. It needs no GTK.
 *
 * Property to read: "title", for the window, marked while there are edits to lose.
 * Signal "file-changed": another program has changed its file. */
#pragma once

#include "app/gui/autosave.h"
#include "ui/form/editor.h"

#define BT_TYPE_DOCUMENT (bt_document_get_type())
G_DECLARE_FINAL_TYPE(BtDocument, bt_document, BT, DOCUMENT, GObject)

BtDocument *bt_document_new(BtEditor *editor);

/* On failure the document stays as it was. A picture gives the problem that it carries. */
bool bt_document_open(BtDocument *self, const char *path, GError **error);
bool bt_document_restore(BtDocument *self, const BtAutosave *autosave, GError **error);
void bt_document_start_new(BtDocument *self);

/* "NAME", or "NAME; SETTING; SETTING" with settings as for --set. They are no unsaved edits. */
bool bt_document_open_example(BtDocument *self, const char *text, GError **error);

bool bt_document_changed_on_disk(const BtDocument *self);
bool bt_document_reload(BtDocument *self, GError **error);

/* `source` is as for bt_editor_save(). */
bool bt_document_save(BtDocument *self, BtSource *source, const char *path, GError **error);

/* Whether it has edits to lose. Trying an example's sliders makes none. */
bool bt_document_has_work(const BtDocument *self);

void bt_document_discard_autosave(BtDocument *self);
const char *bt_document_get_autosave_file(const BtDocument *self);

/* NULL if it has none. */
const char *bt_document_get_path(const BtDocument *self);
const char *bt_document_get_example(const BtDocument *self);

/* For questions, and to suggest the names of files. Free them with g_free(). */
char *bt_document_dup_title(const BtDocument *self);
char *bt_document_dup_stem(const BtDocument *self);
