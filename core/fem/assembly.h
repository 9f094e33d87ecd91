/* The one element loop: the matrix of a linearised weak form. */
#pragma once

#include "core/fem/region.h"
#include "core/linear/matrix.h"

/* In place of an axis: the value of a field, and the source of a flux. */
#define BT_VALUE 3

/* The derivative of one field's BtFlux by a field u: by[a][b][i][j] = d along[a]_i / d (du_j/ds_b).
 */
typedef struct {
    double by[4][4][3][3];
} BtTangent;

/* The matrix of one element. */
typedef struct {
    BtDense blocks; /* [node of the row][pair][node of the column] */
    int n_nodes;

    /* Of the components of a row and a column. It is -1 if the transposed block serves. */
    int pair[BT_MAX_BLOCK][BT_MAX_BLOCK];
} BtElementMatrix;

/* Several threads may call the functions at once, for different points and elements. */
typedef struct {
    int n_fields;    /* the first so many of the layout */
    bool has_values; /* whether any entry for BT_VALUE is set */

    /* Gets zeros: `tangents[f * n_fields + g]` is for the flux of field f, by field g. */
    void (*at_point)(const void *data, int point, BtTangent *tangents);

    /* Adds what is no integral of a function of one point. It may be NULL. */
    void (*in_element)(const void *data, int element, const BtElementMatrix *matrix);
    const void *data;
} BtBilinearForm;

/* Adds to the matrix, which may be that of a larger mesh with the same nodes. A symmetric one gets
 * the symmetric part of the entries for BT_VALUE; the others must be symmetric themselves. */
void bt_assemble(const BtRegion *region, const BtBilinearForm *form, BtMatrix *matrix);

/* The floating-point operations in the matrix products of one assembly. */
double bt_assemble_flops(const BtRegion *region, const BtBilinearForm *form, bool is_symmetric);
