/* Finds the name that a misspelt word was meant to be. */
#pragma once

typedef struct {
    const char *word;
    const char *name; /* the nearest so far, borrowed; NULL if none is near */
    int distance;
} BtNearest;

/* Start from `BtNearest nearest = {.word = word}`, and offer each known name. */
void bt_nearest_offer(BtNearest *nearest, const char *name);

/* " Did you mean 'NAME'?", or nothing: `bt_nearest_hint(&nearest).text`. */
typedef struct {
    char text[96];
} BtHint;

BtHint bt_nearest_hint(const BtNearest *nearest);
