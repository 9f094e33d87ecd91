/* Solves `node = level` symbolically, as far as the outermost operations can be inverted, and takes
 * each branch in turn of what remains. */
#include "core/expr/switches.h"

#include "core/expr/program.h"

/* Limits on the work, since nested branches multiply. Work is counted in terms visited. */
#define MAX_SWITCHES 256
#define MAX_WORK 2000000
#define MAX_DEPTH 200
#define MOST_SINGLE_STEPS 12

/* Levels and planes that differ by this share are the same but for rounding. */
#define ROUNDING 1e-14

typedef struct {
    int node;
    double level;
} Equation;

typedef struct {
    BtGraph *graph;
    const BtParallelepiped *region;
    GArray *switches, *equations; /* side by side */
    guint64 branches;             /* of the switches that are being added */
    int work, depth;
    bool is_complete;
    bool ends_rays; /* as in bt_expr_zero_pieces() */
} Unfolding;

static void solve(Unfolding *unfolding, int node, double level);

static bool is_about(double a, double b) {
    return fabs(a - b) <= ROUNDING * fabs(a);
}

static bool are_one_plane(const BtExpr *a, const BtExpr *b) {
    if (!bt_program_is_linear(a) || !bt_program_is_linear(b))
        return false;
    BtVector origin = {0}, first, second, cross;
    double from = bt_expr_gradient(a, origin, first), to = bt_expr_gradient(b, origin, second);
    bt_cross(first, second, cross);
    return bt_norm(cross) <= ROUNDING * fabs(bt_dot(first, second)) &&
           is_about(from * bt_dot(second, second), to * bt_dot(first, second));
}

static bool are_one_equation(const BtGraph *graph, Equation a, Equation b) {
    const BtTerm *first = bt_graph_term(graph, a.node), *second = bt_graph_term(graph, b.node);
    bool is_mirrored = first->operation == BT_OP_SUBTRACT && second->operation == BT_OP_SUBTRACT &&
                       first->operands[0] == second->operands[1] &&
                       first->operands[1] == second->operands[0];
    return (a.node == b.node && is_about(a.level, b.level)) ||
           (is_mirrored && is_about(a.level, -b.level));
}

static int less_multiple(BtGraph *graph, int a, double factor, int b) {
    int multiple = bt_graph_apply(graph, BT_OP_MULTIPLY, b, bt_graph_constant(graph, factor), 0);
    return bt_graph_apply(graph, BT_OP_SUBTRACT, a, multiple, 0);
}

static void add_switch(Unfolding *unfolding, Equation equation) {
    BtGraph *graph = unfolding->graph;
    int root = less_multiple(graph, equation.node, equation.level, bt_graph_constant(graph, 1));
    g_autoptr(BtExpr) function = bt_program_new(graph, root);
    BtVector gradient;
    bt_expr_gradient(function, (BtVector){0}, gradient);
    if (bt_program_is_linear(function) && bt_norm(gradient) == 0)
        return;
    for (guint s = 0; s < unfolding->switches->len; s++) {
        BtSwitch *other = &g_array_index(unfolding->switches, BtSwitch, s);
        if (are_one_equation(graph, equation, g_array_index(unfolding->equations, Equation, s)) ||
            are_one_plane(function, other->function)) {
            other->branches |= unfolding->branches;
            return;
        }
    }
    if (unfolding->switches->len == MAX_SWITCHES) {
        unfolding->work = MAX_WORK;
        unfolding->is_complete = false;
        return;
    }
    BtSwitch added = {g_steal_pointer(&function), unfolding->branches};
    g_array_append_val(unfolding->switches, added);
    g_array_append_val(unfolding->equations, equation);
}

static void solve_either_sign(Unfolding *unfolding, int node, double size) {
    if (size > 0)
        solve(unfolding, node, -size);
    if (size >= 0)
        solve(unfolding, node, size);
}

static void solve_power(Unfolding *unfolding, int base, double n, double level) {
    double root = copysign(pow(fabs(level), 1 / n), level);
    if (fmod(n, 2) == 0)
        solve_either_sign(unfolding, base, level == 0 ? 0 : root);
    else if (n == round(n) || level >= 0)
        solve(unfolding, base, root);
    if (n < 0 && fabs(fmod(n, 2)) == 1) /* the sign changes at the pole too */
        solve(unfolding, base, 0);
}

