#include "core/expr/scope.h"

#include "core/base/nearest.h"
#include "core/expr/functions.h"
#include "core/expr/graph.h"
#include "core/expr/lexer.h"
#include "core/expr/parser.h"
#include "core/expr/program.h"

#include <string.h>

typedef enum { WAITING, OPEN, DONE } Progress;

typedef struct {
    char *name, *text;
    Progress progress;
    int node; /* -1 unless it compiled */
    BtExprFault fault;
} Definition;

struct BtScope {
    int dimension;
    BtGraph *graph;
    GPtrArray *definitions;
    GHashTable *by_name;
    GHashTable *by_lower_case; /* NULL where several definitions fit */
    int gradient_length;       /* the node of grad_phi once it is used; else 0 */
    GPtrArray *open;           /* the chain of definitions that wait for each other */
    bool is_of_solids;
};

static const char *const built_in[] = {"x", "y", "z", "pi"};
static const char *const of_state[] = {"ux", "uy", "uz", "nx", "ny", "nz"};

static void free_definition(void *data) {
    Definition *definition = data;
    g_free(definition->name);
    g_free(definition->text);
    bt_expr_fault_clear(&definition->fault);
    g_free(definition);
}

BtScope *bt_scope_new(int dimension) {
    BtScope *scope = g_new(BtScope, 1);
    *scope = (BtScope){
        .dimension = dimension,
        .graph = bt_graph_new(),
        .definitions = g_ptr_array_new_with_free_func(free_definition),
        .by_name = g_hash_table_new(g_str_hash, g_str_equal),
        .by_lower_case = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .open = g_ptr_array_new(),
    };
    return scope;
}

void bt_scope_free(BtScope *scope) {
    bt_graph_free(scope->graph);
    g_hash_table_unref(scope->by_name);
    g_hash_table_unref(scope->by_lower_case);
    g_ptr_array_unref(scope->definitions);
    g_ptr_array_unref(scope->open);
    g_free(scope);
}

bool bt_scope_define(BtScope *scope, const char *name, const char *text) {
    if (g_hash_table_contains(scope->by_name, name) ||
        scope->definitions->len > BT_MAX_DEFINITIONS) /* phi is one more */
        return false;
    Definition *definition = g_new(Definition, 1);
    *definition = (Definition){.name = g_strdup(name), .text = g_strdup(text), .node = -1};
    g_ptr_array_add(scope->definitions, definition);
    g_hash_table_insert(scope->by_name, definition->name, definition);
    char *lower = g_ascii_strdown(name, -1);
    bool is_shared = g_hash_table_contains(scope->by_lower_case, lower);
    g_hash_table_insert(scope->by_lower_case, lower, is_shared ? NULL : definition);
    return true;
}

static int find_built_in(const char *word) {
    for (int i = 0; i < (int)G_N_ELEMENTS(built_in); i++)
        if (g_ascii_strcasecmp(built_in[i], word) == 0)
            return i;
    return -1;
}

/* Whoever writes e^x does not mean the modulus E. */
static Definition *find_definition(const BtScope *scope, const char *word) {
    Definition *exact = g_hash_table_lookup(scope->by_name, word);
    if (exact || find_built_in(word) >= 0 || g_str_equal(word, "e"))
        return exact;
    g_autofree char *lower = g_ascii_strdown(word, -1);
    return g_hash_table_lookup(scope->by_lower_case, lower);
}

const char *bt_scope_lookup(const BtScope *scope, const char *word) {
    const Definition *definition = find_definition(scope, word);
    return definition ? definition->name : NULL;
}

const char *bt_scope_lookup_token(const BtScope *scope, const BtToken *token) {
    if (token->kind != BT_TOKEN_NAME || bt_token_is_range(token))
        return NULL;
    g_autofree char *word = bt_token_name(token);
    return bt_token_is_variable(token) || bt_function_find(word)->yields
               ? bt_scope_lookup(scope, word)
               : NULL;
}

static bool is_defined(const char *word, void *scope) {
    return find_definition(scope, word) != NULL;
}

/* The definition of phi, if the word is one of the built-in names that stand on it. */
static Definition *find_phi_behind(const BtScope *scope, const char *word) {
    bool is_of_phi = g_str_equal(word, "c") || g_ascii_strcasecmp(word, "grad_phi") == 0;
    return is_of_phi && !find_definition(scope, word) ? g_hash_table_lookup(scope->by_name, "phi")
                                                      : NULL;
}

/* Whether each letter of the word is a name, as in xy. */
static bool joins_names(const BtScope *scope, const char *word) {
    for (const char *letter = word; *letter; letter++) {
        char name[] = {*letter, '\0'};
        if (!bt_is_coordinate(name) && !g_hash_table_contains(scope->by_name, name))
            return false;
    }
    return true;
}

