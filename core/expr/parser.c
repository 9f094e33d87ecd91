#include "core/expr/parser.h"

#include "core/expr/functions.h"
#include "core/expr/lexer.h"

#include <string.h>

#define COMMA_ADVICE "Write decimals with a point, and no comma between thousands."

typedef struct {
    const char *text;
    BtToken token, previous;
    int depth;
    BtGraph *graph;
    const BtNames *names;
    BtExprFault *fault;
    bool in_bars;        /* a '|' after a value closes them */
    bool has_loose_bars; /* a factor has followed a closing bar, which may have meant to open */
    const char *bare_exponent_end; /* of the last exponent that had no brackets */
} Parser;

static int parse_condition(Parser *parser);
static int parse_signed(Parser *parser);

void bt_expr_fault_clear(BtExprFault *fault) {
    g_free(fault->cause);
    g_free(fault->unknown);
    *fault = (BtExprFault){0};
}

static void advance(Parser *parser) {
    parser->previous = parser->token;
    parser->token = bt_token_read(parser->token.end);
}

static bool take(Parser *parser, const char *symbol) {
    if (!bt_token_is(&parser->token, symbol))
        return false;
    advance(parser);
    return true;
}

static bool is_defined(const Parser *parser, const char *name) {
    return parser->names->is_defined && parser->names->is_defined(name, parser->names->data);
}

static bool is_at_word(const Parser *parser, const char *word) {
    if (parser->token.kind != BT_TOKEN_NAME)
        return false;
    g_autofree char *name = bt_token_name(&parser->token);
    return g_ascii_strcasecmp(name, word) == 0 && !is_defined(parser, name);
}

static bool take_word(Parser *parser, const char *word) {
    if (!is_at_word(parser, word))
        return false;
    advance(parser);
    return true;
}

static bool is_at_junction(const Parser *parser) {
    return is_at_word(parser, "and") || is_at_word(parser, "or");
}

static int column_of(const Parser *parser, const BtToken *token) {
    return 1 + (int)g_utf8_pointer_to_offset(parser->text, token->start);
}

G_GNUC_PRINTF(3, 4) static int fail(Parser *parser, const BtToken *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    parser->fault->cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    parser->fault->column = column_of(parser, at);
    return -1;
}

static int fail_at_limit(Parser *parser, const char *what, int limit) {
    parser->fault->is_limit = true;
    return fail(parser, &parser->token, "This is past the limit of %d %s.", limit, what);
}

static BtShown show(const BtToken *token) {
    BtShown shown;
    long length = g_utf8_pointer_to_offset(token->start, token->end);
    g_utf8_strncpy(shown.text, token->start, MIN(length, 23));
    return shown;
}

/* Explains the token that stands where an operator or the end should. */
static int fail_after_value(Parser *parser) {
    const BtToken *token = &parser->token;
    if (bt_token_is(token, ","))
        return fail(parser, token, "A comma stands only between arguments. " COMMA_ADVICE);
    if (bt_token_is(token, ")"))
        return fail(parser, token, "This ')' closes no '('.");
    if (bt_token_is(token, "="))
        return fail(parser, token,
                    "Leave out '='. A wall is an inequality such as x < 1, and '==' compares.");
    if (token->kind == BT_TOKEN_NUMBER && parser->previous.kind == BT_TOKEN_NUMBER)
        return fail(parser, token,
                    "An operator is missing between two numbers. Write a number with no space or "
                    "point between its thousands.");
    if (token->kind == BT_TOKEN_NUMBER)
        return fail(parser, token, "An operator is missing before '%s': write '*' or '^'.",
                    show(token).text);
    if (bt_token_is(token, "&"))
        return fail(parser, token, "Join conditions with 'and' and 'or'.");
    if (bt_token_is_range(token))
        return fail(parser, token, "Only a parameter has a range.");
    return fail(parser, token, "Unexpected '%s'.", show(token).text);
}

static bool close_bracket(Parser *parser, const BtToken *opening) {
    const char *closing = bt_token_is(opening, "|") ? "|" : ")";
    if (take(parser, closing))
        return true;
    if (parser->token.kind == BT_TOKEN_END || bt_token_is(&parser->token, ")"))
        fail(parser, opening, "This '%s' is never closed: a '%s' is missing.", opening->symbol,
             closing);
    else
        fail_after_value(parser);
    return false;
}

static int parse_inside(Parser *parser, const BtToken *opening) {
    bool was_in_bars = parser->in_bars;
    parser->in_bars = bt_token_is(opening, "|");
    int node = parse_condition(parser);
    parser->in_bars = was_in_bars;
    return node;
}