/* The operand at which a monotonic operation has this value, or NAN if there is none. */
static bool invert(const BtTerm *term, double level, double *operand) {
    /* clang-format off */
    switch (term->operation) {
    case BT_OP_AFFINE: *operand = (level - term->offset) / term->factor; return true;
    case BT_OP_SQRT:   *operand = level < 0 ? NAN : level * level; return true;
    case BT_OP_EXP:    *operand = log(level); return true;
    case BT_OP_LOG:    *operand = exp(level); return true;
    case BT_OP_LOG2:   *operand = exp2(level); return true;
    case BT_OP_LOG10:  *operand = pow(10, level); return true;
    case BT_OP_CBRT:   *operand = level * level * level; return true;
    case BT_OP_ASINH:  *operand = sinh(level); return true;
    case BT_OP_ACOSH:  *operand = level < 0 ? NAN : cosh(level); return true;
    case BT_OP_ATANH:  *operand = tanh(level); return true;
    case BT_OP_SINH:   *operand = asinh(level); return true;
    case BT_OP_TANH:   *operand = atanh(level); return true;
    case BT_OP_ASIN:   *operand = fabs(level) <= G_PI / 2 ? sin(level) : NAN; return true;
    case BT_OP_ACOS:   *operand = level >= 0 && level <= G_PI ? cos(level) : NAN; return true;
    case BT_OP_ATAN:   *operand = fabs(level) < G_PI / 2 ? tan(level) : NAN; return true;
    default:           return false;
    }
    /* clang-format on */
}

/* A wave of an angle has each value on some rays. False if it is none, or they are many. */
static bool solve_spokes(Unfolding *unfolding, const BtTerm *wave, double level) {
    int operand = wave->operands[0];
    BtTerm inner = *bt_graph_term(unfolding->graph, operand);
    bool is_affine = inner.operation == BT_OP_AFFINE;
    int angle = is_affine ? inner.operands[0] : operand;
    double reach = G_PI * (is_affine ? fabs(inner.factor) : 1), mid = is_affine ? inner.offset : 0;
    if (bt_graph_term(unfolding->graph, angle)->operation != BT_OP_ATAN2 ||
        !(reach <= MOST_SINGLE_STEPS * G_PI))
        return false;
    double crest = wave->operation == BT_OP_SIN ? G_PI / 2 : 0;
    crest = mid + remainder(crest - mid, 2 * G_PI);
    for (int turn = -MOST_SINGLE_STEPS; turn <= MOST_SINGLE_STEPS; turn++)
        for (int side = -1; side <= 1; side += 2) {
            double root = crest + 2 * G_PI * turn + side * acos(level);
            if (fabs(root - mid) <= reach * (1 + ROUNDING))
                solve(unfolding, operand, root);
        }
    return true;
}

/* Returns false if the outermost operation cannot be undone. */
static bool peel(Unfolding *unfolding, const BtTerm *term, double level) {
    BtGraph *graph = unfolding->graph;
    int a = term->operands[0], b = term->operands[1];
    BtOperation operation = term->operation;
    double operand;
    if (invert(term, level, &operand)) {
        solve(unfolding, a, operand);
    } else if (operation == BT_OP_ABS || operation == BT_OP_COSH) {
        solve_either_sign(unfolding, a, operation == BT_OP_ABS ? level : acosh(level));
    } else if (operation == BT_OP_SQUARE || operation == BT_OP_WHOLE_POWER) {
        solve_power(unfolding, a, operation == BT_OP_SQUARE ? 2 : term->factor, level);
    } else if (operation == BT_OP_POWER && bt_graph_term(graph, b)->operation == BT_OP_CONSTANT) {
        solve_power(unfolding, a, bt_graph_term(graph, b)->offset, level);
    } else if (operation == BT_OP_DIVIDE || (operation == BT_OP_MULTIPLY && level == 0)) {
        solve(unfolding, level == 0 ? a : less_multiple(graph, a, level, b), 0);
        solve(unfolding, b, 0);
    } else if (operation == BT_OP_ATAN2) {
        bool is_flat = fabs(sin(level)) < fabs(cos(level));
        double slope = is_flat ? tan(level) : 1 / tan(level);
        slope = fabs(slope) < ROUNDING ? 0 : slope;
        solve(unfolding, less_multiple(graph, is_flat ? a : b, slope, is_flat ? b : a), 0);
        if (unfolding->ends_rays)
            solve(unfolding, is_flat ? b : a, 0);
    } else if (unfolding->ends_rays && (operation == BT_OP_SIN || operation == BT_OP_COS)) {
        return solve_spokes(unfolding, term, level);
    } else {
        return operation == BT_OP_CONSTANT || (operation == BT_OP_HYPOT && level <= 0);
    }
    return true;
}

