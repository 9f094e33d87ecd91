/* Doerfler's strategy: the fewest elements that hold a given share of the error. In a sliced part
 * the elements above each other count as one column. */
#include "core/solver/marking.h"

#include "core/geometry/point-places.h"

/* That share. */
#define SHARE 0.85

/* Each round marks for the errors that are above this share of the worst. */
#define GOAL_SHARE (1.0 / 3)

/* A layer is halved if the error inside it is this many times that on its borders, where both
 * solutions solved the same level set. */
#define INSIDE_OVER_BORDER 1.5

#define POST_HALVINGS 6

typedef struct {
    int index;
    double square;
} Indicator;

static const BtSolvedPart *part_at(const BtSolution *solution, guint index) {
    return &g_array_index(solution->parts, BtSolvedPart, index);
}

static int count_columns(const BtSolvedPart *part) {
    return part->mesh->n_elements / (part->is_sliced ? part->mesh->n_layers : 1);
}

static int by_falling_square(const void *a, const void *b) {
    double first = ((const Indicator *)a)->square, second = ((const Indicator *)b)->square;
    return (first < second) - (first > second);
}

/* `squares` is by column. Equal ones are marked alike, so that a symmetric mesh stays so. */
static void mark_greatest(const BtSolvedPart *part, const double *squares, BtMark *marks) {
    int count = count_columns(part);
    g_autofree Indicator *sorted = g_new(Indicator, (guint)count);
    double total = 0, covered = 0, last = 0;
    for (int k = 0; k < count; k++) {
        sorted[k] = (Indicator){k, squares[k]};
        total += squares[k];
    }
    qsort(sorted, count, sizeof *sorted, by_falling_square);
    for (int k = 0; k < count && sorted[k].square > 0; k++) {
        if (covered >= SHARE * total && sorted[k].square < 0.9 * last)
            break;
        last = covered < SHARE * total ? sorted[k].square : last;
        covered += sorted[k].square;
        BtMark *mark = &marks[part->first_element + sorted[k].index];
        *mark = (BtMark){MAX(mark->along, 1), part->is_sliced ? mark->across : 1, 0};
    }
}

/* What a round is for. */
typedef struct {
    const BtEstimate *estimate;
    BtNumber first, last;
    double goal;
    bool *is_wanted; /* by row */
    BtMark *marks;
} Marking;

static double error_of(const Marking *marking, const double errors[BT_N_NUMBERS]) {
    double error = 0;
    for (BtNumber k = marking->first; k <= marking->last; k++)
        error = fmax(error, errors[k]);
    return error;
}

/* Halves a layer whose error is that of interpolating across it, and chooses the rows to refine
 * along. */
static void mark_layer(const Marking *marking, int index) {
    const BtDifference *difference = marking->estimate->difference;
    const BtLayer *layer = bt_difference_layer(difference, index);
    const BtSolvedPart *part = part_at(difference->fine, layer->part);
    double errors[2] = {
        0, error_of(marking, marking->estimate->layers[index].of)}; /* border, inside */
    for (int r = layer->first_row; r < layer->first_row + layer->n_rows; r++) {
        double *error = &errors[bt_difference_row(difference, r)->is_inside_layer];
        *error = fmax(*error, error_of(marking, marking->estimate->rows[r].of));
    }
    bool is_halved = part->is_sliced &&
                     errors[1] > fmax(marking->goal,
                                      part->stations.shares_ends * INSIDE_OVER_BORDER * errors[0]);
    if (is_halved)
        marking->marks[part->first_element + layer->index * count_columns(part)].across = 1;
    for (int r = layer->first_row; r < layer->first_row + layer->n_rows; r++)
        marking->is_wanted[r] = error_of(marking, marking->estimate->rows[r].of) > marking->goal &&
                                !(is_halved && bt_difference_row(difference, r)->is_inside_layer);
}

/* A piece's part in the error of its row: by the change in its fields, and by its defects. A stiff
 * rope's length spoils all its stress evenly, and only the defects tell where. */
static double indicator(const Marking *marking, const BtSolvedPart *part, int element,
                        const BtRowShare *share) {
    const BtDifference *difference = marking->estimate->difference;
    const BtRow *row = bt_difference_row(difference, share->row);
    const BtLocalErrors *errors = &marking->estimate->rows[share->row];
    const BtSolvedBody *body =
        bt_solved_part_body(part, bt_difference_layer(difference, row->layer)->index,
                            part->is_sliced ? row->station : 0);
    double error = error_of(marking, errors->of),
           of_data = fmin(error, 10 * error_of(marking, errors->of_data)) / 2;
    return (errors->square > 0
                ? (error - of_data) *
                      bt_estimate_share(marking->estimate, part->first_element + element, share) /
                      errors->square
                : 0) +
           (body->data_shares ? of_data * body->data_shares[element % count_columns(part)] : 0);
}

