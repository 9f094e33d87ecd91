/* The meshes of all orders on the same elements, over all parts of the interval. It keeps those
 * that were asked for, with their spaces. Reference-counted; one thread uses it at a time. */
#pragma once

#include "core/meshing/mesher.h"
#include "core/results/solution.h"
#include "core/structure/discretization.h"

typedef struct BtMeshSeries BtMeshSeries;

typedef struct {
    int order;
    int refinements; /* halvings of every element */
} BtResolution;

BtMeshSeries *bt_mesh_series_new(BtGeometry *geometry, BtMesherSettings settings,
                                 GCancellable *cancellable, GError **error);
BtMeshSeries *bt_mesh_series_ref(BtMeshSeries *series);
void bt_mesh_series_unref(BtMeshSeries *series);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMeshSeries, bt_mesh_series_unref)

/* `marks` is by element of the whole mesh, with no refinements. */
BtMeshSeries *bt_mesh_series_refine(const BtMeshSeries *series, const BtMark *marks,
                                    GCancellable *cancellable, GError **error);

/* The caller owns a reference. */
BtDiscretization *bt_mesh_series_discretize(BtMeshSeries *series, const BtProblem *problem,
                                            BtResolution resolution, BtScheme scheme,
                                            GCancellable *cancellable, GError **error);

const BtGeometry *bt_mesh_series_geometry(const BtMeshSeries *series);
int bt_mesh_series_n_elements(const BtMeshSeries *series);

/* Of all its parts; 0 if its meshes cannot be built. */
int bt_mesh_series_n_layers(BtMeshSeries *series);

/* The relative error of the meshes that no refinement removes. */
double bt_mesh_series_defect(const BtMeshSeries *series);

/* The key of a small patch of which the meshes miss a notable slice, and its place; or NULL. */
const BtKey *bt_mesh_series_lost_patch(const BtMeshSeries *series, double place[3]);

/* Drops the meshes that are too large to be worth keeping. */
void bt_mesh_series_trim(BtMeshSeries *series);

/* Where the last film of a [form] is kept, for a resolution that was discretised. */
BtSolution **bt_mesh_series_film(BtMeshSeries *series, BtResolution resolution);
