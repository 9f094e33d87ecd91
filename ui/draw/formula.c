#include "ui/draw/formula.h"

#include <glib.h>

/* Shares of the type's size: how far letters reach above and below their line, the height of a
 * fraction's bar, a space, and the size of scripts. */
static const double ASCENT = 0.8, DESCENT = 0.25, AXIS = 0.31, SPACE = 0.26, SCRIPT = 0.68;

/* Each function moves `source` past what it sets. With `at` NULL it only measures. */
typedef struct {
    double x, y;
} Origin;

static BtFormulaSize set_list(BtPen pen, const char **source, const Origin *at);

static BtFormulaSize set_character(BtPen pen, const char **source, const Origin *at) {
    gunichar character = g_utf8_get_char(*source);
    g_autofree char *text = g_utf8_substring(*source, 0, 1);
    *source = g_utf8_next_char(*source);
    if (character == ' ')
        return (BtFormulaSize){.width = SPACE * pen.size};
    /* Capital Greek letters are upright by custom. */
    pen.italic &=
        g_unichar_isalpha(character) && (character < 0x80 || g_unichar_islower(character));
    double growth = g_str_equal(text, "∫") ? 1.9 : g_str_equal(text, "∑") ? 1.5 : 1;
    double drop = (growth - 1) * (ASCENT - DESCENT) / 2 * pen.size;
    pen.size *= growth;
    if (at)
        bt_pen_text_on_line(&pen, text, at->x, at->y + drop);
    return (BtFormulaSize){bt_pen_measure(&pen, text), ASCENT * pen.size - drop,
                           DESCENT * pen.size + drop};
}

static BtFormulaSize set_group(BtPen pen, const char **source, const Origin *at) {
    if (**source != '{')
        return **source ? set_character(pen, source, at) : (BtFormulaSize){0};
    ++*source;
    BtFormulaSize size = set_list(pen, source, at);
    *source += **source == '}';
    return size;
}

static BtFormulaSize set_fraction(BtPen pen, const char **source, const Origin *at) {
    const char *start = *source;
    BtFormulaSize over = set_group(pen, source, NULL), under = set_group(pen, source, NULL);
    double width = MAX(over.width, under.width) + SPACE * pen.size, gap = 0.12 * pen.size;
    double rise = AXIS * pen.size + gap + over.below, drop = gap + under.above - AXIS * pen.size;
    if (at) {
        set_group(pen, &start, &(Origin){at->x + (width - over.width) / 2, at->y - rise});
        set_group(pen, &start, &(Origin){at->x + (width - under.width) / 2, at->y + drop});
        bt_pen_line(&pen, at->x, at->y - AXIS * pen.size, at->x + width, at->y - AXIS * pen.size,
                    0.06 * pen.size);
    }
    return (BtFormulaSize){width, rise + over.above, drop + under.below};
}

static BtFormulaSize set_base(BtPen pen, const char **source, const Origin *at) {
    if (**source != '\\' || !(*source)[1])
        return set_group(pen, source, at);
    char command = (*source)[1];
    if (command == '{' || command == '}') {
        ++*source;
        return set_character(pen, source, at);
    }
    *source += 2;
    if (command == 'f')
        return set_fraction(pen, source, at);
    pen.bold = command == 'b';
    pen.italic = false;
    return set_group(pen, source, at);
}

static BtFormulaSize set_scripted(BtPen pen, const char **source, const Origin *at) {
    BtFormulaSize base = set_base(pen, source, at), whole = base;
    pen.size *= SCRIPT;
    while (**source == '_' || **source == '^') {
        double rise =
            *(*source)++ == '^' ? base.above - 0.58 * pen.size : 0.04 * pen.size - base.below;
        BtFormulaSize script =
            set_group(pen, source, at ? &(Origin){at->x + base.width, at->y - rise} : NULL);
        whole.width = MAX(whole.width, base.width + script.width + 0.05 * pen.size);
        whole.above = MAX(whole.above, script.above + rise);
        whole.below = MAX(whole.below, script.below - rise);
    }
    return whole;
}

static BtFormulaSize set_list(BtPen pen, const char **source, const Origin *at) {
    BtFormulaSize size = {0};
    while (**source && **source != '}') {
        BtFormulaSize next =
            set_scripted(pen, source, at ? &(Origin){at->x + size.width, at->y} : NULL);
        size = (BtFormulaSize){size.width + next.width, MAX(size.above, next.above),
                               MAX(size.below, next.below)};
    }
    return size;
}

static BtPen formula_pen(const BtPen *pen) {
    return (BtPen){pen->cr, pen->theme, pen->size, .italic = true, .serif = true};
}

BtFormulaSize bt_formula_measure(const BtPen *pen, const char *source) {
    return set_list(formula_pen(pen), &source, NULL);
}

void bt_formula_draw(const BtPen *pen, const char *source, double x, double y) {
    set_list(formula_pen(pen), &source, &(Origin){x, y});
}
