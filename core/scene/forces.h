/* The loads, tractions and reactions of a scene. They are gathered first, because the greatest of
 * each kind sets the length of its arrows. */
#pragma once

#include "core/scene/arrows.h"

typedef struct {
    BtScene *scene;
    const BtProblem *problem;
    GArray *loads, *tractions, *reactions; /* BtArrow; the first two at the full load */
    GArray *point_loads, *point_reactions; /* the same at points, which have another unit */
} BtForces;

BtForces bt_forces_make(BtScene *scene, const BtProblem *problem);

/* Turns them into the scene's arrows, and frees them. It sets the scene's unit of reactions if that
 * is 0. */
void bt_forces_finish(BtForces *forces, double load_factor);

/* Over ropes or membranes, at the points of a grid. */
void bt_forces_strew_loads(BtForces *forces, const BtPrimitives *members);

/* Along a rope, or a line on one membrane whose vertices have its normals. A patch of load that
 * the arrows miss is sought on `member`. The vertices of `ends` are left to the reactions. */
void bt_forces_line_loads(BtForces *forces, const BtPrimitives *line, const BtPrimitives *member,
                          const BtPrimitives *ends);

/* The liquid that ponds on such a line of a solution, if there is any. */
void bt_forces_add_water(BtForces *forces, const BtPrimitives *line);

void bt_forces_add_traction(BtForces *forces, const BtCondition *condition,
                            const BtSceneVertex *vertex);

/* The traction and the pressure on a bulk material, over a wall whose normals point outwards. */
void bt_forces_strew_bulk_loads(BtForces *forces, const BtCondition *condition,
                                const BtPrimitives *wall);

/* What the support exerts on a member there: on a rope, or on each undeformed length of a
 * membrane's rim. `contact` lies on the boundary's side. */
void bt_forces_add_reaction(BtForces *forces, const BtCondition *condition,
                            const BtPatchSample *contact, const BtSceneVertex *vertex);