static void mark_columns(const Marking *marking, const BtSolvedPart *part) {
    g_autofree double *sums = g_new0(double, count_columns(part));
    for (int e = 0; e < part->mesh->n_elements; e++) {
        const GArray *shares =
            marking->estimate->difference->elements[part->first_element + e].shares;
        for (guint k = 0; k < shares->len; k++) {
            const BtRowShare *share = &g_array_index(shares, BtRowShare, k);
            double *sum = &sums[e % count_columns(part)],
                   own = marking->is_wanted[share->row] ? indicator(marking, part, e, share) : 0;
            *sum = marking->first == BT_IN_ENERGY ? *sum + own : fmax(*sum, own);
        }
    }
    mark_greatest(part, sums, marking->marks);
}

/* The bit of the corner that xi lies at, seen from above in a sliced layer; else 0. */
static guint8 corner_at(BtCell cell, bool is_sliced, const double xi[3]) {
    BtVector corners[8];
    bt_cell_nodes(cell, 1, corners);
    for (int c = 0; c < bt_cell_n_nodes(cell, 1); c++) {
        if (is_sliced)
            corners[c][bt_cell_dimension(cell) - 1] = xi[bt_cell_dimension(cell) - 1];
        if (bt_distance(corners[c], xi) < 1e-9)
            return (guint8)(1U << c);
    }
    return 0;
}

/* A peak at a corner of its element may be singular, and grading towards it shows that soonest. */
static void mark_peak(const BtEstimate *estimate, double goal, BtMark *marks) {
    const BtDifference *difference = estimate->difference;
    const BtMesh *mesh = difference->fine->mesh;
    for (int e = 0; e < mesh->n_elements; e++) {
        if (bt_estimate_peak_excess(estimate, e) <= goal)
            continue;
        bool is_sliced = bt_solution_part(difference->fine, e)->is_sliced;
        const BtElementPeak *peak =
            &difference->elements[e]
                 .peaks[difference->peaks[BT_MEMBER_STRESS] > 0 ? BT_MEMBER_STRESS
                                                                : BT_BULK_STRESS];
        if (is_sliced && peak->change > 2 * INSIDE_OVER_BORDER * peak->border_change) {
            marks[e].across = 1;
            continue;
        }
        guint8 corner = corner_at(mesh->elements[e].cell, is_sliced, peak->at.xi);
        marks[e] = (BtMark){corner ? 2 : 1, is_sliced ? marks[e].across : 1, corner};
    }
}

/* The force at a post settles only once the mesh is graded into the cone that it pulls. */
static void mark_posts(const BtSolution *solution, BtMark *marks) {
    const BtMesh *mesh = solution->mesh;
    g_autofree bool *is_post = g_new0(bool, mesh->n_nodes);
    for (int c = 0; c < solution->problem->n_conditions; c++) {
        g_autoptr(GArray) places =
            bt_condition_is_post(solution->problem, c)
                ? bt_point_places(solution->geometry, mesh, &solution->problem->conditions[c])
                : NULL;
        for (guint p = 0; places && p < places->len; p++) {
            const BtPointPlace *place = &g_array_index(places, BtPointPlace, p);
            is_post[place->nodes[0]] = is_post[place->nodes[place->n_nodes - 1]] = true;
        }
    }
    for (int e = 0; e < mesh->n_elements; e++) {
        int corners[8], count = bt_mesh_corners(mesh, e, corners);
        guint8 bits = 0;
        for (int c = 0; c < count; c++)
            bits |= (guint8)(is_post[corners[c]] << c);
        if (bits)
            marks[e] =
                (BtMark){POST_HALVINGS,
                         bt_solution_part(solution, e)->is_sliced ? marks[e].across : 1, bits};
    }
}

bool bt_marks_follow_peak(const BtEstimate *estimate) {
    return estimate->at_peak > GOAL_SHARE * bt_errors_of_fields(&estimate->errors);
}

BtMark *bt_marks_new(const BtEstimate *estimate, bool for_energy) {
    const BtDifference *difference = estimate->difference;
    g_autofree bool *is_wanted = g_new0(bool, difference->rows->len);
    Marking marking = {estimate,
                       for_energy ? BT_IN_ENERGY : BT_IN_STRESS,
                       for_energy ? BT_IN_ENERGY : BT_IN_LIMIT,
                       GOAL_SHARE * bt_errors_of_fields(&estimate->errors),
                       is_wanted,
                       g_new0(BtMark, difference->fine->mesh->n_elements)};
    if (for_energy) /* an even part of the error */
        marking.goal = GOAL_SHARE * (estimate->errors.energy - estimate->lasting_energy) /
                       difference->rows->len;
    for (guint l = 0; l < difference->layers->len; l++)
        mark_layer(&marking, (int)l);
    for (guint p = 0; p < difference->fine->parts->len; p++)
        mark_columns(&marking, part_at(difference->fine, p));
    if (!for_energy && bt_marks_follow_peak(estimate))
        mark_peak(estimate, marking.goal, marking.marks);
    if (!for_energy && estimate->errors.reactions > marking.goal)
        mark_posts(difference->fine, marking.marks);
    return marking.marks;
}
