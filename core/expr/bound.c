/* Interval arithmetic, together with affine arithmetic: each value also keeps its linear part. So
 * x - y is exact over a thin region along the diagonal, and bounds close in quadratically. */
#include "core/expr/bound.h"

#include "core/expr/program.h"

#define STACK_SLOTS 32

static BtBound between(double low, double high, guint64 branches) {
    low = isnan(low) ? -INFINITY : low;
    high = isnan(high) ? INFINITY : high;
    bool is_finite = isfinite(high - low);
    return (BtBound){.low = low,
                     .high = high,
                     .middle = is_finite ? low + (high - low) / 2 : 0,
                     .bend = is_finite ? (high - low) / 2 : INFINITY,
                     .branches = low == high ? 0 : branches};
}

/* The better of an interval and a linear form, for each of the two. */
static BtBound tightened(BtBound form, double low, double high) {
    BtBound plain = between(low, high, form.branches);
    double radius = bt_bound_tilt(&form) + form.bend;
    if (!(form.bend < plain.bend) || !isfinite(form.middle + radius))
        return plain;
    form.low = fmin(plain.high, fmax(plain.low, form.middle - radius));
    form.high = fmax(form.low, fmin(plain.high, form.middle + radius));
    return form;
}

static BtBound affine(const BtBound *a, double factor, double offset) {
    if (factor == 0)
        return between(offset, offset, 0);
    BtBound result = *a;
    result.low = factor * (factor > 0 ? a->low : a->high) + offset;
    result.high = factor * (factor > 0 ? a->high : a->low) + offset;
    result.middle = factor * a->middle + offset;
    result.bend *= fabs(factor);
    bt_scale(result.slopes, factor);
    return result;
}

/* a + sign b */
static BtBound sum(const BtBound *a, double sign, const BtBound *b) {
    BtBound result = affine(b, sign, 0);
    result.middle += a->middle;
    result.bend += a->bend;
    result.branches |= a->branches;
    bt_add_scaled(result.slopes, 1, a->slopes);
    return tightened(result, a->low + result.low, a->high + result.high);
}

