#include "core/scene/staging.h"

#include "core/problem/sample.h"
#include "core/scene/arrangement.h"
#include "core/scene/conditions.h"

/* Shares of the domain's diagonal, chosen by eye. A displacement under the first is some ten pixels
 * in a window, and is magnified to at most the second. */
static const double SMALL_DISPLACEMENT = 0.018, MAGNIFIED_DISPLACEMENT = 0.08;

/* Ropes that are drawn curved hang in a shape that is worth seeing true, such as a catenary. They
 * are magnified only below this, where their lines would cover the undeformed ones. */
static const double SMALL_FOR_CURVES = 0.003;

/* A family sags if so much of its mean square displacement is across its members. */
static const double LEAST_SAG = 0.04;

/* A family arches in a direction if its normals lean outwards by so much for each standard
 * deviation of the place. That is a rise of about a fortieth of the span. */
static const double LEAST_ARCH = 0.05;

/* Reactions are drawn to a scale of at least these shares of the members' force and stiffness, so
 * that what is only discretisation error or rounding gets no arrow. */
static const double REACTION_OF_FORCE = 0.02, REACTION_OF_STIFFNESS = 1e-9;
enum { FEW_ELEMENTS = 100, FORCE_SAMPLES = 24, MOST_MAGNIFICATION = 1000 };

static double greatest_at_nodes(const BtSolution *solution) {
    double greatest = 0;
    for (int node = 0; node < solution->mesh->n_nodes; node++)
        greatest = MAX(greatest, bt_norm(solution->displacement[node]));
    return greatest;
}

static double relative_displacement(const BtSolution *solution) {
    BtVector lower, upper;
    bt_mesh_bounds(solution->mesh, lower, upper);
    double size = bt_distance(lower, upper);
    if (bt_family_is_needle(solution))
        size = bt_largest_member(solution->mesh, lower, upper);
    return greatest_at_nodes(solution) / size;
}

static const BtVector COMPASS[] = {
    {1, 0}, {0, 1}, {G_SQRT2 / 2, G_SQRT2 / 2}, {G_SQRT2 / 2, -G_SQRT2 / 2}};

/* Means over the middle member. Its normals point upwards. */
typedef struct {
    double across, all; /* of the squared displacement */
    double lift;        /* the displacement along the normal */
    BtVector normal;
    /* Along x, y and the two diagonals: of the place, its square, and its product with the normal.
     */
    double place[4], squares[4], products[4];
    BtVector rising; /* the normal towards rising phi, whose mean is 1 long if the member is flat */
} MotionMeans;

/* Gives the middle of a segment or triangle, and returns its length or twice its area. */
static double measure_simplex(const BtMesh *mesh, const BtContour *contour, int index,
                              BtMeshPoint *middle) {
    BtVector corners[3] = {{0}}, area;
    *middle = (BtMeshPoint){0};
    for (int i = 0; i < mesh->dimension; i++) {
        const BtMeshPoint *at = &contour->vertices[contour->simplices[mesh->dimension * index + i]];
        bt_mesh_map(mesh, at->element, at->xi, corners[i], NULL);
        bt_add_scaled(middle->xi, 1.0 / mesh->dimension, at->xi);
        middle->element = at->element;
    }
    bt_subtract(corners[1], corners[0], corners[1]);
    bt_subtract(corners[2], corners[0], corners[2]);
    bt_cross(corners[1], corners[2], area);
    return bt_norm(mesh->dimension == 2 ? corners[1] : area);
}

static void add_motion(MotionMeans *means, const BtSolution *solution, const BtMeshPoint *at,
                       double magnification, double weight) {
    const BtMesh *mesh = solution->mesh;
    BtPatchSample sample = {*at, .on = BT_ON_LEVEL};
    BtJet jet;
    BtVector normal, place;
    bt_jet_evaluate(mesh, solution->displacement, at->element, at->xi, &jet);
    bt_patch_sample_normal(&sample, mesh, &jet, 0, normal);
    double upwards = normal[2] < 0 ? -weight : weight;
    means->across += weight * pow(bt_dot(normal, jet.value.displacement), 2);
    means->all += weight * bt_dot(jet.value.displacement, jet.value.displacement);
    means->lift += upwards * bt_dot(normal, jet.value.displacement);
    bt_patch_sample_normal(&sample, mesh, &jet, magnification, normal);
    bt_add_scaled(means->rising, weight, normal);
    bt_subtract(jet.value.point, mesh->points[0], place);
    bt_add_scaled(means->normal, upwards, normal);
    for (int k = 0; k < 4; k++) {
        double along = bt_dot(COMPASS[k], place);
        means->place[k] += weight * along;
        means->squares[k] += weight * along * along;
        means->products[k] += upwards * bt_dot(COMPASS[k], normal) * along;
    }
}

static MotionMeans sample_motion(const BtSolution *solution, double magnification) {
    const BtMesh *mesh = solution->mesh;
    double min, max, total = 0;
    bt_mesh_phi_range(mesh, &min, &max);
    g_autoptr(BtContour) contour =
        bt_contour_new(mesh, (min + max) / 2, mesh->n_elements < FEW_ELEMENTS ? 3 : 1);
    g_autofree BtMeshPoint *middles = g_new(BtMeshPoint, contour->n_simplices + 1);
    g_autofree double *measures = g_new(double, contour->n_simplices + 1);
    for (int i = 0; i < contour->n_simplices; i++)
        total += measures[i] = measure_simplex(mesh, contour, i, &middles[i]);
    MotionMeans means = {0};
    for (int i = 0; i < contour->n_simplices; i++)
        add_motion(&means, solution, &middles[i], magnification, measures[i] / total);
    return means;
}

