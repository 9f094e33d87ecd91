#include "ui/render/tour-card.h"

#include "core/scene/tour.h"
#include "ui/draw/formula.h"

/* In points. */
static const double MARGIN = 12, TITLE_SIZE = 17, FORMULA_SIZE = 17, FORMULA_GAP = 30, LEADING = 7;

/* Words that would be smaller than this share of their size are left out. */
static const double LEAST_SHRINKING = 0.62;

typedef struct {
    const char *title;
    GPtrArray *formulas; /* char *; they flow as words do */
    char *words;
} TourCard;

static void add_formula(TourCard *card, const char *source) {
    g_ptr_array_add(card->formulas, g_strdup(source));
}

static void tell_bulk(TourCard *card, const BtScene *scene) {
    card->title = "One function, a whole family";
    add_formula(card, "Γ^c = \\{ \\b{X} ∈ Ω : φ(\\b{X}) = c \\}");
    card->words = g_strdup_printf(
        "The function φ has a value at every point X of the bulk Ω. The points where it is c form "
        "a level set Γ, and each level set is a %s of its own, for every c from %s to %s.",
        bt_tour_member_name(scene->problem), bt_typeset_within(scene->min, scene->c_span, 3).text,
        bt_typeset_within(scene->max, scene->c_span, 3).text);
}

static void tell_normals(TourCard *card, const BtScene *scene) {
    bool has_ends = scene->shapes[BT_ROLE_CONORMALS].indices->len > 0;
    card->title = "The geometry comes from φ";
    add_formula(card, "\\b{N} = \\f{∇φ}{|∇φ|}");
    add_formula(card, "\\b{P} = \\b{I} − \\b{N} ⊗ \\b{N}");
    add_formula(card, "\\b{Q} = \\f{\\b{P M}}{|\\b{P M}|}");
    card->words = g_strdup_printf(
        "The gradient gives the normal N, and P projects onto the %s. %s",
        bt_tour_member_name(scene->problem),
        has_ends ? "Where it meets a wall, whose normal is M, the conormal Q points out along it. "
                   "Supports and tractions act there."
                 : "This one is closed. Where one meets a wall with the normal M, its conormal Q "
                   "points out along it.");
}

static void tell_mesh(TourCard *card, const BtScene *scene) {
    card->title = "A mesh that ignores the level sets";
    add_formula(card, "\\b{u}(\\b{X}) = ∑_i B_i(\\b{X}) \\b{u}_i");
    add_formula(card, "∇^Γ\\b{u} = ∇\\b{u} \\b{P}");
    card->words = g_strdup_printf(
        "A classical mesh serves one %s. The shape functions B of the bulk’s %d elements serve "
        "them all, since P takes the derivative along any level set. %s",
        bt_tour_member_name(scene->problem), scene->tour.bulk_elements,
        scene->tour.is_unaligned ? "The level sets may cross the elements anywhere."
                                 : "This mesh happens to follow them, but it need not.");
}

static void tell_co_area(TourCard *card, const BtScene *scene) {
    const BtTourNumbers *numbers = &scene->tour;
    int count = scene->options.n_levels;
    double share = fabs(numbers->sum / numbers->integral - 1);
    card->title = "The co-area formula";
    g_ptr_array_add(card->formulas, g_strdup_printf("∑_{i=1}^{%d} %s|Γ^{c_i}| Δc = \\b{%s}", count,
                                                    numbers->power ? "c_i^2 " : "",
                                                    bt_typeset_number(numbers->sum, 5).text));
    g_ptr_array_add(card->formulas,
                    g_strdup_printf("∫_Ω %s|∇φ| \\r{d}Ω = \\b{%s}", numbers->power ? "φ^2 " : "",
                                    bt_typeset_number(numbers->integral, 5).text));
    g_autofree char *verdict =
        share < 1e-5 ? g_strdup("The two agree.")
                     : g_strdup_printf("They differ by %s %%, and meet as level sets are added.",
                                       bt_typeset_number(100 * share, 2).text);
    card->words =
        g_strdup_printf("The sum takes the %s of %d level set%s%s, each for a band of width Δc. "
                        "The integral is over the bulk, and looks for no level set at all. %s",
                        scene->dimension == 2 ? "length" : "area", count, count == 1 ? "" : "s",
                        numbers->power ? ", weighted by c²" : "", verdict);
}

