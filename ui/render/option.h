/* An option of the view or of exports: one member of a plain structure, with its name and its
 * values. A table of them gives the text of [view] and --view, and the window's properties. */
#pragma once

#include "core/base/error.h"

/* With the type of the member. */
typedef enum {
    BT_OPTION_SWITCH, /* bool */
    BT_OPTION_CHOICE, /* int: the index of a word of `choices` */
    BT_OPTION_COUNT,  /* int */
    BT_OPTION_NUMBER, /* double */
} BtOptionKind;

/* A table ends with a row that has no name. */
typedef struct {
    const char *name;
    BtOptionKind kind;
    size_t offset;
    const char *choices; /* separated by spaces */
    const char *unset;   /* the word that leaves it to the program, if there is one */
    double absent;       /* what the member then holds */
    double min, max;
} BtViewOption;

/* NULL if there is none. */
const BtViewOption *bt_option_find(const BtViewOption *table, const char *name);

/* The member of the structure `values`, of whatever kind, as a number. */
double bt_option_get(const BtViewOption *option, const void *values);
void bt_option_put(const BtViewOption *option, void *values, double number);

/* False if it is left to the program. */
bool bt_option_is_set(const BtViewOption *option, const void *values);

/* Leaves the member as it was if the text is wrong. */
bool bt_option_read(const BtViewOption *option, void *values, const char *text, GError **error);

/* Adds "NAME=VALUE" for each option in which `values` differs from `defaults`. */
void bt_option_write_all(const BtViewOption *table, const void *values, const void *defaults,
                         GStrvBuilder *list);

/* Adds "NAME=VALUE". */
void bt_option_write(const char *name, const char *value, GStrvBuilder *list);

/* Fifteen digits, so that a picture that is opened again is the same to the pixel. */
BtShown bt_option_show_number(double number);

/* The place of `value` among choices that are separated by spaces; -1 on failure. */
int bt_option_read_choice(const char *value, const char *choices, GError **error);
