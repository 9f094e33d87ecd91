/* Turns a text file, however it was saved, into UTF-8 with plain line ends. */
#pragma once

#include <glib.h>

/* Reads UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, and else Windows-1252 or
 * Latin-1. NULL if the bytes are no text. Free it with g_free(). */
char *bt_text_decode(const char *bytes, size_t length);
