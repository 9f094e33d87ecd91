#include "core/structure/members/solid-pressure.h"

#include "core/base/parallel.h"
#include "core/fem/pressure-basis.h"
#include "core/problem/sample.h"
#include "core/structure/adders.h"

/* The tangent's k is at most the sum of these times the shear modulus, and times the stiffness of
 * the fibres in a unit volume. An iteration leaves about the share of the pressure's error that the
 * structure's own resistance to swelling has of k. */
#define OVER_SHEAR 1e6
#define OVER_FIBRES 1e3

typedef struct {
    double modulus, penalty; /* the true k, and the tangent's; both 0 where there is no pressure */
    double young;
} PressureModuli;

typedef struct {
    PressureModuli *moduli; /* by point */
    int n_elements;
    BtPressureBasis **bases; /* by element, orthonormal under the weights over the penalty */
} PressureData;

typedef struct {
    double iterated; /* in the geometric stiffness, and the one that is reported */
    double acting; /* in the forces: once linearised, it also answers the volume's present error */
    double next;   /* after the step that was previewed */
} PressurePoint;

static PressureModuli moduli_at(const BtTermState *term, int point) {
    return ((const PressureData *)term->data)->moduli[point];
}

static PressurePoint *own_at(const BtTermState *term, int point) {
    return (PressurePoint *)term->own + point;
}

static BtSolidResponse deform(const BtTermState *term, int point) {
    return bt_solid_deform(term->now->gradients[point].along);
}

static void add_flux(const BtTermState *term, int point, double load_factor G_GNUC_UNUSED,
                     BtFlux *fluxes) {
    BtSolidResponse state = deform(term, point);
    for (int a = 0; a < 3; a++)
        bt_add_scaled(fluxes->along[a], own_at(term, point)->acting, state.cofactors[a]);
}

/* The second derivative of J is e_abc e_ijk F_ck. */
static void add_tangent(const BtTermState *term, int point, const BtParts *parts,
                        BtTangent *tangents) {
    const BtGradient *gradient = &term->now->gradients[point];
    for (int c = 0; c < 3; c++)
        for (int k = 0; k < 3; k++) {
            int a = (c + 1) % 3, b = (c + 2) % 3, i = (k + 1) % 3, j = (k + 2) % 3;
            double entry = parts->geometric * own_at(term, point)->iterated *
                           ((c == k) + gradient->along[c][k]);
            tangents->by[a][b][i][j] += entry;
            tangents->by[b][a][j][i] += entry;
            tangents->by[a][b][j][i] -= entry;
            tangents->by[b][a][i][j] -= entry;
        }
}

static double energy(const BtTermState *term, int point) {
    double pressure = own_at(term, point)->iterated, modulus = moduli_at(term, point).modulus;
    return modulus > 0 ? pressure * (deform(term, point).dilatation - pressure / modulus / 2) : 0;
}

/* The matrix B of the change in volume that each function of the basis measures, as
 * [function][component][node]. */
static double *coupling_new(const BtTermState *term, int element, const BtPressureBasis *basis) {
    const BtBasisTable *table = bt_region_table(term->region, element);
    size_t n_nodes = table->n_nodes, length = 3 * n_nodes;
    double *coupling = g_new0(double, basis->count *length);
    for (int q = 0, point = term->region->first_point[element]; q < table->n_points; q++, point++) {
        if (moduli_at(term, point).penalty == 0)
            continue;
        const BtFrame *frame = &term->region->frames[point];
        BtSolidResponse state = deform(term, point);
        double swelling[3 * BT_MAX_CELL_NODES];
        memset(swelling, 0, length * sizeof(double));
        for (int r = 0; r < table->n_rows - 1; r++) {
            const double *slopes = table->entries + (q * table->n_rows + 1 + r) * n_nodes;
            BtVector area = {0};
            for (int a = 0; a < table->n_rows - 1; a++)
                bt_add_scaled(area, frame->weight * frame->to_cell[a][r], state.cofactors[a]);
            for (int i = 0; i < 3; i++)
                for (size_t n = 0; n < n_nodes; n++)
                    swelling[i * n_nodes + n] += area[i] * slopes[n];
        }
        for (int m = 0; m < basis->count; m++) {
            double value = bt_pressure_basis_function(basis, m)[q];
            for (size_t k = 0; k < length; k++)
                coupling[m * length + k] += value * swelling[k];
        }
    }
    return coupling;
}

