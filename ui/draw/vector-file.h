/* Drawings as SVG or PDF, with lines that stay lines and text that stays text. */
#pragma once

#include "ui/draw/image.h"

typedef enum {
    BT_FORMAT_OTHER,
    BT_FORMAT_PNG,
    BT_FORMAT_SVG,
    BT_FORMAT_PDF,
    BT_FORMAT_GIF,
    BT_FORMAT_MP4,
    BT_FORMAT_HTML
} BtFileFormat;

/* By the suffix, in any capitals. */
BtFileFormat bt_file_format(const char *path);

typedef struct BtVectorFile BtVectorFile;

/* The size is in points. A PDF may have more pages, by cairo_show_page(). */
BtVectorFile *bt_vector_file_new(bool is_svg, double width, double height);
void bt_vector_file_free(BtVectorFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtVectorFile, bt_vector_file_free)

/* Borrowed. */
cairo_t *bt_vector_file_cairo(BtVectorFile *file);

/* Ends the drawing. The file carries `problem_text`, unless that is NULL. */
bool bt_vector_file_write(BtVectorFile *file, const char *problem_text, const char *path,
                          GError **error);
