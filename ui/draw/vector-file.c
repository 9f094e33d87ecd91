#include "ui/draw/vector-file.h"

#include "core/base/atomic-write.h"
#include "core/problem/picture.h"
#include "ui/draw/svg-text.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>

struct BtVectorFile {
    cairo_t *cr;
    GString *bytes;
    GString *texts; /* of an SVG; else NULL */
};

BtFileFormat bt_file_format(const char *path) {
    static const char *const suffixes[] = {".png", ".svg", ".pdf", ".gif", ".mp4", ".html"};
    const char *suffix = strrchr(path, '.');
    for (size_t i = 0; suffix && i < G_N_ELEMENTS(suffixes); i++)
        if (g_ascii_strcasecmp(suffix, suffixes[i]) == 0)
            return BT_FORMAT_PNG + i;
    return BT_FORMAT_OTHER;
}

static cairo_status_t append(void *bytes, const unsigned char *data, unsigned length) {
    g_string_append_len(bytes, (const char *)data, length);
    return CAIRO_STATUS_SUCCESS;
}

BtVectorFile *bt_vector_file_new(bool is_svg, double width, double height) {
    BtVectorFile *file = g_new0(BtVectorFile, 1);
    file->bytes = g_string_new(NULL);
    g_autoptr(cairo_surface_t) surface =
        is_svg ? cairo_svg_surface_create_for_stream(append, file->bytes, width, height)
               : cairo_pdf_surface_create_for_stream(append, file->bytes, width, height);
    file->cr = cairo_create(surface);
    if (is_svg) {
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PT);
        file->texts = g_string_new(NULL);
        bt_svg_text_collect(file->cr, file->texts);
    } else {
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "BulkTrace");
    }
    return file;
}

void bt_vector_file_free(BtVectorFile *file) {
    cairo_destroy(file->cr);
    g_string_free(file->bytes, true);
    if (file->texts)
        g_string_free(file->texts, true);
    g_free(file);
}

cairo_t *bt_vector_file_cairo(BtVectorFile *file) {
    return file->cr;
}

bool bt_vector_file_write(BtVectorFile *file, const char *problem_text, const char *path,
                          GError **error) {
    cairo_surface_t *surface = cairo_get_target(file->cr);
    cairo_surface_finish(surface);
    cairo_status_t status = MAX(cairo_status(file->cr), cairo_surface_status(surface));
    if (status != CAIRO_STATUS_SUCCESS)
        return bt_fail(error, BT_ERROR_SYSTEM, "The figure could not be drawn: %s.",
                       cairo_status_to_string(status));
    GString *bytes = file->bytes;
    if (file->texts)
        g_string_insert(bytes, g_strrstr(bytes->str, "</svg>") - bytes->str, file->texts->str);
    g_autoptr(GBytes) plain = g_bytes_new_static(bytes->str, bytes->len);
    g_autoptr(GBytes) whole =
        problem_text ? bt_picture_embed_problem(plain, problem_text) : g_bytes_ref(plain);
    return bt_atomic_write(path, g_bytes_get_data(whole, NULL), (gssize)g_bytes_get_size(whole),
                           error);
}
