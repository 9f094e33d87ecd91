/* Puts the members of a family side by side, or on top of each other. The latter suits a c that
 * stands for a prestress or the place of a load, so that their distance in the bulk means nothing.
 */
#pragma once

#include "core/scene/sampling.h"

/* Decides an automatic arrangement, and finds the room that members need. The options'
 * magnification and motion are settled. */
void bt_arrangement_settle(const BtSolution *solution, BtSceneOptions *options);

/* How far each of the sampling's members is moved: into a table that faces the first camera, and is
 * read by rising c. Each gets a label in the scene. Free it with g_free(). */
BtVector *bt_scene_arrange(BtScene *scene, const BtSampling *sampling);

/* The extent of the largest of the first, the middle and the last member. Returns its diagonal. */
double bt_largest_member(const BtMesh *mesh, double lower[3], double upper[3]);

/* Whether the bulk is so much longer than its members that they would be specks in it. */
bool bt_family_is_needle(const BtSolution *solution);

/* The box that the scene of a sampling is scaled to: the bulk's, or else the largest member's. */
void bt_sampling_scene_bounds(const BtSampling *sampling, const BtProblem *problem, double lower[3],
                              double upper[3]);

/* How far each of these BtMemberPatches is moved. Flat ones go along their normal until they pass
 * through the origin, and others until their ends are round those of the middle one. Free it with
 * g_free(). */
BtVector *bt_in_place_offsets(const BtSampling *sampling, const GArray *members);

/* Writes a member's name at the vertex of a line of it that has moved most. */
void bt_in_place_name(BtScene *scene, const BtPrimitives *line, const double offset[3],
                      const char *name);
