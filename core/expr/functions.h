/* The functions and other words that an expression may use, for the parser and for the help. */
#pragma once

#include <stdbool.h>

typedef struct {
    const char *name;
    const char *usage; /* "atan2(y, x)" */
    const char *help;
    int min_arguments, max_arguments;
    int operation;       /* a BtOperation, unless it has a formula */
    bool yields;         /* to a parameter of its name, even before a bracket */
    const char *formula; /* in a, by other functions */
} BtFunction;

/* The functions in turn; NULL past the last. */
const BtFunction *bt_function_get(int index);

/* Capitals do not matter. NULL if there is none. */
const BtFunction *bt_function_find(const char *name);

/* The function that an unknown name surely stands for: it has that name elsewhere, or two letters
 * are swapped, or one is doubled. NULL if there is none. Names that are merely alike, as cot and
 * cos are, mean different things. */
const BtFunction *bt_function_meant(const char *name);

/* How to write a well-known function that there is no name for; or NULL. */
const char *bt_function_substitute(const char *name);

typedef struct {
    const char *name, *usage, *help;
} BtWord;

/* The built-in names that are no functions, in turn; NULL past the last. */
const BtWord *bt_word_get(int index);

/* Whether the name has a meaning where no parameter takes it. */
bool bt_is_built_in(const char *name);
