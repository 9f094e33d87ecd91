/* The body that the walls enclose, of which the interval of level sets takes a part. */
#pragma once

#include "core/scene/scene.h"

bool bt_walls_enclose(const BtProblem *problem, const double point[3]);

/* Gives its extent, from that of the family. False if the walls enclose nothing by themselves, as
 * those of a cylinder do, or something so large that the family would be lost in it. */
bool bt_whole_domain_extent(const BtProblem *problem, double lower[3], double upper[3]);

/* Fills the scene's shapes of the domain and its outline, within this extent. With `caps`, they are
 * of the walls between the ends of the interval. */
void bt_scene_trace_domain(BtScene *scene, const BtProblem *problem, const double lower[3],
                           const double upper[3], bool caps);