static bool is_between_digits(const Parser *parser) {
    return parser->previous.kind == BT_TOKEN_NUMBER &&
           parser->previous.end == parser->token.start && g_ascii_isdigit(*parser->token.end);
}

/* In max(0,5, x) the tight comma is likely a decimal one, but three arguments would also do. */
static bool parse_arguments(Parser *parser, const BtFunction *function, GArray *arguments) {
    BtToken opening = parser->previous, tight = {0};
    bool has_spaced_comma = false;
    do {
        int node = parse_inside(parser, &opening);
        if (node < 0)
            return false;
        g_array_append_val(arguments, node);
        if (bt_token_is(&parser->token, ",") && is_between_digits(parser))
            tight = parser->token;
        has_spaced_comma |= bt_token_is(&parser->token, ",") && *parser->token.end == ' ';
    } while (take(parser, ","));

    int count = (int)arguments->len;
    if (tight.start && count > function->min_arguments &&
        (has_spaced_comma || count > function->max_arguments)) {
        fail(parser, &tight, "This comma is ambiguous. " COMMA_ADVICE);
        return false;
    }
    return close_bracket(parser, &opening);
}

static int parse_call(Parser *parser, const BtFunction *function, const BtToken *name) {
    g_autoptr(GArray) arguments = g_array_new(FALSE, TRUE, sizeof(int));
    if (!parse_arguments(parser, function, arguments))
        return -1;
    int count = (int)arguments->len;
    if (count < function->min_arguments || count > function->max_arguments)
        return fail(parser, name, "Wrong number of arguments: write %s.", function->usage);

    g_array_set_size(arguments, MAX(count, 3));
    const int *nodes = &g_array_index(arguments, int, 0);
    if (function->formula)
        return bt_parse_formula(function->formula, parser->graph, "a", nodes);
    BtOperation operation = function->operation;
    int arity = bt_operation_arity(operation);
    int node =
        bt_graph_apply(parser->graph, operation, nodes[0], nodes[1], arity > 2 ? nodes[2] : 0);
    for (int i = arity; i < count; i++)
        node = bt_graph_apply(parser->graph, operation, node, nodes[i], 0);
    return node;
}

/* Whether "(x)" or "(x, " follows, as after the name of a function of the position. */
static bool precedes_arguments(const Parser *parser) {
    BtToken first = bt_token_read(parser->token.end), after = bt_token_read(first.end);
    return bt_token_is(&parser->token, "(") && first.kind == BT_TOKEN_NAME &&
           (bt_token_is(&after, ")") || bt_token_is(&after, ","));
}

static int parse_name(Parser *parser, const BtToken *token) {
    g_autofree char *name = bt_token_name(token);
    bool is_call = bt_token_is(&parser->token, "(");
    const BtFunction *function = is_call ? bt_function_find(name) : NULL;
    if (function && !(function->yields && is_defined(parser, name))) {
        advance(parser);
        return parse_call(parser, function, token);
    }
    int node = parser->names->resolve(name, is_call, parser->names->data, parser->fault);
    if (node < 0)
        parser->fault->column = column_of(parser, token);
    else if (precedes_arguments(parser) && !bt_is_coordinate(name) &&
             bt_graph_term(parser->graph, node)->operation != BT_OP_CONSTANT)
        return fail(parser, &parser->token,
                    "'%s' takes no arguments: write it alone, or with '*' to multiply.",
                    show(token).text);
    return node;
}

static int parse_primary(Parser *parser) {
    BtToken token = parser->token;
    if (is_at_junction(parser))
        return fail(parser, &token, "'%s' stands between two conditions.", show(&token).text);
    if (is_at_word(parser, "not"))
        return fail(parser, &token, "Put 'not' and its condition in brackets.");
    advance(parser);
    if (token.kind == BT_TOKEN_NUMBER)
        return isfinite(token.number) ? bt_graph_constant(parser->graph, token.number)
                                      : fail(parser, &token, "This number is too large.");
    if (token.kind == BT_TOKEN_NAME)
        return parse_name(parser, &token);
    if (token.kind == BT_TOKEN_END)
        return fail(parser, &token, "The expression ends where a value should follow.");
    if (!bt_token_is(&token, "(") && !bt_token_is(&token, "|"))
        return fail(parser, &token, "A number, a name or '(' should stand here, not '%s'.",
                    show(&token).text);
    int node = parse_inside(parser, &token);
    if (node < 0 || !close_bracket(parser, &token))
        return -1;
    return bt_token_is(&token, "|") ? bt_graph_apply(parser->graph, BT_OP_ABS, node, 0, 0) : node;
}

