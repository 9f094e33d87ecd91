/* A wavy ellipsoid of any size at any place, which may be cut by a plane, have a cavity and have a
 * second piece. Its volume is counted from quasi-random points. */
#include "tests/meshing/random-domain.h"

#include "core/geometry/features/hidden.h"
#include "tests/meshing/inspect.h"

#define THICKEST_CLOSING 1e-4 /* in phi: where a closing layer may just touch a break */
#define N_POINTS 200000
#define REACH 1.7 /* in u, v and w; the second piece doubles it in u */

typedef struct {
    GRand *random;
    int dimension;
    double scale;
    BtVector origin;
    bool has_second_piece;
    double half_width; /* the data break where the parameter f is plus or minus this */
    GString *settings;
} Draw;

static double uniform(const Draw *draw, double low, double high) {
    return g_rand_double_range(draw->random, low, high);
}

static bool happens(const Draw *draw, double probability) {
    return g_rand_double(draw->random) < probability;
}

/* Appends the text with a random number for each # and ~: from 0.6 to 1.3, and from -1 to 1. */
static void append(const Draw *draw, const char *text) {
    for (; *text; text++)
        if (*text == '#' || *text == '~')
            g_string_append_printf(draw->settings, "(%.4f)",
                                   *text == '#' ? uniform(draw, 0.6, 1.3) : uniform(draw, -1, 1));
        else
            g_string_append_c(draw->settings, *text);
}

static void draw_place(Draw *draw) {
    draw->scale = pow(10, uniform(draw, -3, 3));
    double distance = happens(draw, 0.3) ? 1e3 : 1;
    for (int d = 0; d < draw->dimension; d++) {
        draw->origin[d] = draw->scale * distance * uniform(draw, -1, 1);
        g_string_append_printf(draw->settings, "parameters.%c=(%c-(%.9e))/%.9e;", "uvw"[d],
                               "xyz"[d], draw -> origin[d], draw -> scale);
    }
    append(draw, draw->dimension == 2 ? "parameters.w=0;" : "");
}

static void draw_walls(Draw *draw) {
    append(draw, "parameters.body=(u/#)^2+(v/#)^2+(w/#)^2+0.3*~*u*v-1"
                 "+0.2*~*sin(4*(~*u+~*v+~*w+~))+0.1*~*cos(5*(~*u+~*v+~*w));");
    draw->has_second_piece = happens(draw, 0.1);
    append(draw, draw->has_second_piece ? "domain.rim=min(body,(u-2.6)^2+(v-0.3*~)^2+w^2-0.25*#);"
                                        : "domain.rim=body;");
    if (happens(draw, 0.35))
        append(draw, "domain.cut=~*u+~*v+~*w-0.5*#;");
    if (happens(draw, 0.3))
        append(draw, "domain.hole=0.05*#-(u-0.3*~)^2-(v-0.3*~)^2-w^2;");
}

static void draw_level_sets(const Draw *draw) {
    static const char *const functions[] = {
        "levelset.phi=v+0.5*(~*u+~*w);",
        "levelset.phi=v+0.3*(~*u^2+~*w^2+~*u*v)+0.1*~*sin(3*u);",
        "levelset.phi=2-sqrt((u-~)^2+(v-2)^2+(w-~)^2);",
    };
    append(draw, functions[g_rand_int_range(draw->random, 0, G_N_ELEMENTS(functions))]);
    if (happens(draw, 0.75))
        append(draw, "levelset.min=-0.3*#;");
    if (happens(draw, 0.75))
        append(draw, "levelset.max=0.3*#;");
    append(draw, happens(draw, 0.4) ? "bulk.young=1" : "levelset.split=true");
    if (happens(draw, 0.25))
        append(draw, ";mesh.layout=free");
    if (draw->dimension == 2 && happens(draw, 0.3))
        append(draw, ";mesh.element=quadrilateral");
}

/* A box or a cylinder, filled with level sets that may be curved. */
static void draw_plain_domain(const Draw *draw) {
    append(draw, happens(draw, 0.5) ? "domain.rim=max(abs(u)-#,abs(w)-#);"
                                    : "domain.rim=(u/#)^2+(w/#)^2-1;");
    append(draw, happens(draw, 0.5) ? "parameters.h=v;" : "parameters.h=v+0.2*(~*u^2+~*w^2+~*u);");
    append(draw, "levelset.min=-0.5*#;levelset.max=0.5*#;levelset.phi=h");
    append(draw, happens(draw, 0.15)  ? ";bulk.young=1"
                 : happens(draw, 0.2) ? ";mesh.layout=free"
                                      : "");
}

