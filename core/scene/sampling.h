/* Where a scene's vertices lie in the elements. All load steps on one mesh share it. */
#pragma once

#include "core/scene/scene.h"
#include "core/scene/skin.h"

/* One rope or membrane, without what the cut removes. A rope has only the first two patches. */
typedef struct {
    double c;
    BtPatch *surface;
    BtPatch *contacts; /* where it meets named boundaries; a rope's segments have no length */
    BtPatch *rims;
    BtPatch *offcut_rims;
    BtPatch *sections; /* the edges of the cut */
    BtPatch *profile;  /* unless it is halved, a line across it that faces the camera */
    BtPatch *cross;    /* with no cut, two lines across it that show its undeformed shape */
} BtMemberPatches;

/* A patch that the options do not ask for is NULL. */
typedef struct {
    BtMesh *mesh;
    BtSceneOptions options;
    BtSkin *skin;
    BtVector lower, upper;
    double min, max;    /* of phi */
    double first, last; /* the c of the outermost members that are drawn */
    double point_size;  /* a smaller member is not drawn */
    int subdivisions;
    BtOpening opening;

    GArray *members; /* BtMemberPatches, by rising c */
    BtPatch *bulk, *outline, *edges;
    BtPatch *walls;  /* of a mesh file in 3D, which has no expressions to trace them from */
    BtScene *domain; /* holds the traced domain and its outline */
} BtSampling;

BtSampling *bt_sampling_new(BtMesh *mesh, const BtProblem *problem, const BtSceneOptions *options);
void bt_sampling_free(BtSampling *sampling);

/* Into how many pieces an element's edge is cut. */
int bt_sampling_subdivisions(const BtMesh *mesh, const BtSceneOptions *options);

/* Whether both give the same sampling of a mesh. */
bool bt_scene_options_sample_alike(const BtSceneOptions *a, const BtSceneOptions *b);

/* One more level set, cut like the others, as an array of BtMemberPatches. Where two parts of the
 * mesh meet it has two: the last member of one and the first of the other, which may differ. */
GArray *bt_sampling_pick(const BtSampling *sampling, double c);

/* The c of level set `index` of `count`: equally spaced with both ends, or one in the middle. */
double bt_level_spaced(double min, double max, int index, int count);
