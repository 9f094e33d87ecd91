/* What a solver keeps from one solve to the next: the geometry and the first meshes. Those that
 * were refined locally depend on the loads, and are not kept. */
#pragma once

#include "core/solver/mesh-series.h"

typedef struct BtMeshCache BtMeshCache;

BtMeshCache *bt_mesh_cache_new(void);
void bt_mesh_cache_free(BtMeshCache *cache);

/* Drops all that does not hold for this problem. The geometry is borrowed until the next call. */
BtGeometry *bt_mesh_cache_survey(BtMeshCache *cache, BtProblem *problem, GCancellable *cancellable,
                                 GError **error);

/* The first meshes of the problem that was surveyed last: with its own cells, or with hexahedra.
 * Borrowed until the next survey. */
BtMeshSeries *bt_mesh_cache_series(BtMeshCache *cache, bool of_hexahedra, int threads,
                                   GCancellable *cancellable, GError **error);

/* Other first meshes, which are known to curve at this order. The caller owns them. NULL if there
 * are none. */
BtMeshSeries *bt_mesh_cache_series_for_order(const BtMeshCache *cache, int order, int threads,
                                             GCancellable *cancellable);

/* Ends a solve: drops the spaces that are too large to be worth keeping. */
void bt_mesh_cache_trim(BtMeshCache *cache);
