#include "core/accuracy/difference.h"

#include "core/accuracy/numbers.h"
#include "core/accuracy/singularities.h"
#include "core/fem/fibres.h"
#include "core/meshing/common/quality.h"
#include "core/results/element-samples.h"

/* Bands of level sets in a part that is not sliced, for ropes and for membranes. */
#define BANDS_2D 32
#define BANDS_3D 8

/* A level set with less than this share of the largest one's measure has shrunk to a point. */
#define LEAST_MEASURE 1e-3

/* A field that nearly vanishes on a level set is measured against this share of its greatest root
 * mean square on any: the picture shows it in the colour of zero. A lightly loaded member's stress
 * is read as a number, so for the stress only the level sets of one layer are compared, down to the
 * second share of the greatest of all. */
#define LEAST_FIELD 0.1
#define LEAST_MEMBER 1e-3

/* Displacements below this share of the domain's size are rounding. */
#define LEAST_DISPLACEMENT 1e-11

/* Within this share of its reach from a point load, the strain outgrows any law, and refining only
 * makes it wilder. */
#define SINGULAR_CORE 0.15

typedef struct {
    int first_row;
    double min, max; /* of phi */
} PartRows;

typedef struct {
    BtDifference *difference;
    PartRows *parts;
    double *weights[BT_N_CELLS]; /* of the trapezoidal rule on the nodes */
    const GArray *point_loads;
} Sampling;

static double *lattice_weights_new(BtCell cell, int order) {
    int count = bt_cell_n_simplices(cell, order);
    int(*simplices)[4] = g_malloc_n(count, sizeof *simplices);
    bt_cell_simplices(cell, order, simplices);
    double *weights = g_new0(double, bt_cell_n_nodes(cell, order));
    double measure = 1.0 / (cell == BT_CELL_TETRAHEDRON ? 6 : bt_cell_simplex_dimension(cell));
    for (int s = 0; s < count; s++)
        for (int k = 0; k <= bt_cell_dimension(cell); k++)
            weights[simplices[s][k]] += measure / count / (bt_cell_dimension(cell) + 1);
    g_free(simplices);
    return weights;
}

static int count_bands(const BtMesh *mesh) {
    return mesh->dimension == 2 ? BANDS_2D : BANDS_3D;
}

static double layer_width(const BtMesh *mesh, int element) {
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int last = bt_cell_n_nodes(mesh->elements[element].cell, mesh->order) - 1;
    return mesh->phi[nodes[last]] - mesh->phi[nodes[0]];
}

static void add_layer(BtDifference *difference, int index, int layer) {
    const BtSolvedPart *part = &g_array_index(difference->fine->parts, BtSolvedPart, index);
    const BtMesh *mesh = part->mesh;
    const BtStations *stations = &part->stations;
    int count = part->is_sliced ? stations->count : count_bands(mesh);
    int first = part->is_sliced ? layer * (mesh->n_elements / mesh->n_layers) : 0;
    double min = mesh->phi[bt_mesh_element_nodes(mesh, first)[0]],
           max = min + layer_width(mesh, first);
    if (!part->is_sliced)
        bt_mesh_phi_range(mesh, &min, &max);
    bool differ = stations->count !=
                  g_array_index(difference->coarse->parts, BtSolvedPart, index).stations.count;
    g_array_append_val(difference->layers, ((BtLayer){index, layer, (int)difference->rows->len,
                                                      count, max - min, 0, 0}));
    for (int s = 0; s < count; s++) {
        BtRow row = {.layer = (int)difference->layers->len - 1,
                     .station = s,
                     .level = min + (s + 0.5) / count * (max - min),
                     .weight = 1.0 / count};
        if (part->is_sliced) {
            row.level = bt_mesh_phi(mesh, first,
                                    (BtVector){0, mesh->dimension == 2 ? stations->places[s] : 0,
                                               mesh->dimension == 3 ? stations->places[s] : 0});
            row.is_inside_layer = differ && s > 0 && s + 1 < count;
            row.weight = stations->weights[s] * (max - min);
        }
        g_array_append_val(difference->rows, row);
    }
}

static int row_of(const Sampling *sampling, const BtElementSamples *samples, int index,
                  double phi) {
    const BtSolution *fine = sampling->difference->fine;
    const BtSolvedPart *part = bt_solution_part(fine, samples->element);
    const PartRows *rows = &sampling->parts[part - (BtSolvedPart *)fine->parts->data];
    if (part->is_sliced)
        return rows->first_row + samples->stations[index % samples->n_heights] +
               bt_solved_part_place(part, samples->element).layer * part->stations.count;
    int n_bands = count_bands(part->mesh);
    double band = (phi - rows->min) / (rows->max - rows->min) * n_bands;
    return rows->first_row + (int)fmin(fmax(band, 0), n_bands - 1);
}

