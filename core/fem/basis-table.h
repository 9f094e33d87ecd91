/* A basis, tabulated at the quadrature points or the nodes of its cell. */
#pragma once

#include "core/base/simd.h"
#include "core/element/quadrature.h"
#include "core/fem/jet.h"

typedef struct {
    int n_points, n_nodes;
    int n_rows;      /* of one point: the values, then the derivatives in each xi_r */
    double *entries; /* [point][row][node], and three zeros, so that rows can be read in quads */
    double *weights; /* NULL at nodes */
    BtVector *places;
} BtBasisTable;

typedef enum {
    BT_RULE_FULL, /* order + 1 Gauss points each way, as in the paper */

    /* Stacks are integrated across their layer at as many Lobatto points as they have node levels.
     * Those level sets then no longer depend on each other: see slices.h. */
    BT_RULE_COLLOCATED,

    /* `order` points each way on triangles, which still integrates the stiffness of a straight one
     * exactly; else the full rule. */
    BT_RULE_LEAN,

    /* As exact as that, with the symmetric rules of simplices. They save up to half the points,
     * which leaves too few to hold a wrinkled triangle. */
    BT_RULE_SPARSE,

    /* For single level sets: `order` points each way, which do not lock in a stiff material.
     * Quadrilaterals then need the springs of hourglass.h. */
    BT_RULE_REDUCED,

    BT_RULE_FINER, /* than all of these, to measure what they miss */
} BtRule;

/* The tables of all cells in a mesh. They also serve any mesh with the same cells and order. */
typedef struct {
    BtBasisTable *at_points[BT_N_CELLS], *at_nodes[BT_N_CELLS];
    BtRule rule;
    int most_rows, most_nodes; /* of any one table, for scratch space */
} BtBasisTables;

BtBasisTables *bt_basis_tables_new(const BtMesh *mesh, BtRule rule);
void bt_basis_tables_free(BtBasisTables *tables);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtBasisTables, bt_basis_tables_free)

/* One for a rule of the caller's own, which it takes over. */
BtBasisTable *bt_basis_table_new(BtCell cell, int order, BtQuadrature *rule);
void bt_basis_table_free(BtBasisTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtBasisTable, bt_basis_table_free)

/* rows = entries nodal */
void bt_basis_table_apply(const BtBasisTable *table, const BtQuad *nodal, BtQuad *rows);

/* The same for one row of each point. */
void bt_basis_table_apply_row(const BtBasisTable *table, int row, const BtQuad *nodal,
                              BtQuad *at_points);

/* nodal = entries^T rows */
void bt_basis_table_apply_transposed(const BtBasisTable *table, const BtQuad *rows, BtQuad *nodal);

/* The jets at the table's points, from values at the nodes. */
void bt_basis_table_interpolate(const BtBasisTable *table, const BtJetRow *nodal, BtJet *jets);

/* The same in an element. `displacement` is nodal, or NULL for zero. */
void bt_basis_table_jets(const BtBasisTable *table, const BtMesh *mesh, BtVector *displacement,
                         int element, BtJet *jets);