/* A step, a strip, a round or square patch, or a kink of phi; standing upright or leaning. */
static void draw_break(Draw *draw, bool is_plain) {
    static const char *const shapes[] = {
        ";parameters.f=a+~*b",
        ";parameters.f=a+~*b+0.2*~*sin(2*(~*v+~*b))",
        ";parameters.f=hypot(a,b+(3-dim)*(v-0.3*~))",
        ";parameters.f=max(abs(a),abs(b+(3-dim)*(v-0.3*~)))",
        ";parameters.f=hypot(a,b+(3-dim)*(v-0.3*~))-0.3*#",
    };
    g_string_append_printf(draw->settings, ";parameters.dim=%d", draw->dimension);
    append(draw, happens(draw, 0.5) ? ";parameters.a=u-0.5*~" : ";parameters.a=u-0.5*~-0.7*~*v");
    append(draw, ";parameters.b=w-0.5*~*(dim-2)");
    int shape = g_rand_int_range(draw->random, 0, G_N_ELEMENTS(shapes));
    append(draw, shapes[shape]);
    if (shape != 2 && shape != 3 && happens(draw, 0.3)) {
        append(draw, is_plain && happens(draw, 0.5) ? ";levelset.phi=h+0.3*~*abs(f)"
                                                    : ";load.fy=if(f<0,1,2)");
        return;
    }
    draw->half_width = pow(10, uniform(draw, -4, -0.7));
    g_string_append_printf(draw->settings, ";load.fy=if(abs(f)<%.17g,1,0)", draw->half_width);
}

/* Roberts' sequence fills a cube far more evenly than random points do. */
static double count_volume(const Draw *draw, const BtGeometry *geometry) {
    const BtProblem *problem = geometry->problem;
    double ratio = draw->dimension == 2 ? 1.324717957244746 : 1.220744084605760, box = 1;
    g_autofree BtVector *points = g_new0(BtVector, N_POINTS);
    for (int d = 0; d < draw->dimension; d++) {
        double width = REACH * (d == 0 && draw->has_second_piece ? 3 : 2),
               step = pow(ratio, -1 - d);
        for (int i = 0; i < N_POINTS; i++)
            points[i][d] =
                draw->origin[d] + draw->scale * (width * (i * step - floor(i * step)) - REACH);
        box *= width * draw->scale;
    }
    g_autofree double *values = g_new0(double, N_POINTS);
    g_autofree bool *is_outside = g_new0(bool, N_POINTS);
    for (int w = 0; w < problem->n_walls; w++) {
        bt_expr_values(problem->walls[w].function, N_POINTS, points[0], values);
        for (int i = 0; i < N_POINTS; i++)
            is_outside[i] |= values[i] > 0;
    }
    bt_expr_values(problem->levelset.phi, N_POINTS, points[0], values);
    int count = 0;
    for (int i = 0; i < N_POINTS; i++)
        count += !is_outside[i] && (geometry->has_cover || (values[i] >= problem->levelset.min &&
                                                            values[i] <= problem->levelset.max));
    return box * count / N_POINTS;
}

static const char *find_fault(const Draw *draw, const BtGeometry *geometry, const BtMesh *mesh) {
    BtTestIntegrals integrals = bt_test_integrate(mesh);
    double error = fabs(integrals.volume - count_volume(draw, geometry));
    if (error > (draw->dimension == 2 ? 0.003 : 0.025) * pow(draw->scale, draw->dimension))
        return "the volume is wrong";
    if (!(integrals.least_jacobian > 0))
        return "an element is inverted";
    /* Only a closing layer, which no bulk material has, leaves the walls. */
    return bt_test_find_fault(mesh, geometry, bt_problem_has_bulk(geometry->problem) ? 1e-9 : 1e-2);
}