static BtSquares *find_share(GArray *shares, int row) {
    for (guint k = 0; k < shares->len; k++)
        if (g_array_index(shares, BtRowShare, k).row == row)
            return &g_array_index(shares, BtRowShare, k).sums;
    g_array_append_val(shares, ((BtRowShare){.row = row}));
    return &g_array_index(shares, BtRowShare, shares->len - 1).sums;
}

static void add_field(BtSquares *sums, BtCompared field, double weight, int count,
                      const double *fine, const double *coarse) {
    for (int k = 0; k < count; k++) {
        sums->squares[field] += weight * fine[k] * fine[k];
        sums->changes[field] += weight * (fine[k] - coarse[k]) * (fine[k] - coarse[k]);
    }
}

/* In a bulk material, a fibre's stress is next to nothing if its strain is, beside the bulk's. */
static double least_fibre_stress(const BtProblem *problem, const BtState *state) {
    const BtExpr *young = bt_material_parameter(&problem->material, &bt_key_young);
    double ratio = young ? bt_expr_value(young, state->point) /
                               bt_expr_value(problem->bulk.young, state->point)
                         : 0;
    return isfinite(ratio) ? LEAST_FIELD * ratio * state->bulk_von_mises : 0;
}

/* Between the discrete fibres in a bulk material there is only the bulk. */
static bool has_fibre(const BtSolution *solution, double phi) {
    BtInterval interval = solution->geometry->members;
    int count = solution->problem->levelset.discrete;
    return count == 0 || !bt_problem_has_bulk(solution->problem) ||
           bt_fibres_include(interval.min, interval.max, count, phi);
}

static void drop_fibre(BtState *state) {
    memset(state->cauchy, 0, sizeof state->cauchy);
    state->von_mises = 0;
}

/* A soap film's material may lie anywhere on its shape. Two points of a curved one differ only
 * along it, if that is judged by their mean normal. */
static void align_on_film(const BtState *fine, BtState *coarse) {
    BtVector normal, difference;
    bt_copy(fine->normal, normal);
    bt_add_scaled(normal, 1, coarse->normal);
    bt_normalize(normal);
    bt_subtract(coarse->displacement, fine->displacement, difference);
    bt_copy(fine->displacement, coarse->displacement);
    bt_add_scaled(coarse->displacement, bt_dot(difference, normal), normal);
}

/* Slack material has no one shape, so its displacement has no error. At a point load the square of
 * the stress has no integral, so there it is weighted by that of the distance, as by Kondratiev. */
static void add_sample(const Sampling *sampling, BtSquares *sums, double weight,
                       const BtState *fine, const BtState *coarse) {
    const BtProblem *problem = sampling->difference->fine->problem;
    double distance = bt_singular_points_distance(sampling->point_loads, fine->point);
    distance = CLAMP((distance - SINGULAR_CORE) / (1 - SINGULAR_CORE), 0, 1);
    bool has_bulk = bt_problem_has_bulk(problem);
    bool is_slack = !has_bulk && fmax(fine->tension_state, coarse->tension_state) == BT_SLACK;
    sums->measure += weight;
    add_field(sums, BT_DISPLACEMENT, weight, 3, fine->displacement,
              is_slack ? fine->displacement : coarse->displacement);
    weight *= distance * distance;
    add_field(sums, BT_MEMBER_STRESS, weight, 9, fine->cauchy, coarse->cauchy);
    if (!has_bulk)
        return;
    add_field(sums, BT_BULK_STRESS, weight, 9, fine->bulk_cauchy, coarse->bulk_cauchy);
    sums->squares[BT_MEMBER_STRESS] += weight * pow(least_fibre_stress(problem, fine), 2);
}

static void note_peak(BtElementPeak *peak, const BtElementSamples *samples, int index,
                      bool is_on_border, double fine, double coarse) {
    if (fine > peak->value) {
        peak->value = fine;
        peak->own_change = fabs(fine - coarse);
        peak->at = bt_element_samples_point(samples, index);
    }
    peak->highest = fmax(peak->highest, fine + fmax(fine - coarse, 0));
    peak->change = fmax(peak->change, fabs(fine - coarse));
    if (is_on_border)
        peak->border_change = fmax(peak->border_change, fabs(fine - coarse));
}