static double times(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

static BtBound product(const BtBound *a, const BtBound *b) {
    BtBound form = {.middle = a->middle * b->middle, .branches = a->branches | b->branches};
    bt_add_scaled(form.slopes, a->middle, b->slopes);
    bt_add_scaled(form.slopes, b->middle, a->slopes);
    form.bend = fabs(a->middle) * b->bend + fabs(b->middle) * a->bend +
                (bt_bound_tilt(a) + a->bend) * (bt_bound_tilt(b) + b->bend);
    double p = times(a->low, b->low), q = times(a->low, b->high);
    double r = times(a->high, b->low), s = times(a->high, b->high);
    return tightened(form, fmin(fmin(p, q), fmin(r, s)), fmax(fmax(p, q), fmax(r, s)));
}

/* What is known of a function of one variable over an interval. */
typedef struct {
    double at, value, slope;      /* at the middle */
    double low, high;             /* its range */
    double least_bend, most_bend; /* that of its second derivative */
} Taylor;

static BtBound compose(const BtBound *a, Taylor f) {
    double reach = (a->high - a->low) * (a->high - a->low) / 8;
    double below = reach * fmin(0, f.least_bend), above = reach * fmax(0, f.most_bend);
    BtBound form = affine(a, f.slope, f.value - f.slope * f.at + (above + below) / 2);
    form.bend += isnan(f.least_bend + f.most_bend) ? INFINITY : (above - below) / 2;
    form.branches = a->branches;
    return tightened(form, f.low, f.high);
}

static double least_size(const BtBound *a) {
    return fmax(0, fmax(a->low, -a->high));
}

static double most_size(const BtBound *a) {
    return fmax(-a->low, a->high);
}

static double raised(double base, double exponent) {
    return exponent == 2 ? base * base : exponent == 0 ? 1 : pow(base, exponent);
}

/* The range of t^n for t in [low, high]. */
static void power_range(double low, double high, double n, double range[2]) {
    double from = raised(low, n), to = raised(high, n);
    range[0] = fmin(from, to);
    range[1] = fmax(from, to);
    if (n == 0 || low > 0 || high < 0)
        return;
    range[0] = n > 0 ? fmin(range[0], 0) : low < 0 && fmod(n, 2) != 0 ? -INFINITY : range[0];
    range[1] = n > 0 ? range[1] : INFINITY;
}

static BtBound clipped(const BtBound *a, double low, double high) {
    BtBound result = *a;
    result.low = fmin(fmax(a->low, low), high);
    result.high = fmin(fmax(a->high, low), high);
    return result;
}

static BtBound power(const BtBound *base, double n) {
    BtBound a = n == round(n) ? *base : clipped(base, 0, INFINITY);
    double at = (a.low + a.high) / 2, range[2], bends[2], k = n * (n - 1);
    power_range(a.low, a.high, n, range);
    power_range(a.low, a.high, n - 2, bends);
    double slope = n == 2 ? 2 * at : n * raised(at, n - 1);
    return compose(&a, (Taylor){at, raised(at, n), slope, range[0], range[1], k * bends[k < 0],
                                k * bends[k >= 0]});
}

/* Whether the interval holds phase + k period, for a whole k. */
static bool holds_phase(const BtBound *a, double phase, double period) {
    return !(phase + period * ceil((a->low - phase) / period) > a->high);
}

/* Widens the range of the ends' values by the extrema and poles between them. */
static void add_extrema(BtOperation operation, const BtBound *a, Taylor *f) {
    double crest = operation == BT_OP_SIN ? G_PI / 2 : 0;
    if (operation == BT_OP_SIN || operation == BT_OP_COS) {
        f->high = holds_phase(a, crest, 2 * G_PI) ? 1 : f->high;
        f->low = holds_phase(a, crest + G_PI, 2 * G_PI) ? -1 : f->low;
    } else if (operation == BT_OP_TAN && holds_phase(a, G_PI / 2, G_PI)) {
        f->low = -INFINITY;
        f->high = INFINITY;
    } else if (operation == BT_OP_COSH && least_size(a) == 0) {
        f->low = 1;
    }
}

/* A bound on the size of the second derivative. */
static double greatest_bend(BtOperation operation, const BtBound *a, const Taylor *f) {
    double most = fmax(-f->low, f->high);
    switch (operation) {
    case BT_OP_LOG:
        return 1 / (a->low * a->low);
    case BT_OP_CBRT:
        return 2.0 / 9 * pow(least_size(a), -5.0 / 3);
    case BT_OP_ASINH:
        return fmin(0.39, pow(least_size(a), -2));
    case BT_OP_ACOSH:
        return a->low / pow(a->low * a->low - 1, 1.5);
    case BT_OP_ATANH:
        return 2 * most_size(a) / pow(1 - most_size(a) * most_size(a), 2);
    case BT_OP_TAN:
        return 2 * most * (1 + most * most);
    case BT_OP_ASIN:
    case BT_OP_ACOS:
        return most_size(a) / pow(1 - most_size(a) * most_size(a), 1.5);
    case BT_OP_ATAN:
        return fmin(0.65, 2 / pow(least_size(a), 3));
    case BT_OP_TANH:
        return fmin(0.77, 8 * exp(-2 * least_size(a)));
    default: /* exp, sin, cos, sinh and cosh are their own, but for the sign */
        return most;
    }
}

static BtBound where_defined(BtOperation operation, const BtBound *a) {
    if (operation == BT_OP_ASIN || operation == BT_OP_ACOS || operation == BT_OP_ATANH)
        return clipped(a, -1, 1);
    if (operation == BT_OP_LOG || operation == BT_OP_ACOSH)
        return clipped(a, operation == BT_OP_LOG ? 0 : 1, INFINITY);
    return *a;
}

static BtBound elementary(BtOperation operation, const BtBound *operand) {
    BtBound a = where_defined(operation, operand);
    const BtTerm term = {.operation = operation};
    double from = bt_term_value(operation, &term, a.low, 0, 0);
    double to = bt_term_value(operation, &term, a.high, 0, 0);
    Taylor f = {.at = (a.low + a.high) / 2, .low = fmin(from, to), .high = fmax(from, to)};
    f.value = bt_term_value(operation, &term, f.at, 0, 0);
    f.slope = bt_term_slope(&term, f.at, f.value);
    add_extrema(operation, &a, &f);
    f.most_bend = greatest_bend(operation, &a, &f);
    f.least_bend = operation == BT_OP_EXP || operation == BT_OP_COSH ? 0 : -f.most_bend;
    return compose(&a, f);
}

static BtBound logarithm_to(double base, const BtBound *a) {
    BtBound natural = elementary(BT_OP_LOG, a);
    return affine(&natural, 1 / log(base), 0);
}

/* floor(a) lies within a half of a - 1/2. */
static BtBound steps(const BtBound *a, guint64 bit) {
    BtBound form = affine(a, 1, -0.5);
    form.bend += 0.5;
    form.branches |= bit;
    return tightened(form, floor(a->low), floor(a->high));
}

static BtBound quotient(const BtBound *a, const BtBound *b) {
    BtBound inverse = power(b, -1);
    return product(a, &inverse);
}

static BtBound absolute(const BtBound *a, guint64 bit) {
    if (a->low >= 0 || a->high <= 0)
        return affine(a, a->low >= 0 ? 1 : -1, 0);
    /* The chord, lowered by half its height over the kink. */
    double slope = (a->high + a->low) / (a->high - a->low), height = a->high * (1 - slope);
    BtBound form = affine(a, slope, height / 2);
    form.bend += height / 2;
    form.branches = a->branches | bit;
    return tightened(form, 0, most_size(a));
}

/* A negative base has a power only at whole exponents, as in (-1)^floor(x). */
static BtBound any_power(const BtBound *a, const BtBound *b) {
    if (b->low == b->high)
        return power(a, b->low);
    bool may_alternate = a->low < 0 && b->branches;
    BtBound base = may_alternate ? absolute(a, 0) : *a;
    BtBound logarithm = elementary(BT_OP_LOG, &base), exponent = product(&logarithm, b);
    BtBound size = elementary(BT_OP_EXP, &exponent);
    return may_alternate ? between(-size.high, size.high, a->branches | b->branches) : size;
}

static BtBound length(const BtBound *a, const BtBound *b) {
    BtBound first = power(a, 2), second = power(b, 2), square = sum(&first, 1, &second);
    return power(&square, 0.5);
}

static BtBound angle(const BtBound *y, const BtBound *x, guint64 bit) {
    if (least_size(y) == 0 && x->low <= 0)
        return between(-G_PI, G_PI, bit | x->branches | y->branches);
    BtBound tangent = x->low > 0 ? quotient(y, x) : quotient(x, y);
    BtBound arc = elementary(BT_OP_ATAN, &tangent);
    return x->low > 0 ? arc : affine(&arc, -1, copysign(G_PI / 2, y->low));
}

/* The part of the circle about term->offset. */
static BtBound angle_near(const BtTerm *term, const BtBound *y, const BtBound *x) {
    double c = cos(term->offset), s = sin(term->offset);
    BtBound cx = affine(x, c, 0), cy = affine(y, c, 0);
    BtBound along = sum(&cx, s, y), across = sum(&cy, -s, x), turned = angle(&across, &along, 0);
    return affine(&turned, 1, term->offset);
}

/* An inverse function breaks where its operand passes a pole, or turns at 1 or -1. */
static BtBound arc(BtOperation operation, const BtBound *a, guint64 bit) {
    BtBound result = elementary(operation, a);
    if (most_size(a) >= (operation == BT_OP_ATAN ? INFINITY : 1))
        result.branches |= bit;
    return result;
}

/* The greater of the two if `sign` is 1, and the lesser if it is -1. */
static BtBound extreme(const BtBound *a, const BtBound *b, double sign, guint64 bit) {
    BtBound difference = sum(a, -1, b);
    if (difference.low >= 0 || difference.high <= 0)
        return (difference.low >= 0) == (sign > 0) ? *a : *b;
    BtBound total = sum(a, 1, b), gap = absolute(&difference, bit), twice = sum(&total, sign, &gap);
    double (*pick)(double, double) = sign > 0 ? fmax : fmin;
    return tightened(affine(&twice, 0.5, 0), pick(a->low, b->low), pick(a->high, b->high));
}

/* A value that varies smoothly is 0 almost nowhere. */
static bool is_nonzero(const BtBound *a) {
    return least_size(a) > 0 || (a->low < a->high && !a->branches);
}

static BtBound compare(const BtTerm *term, const BtBound *a, const BtBound *b, guint64 bit) {
    BtBound difference = sum(a, -1, b);
    bool is_order = term->operation == BT_OP_LESS || term->operation == BT_OP_LESS_EQUAL;
    if (difference.low < difference.high &&
        (is_order ? least_size(&difference) == 0 : !is_nonzero(&difference)))
        return between(0, 1, bit | difference.branches);
    double any = difference.high != 0 ? difference.high : difference.low;
    double value = bt_term_value(term->operation, term, any, 0, 0);
    return between(value, value, 0);
}

static BtBound choose(const BtBound *condition, const BtBound *a, const BtBound *b) {
    if (is_nonzero(condition) || most_size(condition) == 0)
        return is_nonzero(condition) ? *a : *b;
    return between(fmin(a->low, b->low), fmax(a->high, b->high),
                   condition->branches | a->branches | b->branches);
}

static BtBound apply(const BtTerm *term, const BtBound *slots, guint64 bit) {
    const BtBound *a = &slots[term->operands[0]], *b = &slots[term->operands[1]];
    /* clang-format off */
    switch (term->operation) {
    case BT_OP_STATE:
    case BT_OP_CONSTANT:    return between(term->offset, term->offset, 0);
    case BT_OP_AFFINE:      return affine(a, term->factor, term->offset);
    case BT_OP_SQUARE:      return power(a, 2);
    case BT_OP_WHOLE_POWER: return power(a, term->factor);
    case BT_OP_SQRT:        return power(a, 0.5);
    case BT_OP_ABS:         return absolute(a, bit);
    case BT_OP_FLOOR:       return steps(a, bit);
    case BT_OP_LOG2:        return logarithm_to(2, a);
    case BT_OP_LOG10:       return logarithm_to(10, a);
    case BT_OP_ASIN:
    case BT_OP_ACOS:
    case BT_OP_ATAN:        return arc(term->operation, a, bit);
    case BT_OP_ATAN_NEAR:   return elementary(BT_OP_ATAN, a);
    case BT_OP_ADD:         return sum(a, 1, b);
    case BT_OP_SUBTRACT:    return sum(a, -1, b);
    case BT_OP_MULTIPLY:    return product(a, b);
    case BT_OP_DIVIDE:      return quotient(a, b);
    case BT_OP_POWER:       return any_power(a, b);
    case BT_OP_MIN:         return extreme(a, b, -1, bit);
    case BT_OP_MAX:         return extreme(a, b, 1, bit);
    case BT_OP_ATAN2:       return angle(a, b, bit);
    case BT_OP_ATAN2_NEAR:  return angle_near(term, a, b);
    case BT_OP_HYPOT:       return length(a, b);
    case BT_OP_LESS:
    case BT_OP_LESS_EQUAL:
    case BT_OP_EQUAL:
    case BT_OP_NOT_EQUAL:   return compare(term, a, b, bit);
    case BT_OP_IF:          return choose(a, b, &slots[term->operands[2]]);
    default:                return elementary(term->operation, a);
    }
    /* clang-format on */
}

BtBound bt_expr_bound(const BtExpr *expr, const BtParallelepiped *region) {
    BtBound stack[STACK_SLOTS];
    BtBound *slots = expr->n_slots <= STACK_SLOTS ? stack : g_new(BtBound, expr->n_slots);
    for (int d = 0; d < 3; d++) {
        const BtVector *edges = region->edges;
        slots[d] = (BtBound){.middle = region->center[d],
                             .slopes = {edges[0][d], edges[1][d], edges[2][d]}};
        slots[d].low = slots[d].middle - bt_bound_tilt(&slots[d]);
        slots[d].high = slots[d].middle + bt_bound_tilt(&slots[d]);
    }
    for (int i = 0; i < expr->n_instructions; i++)
        slots[expr->instructions[i].target] =
            apply(&expr->instructions[i].term, slots, bt_branch_bit(i));
    BtBound bound = slots[expr->result];
    if (slots != stack)
        g_free(slots);
    return bound;
}