/* The two nodes that a choice stands for. False if the term is none. */
static bool find_branches(BtGraph *graph, const BtTerm *term, int branches[2]) {
    const int *at = term->operands;
    if (term->operation == BT_OP_ABS) {
        branches[0] = at[0];
        branches[1] = bt_graph_negate(graph, at[0]);
        return true;
    }
    if (term->operation < BT_OP_LESS && term->operation != BT_OP_MIN &&
        term->operation != BT_OP_MAX)
        return false;
    for (int k = 0; k < 2; k++)
        branches[k] = term->operation == BT_OP_IF     ? at[k + 1]
                      : term->operation >= BT_OP_LESS ? bt_graph_constant(graph, k)
                                                      : at[k];
    return true;
}

/* The number of whole values that a floor() takes in the region, from `first` up. */
static int count_steps(Unfolding *unfolding, int node, double *first) {
    g_autoptr(BtExpr) function = bt_program_new(unfolding->graph, node);
    BtBound bound = {.high = INFINITY};
    if (unfolding->region)
        bound = bt_expr_bound(function, unfolding->region);
    bool are_few = bound.high - bound.low < MAX_SWITCHES;
    unfolding->is_complete &= are_few;
    *first = ceil(bound.low);
    return are_few ? (int)(floor(bound.high) - *first) + 1 : 0;
}

/* Returns false if there is no choice in the equation. */
static bool solve_branches(Unfolding *unfolding, Equation equation) {
    BtGraph *graph = unfolding->graph;
    g_autofree bool *is_used = bt_graph_used_by(graph, equation.node);
    unfolding->work += equation.node;
    for (int n = equation.node; n >= 0; n--) {
        int branches[2];
        double first = 0;
        bool is_floor = bt_graph_term(graph, n)->operation == BT_OP_FLOOR;
        if (!is_used[n] || !(is_floor || find_branches(graph, bt_graph_term(graph, n), branches)))
            continue;
        for (int k = 0, count = is_floor ? count_steps(unfolding, n, &first) : 2; k < count; k++) {
            int branch = is_floor ? bt_graph_constant(graph, first + k) : branches[k];
            solve(unfolding, bt_graph_replace(graph, equation.node, n, branch), equation.level);
        }
        return true;
    }
    return false;
}

static void solve(Unfolding *unfolding, int node, double level) {
    if (!isfinite(level))
        return;
    if (unfolding->work++ >= MAX_WORK || unfolding->depth >= MAX_DEPTH) {
        unfolding->is_complete = false;
        return;
    }
    unfolding->depth++;
    Equation equation = {node, level};
    if (!peel(unfolding, bt_graph_term(unfolding->graph, node), level) &&
        !solve_branches(unfolding, equation))
        add_switch(unfolding, equation);
    unfolding->depth--;
}

/* The node that is 0 where an inverse function's operand passes a pole or turns; or -1. */
static int turning_node(BtGraph *graph, const BtTerm *arc) {
    const BtTerm *inner = bt_graph_term(graph, arc->operands[0]);
    while (arc->operation == BT_OP_ATAN && inner->operation == BT_OP_AFFINE)
        inner = bt_graph_term(graph, inner->operands[0]);
    bool is_atan = arc->operation == BT_OP_ATAN;
    if (is_atan && inner->operation == BT_OP_DIVIDE)
        return inner->operands[1];
    if (inner->operation == (is_atan ? BT_OP_TAN : BT_OP_SIN))
        return bt_graph_apply(graph, BT_OP_COS, inner->operands[0], 0, 0);
    if (!is_atan && inner->operation == BT_OP_COS)
        return bt_graph_apply(graph, BT_OP_SIN, inner->operands[0], 0, 0);
    return -1;
}