static double small_displacement(const BtSolution *solution) {
    if (solution->mesh->dimension == 3 || bt_problem_has_bulk(solution->problem))
        return SMALL_DISPLACEMENT;
    MotionMeans rest = sample_motion(solution, 0);
    return bt_norm(rest.rising) < 0.999 ? SMALL_FOR_CURVES : SMALL_DISPLACEMENT;
}

double bt_staging_magnification(const BtSolution *solution) {
    double share = relative_displacement(solution), small = small_displacement(solution);
    if (share >= small || share < 1e-12 || solution->problem->n_obstacles > 0)
        return 1;
    double most = MIN(MAGNIFIED_DISPLACEMENT / share, MOST_MAGNIFICATION);
    double power = pow(10, floor(log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

bool bt_staging_magnification_serves(const BtSolution *solution, double factor) {
    if (solution->problem->n_obstacles > 0)
        return factor == 1;
    double shown = factor * relative_displacement(solution);
    return shown > small_displacement(solution) / 3 &&
           (factor == 1 || shown < 2.5 * MAGNIFIED_DISPLACEMENT);
}

static bool is_level(const MotionMeans *means) {
    return hypot(means->normal[0], means->normal[1]) < means->normal[2] / 2;
}

/* Whether level members are highest in the middle, in any direction; with a sign of -1, lowest. */
static bool arches(const MotionMeans *means, double sign) {
    bool does = false;
    for (int k = 0; k < 4; k++)
        does |= sign * (means->products[k] - bt_dot(COMPASS[k], means->normal) * means->place[k]) >
                LEAST_ARCH * sqrt(means->squares[k] - pow(means->place[k], 2));
    return does && is_level(means);
}

/* Whether a wall that members end on holds nothing, or anything holds them at points. */
static bool hangs_loosely(const BtSolution *solution) {
    const BtProblem *problem = solution->problem;
    const BtMesh *mesh = solution->mesh;
    for (int i = 0; i < problem->n_conditions; i++)
        if (problem->conditions[i].is_point && bt_condition_is_support(&problem->conditions[i]))
            return true;
    for (const BtFacet *facet = mesh->facets; facet < mesh->facets + mesh->n_facets; facet++)
        if (facet->boundary >= BT_BOUNDARY_FIRST_WALL &&
            facet->boundary < BT_BOUNDARY_FIRST_WALL + problem->n_walls &&
            !bt_condition_is_support(bt_scene_condition_on(solution, facet->boundary)) &&
            bt_side_is_wall(mesh, facet->element, facet->side))
            return true;
    return bt_problem_has_cables(problem);
}

static BtMotion classify_motion(const BtSolution *solution, double magnification) {
    MotionMeans means = sample_motion(solution, magnification);
    MotionMeans rest = sample_motion(solution, 0);
    if (means.across < LEAST_SAG * means.all && bt_norm(rest.rising) > 0.99)
        return BT_MOTION_IN_PLANE;
    bool rises = is_level(&means) && means.lift > 0.5 * sqrt(means.across);
    if (rises && bt_norm(rest.rising) > 0.99)
        return BT_MOTION_RISES;
    bool is_saddle = arches(&rest, 1) && arches(&rest, -1);
    if (hangs_loosely(solution) || arches(&means, 1) || rises || is_saddle)
        return BT_MOTION_SHAPES;
    return arches(&rest, 1) ? BT_MOTION_SNAPS : BT_MOTION_SAGS;
}

static double find_least_reaction(const BtSolution *solution) {
    const BtMesh *mesh = solution->mesh;
    double least = 0;
    for (int element = 0; element < mesh->n_elements;
         element += 1 + mesh->n_elements / FORCE_SAMPLES) {
        BtVector xi;
        BtState state;
        bt_cell_center(mesh->elements[element].cell, xi);
        bt_state_evaluate(solution, element, xi, &state);
        BtMembrane membrane = bt_sample_membrane(solution->problem, state.point, NULL,
                                                 (const BtVector[]){{1, 0, 0}, {0, 1, 0}});
        least = fmax(least, fmax(REACTION_OF_FORCE * fabs(state.force),
                                 REACTION_OF_STIFFNESS * membrane.stiffness));
    }
    return least;
}

/* The nearest member that there is. */
static double settle_level(const BtSolution *solution, double c) {
    int count = solution->problem->levelset.discrete;
    double min, max;
    bt_solution_level_range(solution, &min, &max);
    c = CLAMP(c, min, max);
    if (count == 0)
        return c;
    return bt_level_spaced(min, max, (int)lround((c - min) / (max - min) * (count - 1)), count);
}

BtSceneOptions bt_staging_settle(const BtSolution *solution, BtSceneOptions options) {
    const BtProblem *problem = solution->problem;
    if (options.is_settled)
        return options;
    options.is_settled = true;
    if (bt_problem_has_one_member(problem)) {
        options.n_levels = options.n_levels_apart = 1;
        options.picked = NAN;
    }
    if (problem->levelset.discrete > 0 && options.n_levels > 0)
        options.n_levels = options.n_levels_apart = problem->levelset.discrete;
    if (options.field->needs_bulk)
        options.bulk = BT_BULK_SOLID;
    if (!isnan(options.picked))
        options.picked = settle_level(solution, options.picked);
    if (options.show == BT_SHOW_UNDEFORMED)
        options.magnification = 0;
    else if (isnan(options.magnification))
        options.magnification = bt_staging_magnification(solution);
    if (problem->dimension == 3)
        options.motion = classify_motion(
            solution, options.show == BT_SHOW_UNDEFORMED ? 1 : options.magnification);
    bt_arrangement_settle(solution, &options);
    options.field = bt_scene_shown_field(problem, options.field);
    options.reach = options.magnification * greatest_at_nodes(solution);
    options.least_reaction = find_least_reaction(solution);
    return options;
}
