/* The quadrature points of a mesh, for integrals over its level sets or its volume, and the two
 * maps between nodes and points. It knows no mechanics: a weak form is a function of one point. */
#pragma once

#include "core/fem/basis-table.h"
#include "core/fem/frame.h"
#include "core/linear/nodal.h"

typedef struct {
    const BtMesh *mesh;          /* borrowed */
    const BtBasisTables *tables; /* borrowed */
    BtMesh *own_mesh;            /* or else these two are the region's */
    BtBasisTables *own_tables;
    BtOver over;
    int tangent_dimension;
    int threads;

    int n_points;
    int *first_point; /* of each element, and one past the last */
    BtVector *points;
    BtFrame *frames; /* their weights include those of the rule */
} BtRegion;

BtRegion *bt_region_new(const BtMesh *mesh, const BtBasisTables *tables, BtOver over, int threads);

/* Takes over a mesh, such as that of some sides. NULL if it has no elements. */
BtRegion *bt_region_new_taking(BtMesh *mesh, BtRule rule, BtOver over, int threads);

/* Makes the frames those of another reference shape: the mesh, displaced by this much at its nodes.
 * The points stay where they were drawn. */
void bt_region_reshape(BtRegion *region, BtVector *displacement);

void bt_region_free(BtRegion *region);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtRegion, bt_region_free)

static inline const BtBasisTable *bt_region_table(const BtRegion *region, int element) {
    return region->tables->at_points[region->mesh->elements[element].cell];
}

/* along[a] = du/ds_a */
typedef struct {
    BtVector along[3];
} BtGradient;

void bt_region_gradients(const BtRegion *region, BtVector *nodal, BtGradient *gradients);

/* A nodal field at each point. */
void bt_region_values(const BtRegion *region, BtVector *nodal, BtVector *values);

/* The integrand  source . w + sum over a of along[a] . dw/ds_a  of a weak form. */
typedef struct {
    BtVector along[3];
    BtVector source;
} BtFlux;

/* Gets a zeroed flux for each field. Several threads may call it at once, for different points. */
typedef void BtFluxFunction(const void *data, int point, BtFlux *fluxes);

/* Adds to the first `n_fields` of `nodal` the integral for each basis function w. */
void bt_region_integrate(const BtRegion *region, int n_fields, BtFluxFunction *function,
                         const void *data, BtNodal *nodal);

/* A point on a side of an element. */
typedef struct {
    BtVector xi, point;
    BtFrame frame;
    BtVector conormal; /* unit, pointing out, in the axes of the frame */
} BtSidePoint;

typedef void BtSideDensity(const void *data, const BtSidePoint *at, double value[3]);

/* Adds to `nodal` the integral of w times `density` along a facet, with the conormal weight. */
void bt_region_integrate_side(const BtRegion *region, BtFacet facet, BtSideDensity *density,
                              const void *data, BtVector *nodal);
