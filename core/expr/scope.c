#include "core/expr/scope.h"

#include "core/base/nearest.h"
#include "core/expr/functions.h"
#include "core/expr/lexer.h"
#include "core/expr/parser.h"
#include "core/expr/program.h"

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
    GPtrArray *open;           /* the chain of definitions that wait for each other */
};

static const char *const built_in[] = {"x", "y", "z", "pi"};

void bt_expr_fault_clear(BtExprFault *fault) {
    g_free(fault->cause);
    *fault = (BtExprFault){0};
}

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

static char *explain_unknown(const BtScope *scope, const char *word) {
    if (g_str_equal(word, "e"))
        return g_strdup("Unknown name 'e'. Write exp(a) for e^a.");
    for (int i = 0; bt_function_get(i); i++)
        if (g_ascii_strcasecmp(bt_function_get(i)->name, word) == 0)
            return g_strdup_printf("'%s' is a function: write %s.", word,
                                   bt_function_get(i)->usage);
    BtNearest nearest = {.word = word};
    for (guint i = 0; i < scope->definitions->len; i++)
        bt_nearest_offer(&nearest, ((Definition *)scope->definitions->pdata[i])->name);
    bt_nearest_offer(&nearest, "pi");
    g_autofree char *shown = g_utf8_substring(word, 0, MIN(g_utf8_strlen(word, -1), 40));
    return g_strdup_printf("Unknown name '%s'.%s", shown,
                           nearest.name ? bt_nearest_hint(&nearest).text
                                        : " Define it under [parameters].");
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

static int resolve(const char *word, void *data, BtExprFault *fault) {
    BtScope *scope = data;
    const Definition *definition = find_definition(scope, word);
    if (definition && definition->progress == OPEN)
        fault->cause = explain_cycle(scope, definition);
    if (definition)
        return definition->node;

    int index = find_built_in(word);
    if (index == 3)
        return bt_graph_constant(scope->graph, G_PI);
    if (index >= 0 && index < scope->dimension)
        return index;
    fault->cause = index < 0 ? explain_unknown(scope, word)
                             : g_strdup("There is no z in two dimensions: use x and y.");
    return -1;
}

static void complete(BtScope *scope, Definition *definition);

/* What a text uses is compiled before it is parsed, so that the depths of nesting do not add up. */
static int parse(BtScope *scope, const char *text, BtExprFault *fault) {
    for (BtToken token = bt_token_read(text); token.kind != BT_TOKEN_END;) {
        BtToken next = bt_token_read(token.end);
        if (token.kind == BT_TOKEN_NAME && !bt_token_is(&next, "(")) {
            g_autofree char *word = bt_token_name(&token);
            Definition *used = find_definition(scope, word);
            if (used)
                complete(scope, used);
            if (used && used->node < 0)
                break;
        }
        token = next;
    }
    return bt_parse(text, scope->graph, resolve, scope, fault);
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

static int definition_node(BtScope *scope, const char *name, BtExprFault *fault) {
    Definition *definition = g_hash_table_lookup(scope->by_name, name);
    if (!definition)
        return -1;
    complete(scope, definition);
    *fault = definition->fault;
    fault->cause = g_strdup(fault->cause);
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