static int combine(Parser *parser, BtOperation operation, int a, int b) {
    return a < 0 || b < 0 ? -1 : bt_graph_apply(parser->graph, operation, a, b, 0);
}

static int parse_power(Parser *parser) {
    int node = parse_primary(parser);
    if (node >= 0 && parser->token.kind == BT_TOKEN_SUPERSCRIPT) {
        int exponent = bt_graph_constant(parser->graph, parser->token.number);
        node = combine(parser, BT_OP_POWER, node, exponent);
        advance(parser);
    }
    if (node >= 0 && take(parser, "^")) {
        node = combine(parser, BT_OP_POWER, node, parse_signed(parser));
        if (!bt_token_is(&parser->previous, ")"))
            parser->bare_exponent_end = parser->previous.end;
    }
    return node;
}

/* Every recursion passes through here, so this is where the limits are kept. Our own formulas are
 * short, and must not fail. */
static int parse_signed(Parser *parser) {
    if (parser->depth > BT_MAX_NESTING)
        return fail_at_limit(parser, "levels of nesting", BT_MAX_NESTING);
    if (parser->names->is_defined && bt_graph_size(parser->graph) > BT_MAX_TERMS)
        return fail_at_limit(parser, "terms in all expressions", BT_MAX_TERMS);
    parser->depth++;
    bool is_negative = take(parser, "-");
    int node = is_negative || take(parser, "+") ? parse_signed(parser) : parse_power(parser);
    parser->depth--;
    return is_negative && node >= 0 ? bt_graph_negate(parser->graph, node) : node;
}

/* Whether a factor follows with no '*' before it. */
static bool starts_factor(const Parser *parser) {
    const BtToken *token = &parser->token;
    return (token->kind == BT_TOKEN_NAME && !bt_token_is_range(token) && !is_at_junction(parser)) ||
           bt_token_is(token, "(") || (bt_token_is(token, "|") && !parser->in_bars);
}

/* Fails if that factor could be read in two ways. */
static bool is_unambiguous(Parser *parser, bool follows_divisor) {
    const BtToken *token = &parser->token;
    bool opens_bars = bt_token_is(token, "|");
    parser->has_loose_bars |= bt_token_is(&parser->previous, "|") && !opens_bars;
    const char *objection = follows_divisor ? "1/2x is ambiguous, 1/2*x and 1/(2x) are not"
                            : parser->bare_exponent_end == token->start
                                ? "x^2y is ambiguous, x^2*y and x^(2y) are not"
                            : opens_bars && parser->has_loose_bars
                                ? "|a|b|c| is ambiguous, |a|*b*|c| and |a*|b|*c| are not"
                                : NULL;
    if (objection)
        fail(parser, token, "Write '*' or brackets before '%s': %s.", show(token).text, objection);
    return !objection;
}

static int parse_product(Parser *parser) {
    int node = parse_signed(parser);
    bool divides = false;
    while (node >= 0) {
        if (take(parser, "*") || take(parser, "/"))
            divides = bt_token_is(&parser->previous, "/");
        else if (!starts_factor(parser))
            break;
        else if (!is_unambiguous(parser, divides))
            return -1;
        node = combine(parser, divides ? BT_OP_DIVIDE : BT_OP_MULTIPLY, node, parse_signed(parser));
    }
    return node;
}

static int parse_sum(Parser *parser) {
    int node = parse_product(parser);
    while (node >= 0 && (take(parser, "+") || take(parser, "-"))) {
        BtOperation operation = bt_token_is(&parser->previous, "+") ? BT_OP_ADD : BT_OP_SUBTRACT;
        node = combine(parser, operation, node, parse_product(parser));
    }
    return node;
}

typedef struct {
    const char *symbol;
    BtOperation operation;
    bool is_mirrored;
} Comparison;

static const Comparison *take_comparison(Parser *parser) {
    static const Comparison comparisons[] = {
        {"<", BT_OP_LESS, false},   {"<=", BT_OP_LESS_EQUAL, false},
        {">", BT_OP_LESS, true},    {">=", BT_OP_LESS_EQUAL, true},
        {"==", BT_OP_EQUAL, false}, {"!=", BT_OP_NOT_EQUAL, false},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(comparisons); i++)
        if (take(parser, comparisons[i].symbol))
            return &comparisons[i];
    return NULL;
}

