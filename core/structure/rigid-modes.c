#include "core/structure/rigid-modes.h"

#include "core/base/disjoint-sets.h"
#include "core/fem/slices.h"
#include "core/problem/obstacle.h"
#include "core/structure/contact.h"
#include "core/structure/weak-form.h"

#define N_BINS 64

/* With obstacles, forces count as unbalanced if their sum is this share of their magnitudes. */
#define UNBALANCED 0.01

/* A motion is a translation, then a rotation about the piece's centre. */
typedef struct {
    BtVector shift, turn;
} Motion;

/* One connected piece of a body. */
typedef struct {
    const BtSystem *system;
    const int *piece_of; /* each node */
    int id;
    BtVector center;
    double min, max; /* of phi */
} Piece;

/* Names each piece after one of its nodes. */
static int *find_pieces(const BtMesh *mesh) {
    int *pieces = bt_sets_new(mesh->n_nodes);
    for (int e = 0; e < mesh->n_elements; e++) {
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n > 0; n--)
            bt_sets_join(pieces, nodes[n], nodes[0]);
    }
    bt_sets_flatten(pieces, mesh->n_nodes);
    return pieces;
}

static Piece measure_piece(const BtSystem *system, const int *piece_of, int id) {
    const BtMesh *mesh = system->plan.mesh;
    Piece piece = {system, piece_of, id, {0}, INFINITY, -INFINITY};
    int count = 0;
    for (int n = 0; n < mesh->n_nodes; n++)
        if (piece_of[n] == id) {
            bt_add_scaled(piece.center, 1, mesh->points[n]);
            piece.min = MIN(piece.min, mesh->phi[n]);
            piece.max = MAX(piece.max, mesh->phi[n]);
            count++;
        }
    bt_scale(piece.center, 1.0 / count);
    return piece;
}

/* The six motions: along, and about, each axis. */
static Motion combine(const double shares[6]) {
    return (Motion){{shares[0], shares[1], shares[2]}, {shares[3], shares[4], shares[5]}};
}

static void add_outer_product(double matrix[6][6], const double row[6]) {
    for (int k = 0; k < 6; k++)
        for (int l = 0; l < 6; l++)
            matrix[k][l] += row[k] * row[l];
}

/* A load that depends on a component of the displacement holds it, as an elastic bed does. */
static bool is_bedded(const BtSystem *system, int axis) {
    return bt_problem_load_uses(system->plan.problem) >> axis & 1;
}

/* Whether it is drawn through obstacles that push it both ways along an axis. */
static bool is_pinched(const Piece *piece, int axis) {
    const BtSystemPlan *plan = &piece->system->plan;
    double least = 0, most = 0;
    for (int n = 0; plan->problem->n_obstacles > 0 && n < plan->mesh->n_nodes; n++) {
        BtVector normal;
        double gap;
        bt_obstacle_nearest(plan->problem, plan->mesh->phi[n], plan->mesh->points[n], &gap, normal);
        if (piece->piece_of[n] == piece->id && gap < 0) {
            least = fmin(least, normal[axis]);
            most = fmax(most, normal[axis]);
        }
    }
    return fmin(most, -least) > 0.9;
}

/* What has a weight may lie on an obstacle, which then holds it in that direction. Returns the
 * number of rows that it adds. */
static int add_obstacles(const Piece *piece, double held[6][6]) {
    const BtSystem *system = piece->system;
    double row[6] = {0}, gross = 0;
    for (int n = 0; system->traits.has_obstacles && n < system->layout.n_nodes; n++)
        if (piece->piece_of[n] == piece->id) {
            bt_add_scaled(row, 1, system->dead_load->at[n]);
            gross += bt_norm(system->dead_load->at[n]);
        }
    int count = bt_normalize(row) > UNBALANCED * gross;
    if (count > 0)
        add_outer_product(held, row);
    for (int axis = 0; axis < 3; axis++)
        if (is_pinched(piece, axis)) {
            held[axis][axis]++;
            count++;
        }
    return count;
}

/* The matrix whose null space is the free motions: supports resist the components that they
 * prescribe, and a dead load resists turning about any axis but its own direction. */