/* B^T B */
BT_VECTORIZED static void add_matrix(const BtTermState *term, int element, const BtParts *parts,
                                     const BtElementMatrix *matrix) {
    const BtPressureBasis *basis = ((const PressureData *)term->data)->bases[element];
    g_autofree double *coupling = coupling_new(term, element, basis);
    size_t count = matrix->n_nodes;
    int dimension = term->region->mesh->dimension;
    for (size_t row = 0; row < count; row++)
        for (int k = 0; k < dimension * dimension; k++) {
            int i = k / dimension, j = k % dimension;
            for (int m = 0; matrix->pair[i][j] >= 0 && m < basis->count; m++) {
                double *block =
                    bt_dense_from(matrix->blocks, matrix->pair[i][j] * count, row).entries;
                double factor = parts->material * coupling[(3 * m + i) * count + row];
                for (size_t column = 0; column < count; column++)
                    block[column] += factor * coupling[(3 * m + j) * count + column];
            }
        }
}

/* A change of volume at a point that has a pressure. */
typedef double Swelling(const BtTermState *term, int point);

/* The pressure with which the tangent answers it, laid out as a function of the basis. */
static double *answer_new(const BtTermState *term, int element, Swelling *swelling) {
    const BtPressureBasis *basis = ((const PressureData *)term->data)->bases[element];
    int first = term->region->first_point[element], length = basis->n_points + basis->n_nodes;
    g_autofree double *weighted = g_new0(double, basis->n_points);
    double *pressure = g_new0(double, length);
    for (int q = 0; q < basis->n_points; q++)
        if (moduli_at(term, first + q).penalty > 0)
            weighted[q] = bt_term_weight(term, first + q) * swelling(term, first + q);
    for (int m = 0; m < basis->count; m++) {
        const double *function = bt_pressure_basis_function(basis, m);
        double share = 0;
        for (int q = 0; q < basis->n_points; q++)
            share += weighted[q] * function[q];
        for (int k = 0; k < length; k++)
            pressure[k] += share * function[k];
    }
    for (int q = 0; q < basis->n_points; q++)
        pressure[q] *= moduli_at(term, first + q).penalty > 0;
    return pressure;
}

static double swelling_of_pressure(const BtTermState *term, int point) {
    return own_at(term, point)->iterated / moduli_at(term, point).penalty;
}

static double swelling_at_present(const BtTermState *term, int point) {
    PressureModuli moduli = moduli_at(term, point);
    return deform(term, point).dilatation +
           own_at(term, point)->iterated * (1 / moduli.penalty - 1 / moduli.modulus);
}

static double swelling_of_step(const BtTermState *term, int point) {
    BtSolidResponse state = deform(term, point);
    double swelling = 0;
    for (int a = 0; a < 3; a++)
        swelling += bt_dot(state.cofactors[a], term->step->gradients[point].along[a]);
    return swelling;
}

static void linearize(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    const int *first = term->region->first_point;
    for (int e = span.first_element; e < span.end_element; e++) {
        g_autofree double *pressure = answer_new(term, e, swelling_at_present);
        for (int q = first[e]; q < first[e + 1]; q++)
            own_at(term, q)->acting = pressure[q - first[e]];
    }
}

static void preview(const BtTermState *term, BtSpan span, BtStepMeasures *sum) {
    const int *first = term->region->first_point;
    for (int e = span.first_element; e < span.end_element; e++) {
        g_autofree double *rise = answer_new(term, e, swelling_of_step);
        for (int q = first[e]; q < first[e + 1]; q++) {
            PressurePoint *own = own_at(term, q);
            PressureModuli moduli = moduli_at(term, q);
            own->next = own->acting + rise[q - first[e]];
            if (moduli.penalty == 0)
                continue;
            sum->stress += bt_term_weight(term, q) * own->next * own->next / moduli.penalty;
            sum->change +=
                bt_term_weight(term, q) * pow(own->next - own->iterated, 2) / moduli.young;
        }
    }
}

static void follow(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    for (PressurePoint *own = own_at(term, span.first); own < own_at(term, span.end); own++)
        own->iterated = own->acting = own->next;
}

static void act_as_iterated(const BtTermState *term, BtSpan span,
                            BtStepMeasures *sum G_GNUC_UNUSED) {
    for (PressurePoint *own = own_at(term, span.first); own < own_at(term, span.end); own++)
        own->acting = own->iterated;
}

