/* Raises straight simplices to curved elements that keep the full order of convergence.
 *
 * Edges on a surface are treated first, then faces. For such a simplex S with n vertices, its inner
 * nodes j are moved onto its surfaces, by D_j. Every node of every element around S follows by
 *
 *     (prod_S l_i / prod_S mu_i) sum_j N_j(mu) D_j,     mu_i = l_i + (1 - sum_S l) / n,
 *
 * where l are its barycentric coordinates and N_j is the Lagrange basis on S. That is a polynomial
 * of the element's order whose k-th derivatives shrink like h^k, as Lenoir's theory asks. */
#pragma once

#include "core/geometry/complex.h"
#include "core/meshing/common/ancestry.h"

typedef struct BtCurving BtCurving;

/* Numbers the nodes, once for any number of placements. The cells start from the shapes of their
 * ancestors, if they have any. Borrows those, the complex and the cancellable. */
BtCurving *bt_curving_new(const BtComplex *complex, const BtDomain *domain, BtAncestry ancestry,
                          int order, bool as_quadrilaterals, GCancellable *cancellable);
void bt_curving_free(BtCurving *curving);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtCurving, bt_curving_free)

/* The curving's own mesh. A facet's `boundary` is the surface that it lies on. */
BtMesh *bt_curving_mesh(const BtCurving *curving);

/* Sets that mesh's points from the complex's vertices as they now are. False if cancelled, or if a
 * node cannot be brought onto its surfaces. */
bool bt_curving_place(BtCurving *curving, const BtDomain *domain);
