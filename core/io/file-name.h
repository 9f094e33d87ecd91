/* What the name of a file says about its format. */
#pragma once

#include "core/base/error.h"

/* Whether the name ends in a point and this suffix, with any capitals. */
bool bt_file_has_suffix(const char *path, const char *suffix);

/* Fails with BT_ERROR_INPUT if the name is that of another well-known format than `suffix`, so that
 * other programs would misread the file. */
bool bt_file_check_name(const char *path, const char *suffix, GError **error);