/* The name that was likely meant, or NULL. */
static const char *find_meant(const BtScope *scope, const char *word, bool is_call) {
    if (is_call && bt_function_meant(word))
        return bt_function_meant(word)->name;
    BtNearest nearest = {.word = word};
    for (guint i = 0; i < scope->definitions->len; i++)
        bt_nearest_offer(&nearest, ((Definition *)scope->definitions->pdata[i])->name);
    if (word[1] && !is_call)
        bt_nearest_offer(&nearest, "pi");
    if (!is_call && g_hash_table_contains(scope->by_name, "phi"))
        bt_nearest_offer(&nearest, "grad_phi");
    return nearest.name;
}

static char *advise(const BtScope *scope, const char *word, const char *meant) {
    if (g_str_equal(word, "e"))
        return g_strdup(" Write exp(a) for e^a.");
    if (joins_names(scope, word))
        return g_strdup_printf(" For a product, write %c*%c.", word[0], word[1]);
    return g_strdup(meant ? bt_nearest_hint(&(BtNearest){.name = meant}).text
                          : " Define it under [parameters].");
}

static void explain_unknown(const BtScope *scope, const char *word, bool is_call,
                            BtExprFault *fault) {
    if (bt_function_find(word)) {
        fault->cause =
            g_strdup_printf("'%s' is a function: write %s.", word, bt_function_find(word)->usage);
        return;
    }
    if (is_call && bt_function_substitute(word)) {
        fault->cause = g_strdup_printf("There is no function '%s': write %s.", word,
                                       bt_function_substitute(word));
        return;
    }
    const char *meant = find_meant(scope, word, is_call);
    g_autofree char *shown = g_utf8_substring(word, 0, MIN(g_utf8_strlen(word, -1), 40));
    g_autofree char *advice = advise(scope, word, meant);
    fault->cause =
        g_strdup_printf("Unknown %s '%s'.%s", is_call ? "function or name" : "name", shown, advice);
    /* As a parameter, the erf of erf(x) would silently become a factor. */
    bool may_be_function = is_call && !meant && g_utf8_strlen(word, -1) > 2;
    if (!may_be_function && !bt_is_built_in(word))
        fault->unknown = g_strdup(word);
}

static char *explain_cycle(const BtScope *scope, const Definition *first) {
    GString *cause = g_string_new("These definitions form a cycle: ");
    guint start = 0;
    g_ptr_array_find(scope->open, first, &start);
    for (guint i = start; i < scope->open->len; i++)
        g_string_append_printf(cause, "%s -> ", ((Definition *)scope->open->pdata[i])->name);
    g_string_append_printf(cause, "%s.", first->name);
    return g_string_free(cause, FALSE);
}

static int resolve_by_phi(BtScope *scope, const Definition *phi, const char *word,
                          BtExprFault *fault) {
    if (phi->progress == OPEN)
        fault->cause = g_strdup_printf(
            "'%s' comes from phi, so phi cannot use it. For a constant, choose another name.",
            word);
    if (phi->node < 0 || g_str_equal(word, "c"))
        return phi->node;
    if (!scope->gradient_length)
        scope->gradient_length = bt_graph_gradient_length(scope->graph, phi->node);
    return scope->gradient_length;
}

static int refuse_in_solid(const char *word, BtExprFault *fault) {
    fault->cause = g_strdup_printf(
        "An obstacle cannot use '%s'. Its x, y and z are the deformed place already.", word);
    return -1;
}

static int resolve(const char *word, bool is_call, void *data, BtExprFault *fault) {
    BtScope *scope = data;
    const Definition *definition = find_definition(scope, word);
    if (definition && definition->progress == OPEN)
        fault->cause = explain_cycle(scope, definition);
    if (definition)
        return definition->node;
    const Definition *phi = find_phi_behind(scope, word);
    if (phi && scope->is_of_solids && !g_str_equal(word, "c"))
        return refuse_in_solid(word, fault);
    if (phi)
        return resolve_by_phi(scope, phi, word, fault);

    for (int i = 0; i < (int)G_N_ELEMENTS(of_state); i++)
        if (g_str_equal(of_state[i], word) && i % 3 < scope->dimension)
            return scope->is_of_solids ? refuse_in_solid(word, fault)
                                       : bt_graph_state(scope->graph, i);
    int index = find_built_in(word);
    if (index == 3)
        return bt_graph_constant(scope->graph, G_PI);
    if (index >= 0 && index < scope->dimension)
        return index;
    if (index < 0)
        explain_unknown(scope, word, is_call, fault);
    else
        fault->cause = g_strdup("There is no z in two dimensions: use x and y.");
    return -1;
}

static void complete(BtScope *scope, Definition *definition);

/* What a text uses is compiled before it is parsed, so that the depths of nesting do not add up. */
static int parse(BtScope *scope, const char *text, BtExprFault *fault) {
    for (BtToken token = bt_token_read(text); token.kind != BT_TOKEN_END;
         token = bt_token_read(token.end)) {
        g_autofree char *word = bt_token_name(&token);
        const char *name = bt_scope_lookup_token(scope, &token);
        Definition *used =
            name ? g_hash_table_lookup(scope->by_name, name) : find_phi_behind(scope, word);
        if (used)
            complete(scope, used);
        if (used && used->node < 0)
            break;
    }
    return bt_parse(text, scope->graph, &(BtNames){resolve, is_defined, scope}, fault);
}