static void tell_solution(TourCard *card, const BtScene *scene) {
    const BtProblem *problem = scene->problem;
    bool has_tractions = false, has_bulk = bt_problem_has_bulk(problem);
    for (int i = 0; i < problem->n_conditions; i++)
        has_tractions |=
            !problem->conditions[i].is_point && bt_components_any(problem->conditions[i].traction);
    card->title = "One solution holds them all";
    add_formula(card, "∫_Ω ∇^Γ\\b{w} : \\b{K}(\\b{u}) |∇φ| \\r{d}Ω");
    if (has_bulk)
        add_formula(card, "+ ∫_Ω (∇\\b{w} : \\b{K}_{\\r{b}} − \\b{w} · \\b{F}_{\\r{b}}) \\r{d}Ω");
    add_formula(card, "= ∫_Ω \\b{w} · \\b{F} |∇φ| \\r{d}Ω");
    if (has_tractions)
        add_formula(card, "+ ∫_{∂Ω} \\b{w} · \\b{H} (\\b{Q} · \\b{M}) |∇φ| \\r{d}A");
    card->words = g_strdup_printf(
        "For any test function w, the stress K balances the load F%s on every %s at once: the "
        "co-area formula has made their virtual work one integral. %s",
        has_tractions ? " and the traction H" : "", bt_tour_member_name(problem),
        has_bulk ? "The bulk material, b, shares their displacement u."
                 : "Any of them is read out of the one displacement u.");
}

/* Sets the formulas in rows from `top`, or only measures. Returns where they end. */
static double flow_formulas(const BtPen *pen, const GPtrArray *formulas, double width, double top,
                            bool draws) {
    for (guint first = 0, end; first < formulas->len; first = end) {
        BtFormulaSize row = {0};
        double lefts[8];
        for (end = first; end < formulas->len && end - first < G_N_ELEMENTS(lefts); end++) {
            const char *source = formulas->pdata[end];
            BtFormulaSize next = bt_formula_measure(pen, source);
            double gap = *source == '=' || *source == '+' ? pen->size / 3 : FORMULA_GAP;
            double left = lefts[end - first] = end > first ? row.width + gap : 0;
            if (end > first && left + next.width > width)
                break;
            row = (BtFormulaSize){left + next.width, MAX(row.above, next.above),
                                  MAX(row.below, next.below)};
        }
        for (guint i = first; draws && i < end; i++)
            bt_formula_draw(pen, formulas->pdata[i], lefts[i - first], top + row.above);
        top += row.above + row.below + LEADING;
        top = row.width > width && !draws ? INFINITY : top;
    }
    return top;
}

/* Returns its height, which is infinite if a formula is too wide. */
static double set_card(BtPen pen, const TourCard *card, const char *title, double width,
                       bool draws) {
    BtPen heading = {pen.cr, pen.theme, TITLE_SIZE, .bold = true, .wrap = width};
    BtPen formulas = {pen.cr, pen.theme, .size = FORMULA_SIZE};
    pen.wrap = width;
    bt_pen_grey(&pen, 1);
    if (draws)
        bt_pen_text(&heading, title, 0, 0, 0, 0);
    double top = bt_pen_measure_height(&heading, title) + LEADING;
    top = flow_formulas(&formulas, card->formulas, width, top, draws);
    bt_pen_grey(&pen, 0.8);
    if (draws && card->words)
        bt_pen_text(&pen, card->words, 0, top, 0, 0);
    return top + (card->words ? bt_pen_measure_height(&pen, card->words) : -LEADING);
}

/* The share of its size at which the card fits, or 0 if that is less than `least`. */
static double find_shrinking(const BtPen *pen, const TourCard *card, const char *title,
                             BtFigureBox room, double least) {
    for (int step = 0; pow(0.92, step) >= least; step++) {
        double share = pow(0.92, step);
        if (share * set_card(*pen, card, title, room.width / share, false) <= room.height)
            return share;
    }
    return 0;
}

void bt_tour_card_draw(const BtPen *pen, const BtFigure *figure) {
    static void (*const tellers[])(TourCard *, const BtScene *) = {
        tell_bulk, tell_normals, tell_mesh, tell_co_area, tell_solution};
    BtTourStop stop = figure->scene->options.tour;
    g_autoptr(GPtrArray) formulas = g_ptr_array_new_with_free_func(g_free);
    TourCard card = {.formulas = formulas};
    tellers[stop - BT_TOUR_BULK](&card, figure->scene);
    g_autofree char *title = g_strdup_printf("%d. %s", stop, card.title);
    BtFigureBox box = bt_figure_card(figure);
    BtFigureBox room = {MARGIN, MARGIN, MAX(box.width - 2 * MARGIN, 1), box.height - MARGIN};
    double share = find_shrinking(pen, &card, title, room, LEAST_SHRINKING);
    if (share == 0) {
        g_clear_pointer(&card.words, g_free);
        share = find_shrinking(pen, &card, title, room, LEAST_SHRINKING / 2);
    }
    if (share > 0) {
        cairo_save(pen->cr);
        cairo_translate(pen->cr, room.x, room.y);
        cairo_scale(pen->cr, share, share);
        set_card(*pen, &card, title, room.width / share, true);
        cairo_restore(pen->cr);
    }
    g_free(card.words);
}
