/* The editable text of a problem file. It keeps the user's comments, spacing and order.
 *
 * A section is named as in its header: "material", "boundary rim". Capitals matter only in the
 * names of parameters. Values are plain UTF-8: quoting is the source's affair. An empty value
 * counts as left out. Returned strings are borrowed until the next edit. */
#pragma once

#include "core/problem/problem.h"

#define BT_FORMAT 1
#define BT_MAX_FILE_BYTES (4 << 20)
#define BT_MAX_LINES 20000
#define BT_MAX_KEYS 4000
#define BT_MAX_NAME_BYTES 128
#define BT_MAX_FAULTS 100

typedef struct BtSource BtSource;

/* These fail on a line that is no header, key or comment, on a key given twice and on a newer
 * format. All else is left to bt_source_compile(). The text is UTF-8; `length` may be -1.
 */
BtSource *bt_source_new_from_text(const char *text, gssize length, GError **error);

/* The file may also be an exported PNG, SVG or PDF, which carries its problem. */
BtSource *bt_source_new_from_file(const char *path, GError **error);

BtSource *bt_source_copy(const BtSource *source);
void bt_source_free(BtSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSource, bt_source_free)

/* Where it was read or saved, or NULL. Messages name it, and mesh.file is relative to it. */
void bt_source_set_path(BtSource *source, const char *path);

/* The absolute path of mesh.file, or NULL. Free it with g_free(). */
char *bt_source_mesh_path(const BtSource *source);

/* UTF-8. Free it with g_free(). */
char *bt_source_to_text(const BtSource *source);

/* Atomic. On success `path` is the source's, and a relative mesh.file still names its file. */
bool bt_source_save(BtSource *source, const char *path, GError **error);

/* In the order of the file. Free them with g_strfreev(). */
GStrv bt_source_list_sections(const BtSource *source);
GStrv bt_source_list_keys(const BtSource *source, const char *section);

/* NULL if the key is not there. */
const char *bt_source_get(const BtSource *source, const char *section, const char *key);

/* Adds the section and the key if need be. False, with nothing changed, if a name could not
 * stand in a file. */
bool bt_source_set(BtSource *source, const char *section, const char *key, const char *value);

/* "SECTION.KEY=VALUE", where "boundary.rim.ux" is also "boundary rim.ux". No value removes the
 * key. Fails on an unknown section or key, and leaves the value to bt_source_compile(). */
bool bt_source_apply(BtSource *source, const char *setting, GError **error);

void bt_source_remove(BtSource *source, const char *section, const char *key);
void bt_source_remove_section(BtSource *source, const char *section);

/* The keys of [view] as a NULL-terminated list of "NAME=VALUE". Setting them keeps the place and
 * the comment of each key that stays. */
GStrv bt_source_dup_view(const BtSource *source);
void bt_source_set_view(BtSource *source, const char *const *options);

/* Renames a parameter along with its uses, or a wall along with its [boundary NAME]. Fails if the
 * name is taken or is not allowed. */
bool bt_source_rename(BtSource *source, const char *section, const char *key, const char *name,
                      GError **error);

/* The same for the section "point OLD". */
bool bt_source_rename_point(BtSource *source, const char *section, const char *name,
                            GError **error);

/* Something wrong at one key. */
typedef struct {
    char *section, *key; /* `key` is NULL if the section as a whole is at fault */
    int line;            /* in the file as it was read, from 1; else 0 */
    int column;          /* in the value, in characters from 1; 0 for the value as a whole */
    char *cause;         /* one or two sentences, without the place */
    char *unknown;       /* a name that a new parameter would mend, or NULL */
    BtErrorCode code;
} BtFault;

/* On failure the error has the place and cause of the first fault. Unless `faults` is NULL, it
 * always gets a new array of every BtFault, at most one a key. */
BtProblem *bt_source_compile(const BtSource *source, GPtrArray **faults, GError **error);

/* The value of a constant expression that may use the source's parameters. */
bool bt_source_evaluate(const BtSource *source, const char *expression, double *value,
                        GError **error);

typedef struct {
    char *name;
    double value;   /* NAN if it varies in space or has a fault */
    bool is_number; /* it uses no other parameter, so a slider may replace it */
    bool has_range; /* it ends with "in [min, max]"; else min and max are a guess */
    double min, max;
} BtParameter;

/* BtParameter, in the order of the file. */
GArray *bt_source_parameters(const BtSource *source);

/* The parameter of this name, whose `name` is left NULL. Fails unless a slider may replace it. */
bool bt_source_find_slider(const BtSource *source, const char *name, BtParameter *slider,
                           GError **error);

/* Where " in [min, max]" starts in a parameter's value; else its end. */
const char *bt_parameter_range(const char *value);

/* Whether any expression but its own uses the parameter. */
bool bt_source_uses_parameter(const BtSource *source, const char *name);

/* Writes `text` in place of the coordinate "x", "y" or "z" in every expression. */
void bt_source_replace_coordinate(BtSource *source, const char *coordinate, const char *text);

/* The power of ten that cuts a range into 100 to 1000 steps. */
double bt_slider_step(double min, double max);

/* That step; but at least 1 in a range such as [2, 33], which may be a count. */
double bt_parameter_step(const BtParameter *parameter);

/* Writes the value with six significant digits, and keeps the range. */
void bt_source_set_parameter(BtSource *source, const char *name, double value);