static void find_resistance(const Piece *piece, double resistance[6][6]) {
    const BtSystem *system = piece->system;
    double n_held = 0, held[6][6] = {{0}}, load[3][3] = {{0}};
    for (int n = 0; n < system->plan.mesh->n_nodes; n++)
        for (int i = 0; i < 3 && piece->piece_of[n] == piece->id; i++) {
            bt_add_scaled(load[i], system->dead_load->at[n][i], system->dead_load->at[n]);
            const BtConstraint *constraint = bt_constraints_at(system->constraints, n);
            if (!constraint && !is_bedded(system, i))
                continue;
            double row[6] = {0};
            BtVector arm;
            bt_subtract(system->plan.mesh->points[n], piece->center, arm);
            bt_copy(constraint ? constraint->held[0][i] : row, row);
            row[i] += is_bedded(system, i);
            bt_cross(arm, row, row + 3);
            bt_scale(row + 3, 1 / system->scales.length);
            add_outer_product(held, row);
            n_held++;
        }
    n_held += add_obstacles(piece, held);
    double total = load[0][0] + load[1][1] + load[2][2];
    for (int k = 0; k < 6; k++)
        for (int l = 0; l < 6; l++) {
            resistance[k][l] = held[k][l] / MAX(n_held, 1);
            if (k >= 3 && l >= 3 && total > 0)
                resistance[k][l] += (k == l) - load[k - 3][l - 3] / total;
        }
}

/* Gaussian elimination: a motion that is left with no resistance is free. Returns how many are. */
static int find_free_motions(const Piece *piece, Motion free[6]) {
    double resistance[6][6], shares[6][6] = {{0}};
    find_resistance(piece, resistance);
    int n_free = 0;
    for (int k = 0; k < 6; k++) {
        shares[k][k] = 1;
        if (piece->system->plan.mesh->dimension == 2 && k >= 2 && k < 5)
            continue;
        bool is_free = resistance[k][k] < 1e-13;
        if (is_free)
            free[n_free++] = combine(shares[k]);
        for (int later = k + 1; !is_free && later < 6; later++) {
            double factor = resistance[later][k] / resistance[k][k];
            for (int l = 0; l < 6; l++) {
                resistance[later][l] -= factor * resistance[k][l];
                shares[later][l] -= factor * shares[k][l];
            }
        }
    }
    return n_free;
}

static bool has_own_level_sets(const Piece *piece) {
    return !piece->system->volume && piece->max - piece->min > 1e-9 * fabs(piece->max) &&
           bt_cell_dimension(piece->system->plan.mesh->elements[0].cell) ==
               piece->system->plan.mesh->dimension;
}

/* A motion may vary from level set to level set as any cosine that the mesh can show. */
static int count_waves(const Piece *piece) {
    const BtMesh *mesh = piece->system->plan.mesh;
    return has_own_level_sets(piece) ? MAX(mesh->n_layers, 1) * mesh->order + 1 : 1;
}

typedef struct {
    const Piece *piece;
    const BtRegion *region;
    Motion motion;
    int wave;
} Mode;

static void move_point(const Mode *mode, const double point[3], double velocity[3]) {
    const Piece *piece = mode->piece;
    BtVector arm;
    bt_subtract(point, piece->center, arm);
    bt_cross(mode->motion.turn, arm, velocity);
    bt_scale(velocity, 1 / piece->system->scales.length);
    bt_add_scaled(velocity, 1, mode->motion.shift);
    if (mode->wave > 0) {
        double phi = bt_expr_value(piece->system->plan.problem->levelset.phi, point);
        bt_scale(velocity, cos(mode->wave * G_PI * (phi - piece->min) / (piece->max - piece->min)));
    }
}

static void mode_flux(const void *data, int point, BtFlux *flux) {
    const Mode *mode = data;
    move_point(mode, mode->region->points[point], flux->source);
}

