/* The main window: the form beside or under the explorer, or the gallery. Its buttons and menus
 * activate `app.` actions, and it shows what the models hold. */
#pragma once

#include "ui/explorer/explorer.h"
#include "ui/teaching/gallery.h"
#include "ui/teaching/lesson.h"
#include "ui/widgets/notice.h"

#define BT_TYPE_WINDOW (bt_window_get_type())
G_DECLARE_FINAL_TYPE(BtWindow, bt_window, BT, WINDOW, AdwApplicationWindow)

/* All borrowed. */
typedef struct {
    BtLesson *lesson;
    BtExplorer *explorer;
    BtGallery *gallery;
    BtNotice *alert; /* of an action that failed */
    BtNotice *offer; /* of unsaved work from an earlier run */
    GMenu *recent;
} BtWindowParts;

BtWindow *bt_window_new(GtkApplication *application, const BtModels *models);
const BtWindowParts *bt_window_get_parts(BtWindow *self);

/* Binds the title to the string property of that name. */
void bt_window_bind_title(BtWindow *self, void *document);

/* The text is plain. */
void bt_window_toast(BtWindow *self, const char *text);

void bt_window_show_gallery(BtWindow *self, bool shown);

/* Unfolds the form, and gives "SECTION.KEY" the keyboard. */
void bt_window_show_key(BtWindow *self, const char *place);