static void compare_element(const Sampling *sampling, int element, BtState *fine, BtState *coarse) {
    const BtDifference *difference = sampling->difference;
    const BtMesh *mesh = difference->fine->mesh;
    BtElementDifference *own = &difference->elements[element];
    own->shares = g_array_new(false, false, sizeof(BtRowShare));
    BtElementSamples samples;
    bt_element_samples_as_solved(difference->fine, element, &samples);
    bt_element_samples_evaluate(&samples, difference->fine, fine);
    bt_element_samples_evaluate(&samples, difference->coarse, coarse);
    difference->best_samples[element] = bt_best_samples_find(&samples, fine);
    bool needs_width = samples.is_layer && !bt_solution_part(difference->fine, element)->is_sliced;
    double width = needs_width ? layer_width(mesh, element) / samples.n_heights : 1;
    for (int n = 0; n < bt_element_samples_count(&samples); n++) {
        int row = row_of(sampling, &samples, n, fine[n].phi);
        double weight =
            width * fabs(fine[n].measure) * sampling->weights[samples.base][n / samples.n_heights];
        if (!has_fibre(difference->fine, fine[n].phi)) {
            drop_fibre(&fine[n]);
            drop_fibre(&coarse[n]);
        }
        if (bt_problem_is_soap(difference->fine->problem))
            align_on_film(&fine[n], &coarse[n]);
        add_sample(sampling, find_share(own->shares, row), weight, &fine[n], &coarse[n]);
        bool is_on_border = !bt_difference_row(difference, row)->is_inside_layer;
        note_peak(&own->peaks[BT_MEMBER_STRESS], &samples, n, is_on_border, fine[n].von_mises,
                  coarse[n].von_mises);
        note_peak(&own->peaks[BT_BULK_STRESS], &samples, n, is_on_border, fine[n].bulk_von_mises,
                  coarse[n].bulk_von_mises);
    }
}

static void compare_elements(BtDifference *difference, int threads) {
    const BtSolution *fine = difference->fine;
    g_autofree PartRows *parts = g_new(PartRows, fine->parts->len);
    for (guint p = 0; p < fine->parts->len; p++) {
        const BtSolvedPart *part = &g_array_index(fine->parts, BtSolvedPart, p);
        parts[p].first_row = (int)difference->rows->len;
        bt_mesh_phi_range(part->mesh, &parts[p].min, &parts[p].max);
        for (int layer = 0; layer < (part->is_sliced ? part->mesh->n_layers : 1); layer++)
            add_layer(difference, (int)p, layer);
    }
    g_autoptr(GArray) point_loads = bt_singular_points_new();
    bt_singular_point_loads_find(fine, point_loads);
    Sampling sampling = {difference, parts, {0}, point_loads};
    for (BtCell cell = BT_CELL_LINE; cell < BT_N_CELLS; cell++)
        if (bt_cell_dimension(cell) <= fine->mesh->dimension)
            sampling.weights[cell] = lattice_weights_new(cell, fine->mesh->order);
#pragma omp parallel num_threads(threads) if (fine->mesh->n_nodes > BT_THREADED_SAMPLING_NODES)
    {
        g_autofree BtState *states = g_new(BtState, 2 * BT_MAX_CELL_NODES);
#pragma omp for schedule(dynamic, 4)
        for (int e = 0; e < fine->mesh->n_elements; e++)
            compare_element(&sampling, e, states, states + BT_MAX_CELL_NODES);
    }
    for (BtCell cell = 0; cell < BT_N_CELLS; cell++)
        g_free(sampling.weights[cell]);
}

static void sum_rows(BtDifference *difference) {
    for (int e = 0; e < difference->fine->mesh->n_elements; e++) {
        const BtElementDifference *element = &difference->elements[e];
        for (guint k = 0; k < element->shares->len; k++) {
            const BtRowShare *share = &g_array_index(element->shares, BtRowShare, k);
            BtSquares *sums = &bt_difference_row(difference, share->row)->sums;
            sums->measure += share->sums.measure;
            for (int field = 0; field < BT_N_COMPARED; field++) {
                sums->squares[field] += share->sums.squares[field];
                sums->changes[field] += share->sums.changes[field];
            }
        }
        for (int field = 0; field < BT_N_STRESSES; field++)
            difference->peaks[field] = fmax(difference->peaks[field], element->peaks[field].value);
    }
}

