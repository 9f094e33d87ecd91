/* One deformed member as welded segments or triangles, for files. */
#pragma once

#include "core/results/field.h"

typedef struct {
    double c;
    int corners;     /* 2 or 3 */
    GArray *states;  /* BtState, at each point */
    GArray *indices; /* int, `corners` for each segment or triangle; triangles face rising phi */
} BtMemberMesh;

/* Points of elements in different `zones`, unless that is NULL, stay apart and keep their own
 * stress. Fails if memory is short. */
BtMemberMesh *bt_member_mesh_new(const BtSolution *solution, double c, const int *zones,
                                 GError **error);
void bt_member_mesh_free(BtMemberMesh *member);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtMemberMesh, bt_member_mesh_free)

static inline void bt_state_deformed(const BtState *state, double point[3]) {
    bt_offset(state->point, 1, state->displacement, point);
}
