/* How a family of membranes lies in space: where it is best seen from, and how it is cut open so
 * that the section of every member shows. All is in the undeformed domain. */
#pragma once

#include "core/scene/patch.h"

/* The automatic cut halves tubes and membranes that sag, and takes an octant out of shells. */
typedef enum { BT_CUT_AUTOMATIC, BT_CUT_NONE, BT_CUT_X, BT_CUT_Y, BT_CUT_Z } BtCutAxis;

/* A plane removes the side that faces the oblique view, or with `flipped` the other. */
typedef struct {
    BtCutAxis axis;
    double fraction; /* of the extent */
    bool flipped;
} BtCut;

/* The unit normal of the plane across an axis, from 0, towards the side that is removed. */
void bt_cut_normal(int axis, bool flipped, double normal[3]);

/* Integrals over one level set, about `origin`. */
typedef struct {
    BtVector origin;
    double area, facing_origin; /* all of it, and the part whose normals point there */
    BtVector place, normal;
    BtVector squares, products; /* of the normal's components: with themselves, and the place's */
} BtSurfaceMoments;

/* Adds a triangle, with the unit normal towards rising phi. */
void bt_surface_moments_add(BtSurfaceMoments *moments, BtVector corners[3], const double normal[3]);

/* Of the undeformed level set at c, about the middle of the mesh. */
BtSurfaceMoments bt_surface_moments_of_level(const BtMesh *mesh, double c);

/* What membranes do under their load, as far as that decides how they are best shown. */
typedef enum {
    BT_MOTION_SAGS,     /* they hang from their whole rim, and a section shows how deep */
    BT_MOTION_SNAPS,    /* the same, but they began as domes */
    BT_MOTION_IN_PLANE, /* they stay in their surfaces, and a section would show nothing */
    BT_MOTION_RISES,    /* they began flat, and bulge upwards as tents and cushions do */
    BT_MOTION_SHAPES,   /* domes, saddles, sails and cloths, which a cut would maim */
} BtMotion;

typedef enum { BT_WHOLE, BT_HALVED, BT_OCTANT } BtOpeningKind;

typedef struct {
    bool is_round;             /* the members wrap round `up`; else that is their mean normal */
    bool is_tube, is_shell;    /* a round family that is neither is one of rings, as a tyre is */
    bool grows_inwards;        /* of phi; in an open family, downwards */
    BtVector right, front, up; /* orthonormal */
    BtVector center, extent;
    BtVector eye; /* towards the first camera */

    BtOpeningKind kind;
    BtVector normal; /* a halved family keeps normal . X <= place */
    double place;
} BtOpening;

/* A whole family of this extent, from its middle member. */
BtOpening bt_opening_new(const BtSurfaceMoments *middle, const double lower[3],
                         const double upper[3], BtMotion motion);

/* The cut that suits its members. */
BtOpeningKind bt_opening_automatic(const BtOpening *opening, BtMotion motion);

/* Opens it. `automatic` is the kind that an automatic cut gives, if it was not moved. */
void bt_opening_choose(BtOpening *opening, BtCut cut, BtOpeningKind automatic,
                       const double lower[3], const double upper[3]);

/* To the right of the first camera, up, and towards it. */
void bt_opening_view_axes(const BtOpening *opening, BtVector axes[3]);

/* Whether a halved family has lost this point. */
bool bt_opening_removes(const BtOpening *opening, const double point[3]);

/* What to cut: the patch's samples are in `mesh`, or if that is NULL hold points in place of xi. */
typedef struct {
    const BtOpening *opening;
    const BtMesh *mesh;
    double share; /* of the way from the first member to the last */
} BtCutter;

/* Leaves out what is removed. The new edges of triangles go to `sections`, unless that is NULL. */
void bt_cutter_cut(const BtCutter *cutter, BtPatch *patch, BtPatch *sections);

/* The part of a patch that is removed. */
BtPatch *bt_cutter_offcut(const BtCutter *cutter, const BtPatch *patch);

/* Adds where the plane through the centre with this normal meets some triangles. */
void bt_cutter_cross(const BtCutter *cutter, const BtPatch *patch, const double normal[3],
                     BtPatch *sections);
