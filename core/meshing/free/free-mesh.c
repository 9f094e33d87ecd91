#include "core/meshing/free/free-mesh.h"

#include "core/meshing/common/curving.h"
#include "core/meshing/common/local-refinement.h"
#include "core/meshing/common/quality.h"

#define ANCESTOR_ORDER 4 /* the highest at which every coarse mesh has been tried */

/* Where projection leaves a new tetrahedron a lower scaled Jacobian, its ancestor's shape is kept.
 */
#define LEAST_QUALITY 0.05
#define MAX_ATTEMPTS 4

static void free_mesh(BtFreeMesh *self) {
    g_clear_pointer(&self->complex, bt_complex_free);
    g_clear_pointer(&self->ancestry.mesh, bt_mesh_unref);
    g_clear_pointer(&self->ancestry.origins, g_array_unref);
    g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtFreeMesh, free_mesh)

/* A copy with another complex, and no ancestry. */
static BtFreeMesh *with_complex(const BtFreeMesh *self, BtComplex *complex) {
    BtFreeMesh *copy = g_memdup2(self, sizeof *self);
    copy->complex = complex;
    copy->ancestry = (BtAncestry){0};
    return copy;
}

/* Needs the ancestry. Gives the origins of the new cells in the old ones. */
static BtFreeMesh *bisect(const BtFreeMesh *self, const BtHalvings *halvings, double shortest,
                          GArray **origins, GCancellable *cancellable) {
    BtBisectionPlan plan = {&self->domain, shortest, NULL, cancellable, self->ancestry};
    BtComplex *complex = bt_complex_bisect(self->complex, halvings, &plan, origins);
    if (!complex)
        return NULL;
    BtFreeMesh *fine = with_complex(self, complex);
    fine->ancestry = (BtAncestry){bt_mesh_ref(self->ancestry.mesh), g_array_copy(*origins)};
    for (guint c = 0; c < fine->ancestry.origins->len; c++) {
        BtOrigin *origin = &g_array_index(fine->ancestry.origins, BtOrigin, c);
        *origin = bt_origin_compose(origin, self->ancestry.origins);
    }
    return fine;
}

/* NULL if cancelled or far too large. */
static BtFreeMesh *halve_all(const BtFreeMesh *self, int refinements, GCancellable *cancellable) {
    if (self->ancestry.mesh) {
        g_autofree BtHalvings *halvings = g_new0(BtHalvings, self->complex->cells->len);
        for (int c = 0; c < bt_complex_n_cells(self->complex); c++)
            bt_halvings_raise(&halvings[c], refinements, 0);
        g_autoptr(GArray) origins = NULL;
        return bisect(self, halvings, 0, &origins, cancellable);
    }
    g_autoptr(BtFreeMesh) fine = with_complex(self, bt_complex_copy(self->complex));
    for (int r = 0; r < refinements && !g_cancellable_is_cancelled(cancellable); r++) {
        g_autoptr(BtComplex) previous = fine->complex;
        fine->complex = bt_complex_refine(previous, &self->domain, NULL, cancellable);
    }
    return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&fine);
}

static BtMesh *curve(const BtFreeMesh *self, int order, bool as_quadrilaterals,
                     GCancellable *cancellable) {
    g_autoptr(BtCurving) curving = bt_curving_new(self->complex, &self->domain, self->ancestry,
                                                  order, as_quadrilaterals, cancellable);
    return bt_curving_place(curving, &self->domain) ? bt_mesh_ref(bt_curving_mesh(curving)) : NULL;
}

static BtMesh *build(const BtCoarseMesh *coarse, int order, int refinements,
                     GCancellable *cancellable) {
    const BtFreeMesh *self = (const BtFreeMesh *)coarse;
    bool as_quadrilaterals = self->cell == BT_CELL_QUADRILATERAL;
    if (refinements == 0)
        return curve(self, order, as_quadrilaterals, cancellable);
    g_autoptr(BtFreeMesh) fine = halve_all(self, refinements, cancellable);
    return fine ? curve(fine, order, as_quadrilaterals, cancellable) : NULL;
}

