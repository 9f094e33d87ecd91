/* The one table of sections and keys. It serves the file, --set, validation and the form. */
#pragma once

#include <stdbool.h>

typedef enum {
    BT_SECTION_FIXED, /* its keys are in the table */
    BT_SECTION_OPEN,  /* the user names its keys: [parameters] and [domain] */
    BT_SECTION_NAMED, /* one for each name, with keys from the table: [boundary NAME] */
} BtSectionKind;

typedef struct {
    const char *name, *label, *help;
    BtSectionKind kind;
} BtSection;

typedef enum {
    BT_KEY_FUNCTION, /* an expression that may vary in space */
    BT_KEY_NUMBER,   /* a constant expression */
    BT_KEY_INTEGER,  /* a constant expression with a whole value */
    BT_KEY_SWITCH,   /* true or false */
    BT_KEY_CHOICE,   /* one of bt_key_choice() */
    BT_KEY_TEXT,
    BT_KEY_PATH,
} BtKeyKind;

/* All zeros is no restriction. */
typedef struct {
    double min, max;
    bool excludes_min, excludes_max;
} BtRange;

typedef struct {
    const char *section; /* "boundary" stands for every [boundary NAME] */
    const char *name, *label, *help;
    BtKeyKind kind;
    const char *fallback; /* the default as it would be typed; NULL if there is no fixed one */
    BtRange range;
    const char *(*choice)(int index);
    int dimension; /* 3 if only membranes have it, else 0 */
    bool required;
    bool advanced; /* folded away in the form */
} BtKey;

/* The sections and keys in the order of a tidy file; NULL past the last. */
const BtSection *bt_section_get(int index);
const BtKey *bt_key_get(int index);

/* Capitals do not matter, and `section` may be "boundary NAME". NULL if there is none. */
const BtSection *bt_section_find(const char *section);
const BtKey *bt_key_find(const char *section, const char *name);

/* The words that a BT_KEY_CHOICE takes in turn, the default first; NULL past the last. */
const char *bt_key_choice(const BtKey *key, int index);

/* The label of that word in the window. Free it with g_free(). */
char *bt_key_choice_label(const BtKey *key, int index);

bool bt_range_contains(BtRange range, double value);

/* Reads true/false, yes/no, on/off or 1/0. False if `text` is none of them. */
bool bt_switch_parse(const char *text, bool *value);
