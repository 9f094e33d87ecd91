#include "app/examples.h"

#include "core/base/nearest.h"

#include <string.h>

#define SUFFIX ".btrace"

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

GStrv bt_examples_list(void) {
    g_auto(GStrv) files = g_resources_enumerate_children(BT_EXAMPLES_RESOURCE, 0, NULL);
    GPtrArray *names = g_ptr_array_new();
    for (char **file = files; file && *file; file++)
        if (g_str_has_suffix(*file, SUFFIX))
            g_ptr_array_add(names, g_strndup(*file, strlen(*file) - strlen(SUFFIX)));
    g_ptr_array_sort(names, compare_names);
    g_ptr_array_add(names, NULL);
    return (GStrv)g_ptr_array_free(names, FALSE);
}

BtSource *bt_examples_load(const char *name, GError **error) {
    g_autofree char *path = g_strconcat(BT_EXAMPLES_RESOURCE "/", name,
                                        g_str_has_suffix(name, SUFFIX) ? "" : SUFFIX, NULL);
    g_autoptr(GBytes) text = g_resources_lookup_data(path, 0, NULL);
    if (text)
        return bt_source_new_from_text(g_bytes_get_data(text, NULL), (gssize)g_bytes_get_size(text),
                                       error);
    g_auto(GStrv) names = bt_examples_list();
    BtNearest nearest = {.word = name};
    for (char **known = names; *known; known++)
        bt_nearest_offer(&nearest, *known);
    g_set_error(error, BT_ERROR, BT_ERROR_INPUT, "There is no example '%s'.%s", name,
                bt_nearest_hint(&nearest).text);
    return NULL;
}
