/* Reads the keys of a source by their kind and range in the table, and collects the faults.
 * Private to core/problem. */
#pragma once

#include "core/expr/scope.h"
#include "core/problem/line.h"

typedef struct {
    const BtSource *source;
    int dimension;
    BtScope *scope;
    GPtrArray *faults; /* BtFault */
    bool is_derived;   /* the source is one of form.h, and not what the user wrote */
} BtReader;

/* Finds the dimension, and checks the names and the parameters. */
void bt_reader_init(BtReader *reader, const BtSource *source);
void bt_reader_clear(BtReader *reader);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtReader, bt_reader_clear)

/* Records a fault, unless the key has one already. Returns it, or NULL. */
BtFault *bt_reader_fault(BtReader *reader, const char *section, const char *key, const char *format,
                         ...) G_GNUC_PRINTF(4, 5);

/* The first fault as an error, with its place. */
void bt_reader_report(const BtReader *reader, GError **error);

/* Whether the key, or with NULL any key of the section, has a value. */
bool bt_reader_has(const BtReader *reader, const char *section, const char *key);

/* A key that is left out gives the table's default. With none, or with a fault, this is NULL. */
BtExpr *bt_reader_function(BtReader *reader, const char *section, const char *name);

/* The same for a key of the table, with another range than its own. */
BtExpr *bt_reader_function_within(BtReader *reader, const BtKey *key, BtRange range);

/* Reads each key of the section, but those of laws, to its offset in `values`. */
void bt_reader_section(BtReader *reader, const char *section, void *values);

/* The inequality of an [obstacle NAME]. */
BtExpr *bt_reader_solid(BtReader *reader, const char *section);
