/* Deformed members for other programs: binary STL, Wavefront OBJ, or glTF with colours. */
#pragma once

#include "core/io/member-mesh.h"

typedef struct {
    const BtSolution *solution;
    const double *levels;
    int n_levels;
    void (*colour)(const BtState *state, const void *data, float srgb[3]); /* from 0 to 1 */
    const void *data;
} BtSurfaceRequest;

/* Fails with BT_ERROR_INPUT unless the name ends in .stl, .obj or .glb. STL holds no ropes. */
bool bt_surface_check(const char *path, int dimension, GError **error);

/* The name chooses the format. */
bool bt_surface_write(const BtSurfaceRequest *request, const char *path, GError **error);