static BtMotionKind kind_of(const Mode *mode) {
    if (mode->wave > 0 && !bt_slices_are_possible(mode->region->mesh))
        return BT_MOTION_BLURRED;
    return bt_norm(mode->motion.turn) > 0 ? BT_MOTION_TURN : BT_MOTION_SHIFT;
}

static void append_mode(GArray *modes, const Mode *mode) {
    const BtSystem *system = mode->piece->system;
    BtRigidMode rigid = {kind_of(mode), bt_nodal_new(system->layout), bt_nodal_new(system->layout)};
    bt_region_integrate(mode->region, 1, mode_flux, mode, rigid.constraint);
    for (int n = 0; n < system->layout.n_nodes; n++)
        if (mode->piece->piece_of[n] == mode->piece->id)
            move_point(mode, system->plan.mesh->points[n], rigid.motion->at[n]);
        else
            bt_scale(rigid.constraint->at[n], 0);
    bt_constraints_release(system->constraints, rigid.motion);
    bt_constraints_release(system->constraints, rigid.constraint);
    g_array_append_val(modes, rigid);
}

static bool refuse(const BtSystem *system, double level, GError **error) {
    g_autofree char *what =
        system->volume ? g_strdup("the bulk")
                       : g_strdup_printf("the %s at phi = %s",
                                         system->plan.mesh->dimension == 2 ? "rope" : "membrane",
                                         bt_show_number(level).text);
    return bt_fail(error, BT_ERROR_ILL_POSED,
                   "No support holds %s against its load. Clamp a wall that it reaches, or "
                   "balance the load.",
                   what);
}

static int bin_of(const Piece *piece, int node) {
    double share = (piece->system->plan.mesh->phi[node] - piece->min) / (piece->max - piece->min);
    return CLAMP((int)(share * N_BINS), 0, N_BINS - 1);
}

static bool holds(const BtSystem *system, int node, int axis) {
    const BtConstraint *constraint = bt_constraints_at(system->constraints, node);
    return constraint && constraint->held[0][axis][axis] > 0;
}

/* Elements that cut across level sets would let supported ones carry their unsupported neighbours.
 */
static bool check_every_level_is_held(const Piece *piece, int axis, GError **error) {
    const BtSystem *system = piece->system;
    const BtMesh *mesh = system->plan.mesh;
    bool is_held[N_BINS] = {false}, has_support = false;
    bool is_loaded = bt_problem_has_follower_loads(system->plan.problem);
    for (int e = 0; e < mesh->n_elements; e++) {
        const int *nodes = bt_mesh_element_nodes(mesh, e);
        int low = N_BINS, high = -1;
        int count = piece->piece_of[nodes[0]] == piece->id
                        ? bt_cell_n_nodes(mesh->elements[e].cell, mesh->order)
                        : 0;
        for (int n = 0; n < count; n++) {
            is_loaded = is_loaded || system->dead_load->at[nodes[n]][axis] != 0;
            if (holds(system, nodes[n], axis)) {
                low = MIN(low, bin_of(piece, nodes[n]));
                high = MAX(high, bin_of(piece, nodes[n]));
            }
        }
        for (int bin = low; bin <= high; bin++)
            is_held[bin] = has_support = true;
    }
    for (int bin = 0; has_support && is_loaded && bin < N_BINS; bin++)
        if (!is_held[bin])
            return refuse(system, piece->min + (bin + 0.5) / N_BINS * (piece->max - piece->min),
                          error);
    return true;
}

static bool add_piece(GArray *modes, const Piece *piece, GError **error) {
    for (int axis = 0; has_own_level_sets(piece) && axis < piece->system->plan.mesh->dimension;
         axis++)
        if (!is_bedded(piece->system, axis) && !check_every_level_is_held(piece, axis, error))
            return false;
    const BtRegion *region =
        piece->system->volume ? piece->system->volume : piece->system->level_sets;
    Motion motions[6];
    for (int k = find_free_motions(piece, motions) - 1; k >= 0; k--)
        for (int wave = 0; wave < count_waves(piece); wave++)
            append_mode(modes, &(Mode){piece, region, motions[k], wave});
    return true;
}

static void clear_mode(void *mode) {
    g_free(((BtRigidMode *)mode)->motion);
    g_free(((BtRigidMode *)mode)->constraint);
}

