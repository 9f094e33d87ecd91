/* The built-in examples: the files of assets/examples, embedded as resources. */
#pragma once

#include "core/problem/source.h"

#define BT_EXAMPLES_RESOURCE "/org/bulktrace/BulkTrace/examples"

/* The names, without ".btrace", in alphabetical order. Free them with g_strfreev(). */
GStrv bt_examples_list(void);

/* An unknown name fails with the nearest one. */
BtSource *bt_examples_load(const char *name, GError **error);
