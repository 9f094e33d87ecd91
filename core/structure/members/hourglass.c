/* Hourglass control. With p x p points, a quadrilateral of order p does not feel its mode
 * P_p(r) P_p(s), a product of Legendre polynomials. A spring on that mode's amplitude holds it. */
#include "core/structure/adders.h"

/* Each spring is as stiff as this many times the guessed tension would make the mode. With none,
 * spheres get 0.5 % of false displacement; springs as stiff as the material would lock. */
#define TENSION 10.0

typedef struct {
    double shares[BT_MAX_SIDE_NODES]; /* of each node's displacement in the amplitude */
    double stiffnesses[];             /* by element */
} Springs;

static void add_forces(const BtTermState *term, BtNodal *forces) {
    const Springs *springs = term->data;
    const BtMesh *mesh = term->region->mesh;
    int count = bt_cell_n_nodes(BT_CELL_QUADRILATERAL, mesh->order);
    for (int e = 0; e < mesh->n_elements; e++) {
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        BtVector amplitude = {0};
        for (int n = 1; n < count; n++) {
            BtVector relative;
            bt_subtract(term->nodal->at[nodes[n]], term->nodal->at[nodes[0]], relative);
            bt_add_scaled(amplitude, springs->shares[n], relative);
        }
        for (int n = 0; n < count; n++)
            bt_add_scaled(forces->at[nodes[n]], springs->stiffnesses[e] * springs->shares[n],
                          amplitude);
    }
}

static void add_matrix(const BtTermState *term, int element, const BtParts *parts,
                       const BtElementMatrix *matrix) {
    const Springs *springs = term->data;
    int count = matrix->n_nodes;
    for (int row = 0; row < count; row++)
        for (int i = 0; i < 3; i++) {
            double *block =
                bt_dense_from(matrix->blocks, (size_t)matrix->pair[i][i] * count, row).entries;
            double force =
                parts->stabilization * springs->stiffnesses[element] * springs->shares[row];
            for (int column = 0; column < count; column++)
                block[column] += force * springs->shares[column];
        }
}

static const BtTermKind kind = {.add_forces = add_forces, .add_matrix = add_matrix};

/* Along a line, the leading coefficient of each Lagrange polynomial over that of P_p. */
static void find_shares(int order, double *shares) {
    double line[BT_MAX_ORDER + 1];
    for (int i = 0; i <= order; i++) {
        line[i] = 1;
        for (int other = 0; other <= order; other++)
            line[i] *= other == i ? 1 : (double)order / (i - other);
        for (int k = 1; k <= order; k++)
            line[i] *= (double)k / (order + k);
    }
    for (int j = 0; j <= order; j++)
        for (int i = 0; i <= order; i++)
            *shares++ = line[i] * line[j];
}

bool bt_add_hourglass_springs(BtSystem *system, GError **error G_GNUC_UNUSED) {
    const BtRegion *region = system->level_sets;
    const BtMesh *mesh = region->mesh;
    if (region->tables->rule != BT_RULE_REDUCED || mesh->elements[0].cell != BT_CELL_QUADRILATERAL)
        return true;
    /* The integral of (dP_p/dr)^2 P_p(s)^2 over the unit square. */
    double slope_squared = 2.0 * mesh->order * (mesh->order + 1) / (2 * mesh->order + 1);
    double tension = TENSION * bt_system_tension(system, 1);
    Springs *springs = g_malloc0(sizeof(Springs) + mesh->n_elements * sizeof(double));
    find_shares(mesh->order, springs->shares);
    for (int e = 0; e < mesh->n_elements; e++)
        for (int q = region->first_point[e]; q < region->first_point[e + 1]; q++) {
            const BtFrame *frame = &region->frames[q];
            double metric = bt_dot(frame->to_cell[0], frame->to_cell[0]) +
                            bt_dot(frame->to_cell[1], frame->to_cell[1]);
            springs->stiffnesses[e] += tension * slope_squared * frame->weight * metric;
        }
    bt_system_add_term(system, &kind, region, springs);
    return true;
}