/* The greatest mean squares on some rows, and their greatest measure. */
static BtSquares find_greatest(const BtDifference *difference, int first, int count) {
    BtSquares greatest = {0};
    for (int r = first; r < first + count; r++) {
        const BtRow *row = bt_difference_row(difference, r);
        greatest.measure = fmax(greatest.measure, row->sums.measure);
        for (int field = 0; row->counts && field < BT_N_COMPARED; field++)
            greatest.squares[field] =
                fmax(greatest.squares[field], row->sums.squares[field] / row->sums.measure);
    }
    return greatest;
}

/* `floors` are the mean squares below which each field counts as nothing. */
static void judge_row(BtRow *row, const double floors[BT_N_COMPARED]) {
    double *squares = row->sums.squares;
    for (int field = 0; field < BT_N_COMPARED; field++) {
        double own = squares[field];
        squares[field] = fmax(own, floors[field] * row->sums.measure);
        row->scales[field] = own > 0 ? sqrt(squares[field] / own) : 1;
        double *change =
            &row->changes[field == BT_DISPLACEMENT ? BT_IN_DISPLACEMENT : BT_IN_STRESS];
        *change = fmax(*change, row->counts && squares[field] > 0
                                    ? sqrt(row->sums.changes[field] / squares[field])
                                    : 0);
    }
    row->displacement = sqrt(squares[BT_DISPLACEMENT] / row->sums.measure);
}

static void judge_rows(BtDifference *difference) {
    int n_rows = (int)difference->rows->len;
    double least_measure = LEAST_MEASURE * find_greatest(difference, 0, n_rows).measure;
    for (int r = 0; r < n_rows; r++)
        bt_difference_row(difference, r)->counts =
            bt_difference_row(difference, r)->sums.measure > least_measure;
    BtVector lower, upper;
    bt_mesh_bounds(difference->fine->mesh, lower, upper);
    double least_displacement =
        fmax(LEAST_DISPLACEMENT * bt_distance(lower, upper), difference->fine->least_displacement);
    BtSquares all = find_greatest(difference, 0, n_rows);
    for (int r = 0; r < n_rows; r++) {
        BtRow *row = bt_difference_row(difference, r);
        const BtLayer *layer = bt_difference_layer(difference, row->layer);
        BtSquares near = find_greatest(difference, layer->first_row, layer->n_rows);
        double floors[BT_N_COMPARED];
        for (int field = 0; field < BT_N_STRESSES; field++)
            floors[field] = fmax(pow(LEAST_FIELD, 2) * near.squares[field],
                                 pow(LEAST_MEMBER, 2) * all.squares[field]);
        floors[BT_DISPLACEMENT] =
            fmax(pow(LEAST_FIELD, 2) * all.squares[BT_DISPLACEMENT], pow(least_displacement, 2));
        judge_row(row, floors);
        difference->stress = fmax(difference->stress, row->changes[BT_IN_STRESS]);
        difference->displacement = fmax(difference->displacement, row->changes[BT_IN_DISPLACEMENT]);
    }
}

/* Fibres that carry next to nothing beside their bulk have no peak to speak of. */
static void drop_idle_peak(BtDifference *difference) {
    const BtSolution *fine = difference->fine;
    BtState state = {.bulk_von_mises = difference->peaks[BT_BULK_STRESS]};
    bt_mesh_element_center(fine->mesh, 0, state.point);
    if (bt_problem_has_bulk(fine->problem) &&
        difference->peaks[BT_MEMBER_STRESS] < least_fibre_stress(fine->problem, &state))
        difference->peaks[BT_MEMBER_STRESS] = 0;
}

BtDifference *bt_difference_new(BtSolution *fine, BtSolution *coarse, int threads) {
    BtDifference *difference = g_new(BtDifference, 1);
    *difference = (BtDifference){.fine = bt_solution_ref(fine),
                                 .coarse = bt_solution_ref(coarse),
                                 .rows = g_array_new(false, false, sizeof(BtRow)),
                                 .layers = g_array_new(false, false, sizeof(BtLayer)),
                                 .elements = g_new0(BtElementDifference, fine->mesh->n_elements),
                                 .best_samples = g_new(BtBestSamples, fine->mesh->n_elements)};
    compare_elements(difference, threads);
    sum_rows(difference);
    judge_rows(difference);
    bt_difference_compare_numbers(difference);
    drop_idle_peak(difference);
    return difference;
}

void bt_difference_free(BtDifference *difference) {
    for (int e = 0; e < difference->fine->mesh->n_elements; e++)
        g_array_unref(difference->elements[e].shares);
    g_free(difference->elements);
    g_free(difference->best_samples);
    g_array_unref(difference->rows);
    g_array_unref(difference->layers);
    bt_solution_unref(difference->fine);
    bt_solution_unref(difference->coarse);
    g_free(difference);
}