GArray *bt_rigid_modes_new(const BtSystem *system, GError **error) {
    const BtMesh *mesh = system->plan.mesh;
    g_autoptr(GArray) modes = g_array_new(false, false, sizeof(BtRigidMode));
    g_array_set_clear_func(modes, clear_mode);
    g_autofree int *piece_of = find_pieces(mesh);
    g_autofree bool *is_done = g_new0(bool, mesh->n_nodes);
    for (int e = 0; e < mesh->n_elements; e++) {
        int id = piece_of[bt_mesh_element_nodes(mesh, e)[0]];
        if (is_done[id])
            continue;
        is_done[id] = true;
        Piece piece = measure_piece(system, piece_of, id);
        if (!add_piece(modes, &piece, error))
            return NULL;
    }
    return g_steal_pointer(&modes);
}

/* The work of forces along a motion, and the most that forces of their size could do. */
typedef struct {
    double net, gross;
} Work;

static Work work_along(const BtNodal *motion, const BtNodal *forces) {
    Work work = {bt_nodal_dot(motion, forces), 0};
    for (int n = 0; n < motion->count; n++)
        work.gross += bt_norm(motion->at[n]) * bt_norm(forces->at[n]);
    return work;
}

static double level_of(const BtMesh *mesh, const BtNodal *motion) {
    int node = 0;
    while (node + 1 < mesh->n_nodes && bt_norm(motion->at[node]) == 0)
        node++;
    return mesh->phi[node];
}

/* A free motion is held at nothing, which is right only if the obstacles do not drive it. */
static bool check_contacts(const GArray *modes, const BtBody *body, const BtNodal *pressure,
                           GError **error) {
    const BtSystem *system = body->system;
    g_autofree BtNodal *contacts = bt_nodal_new(system->layout);
    bt_body_add_contact_forces(body, contacts);
    for (guint k = 0; k < modes->len; k++) {
        const BtRigidMode *mode = &g_array_index(modes, BtRigidMode, k);
        Work work = work_along(mode->motion, contacts);
        if (mode->kind != BT_MOTION_TURN &&
            fabs(work.net) > UNBALANCED * (work.gross + work_along(mode->motion, pressure).gross +
                                           work_along(mode->motion, system->dead_load).gross))
            return bt_fail(error, BT_ERROR_ILL_POSED,
                           "An obstacle pushes the member at phi = %s aside, and nothing holds it "
                           "that way. Give it a support, or a weight that presses it on.",
                           bt_show_number(level_of(system->plan.mesh, mode->motion)).text);
    }
    return true;
}

/* A balanced load is so only up to the error of the mesh. A pressure that balances itself must not
 * hide a small weight beside it. */
bool bt_rigid_modes_check_balance(const GArray *modes, const BtBody *body, GError **error) {
    const BtSystem *system = body->system;
    if (modes->len == 0)
        return true;
    g_autofree BtNodal *pressure = bt_nodal_new(system->layout);
    bt_weak_form_loads(body, NULL, pressure);
    bt_nodal_add(pressure, -1, system->dead_load);
    for (guint k = 0; k < modes->len; k++) {
        const BtRigidMode *mode = &g_array_index(modes, BtRigidMode, k);
        if (body->unknowns->load.load_factors[0] != 0 && mode->kind != BT_MOTION_SHIFT)
            continue;
        double slack =
            mode->kind == BT_MOTION_BLURRED ? 0.3 : 0.3 * pow(0.25, system->plan.mesh->order);
        Work dead = work_along(mode->motion, system->dead_load),
             pressing = work_along(mode->motion, pressure);
        bool pressure_counts = fabs(pressing.net) > slack * pressing.gross;
        double net = dead.net + (pressure_counts ? pressing.net : 0);
        if (fabs(net) > slack * (dead.gross + (pressure_counts ? pressing.gross : 0)))
            return refuse(system, level_of(system->plan.mesh, mode->motion), error);
    }
    return !system->traits.has_obstacles || check_contacts(modes, body, pressure, error);
}
