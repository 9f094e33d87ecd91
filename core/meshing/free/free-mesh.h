/* The simplices that free.c has found, as a coarse mesh that can be refined and curved. */
#pragma once

#include "core/meshing/common/ancestry.h"
#include "core/meshing/common/coarse-mesh.h"

typedef struct {
    BtCoarseMesh coarse;
    BtDomain domain;
    BtCell cell;
    BtComplex *complex;
    BtAncestry ancestry; /* once it has been refined locally */
} BtFreeMesh;

/* It has no complex yet. Free it through `coarse`. */
BtFreeMesh *bt_free_mesh_new(const BtDomain *domain, BtCell cell);

/* Stops projecting the borders that share an edge with the cell. Returns whether that is new. */
bool bt_complex_straighten(BtComplex *complex, const BtSimplex *cell);