static bool is_order(const Comparison *comparison) {
    return comparison->operation == BT_OP_LESS || comparison->operation == BT_OP_LESS_EQUAL;
}

/* a < x < b is the product of its two comparisons. */
static int parse_comparison(Parser *parser) {
    int left = parse_sum(parser), node = left;
    const Comparison *last = NULL;
    for (const Comparison *next; node >= 0 && (next = take_comparison(parser)); last = next) {
        if (last && !(is_order(last) && is_order(next) && last->is_mirrored == next->is_mirrored))
            return fail(parser, &parser->previous,
                        "Chained comparisons must point one way, as in a < x < b.");
        int right = parse_sum(parser);
        int link = next->is_mirrored ? combine(parser, next->operation, right, left)
                                     : combine(parser, next->operation, left, right);
        node = last ? combine(parser, BT_OP_MULTIPLY, node, link) : link;
        left = right;
    }
    return node;
}

static int parse_negation(Parser *parser) {
    int count = 0;
    while (take_word(parser, "not"))
        count++;
    int node = parse_comparison(parser);
    return node < 0 || count == 0
               ? node
               : bt_parse_formula(count % 2 ? "a == 0" : "a != 0", parser->graph, "a", &node);
}

/* The second condition may be undefined where the first decides, as in x > 0 and log(x) < 1. */
static int parse_junction(Parser *parser, const char *word, const char *formula,
                          int (*parse_part)(Parser *)) {
    int node = parse_part(parser);
    while (node >= 0 && take_word(parser, word)) {
        int next = parse_part(parser);
        node = next < 0 ? -1 : bt_parse_formula(formula, parser->graph, "ab", (int[]){node, next});
    }
    return node;
}

static int parse_both(Parser *parser) {
    return parse_junction(parser, "and", "if(a, b != 0, 0)", parse_negation);
}

static int parse_condition(Parser *parser) {
    return parse_junction(parser, "or", "if(a, 1, b != 0)", parse_both);
}

static bool is_whole_number(const BtToken *token) {
    return token->kind == BT_TOKEN_NUMBER &&
           token->start + strspn(token->start, "0123456789") == token->end;
}

/* Whether the whole text is one number with a decimal comma, such as -0,3 or 2,1e5. If so, gives
 * its node; or fails on 10,000, which may as well be ten thousand. */
static bool parse_decimal_comma(Parser parser, int *node) {
    double sign = take(&parser, "-") ? -1 : 1;
    if (sign > 0)
        take(&parser, "+");
    BtToken whole = parser.token, comma = bt_token_read(whole.end);
    if (!is_whole_number(&whole) || *whole.end != ',' || !g_ascii_isdigit(*comma.end))
        return false;
    g_autofree char *pointed = g_strdup(whole.start);
    pointed[whole.end - whole.start] = '.';
    BtToken number = bt_token_read(pointed), fraction = bt_token_read(comma.end);
    if (bt_token_read(number.end).kind != BT_TOKEN_END)
        return false;

    if (whole.end - whole.start <= 3 && *whole.start != '0' && is_whole_number(&fraction) &&
        fraction.end - fraction.start == 3)
        *node = fail(&parser, &comma, "The comma in %s,%s is ambiguous: write %s%s or %s.",
                     show(&whole).text, show(&fraction).text, show(&whole).text,
                     show(&fraction).text, bt_show_number(number.number).text);
    else
        *node = bt_graph_constant(parser.graph, sign * number.number);
    return true;
}

int bt_parse(const char *text, BtGraph *graph, const BtNames *names, BtExprFault *fault) {
    Parser parser = {text, bt_token_read(text), .graph = graph, .names = names, .fault = fault};
    int node = -1;
    if (parse_decimal_comma(parser, &node))
        return node;
    node = parse_condition(&parser);
    return node < 0 || parser.token.kind == BT_TOKEN_END ? node : fail_after_value(&parser);
}

typedef struct {
    const char *letters;
    const int *nodes;
} Letters;

static int resolve_letter(const char *name, G_GNUC_UNUSED bool is_call, void *data,
                          G_GNUC_UNUSED BtExprFault *fault) {
    const Letters *known = data;
    return known->nodes[strcspn(known->letters, name)];
}

int bt_parse_formula(const char *formula, BtGraph *graph, const char *letters, const int *nodes) {
    g_auto(BtExprFault) fault = {0};
    int node = bt_parse(formula, graph,
                        &(BtNames){resolve_letter, NULL, &(Letters){letters, nodes}}, &fault);
    g_assert(node >= 0);
    return node;
}
