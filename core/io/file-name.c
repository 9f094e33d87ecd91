#include "core/io/file-name.h"

#include <string.h>

bool bt_file_has_suffix(const char *path, const char *suffix) {
    const char *point = strrchr(path, '.');
    return point && g_ascii_strcasecmp(point + 1, suffix) == 0;
}

bool bt_file_check_name(const char *path, const char *suffix, GError **error) {
    static const char *const known[] = {"stl", "obj", "glb", "gltf", "ply", "step",  "msh",
                                        "vtk", "vtp", "vtu", "pvd",  "csv", "xlsx",  "json",
                                        "png", "svg", "pdf", "gif",  "mp4", "btrace"};
    g_autofree char *name = g_filename_display_name(path);
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++)
        if (bt_file_has_suffix(path, known[i]) && !g_str_equal(known[i], suffix))
            return bt_fail(
                error, BT_ERROR_INPUT, "%s: This would be a .%s file, so end its name in .%s.%s",
                name, suffix, suffix,
                i < 3 ? " Export a surface, with --surface, for .stl, .obj or .glb." : "");
    return true;
}
