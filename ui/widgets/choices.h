/* A drop-down whose rows depend on the problem. */
#pragma once

#include <gtk/gtk.h>

/* Lists the NULL-terminated labels and selects one. No handler with the data `listener` hears of
 * it. A list that is open stays so if the labels are the same. */
void bt_drop_down_offer(GtkDropDown *list, const char *const *labels, guint selected,
                        void *listener);
