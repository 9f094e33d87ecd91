/* Writes one JSON object. json-glib 1.6 cannot serve: it writes 1e-8 as "1e-08.0", and leaves a
 * control character unescaped.
 *
 * `key` names a member of an object, and is NULL in an array. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct BtJson BtJson;

BtJson *bt_json_new(void);

/* Closes the object, frees the writer and returns its text. Free that with g_free(). */
char *bt_json_finish(BtJson *json);

void bt_json_begin_object(BtJson *json, const char *key);
void bt_json_begin_array(BtJson *json, const char *key);
void bt_json_end(BtJson *json);

/* A number that is not finite, and a NULL string, are null. */
void bt_json_number(BtJson *json, const char *key, double value);
void bt_json_numbers(BtJson *json, const char *key, const double *values, int count);
void bt_json_string(BtJson *json, const char *key, const char *text);
void bt_json_boolean(BtJson *json, const char *key, bool value);