/* The node whose sign decides a term; or -1. A kink counts only if it shows in the value. */
static int deciding_node(BtGraph *graph, const BtTerm *term, bool shows) {
    const int *at = term->operands;
    switch (term->operation) {
    case BT_OP_ABS:
        return shows ? at[0] : -1;
    case BT_OP_MIN:
    case BT_OP_MAX:
        return shows ? less_multiple(graph, at[0], 1, at[1]) : -1;
    case BT_OP_LESS:
    case BT_OP_LESS_EQUAL:
        return less_multiple(graph, at[0], 1, at[1]);
    case BT_OP_ATAN2:
        return at[0];
    case BT_OP_ASIN:
    case BT_OP_ACOS:
        return shows ? turning_node(graph, term) : -1;
    case BT_OP_ATAN:
        return turning_node(graph, term);
    default:
        return -1;
    }
}

/* For each node, whether it reaches the root other than through `<` or `<=`. */
static bool *find_showing(const BtGraph *graph, int root) {
    bool *shows = g_new0(bool, bt_graph_size(graph));
    shows[root] = true;
    for (int n = root; n >= 0; n--) {
        const BtTerm *term = bt_graph_term(graph, n);
        if (shows[n] && term->operation != BT_OP_LESS && term->operation != BT_OP_LESS_EQUAL)
            for (int k = 0; k < bt_operation_arity(term->operation); k++)
                shows[term->operands[k]] = true;
    }
    return shows;
}

/* A mesh can follow only so many surfaces, so many steps become the sheets of one. */
static void solve_steps(Unfolding *unfolding, int node) {
    double first;
    int count = count_steps(unfolding, node, &first);
    int operand = bt_graph_term(unfolding->graph, node)->operands[0];
    if (count > MOST_SINGLE_STEPS) {
        int angle = bt_graph_add(unfolding->graph, (BtTerm){BT_OP_AFFINE, {operand}, G_PI, 0});
        solve(unfolding, bt_graph_apply(unfolding->graph, BT_OP_SIN, angle, 0, 0), 0);
        return;
    }
    for (int k = 1; k < count; k++)
        solve(unfolding, operand, first + k);
}

static void clear_switch(void *data) {
    bt_expr_unref(((BtSwitch *)data)->function);
}

static Unfolding begin(const BtParallelepiped *region) {
    Unfolding unfolding = {bt_graph_new(), region, g_array_new(FALSE, FALSE, sizeof(BtSwitch)),
                           g_array_new(FALSE, FALSE, sizeof(Equation)), .is_complete = true};
    g_array_set_clear_func(unfolding.switches, clear_switch);
    return unfolding;
}

static GArray *finish(Unfolding *unfolding, bool *is_complete) {
    bt_graph_free(unfolding->graph);
    g_array_unref(unfolding->equations);
    if (is_complete)
        *is_complete = unfolding->is_complete;
    return unfolding->switches;
}

GArray *bt_expr_switches(const BtExpr *expr, const BtParallelepiped *region, bool *is_complete) {
    Unfolding unfolding = begin(region);
    g_autofree int *nodes = g_new(int, expr->n_instructions);
    int root = bt_program_unfold(expr, unfolding.graph, nodes);
    g_autofree bool *shows = find_showing(unfolding.graph, root);
    for (int i = 0; i < expr->n_instructions; i++) {
        const BtTerm *term = bt_graph_term(unfolding.graph, nodes[i]);
        int node = deciding_node(unfolding.graph, term, shows[nodes[i]]);
        unfolding.branches = bt_branch_bit(i);
        if (node >= 0)
            solve(&unfolding, node, 0);
        if (term->operation == BT_OP_FLOOR)
            solve_steps(&unfolding, nodes[i]);
    }
    return finish(&unfolding, is_complete);
}

GArray *bt_expr_zero_pieces(const BtExpr *expr, const BtParallelepiped *region, bool *is_complete) {
    Unfolding unfolding = begin(region);
    unfolding.ends_rays = true;
    solve(&unfolding, bt_program_unfold(expr, unfolding.graph, NULL), 0);
    return finish(&unfolding, is_complete);
}

GArray *bt_expr_level_pieces(const BtExpr *expr, double level, const BtParallelepiped *region,
                             bool *is_complete) {
    Unfolding unfolding = begin(region);
    solve(&unfolding, bt_program_unfold(expr, unfolding.graph, NULL), level);
    return finish(&unfolding, is_complete);
}