static BtHalvings *gather_marks(const BtMark *marks, int n_cells, int n_pieces) {
    BtHalvings *halvings = g_new0(BtHalvings, n_cells);
    for (int e = 0; e < n_cells * n_pieces; e++) {
        int count = MAX(marks[e].along, marks[e].across);
        if (n_pieces == 1)
            bt_halvings_raise(&halvings[e], count, marks[e].corners);
        else
            bt_halvings_raise_third(&halvings[e / 3], e % 3, count, marks[e].corners);
    }
    return halvings;
}

static bool ensure_ancestry(BtFreeMesh *self, GCancellable *cancellable) {
    if (!self->ancestry.mesh)
        self->ancestry = (BtAncestry){curve(self, ANCESTOR_ORDER, false, cancellable),
                                      bt_origins_new(bt_complex_n_cells(self->complex))};
    return self->ancestry.mesh != NULL;
}

bool bt_complex_straighten(BtComplex *complex, const BtSimplex *cell) {
    bool has_changed = false;
    for (guint b = 0; b < complex->borders->len; b++) {
        BtSimplex *border = &g_array_index(complex->borders, BtSimplex, b);
        int n_shared = 0;
        for (int pair = 0; pair < border->n * cell->n; pair++)
            n_shared += border->v[pair / cell->n] == cell->v[pair % cell->n];
        has_changed |= n_shared > 1 && !(border->mask & BT_STRAIGHT);
        border->mask |= n_shared > 1 ? BT_STRAIGHT : 0;
    }
    return has_changed;
}

/* Straightens the parents of poor cells. Returns whether there were any left to straighten. */
static bool spare_poor_cells(BtFreeMesh *self, const BtFreeMesh *fine, const GArray *origins,
                             GCancellable *cancellable) {
    g_autoptr(BtMesh) mesh = curve(fine, ANCESTOR_ORDER, false, cancellable);
    g_autofree double *qualities = mesh ? bt_mesh_qualities(mesh, cancellable) : NULL;
    bool has_changed = false;
    for (int c = 0; mesh && c < mesh->n_elements && !g_cancellable_is_cancelled(cancellable); c++) {
        const BtSimplex *parent =
            bt_complex_cell(self->complex, g_array_index(origins, BtOrigin, c).cell);
        has_changed |= qualities[c] < LEAST_QUALITY && bt_complex_straighten(self->complex, parent);
    }
    return has_changed;
}

static BtFreeMesh *bisect_safely(BtFreeMesh *self, const BtHalvings *halvings,
                                 GCancellable *cancellable) {
    double shortest = bt_shortest_edge(self->domain.diameter, self->domain.box.center);
    for (int attempt = 1;; attempt++) {
        g_autoptr(GArray) origins = NULL;
        g_autoptr(BtFreeMesh) fine = bisect(self, halvings, shortest, &origins, cancellable);
        if (!fine || self->cell != BT_CELL_TETRAHEDRON || attempt == MAX_ATTEMPTS ||
            !spare_poor_cells(self, fine, origins, cancellable))
            return g_steal_pointer(&fine);
    }
}

static BtCoarseMesh *refine(const BtCoarseMesh *coarse, int refinements, const BtMark *marks,
                            GCancellable *cancellable) {
    g_autoptr(BtFreeMesh) self = halve_all((const BtFreeMesh *)coarse, refinements, cancellable);
    if (!self || !ensure_ancestry(self, cancellable))
        return NULL;
    int n_pieces = self->cell == BT_CELL_QUADRILATERAL ? 3 : 1;
    g_autofree BtHalvings *halvings =
        gather_marks(marks, bt_complex_n_cells(self->complex), n_pieces);
    BtFreeMesh *fine = bisect_safely(self, halvings, cancellable);
    if (!fine)
        return NULL;
    fine->coarse.n_elements[self->cell] = n_pieces * bt_complex_n_cells(fine->complex);
    return &fine->coarse;
}

static void free_coarse_mesh(BtCoarseMesh *coarse) {
    free_mesh((BtFreeMesh *)coarse);
}

BtFreeMesh *bt_free_mesh_new(const BtDomain *domain, BtCell cell) {
    BtFreeMesh *self = g_new(BtFreeMesh, 1);
    *self = (BtFreeMesh){{build, refine, .free = free_coarse_mesh}, *domain, .cell = cell};
    return self;
}
