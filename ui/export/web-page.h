/* One HTML file that needs nothing else: a slider over pictures, each with its chart and a line of
 * numbers, and the problem. The pictures are the renderer's, so the page itself draws nothing. */
#pragma once

#include "core/problem/source.h"
#include "ui/draw/image.h"

typedef struct BtWebPage BtWebPage;

/* `slider` names what the slider runs over. */
BtWebPage *bt_web_page_new(const BtSource *source, const char *slider, bool is_dark);
void bt_web_page_free(BtWebPage *page);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtWebPage, bt_web_page_free)

/* The slider's next stop. `value` names it. The text is plain. */
bool bt_web_page_add(BtWebPage *page, cairo_surface_t *figure, cairo_surface_t *chart,
                     const char *value, const char *numbers, GError **error);

/* It opens at the stop `first`, from 0. */
bool bt_web_page_write(BtWebPage *page, int first, double seconds, const char *path,
                       GError **error);
