/* Typesets a formula with a pen, so that it is text in every format of picture.
 *
 * The source is plain Unicode with a little of TeX. Letters are italic, and a space is a thin one.
 * A group is one character, or several in braces.
 *
 *     x_i^{n}     a group below, above, or both
 *     \b{N}       bold and upright, for vectors and tensors
 *     \r{d}       upright
 *     \f{a}{b}    a fraction
 *     \{ \}       braces
 *
 * Integrals and sums are large. */
#pragma once

#include "ui/draw/pen.h"

/* The room that it takes, about its baseline. */
typedef struct {
    double width, above, below;
} BtFormulaSize;

BtFormulaSize bt_formula_measure(const BtPen *pen, const char *source);

/* From the left end of its baseline. */
void bt_formula_draw(const BtPen *pen, const char *source, double x, double y);