static void complete(BtScope *scope, Definition *definition) {
    if (definition->progress != WAITING)
        return;
    definition->progress = OPEN;
    g_ptr_array_add(scope->open, definition);
    definition->node = parse(scope, definition->text, &definition->fault);
    g_ptr_array_remove_index(scope->open, scope->open->len - 1);
    definition->progress = DONE;
}

BtExpr *bt_scope_compile(BtScope *scope, const char *text, BtExprFault *fault) {
    int node = parse(scope, text, fault);
    return node < 0 ? NULL : bt_program_new(scope->graph, node);
}

/* Whether the text has a comparison, or a word of logic, outside all brackets. */
static bool is_comparison(const BtScope *scope, const char *text) {
    static const char *const logic[] = {"and", "or", "not", NULL};
    int depth = 0;
    for (BtToken token; (token = bt_token_read(text)).kind != BT_TOKEN_END; text = token.end) {
        g_autofree char *word = g_ascii_strdown(token.start, token.end - token.start);
        depth += bt_token_is(&token, "(") - bt_token_is(&token, ")");
        if (depth == 0 &&
            (token.kind == BT_TOKEN_SYMBOL
                 ? strchr("<>", *token.symbol) != NULL
                 : g_strv_contains(logic, word) && !bt_scope_lookup_token(scope, &token)))
            return true;
    }
    return false;
}

static int wall_node(BtScope *scope, const char *text, BtExprFault *fault) {
    int node = parse(scope, text, fault);
    if (node < 0)
        return -1;
    int wall = bt_graph_measure_condition(scope->graph, node);
    if (wall == BT_UNCLEAR_CONDITION)
        fault->cause =
            g_strdup("A wall is an inequality such as x < 1. Join several with 'and' or 'or'.");
    else if (wall == BT_NO_CONDITION && is_comparison(scope, text))
        fault->cause = g_strdup("A part of this inequality does not depend on the position.");
    return fault->cause ? -1 : wall >= 0 ? wall : node;
}

BtExpr *bt_scope_compile_wall(BtScope *scope, const char *text, BtExprFault *fault) {
    int node = wall_node(scope, text, fault);
    return node < 0 ? NULL : bt_program_new(scope->graph, node);
}

/* The place takes the state's first three numbers, and c the next. */
BtExpr *bt_scope_compile_solid(BtScope *scope, const char *text, BtExprFault *fault) {
    scope->is_of_solids = true;
    Definition *phi = g_hash_table_lookup(scope->by_name, "phi");
    if (phi) {
        phi->progress = DONE;
        phi->node = bt_graph_state(scope->graph, 3);
    }
    int node = wall_node(scope, text, fault);
    for (int axis = 0; node >= 0 && axis < 3; axis++)
        node = bt_graph_replace(scope->graph, node, axis, bt_graph_state(scope->graph, axis));
    return node < 0 ? NULL : bt_program_new(scope->graph, node);
}

static int definition_node(BtScope *scope, const char *name, BtExprFault *fault) {
    Definition *definition = g_hash_table_lookup(scope->by_name, name);
    if (!definition)
        return -1;
    complete(scope, definition);
    *fault = definition->fault;
    fault->cause = g_strdup(fault->cause);
    fault->unknown = g_strdup(fault->unknown);
    return definition->node;
}

BtExpr *bt_scope_compile_definition(BtScope *scope, const char *name, BtExprFault *fault) {
    int node = definition_node(scope, name, fault);
    return node < 0 ? NULL : bt_program_new(scope->graph, node);
}

bool bt_scope_check_definition(BtScope *scope, const char *name, double *value,
                               BtExprFault *fault) {
    int node = definition_node(scope, name, fault);
    const BtTerm *term = node < 0 ? NULL : bt_graph_term(scope->graph, node);
    *value = term && term->operation == BT_OP_CONSTANT ? term->offset : NAN;
    return term != NULL;
}

bool bt_number_read(const char *text, double *number, GError **error) {
    g_autoptr(BtScope) scope = bt_scope_new(3);
    g_auto(BtExprFault) fault = {0};
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    g_autoptr(BtExpr) expr = bt_scope_compile(scope, valid, &fault);
    *number = expr && bt_expr_is_constant(expr) ? bt_expr_value(expr, (BtVector){0}) : NAN;
    if (isfinite(*number))
        return true;
    if (fault.cause && !fault.unknown && strchr(valid, ','))
        return bt_fail(error, BT_ERROR_INPUT, "%s", fault.cause);
    return bt_fail(error, BT_ERROR_INPUT, "\"%s\" is not a number.", valid);
}
