#include "core/expr/functions.h"

#include "core/expr/operation.h"

#include <glib.h>
#include <string.h>

#define MANY 1000

static const BtFunction functions[] = {
    {"sqrt", "sqrt(a)", "Square root", 1, 1, .operation = BT_OP_SQRT},
    {"cbrt", "cbrt(a)", "Cube root, also of a negative number", 1, 1, .operation = BT_OP_CBRT,
     .yields = true},
    {"abs", "abs(a)", "Absolute value", 1, 1, .operation = BT_OP_ABS},
    {"sign", "sign(a)", "-1, 0 or 1", 1, 1, .formula = "(a > 0) - (a < 0)", .yields = true},
    {"floor", "floor(a)", "Rounded down to a whole number", 1, 1, .operation = BT_OP_FLOOR,
     .yields = true},
    {"ceil", "ceil(a)", "Rounded up to a whole number", 1, 1, .formula = "-floor(-a)",
     .yields = true},
    {"min", "min(a, b, …)", "The least; of walls, the union of their insides", 2, MANY,
     .operation = BT_OP_MIN},
    {"max", "max(a, b, …)", "The greatest", 2, MANY, .operation = BT_OP_MAX},
    {"hypot", "hypot(a, b, …)", "Length of a vector", 2, MANY, .operation = BT_OP_HYPOT},
    {"if", "if(test, a, b)", "a where the test holds (is not 0), else b", 3, 3,
     .operation = BT_OP_IF},
    {"pow", "pow(a, b)", "The same as a^b", 2, 2, .operation = BT_OP_POWER},
    {"exp", "exp(a)", "Exponential", 1, 1, .operation = BT_OP_EXP},
    {"log", "log(a)", "Natural logarithm", 1, 1, .operation = BT_OP_LOG},
    {"ln", "ln(a)", "The same as log(a)", 1, 1, .operation = BT_OP_LOG},
    {"log10", "log10(a)", "Logarithm to the base 10", 1, 1, .operation = BT_OP_LOG10,
     .yields = true},
    {"log2", "log2(a)", "Logarithm to the base 2", 1, 1, .operation = BT_OP_LOG2, .yields = true},
    {"sin", "sin(a)", "Sine of an angle in radians", 1, 1, .operation = BT_OP_SIN},
    {"cos", "cos(a)", "Cosine", 1, 1, .operation = BT_OP_COS},
    {"tan", "tan(a)", "Tangent", 1, 1, .operation = BT_OP_TAN},
    {"asin", "asin(a)", "Inverse sine", 1, 1, .operation = BT_OP_ASIN},
    {"acos", "acos(a)", "Inverse cosine", 1, 1, .operation = BT_OP_ACOS},
    {"atan", "atan(a)", "Inverse tangent", 1, 1, .operation = BT_OP_ATAN},
    {"atan2", "atan2(y, x)", "Angle of the point (x, y), from -pi to pi", 2, 2,
     .operation = BT_OP_ATAN2},
    {"sinh", "sinh(a)", "Hyperbolic sine", 1, 1, .operation = BT_OP_SINH},
    {"cosh", "cosh(a)", "Hyperbolic cosine", 1, 1, .operation = BT_OP_COSH},
    {"tanh", "tanh(a)", "Hyperbolic tangent", 1, 1, .operation = BT_OP_TANH},
    {"asinh", "asinh(a)", "Inverse hyperbolic sine", 1, 1, .operation = BT_OP_ASINH,
     .yields = true},
    {"acosh", "acosh(a)", "Inverse hyperbolic cosine", 1, 1, .operation = BT_OP_ACOSH,
     .yields = true},
    {"atanh", "atanh(a)", "Inverse hyperbolic tangent", 1, 1, .operation = BT_OP_ATANH,
     .yields = true},
};

static const BtWord words[] = {
    {"x", "x", "The undeformed position. Ropes lie in the plane of x and y."},
    {"y", "y", "The second coordinate"},
    {"z", "z", "The third coordinate, in three dimensions"},
    {"phi", "phi", "The level-set function, for a material or load that varies across the family"},
    {"c", "c", "The same as phi: the level of the member through this point"},
    {"grad_phi", "grad_phi", "The length of the gradient of phi: how closely the members lie"},
    {"pi", "pi", "3.14159…"},
    {"and", "x > 0 and y > 0", "1 where both conditions hold, else 0"},
    {"or", "x < 0 or x > 1", "1 where either condition holds, else 0"},
    {"not", "not x < 0", "1 where the condition does not hold, else 0"},
};

/* Other names of functions, and then formulas for functions that have no name here. */
static const char *const synonyms[][2] = {
    {"arcsin", "asin"},   {"arccos", "acos"},   {"arctan", "atan"},   {"arctan2", "atan2"},
    {"arctg", "atan"},    {"arsinh", "asinh"},  {"arcosh", "acosh"},  {"artanh", "atanh"},
    {"arcsinh", "asinh"}, {"arccosh", "acosh"}, {"arctanh", "atanh"}, {"tg", "tan"},
    {"sgn", "sign"},      {"signum", "sign"},   {"ceiling", "ceil"},  {"fabs", "abs"},
    {"power", "pow"},     {"minimum", "min"},   {"maximum", "max"},
};
static const char *const substitutes[][2] = {
    {"cot", "1/tan(a)"},         {"sec", "1/cos(a)"},         {"csc", "1/sin(a)"},
    {"coth", "1/tanh(a)"},       {"sech", "1/cosh(a)"},       {"sqr", "a^2 or sqrt(a)"},
    {"round", "floor(a + 0.5)"}, {"mod", "a - b*floor(a/b)"}, {"step", "(a > 0)"},
    {"heaviside", "(a > 0)"},
};

const BtFunction *bt_function_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(functions) ? &functions[index] : NULL;
}

const BtFunction *bt_function_find(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        if (g_ascii_strcasecmp(functions[i].name, name) == 0)
            return &functions[i];
    return NULL;
}

static bool is_slip_for(const char *typed, const char *name) {
    size_t i = 0;
    while (name[i] && typed[i] == name[i])
        i++;
    bool is_doubled = i > 0 && typed[i] == typed[i - 1] && strcmp(typed + i + 1, name + i) == 0;
    return is_doubled || (typed[i] && name[i] && typed[i] == name[i + 1] &&
                          typed[i + 1] == name[i] && strcmp(typed + i + 2, name + i + 2) == 0);
}

const BtFunction *bt_function_meant(const char *name) {
    g_autofree char *typed = g_ascii_strdown(name, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++)
        if (g_str_equal(synonyms[i][0], typed))
            return bt_function_find(synonyms[i][1]);
    for (size_t i = 0; i < G_N_ELEMENTS(functions); i++)
        if (is_slip_for(typed, functions[i].name))
            return &functions[i];
    return NULL;
}

const char *bt_function_substitute(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(substitutes); i++)
        if (g_ascii_strcasecmp(substitutes[i][0], name) == 0)
            return substitutes[i][1];
    return NULL;
}

const BtWord *bt_word_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(words) ? &words[index] : NULL;
}

/* A capital C is left for constants. */
bool bt_is_built_in(const char *name) {
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_ascii_strcasecmp(words[i].name, name) == 0)
            return !g_str_equal(name, "C");
    return bt_function_find(name) != NULL;
}
