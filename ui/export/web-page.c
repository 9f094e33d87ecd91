#include "ui/export/web-page.h"

#include "core/base/atomic-write.h"
#include "ui/export/export-resources.h"

struct BtWebPage {
    const BtSource *source;
    const char *slider;
    bool is_dark;
    GPtrArray *stops; /* the HTML of each, after its opening tag */
};

BtWebPage *bt_web_page_new(const BtSource *source, const char *slider, bool is_dark) {
    BtWebPage *page = g_new(BtWebPage, 1);
    *page = (BtWebPage){source, slider, is_dark, g_ptr_array_new_with_free_func(g_free)};
    return page;
}

void bt_web_page_free(BtWebPage *page) {
    g_ptr_array_unref(page->stops);
    g_free(page);
}

static char *encode(cairo_surface_t *image, GError **error) {
    g_autoptr(GBytes) png = bt_image_encode(image, NULL, error);
    return png ? g_base64_encode(g_bytes_get_data(png, NULL), g_bytes_get_size(png)) : NULL;
}

bool bt_web_page_add(BtWebPage *page, cairo_surface_t *figure, cairo_surface_t *chart,
                     const char *value, const char *numbers, GError **error) {
    g_autofree char *of_figure = encode(figure, error);
    g_autofree char *of_chart = of_figure ? encode(chart, error) : NULL;
    if (!of_chart)
        return false;
    g_ptr_array_add(
        page->stops,
        g_markup_printf_escaped(
            "<img class=\"figure\" alt=\"The figure at %s\" src=\"data:image/png;base64,%s\">\n"
            "<img class=\"chart\" alt=\"The chart at %s\" src=\"data:image/png;base64,%s\">\n"
            "<figcaption><b>%s</b> %s</figcaption>",
            value, of_figure, value, of_chart, value, numbers));
    return true;
}

/* Without scripts, the first stop is still seen. */
static char *write_stops(const BtWebPage *page, int first) {
    GString *html = g_string_new(NULL);
    for (int i = 0; i < (int)page->stops->len; i++)
        g_string_append_printf(html, "<figure%s>\n%s\n</figure>\n", i == first ? "" : " hidden",
                               (const char *)page->stops->pdata[i]);
    return g_string_free(html, false);
}

/* Puts each value in the place of its {{name}} in web-page.html. */
static char *fill_template(GHashTable *values) {
    bt_export_get_resource(); /* links the resource in */
    g_autoptr(GBytes) template =
        g_resources_lookup_data("/org/bulktrace/BulkTrace/export/web-page.html", 0, NULL);
    g_auto(GStrv) pieces =
        g_regex_split_simple("\\{\\{(\\w+)\\}\\}", g_bytes_get_data(template, NULL), 0, 0);
    GString *html = g_string_new(NULL);
    for (int i = 0; pieces[i]; i++)
        g_string_append(html, i % 2 ? g_hash_table_lookup(values, pieces[i]) : pieces[i]);
    return g_string_free(html, false);
}

static void put(GHashTable *values, const char *name, const char *text, const char *fallback) {
    g_hash_table_insert(values, (char *)name,
                        g_markup_escape_text(text && *text ? text : fallback, -1));
}

bool bt_web_page_write(BtWebPage *page, int first, double seconds, const char *path,
                       GError **error) {
    g_autoptr(GHashTable) values = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    g_autofree char *problem = bt_source_to_text(page->source);
    g_autofree char *download = g_uri_escape_string(problem, NULL, false);
    put(values, "title", bt_source_get(page->source, "problem", "title"), "BulkTrace");
    put(values, "notes", bt_source_get(page->source, "problem", "notes"), "");
    put(values, "problem", problem, "");
    put(values, "download", download, "");
    put(values, "slider", page->slider, "");
    put(values, "style", page->is_dark ? "dark" : "light", "");
    put(values, "first", bt_show_number(first).text, "");
    put(values, "last", bt_show_number(page->stops->len - 1).text, "");
    put(values, "seconds", bt_show_number(seconds).text, "");
    g_hash_table_insert(values, (char *)"stops", write_stops(page, first));

    g_autofree char *html = fill_template(values);
    return bt_atomic_write(path, html, -1, error);
}
