/* A source to and from its text and its file. */
#include "core/base/atomic-write.h"
#include "core/base/read-file.h"
#include "core/problem/line.h"
#include "core/problem/picture.h"

#include <string.h>

#define BYTE_ORDER_MARK "\ufeff"
#define MAX_PICTURE_BYTES (512 << 20)

static bool add_line(BtSource *source, const char *text, int number, GError **error) {
    const BtLine *last = source->lines->len ? source->lines->pdata[source->lines->len - 1] : NULL;
    g_autoptr(BtLine) line = bt_line_parse(text, last ? last->section : "", error);
    if (!line)
        return false;
    line->number = number;
    const BtLine *twin = line->key ? bt_source_find(source, line->section, line->key) : NULL;
    if (twin)
        return bt_fail(error, BT_ERROR_INPUT,
                       "%s.%s: The key is given twice, here and on line %d. Keep one of them.",
                       line->section, line->key, twin->number);
    g_ptr_array_add(source->lines, g_steal_pointer(&line));
    return true;
}

/* Reads on past a faulty line, because a newer format is the better explanation for it. Returns
 * the number of the line that the error is about. */
static int add_lines(BtSource *source, char *text, GError **error) {
    int faulty = 0, n_keys = 0;
    for (int number = 1; text && *text; number++) {
        const char *line = strsep(&text, "\n");
        if (!add_line(source, line, number, faulty ? NULL : error))
            faulty = faulty ? faulty : number;
        else
            n_keys +=
                ((BtLine *)source->lines->pdata[source->lines->len - 1])->kind != BT_LINE_COMMENT;
        if (!faulty && (n_keys > BT_MAX_KEYS || number > BT_MAX_LINES)) {
            g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED,
                        "The file is past the limit of %d keys or %d lines.", BT_MAX_KEYS,
                        BT_MAX_LINES);
            return number;
        }
        if (faulty && number > faulty + 100)
            break;
    }
    return faulty;
}

static BtSource *parse(char *text, const char *name, GError **error) {
    g_autoptr(BtSource) source = g_new0(BtSource, 1);
    source->lines = g_ptr_array_new_with_free_func((GDestroyNotify)bt_line_free);
    g_autoptr(GError) fault = NULL;
    int number = add_lines(source, text, &fault);

    const BtLine *format = bt_source_find(source, "problem", "format");
    if (format && g_ascii_strtod(format->value, NULL) > BT_FORMAT) {
        number = format->number;
        g_clear_error(&fault);
        fault = g_error_new(BT_ERROR, BT_ERROR_INPUT,
                            "problem.format: The file has format %s, from a newer BulkTrace. This "
                            "one reads format %d: please update it.",
                            format->value, BT_FORMAT);
    }
    if (!fault)
        return g_steal_pointer(&source);
    g_propagate_prefixed_error(error, g_steal_pointer(&fault), "%s%s%d: ", name ? name : "line ",
                               name ? ":" : "", number);
    return NULL;
}

static char *with_plain_line_ends(const char *from, const char *end) {
    char *text = g_malloc0(end - from + 1);
    for (char *to = text; from < end; from++)
        if (*from != '\r')
            *to++ = *from;
        else if (from + 1 == end || from[1] != '\n')
            *to++ = '\n';
    return text;
}

static BtSource *decode(const char *bytes, size_t length, const char *name, GError **error) {
    if (length > BT_MAX_FILE_BYTES) {
        g_set_error(error, BT_ERROR, BT_ERROR_ILL_POSED, "%s is past the limit of %d MB.",
                    name ? name : "The text", BT_MAX_FILE_BYTES >> 20);
        return NULL;
    }
    const char *end;
    bool is_utf8 = g_utf8_validate_len(bytes, length, &end);
    g_autofree char *text = with_plain_line_ends(bytes, end);
    if (is_utf8)
        return parse(text + (g_str_has_prefix(text, BYTE_ORDER_MARK) ? 3 : 0), name, error);
    int number = 1;
    for (const char *at = text; *at; at++)
        number += *at == '\n';
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT,
                "%s%s%d: This is not UTF-8 text. If it is a problem file, open it in an editor and "
                "save it as UTF-8.",
                name ? name : "line ", name ? ":" : "", number);
    return NULL;
}

BtSource *bt_source_new_from_text(const char *text, gssize length, GError **error) {
    return decode(text, length < 0 ? strlen(text) : (size_t)length, NULL, error);
}

static BtSource *decode_file(const GString *content, const char *name, GError **error) {
    g_autoptr(GBytes) bytes = g_bytes_new_static(content->str, content->len);
    if (!bt_is_picture(bytes))
        return decode(content->str, content->len, name, error);
    g_autofree char *text = bt_picture_extract_problem(bytes, error);
    if (!text)
        g_prefix_error(error, "%s: ", name);
    return text ? decode(text, strlen(text), name, error) : NULL;
}

BtSource *bt_source_new_from_file(const char *path, GError **error) {
    g_autofree char *name = g_filename_display_name(path), *lower = g_ascii_strdown(name, -1);
    bool is_picture = g_str_has_suffix(lower, ".png") || g_str_has_suffix(lower, ".svg") ||
                      g_str_has_suffix(lower, ".pdf");
    size_t limit = is_picture ? MAX_PICTURE_BYTES : BT_MAX_FILE_BYTES;
    g_autoptr(GString) content = bt_read_file(path, limit, error);
    BtSource *source = content ? decode_file(content, name, error) : NULL;
    if (source)
        bt_source_set_path(source, path);
    return source;
}

char *bt_source_to_text(const BtSource *source) {
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < source->lines->len; i++) {
        const BtLine *line = source->lines->pdata[i];
        g_string_append(text, line->before);
        if (line->kind == BT_LINE_ENTRY)
            g_string_append(g_string_append(text, line->typed), line->after);
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}

static char *folder_of(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path ? path : ".");
    return g_canonicalize_filename(folder, NULL);
}

char *bt_source_mesh_path(const BtSource *source) {
    const char *file = bt_source_get(source, "mesh", "file");
    if (!file || !*file)
        return NULL;
    g_autofree char *folder = folder_of(source->path);
    g_autofree char *path = g_canonicalize_filename(file, folder);
    if (g_file_test(path, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&path);
    g_autofree char *from_windows = g_strdelimit(g_strdup(file), "\\", '/');
    return g_canonicalize_filename(from_windows, folder);
}

/* Rewrites a relative mesh.file for a source that moves to `path`. */
static void move_mesh_file(BtSource *source, const char *path) {
    g_autofree char *mesh = bt_source_mesh_path(source);
    g_autofree char *from = folder_of(source->path), *to = folder_of(path);
    if (!mesh || g_str_equal(from, to) || g_path_is_absolute(bt_source_get(source, "mesh", "file")))
        return;
    bool is_below = g_str_has_prefix(mesh, to) && mesh[strlen(to)] == '/';
    bt_source_set(source, "mesh", "file", is_below ? mesh + strlen(to) + 1 : mesh);
}

bool bt_source_save(BtSource *source, const char *path, GError **error) {
    g_autoptr(BtSource) moved = bt_source_copy(source);
    move_mesh_file(moved, path);
    g_autofree char *text = bt_source_to_text(moved);
    if (!bt_atomic_write(path, text, -1, error))
        return false;
    move_mesh_file(source, path);
    bt_source_set_path(source, path);
    return true;
}