/* The greatest range of phi in an element that has nodes on both sides of a break. */
static double thickest_straddler(const Draw *draw, const BtMesh *mesh) {
    g_autofree char *settings = g_strconcat(draw->settings->str, ";load.fx=f", NULL);
    g_autoptr(BtProblem) problem = bt_test_pose(draw->dimension == 2 ? "2" : "3", settings);
    double straddling = 0, slack = 1e-6;
    for (int e = 0; e < mesh->n_elements; e++) {
        BtInterval f = {INFINITY, -INFINITY}, phi = f;
        for (int n = bt_cell_n_nodes(mesh->elements[e].cell, mesh->order) - 1; n >= 0; n--) {
            int node = bt_mesh_element_nodes(mesh, e)[n];
            double value = bt_expr_value(problem->load.force[0], mesh->points[node]);
            f = (BtInterval){fmin(f.min, value), fmax(f.max, value)};
            phi = (BtInterval){fmin(phi.min, mesh->phi[node]), fmax(phi.max, mesh->phi[node])};
        }
        for (int sign = -1; sign <= 1; sign += 2)
            if (f.min < sign * draw->half_width - slack && f.max > sign * draw->half_width + slack)
                straddling = fmax(straddling, phi.max - phi.min);
    }
    return straddling;
}

char *bt_test_random_settings(guint32 seed) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Draw draw = {random, 2 + (int)(seed % 2), .settings = g_string_new(NULL)};
    draw_place(&draw);
    draw_walls(&draw);
    draw_level_sets(&draw);
    return g_string_free(draw.settings, FALSE);
}

BtTrialOutcome bt_test_random_domain(guint32 seed, GString *report) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) settings = g_string_new(NULL);
    Draw draw = {random, 2 + (int)(seed % 2), .settings = settings};
    draw_place(&draw);
    draw_walls(&draw);
    draw_level_sets(&draw);
    g_string_append_printf(report, "%d %s", draw.dimension, settings->str);

    g_autoptr(BtProblem) problem = bt_test_pose(draw.dimension == 2 ? "2" : "3", settings->str);
    g_autoptr(GError) error = NULL;
    g_autoptr(BtGeometry) geometry = bt_geometry_new(problem, NULL, &error);
    g_autoptr(BtMesh) mesh = geometry ? bt_test_mesh(geometry, 4, 0, &error) : NULL;
    const char *reason = mesh ? find_fault(&draw, geometry, mesh) : error->message;
    if (reason)
        g_string_append_printf(report, "\n    %s", reason);
    return !reason ? BT_TRIAL_MESHED : mesh ? BT_TRIAL_WRONG : BT_TRIAL_REFUSED;
}

BtTrialOutcome bt_test_random_break(guint32 seed, GString *report) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GString) settings = g_string_new(NULL);
    Draw draw = {random, 2 + (int)(seed % 2), .settings = settings};
    draw_place(&draw);
    bool is_plain = draw.dimension == 3 || happens(&draw, 0.5);
    if (is_plain) {
        draw_plain_domain(&draw);
    } else {
        draw_walls(&draw);
        draw_level_sets(&draw);
    }
    draw_break(&draw, is_plain);
    g_string_append_printf(report, "%d %s", draw.dimension, settings->str);

    g_autoptr(BtProblem) problem = bt_test_pose(draw.dimension == 2 ? "2" : "3", settings->str);
    g_autoptr(GError) error = NULL;
    g_autoptr(BtGeometry) geometry = bt_geometry_new(problem, NULL, &error);
    g_autoptr(GPtrArray) meshers = geometry ? bt_test_meshers(geometry, &error) : NULL;
    g_autoptr(BtMesh) mesh = meshers ? bt_test_build(meshers, 4, 0, &error) : NULL;
    const char *reason = mesh ? find_fault(&draw, geometry, mesh) : error->message;
    if (mesh)
        g_string_append_printf(report, "\n    %u parts, %d elements", meshers->len,
                               mesh->n_elements);
    g_autofree char *warning = mesh ? bt_features_unresolved(geometry, mesh, (BtVector){0}) : NULL;
    if (!reason && warning) {
        g_string_append_printf(report, "\n    %s", warning);
        return BT_TRIAL_IGNORED;
    }
    if (mesh && !reason && thickest_straddler(&draw, mesh) > THICKEST_CLOSING)
        reason = "the break passes through an element";
    if (reason)
        g_string_append_printf(report, "\n    %s", reason);
    return !reason ? BT_TRIAL_MESHED : mesh ? BT_TRIAL_WRONG : BT_TRIAL_REFUSED;
}