static void forget(const BtTermState *term, BtSpan span, BtStepMeasures *sum G_GNUC_UNUSED) {
    memset(own_at(term, span.first), 0, (span.end - span.first) * sizeof(PressurePoint));
}

static void free_data(void *pointer) {
    PressureData *data = pointer;
    for (int e = 0; e < data->n_elements; e++)
        g_free(data->bases[e]);
    g_free(data->bases);
    g_free(data->moduli);
    g_free(data);
}

static const BtTermKind kind = {.own_bytes = sizeof(PressurePoint),
                                .flux = add_flux,
                                .tangent = add_tangent,
                                .energy = energy,
                                .add_matrix = add_matrix,
                                .phases = {[BT_PHASE_FORGET] = forget,
                                           [BT_PHASE_LINEARIZE] = linearize,
                                           [BT_PHASE_PREVIEW] = preview,
                                           [BT_PHASE_FOLLOW] = follow,
                                           [BT_PHASE_PERTURB] = act_as_iterated},
                                .free_data = free_data};

static BtPressureBasis *basis_new(const BtRegion *region, const PressureModuli *moduli,
                                  int element) {
    int first = region->first_point[element], count = region->first_point[element + 1] - first;
    g_autofree double *weights = g_new0(double, count);
    for (int q = 0; q < count; q++)
        if (moduli[first + q].penalty > 0)
            weights[q] = region->frames[first + q].weight / moduli[first + q].penalty;
    return bt_pressure_basis_new(region->tables, region->mesh->elements[element].cell,
                                 region->mesh->order, weights);
}

bool bt_add_solid_pressure(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtRegion *region = system->volume;
    if (!region)
        return true;
    double volume = 0;
    for (int q = 0; q < region->n_points; q++)
        volume += region->frames[q].weight;
    g_autofree PressureModuli *moduli = g_new(PressureModuli, region->n_points);
    bool is_needed = false;
    for (int q = 0; q < region->n_points; q++) {
        BtModuli solid = bt_sample_bulk(system->plan.problem, region->points[q], NULL);
        double modulus = bt_solid_mixed_modulus(solid);
        double most = OVER_SHEAR * bt_solid_shear_modulus(solid) +
                      OVER_FIBRES * system->scales.stiffness / volume;
        moduli[q] = (PressureModuli){modulus, fmin(modulus, most), solid.young};
        is_needed |= modulus > 0;
    }
    if (!is_needed)
        return true;
    PressureData *data = g_new(PressureData, 1);
    int count = region->mesh->n_elements;
    *data = (PressureData){g_steal_pointer(&moduli), count, g_new(BtPressureBasis *, count)};
    BT_PARALLEL_FOR(e, count, region->threads, data->bases[e] = basis_new(region, data->moduli, e));
    bt_system_add_term(system, &kind, region, data);
    return true;
}

static const BtTermState *find_term(const BtBody *body) {
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (term->kind == &kind)
            return term;
    return NULL;
}

double *bt_body_pressure_new(const BtBody *body) {
    const BtTermState *term = find_term(body);
    if (!term)
        return NULL;
    const BtMesh *mesh = term->region->mesh;
    double *pressure = g_new0(double, bt_mesh_n_connections(mesh));
    for (int e = 0; e < mesh->n_elements; e++) {
        const BtBasisTable *table = bt_region_table(term->region, e);
        g_autofree double *own = answer_new(term, e, swelling_of_pressure);
        memcpy(pressure + mesh->elements[e].first, own + table->n_points,
               table->n_nodes * sizeof(double));
    }
    return pressure;
}

void bt_body_guess_pressure(BtBody *body, const double *nodal) {
    const BtTermState *term = find_term(body);
    for (int e = 0; term && e < term->region->mesh->n_elements; e++) {
        const BtBasisTable *table = bt_region_table(term->region, e);
        const int *nodes = bt_mesh_element_nodes(term->region->mesh, e);
        for (int q = 0, point = term->region->first_point[e]; q < table->n_points; q++, point++) {
            const double *factors = table->entries + (size_t)q * table->n_rows * table->n_nodes;
            double pressure = 0;
            for (int n = 0; moduli_at(term, point).penalty > 0 && n < table->n_nodes; n++)
                pressure += factors[n] * nodal[nodes[n]];
            *own_at(term, point) = (PressurePoint){pressure, pressure, pressure};
        }
    }
}
