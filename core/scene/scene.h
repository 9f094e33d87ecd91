/* What is drawn: segments and triangles, with no element left in them and no OpenGL yet.
 * Immutable and reference-counted once built, so a worker can hand it to the window.
 *
 * A position p stands for the point origin + unit * p. It is of order one wherever the domain lies
 * and however large it is, so floats hold it. */
#pragma once

#include "core/results/field.h"
#include "core/scene/opening.h"

typedef enum { BT_SHOW_BOTH, BT_SHOW_DEFORMED, BT_SHOW_UNDEFORMED } BtShow;
typedef enum { BT_BULK_HIDDEN, BT_BULK_TRANSLUCENT, BT_BULK_SOLID } BtBulkStyle;

typedef enum {
    BT_APART_IF_HIDDEN = -1,
    BT_TOGETHER,     /* each where it is in the bulk */
    BT_SIDE_BY_SIDE, /* in a table; only membranes */
    BT_IN_PLACE,     /* on top of each other, as suits a c that is only a label */
} BtArrangement;

/* The stops of the tour of the method; see tour.h. */
typedef enum {
    BT_TOUR_NONE,
    BT_TOUR_BULK,
    BT_TOUR_NORMALS,
    BT_TOUR_MESH,
    BT_TOUR_CO_AREA,
    BT_TOUR_SOLUTION,
} BtTourStop;

/* What a stop has to say in numbers. */
typedef struct {
    int bulk_elements;
    bool is_unaligned;    /* the bulk's mesh does not follow the level sets */
    double sum, integral; /* the two sides of the co-area formula, */
    int power;            /* with the weight c to this power */
} BtTourNumbers;

typedef struct {
    const BtField *field; /* one of bt_scene_fields() */
    int n_levels;         /* a discrete model has its own */
    int n_levels_apart;   /* the same, if they leave their places in the bulk */
    double picked;        /* the c of one more level set, or NAN */
    BtShow show;
    double magnification; /* of the displacement; NAN for one that shows it */
    BtBulkStyle bulk;
    BtArrangement arrangement;
    bool mesh;
    bool domain;     /* the walls, also beyond the interval */
    bool forces;     /* arrows for loads and reactions */
    bool directions; /* of the principal stresses */
    BtCut cut;
    BtTourStop tour;
    double detail; /* scales the subdivision; 1 suits a screen */

    /* What the builder finds, from the first load step that it is given these options for. */
    bool is_settled;
    BtMotion motion;
    double reach;          /* the greatest displacement, magnified */
    double overhang[2][2]; /* of deformed members, as first seen: left, right; below, above */
    double least_reaction; /* that gets the full length, even if it is the greatest */
    double reaction_unit;  /* the reaction whose arrow has the full length */
    double point_reaction_unit;
} BtSceneOptions;

/* Members that stand side by side are drawn smaller, so their arrows and wrinkles are larger. */
static inline double bt_scene_symbol_size(const BtSceneOptions *options) {
    return options->arrangement == BT_SIDE_BY_SIDE ? 1.5 : 1;
}

/* The `detail` of exported pictures. */
#define BT_PRINT_DETAIL 3

/* The same for a picture that is replaced at once, as while a slider moves. */
#define BT_DRAFT_DETAIL 0.5

BtSceneOptions bt_scene_options_default(const BtProblem *problem);

/* The BtField of one component that can colour this problem. Free the array alone. */
GPtrArray *bt_scene_fields(const BtProblem *problem);

/* Fails with BT_ERROR_INPUT and the names that there are. */
const BtField *bt_scene_find_field(const BtProblem *problem, const char *name, GError **error);

/* The field as it is shown. A rope's von Mises stress is its tension, and keeps its sign. */
const BtField *bt_scene_shown_field(const BtProblem *problem, const BtField *field);

static inline const char *bt_scene_field_label(const BtProblem *problem, const BtField *field) {
    return bt_scene_shown_field(problem, field)->label;
}

/* Whether the field's values are the classes taut, wrinkled and slack. */
bool bt_scene_field_is_tension(const BtField *field);

/* Whether it is one of place or displacement, which a bulk has between its fibres too. */
bool bt_scene_field_is_motion(const BtField *field);

/* From back to front. A rim is where a membrane meets the walls, and a section where it is cut. */
typedef enum {
    BT_ROLE_DOMAIN, /* what the walls enclose, also beyond the interval */
    BT_ROLE_DOMAIN_OUTLINE,
    BT_ROLE_OBSTACLES,
    BT_ROLE_OBSTACLE_OUTLINES,
    BT_ROLE_REST_BULK,
    BT_ROLE_REST_DOMES, /* the undeformed surfaces of membranes that snap through */
    BT_ROLE_REST_MESH,
    BT_ROLE_REST_LEVELS, /* in 3D their rims and sections */
    BT_ROLE_REST_OUTLINE,
    BT_ROLE_BULK,
    BT_ROLE_REST_PICKED,
    BT_ROLE_MESH,
    BT_ROLE_OUTLINE,
    BT_ROLE_SUPPORTS,
    BT_ROLE_HATCHING,
    BT_ROLE_WATER, /* that ponds on a rope, or on a section */
    BT_ROLE_OFFCUT_RIMS,
    BT_ROLE_SWEPT, /* the one member, or its section, at other values of a parameter */
    BT_ROLE_LEVELS,
    BT_ROLE_FILL_YARNS,
    BT_ROLE_WARP_YARNS,
    BT_ROLE_RIMS,
    BT_ROLE_SECTIONS,
    BT_ROLE_CRITICAL,
    BT_ROLE_PICKED,
    BT_ROLE_PICKED_RIMS,
    BT_ROLE_PICKED_SECTIONS,
    BT_ROLE_PINNED, /* the ropes, or the rims and sections, of a result to compare with */
    BT_ROLE_HELD_RIMS,
    BT_ROLE_ROLLERS, /* circles; in 3D, segments of no length */
    BT_ROLE_CABLES,  /* the value of a vertex is the index of its condition */
    BT_ROLE_POSTS,   /* held points and masts, as solids */
    BT_ROLE_LOADS,   /* solid arrows; in 2D, arrows are notes */
    BT_ROLE_REACTIONS,
    BT_ROLE_LIFTED, /* one member, beside the bulk; the rest are of the tour too */
    BT_ROLE_LIFTED_EDGES,
    BT_ROLE_LIFTED_NODES, /* segments of no length */
    BT_ROLE_NORMALS,
    BT_ROLE_WALL_NORMALS,
    BT_ROLE_CONORMALS,
    BT_ROLE_STROKES, /* along wrinkles, or the principal stresses */
} BtRole;

#define BT_N_ROLES (BT_ROLE_STROKES + 1)

typedef struct {
    float position[3];
    float rest[3];   /* the position before deformation */
    float normal[3]; /* of a level set, towards rising phi; of a wall, outwards */
    float along[3];  /* the wrinkles, either way, and as long as they are deep; or its arrow */
    float shade[2];  /* the share of the sky that is hidden: on the normal's side, and the other */
    double value;
    BtMeshPoint source; /* where it is in the solution's mesh */
} BtSceneVertex;

typedef struct {
    int corners;      /* 2 for segments, 3 for triangles */
    bool coloured;    /* whether the vertices have values */
    GArray *vertices; /* BtSceneVertex */
    GArray *indices;  /* int, `corners` for each segment or triangle */
} BtPrimitives;

typedef enum {
    BT_NOTE_NAME,   /* of a boundary */
    BT_NOTE_LABEL,  /* of a member; it points at nothing */
    BT_NOTE_MEMBER, /* the same on the member, if no other is there */
    BT_NOTE_PEAK,   /* a value beyond the range */
    BT_NOTE_ALERT,
    BT_NOTE_LOAD,
    BT_NOTE_REACTION,
} BtNoteKind;

/* What is written or pointed at a place, in a size that does not zoom. */
typedef struct {
    BtNoteKind kind;
    float position[3];
    float direction[3]; /* of an arrow, about 1 long; or outwards from a named boundary */
    char *text;         /* NULL for an arrow */
    bool pushes;        /* the arrow ends at the position */
} BtNote;

typedef struct {
    int dimension;
    BtVector origin;
    double unit;
    BtPrimitives shapes[BT_N_ROLES];
    GArray *notes;      /* BtNote */
    double min, max;    /* of the values, without the picked level set's */
    double extremes[2]; /* the same of the whole family, or NAN; infinite at a singular point */
    double c_span;      /* the width of the interval of level sets */
    double first, last; /* the c of the outermost members that are drawn */
    BtSceneOptions options;
    BtTourNumbers tour;
    BtOpening opening; /* whole, in 2D */
    BtProblem *problem;
    BtGeometry *geometry; /* may be NULL */
    BtSolution *solution; /* NULL in a preview, and at the stops of the tour that are undeformed */
} BtScene;

BtScene *bt_scene_ref(BtScene *scene);
void bt_scene_unref(BtScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtScene, bt_scene_unref)

static inline BtSceneVertex *bt_primitives_vertex(const BtPrimitives *shape, guint index) {
    return &g_array_index(shape->vertices, BtSceneVertex, index);
}

/* The vertex at this place in `indices`. */
static inline BtSceneVertex *bt_primitives_corner(const BtPrimitives *shape, guint place) {
    return bt_primitives_vertex(shape, g_array_index(shape->indices, int, place));
}

void bt_scene_to_world(const BtScene *scene, const float position[3], double point[3]);
void bt_scene_from_world(const BtScene *scene, const double point[3], float position[3]);

/* The rest is for those who build scenes. */

/* An empty scene of a domain with this extent. */
BtScene *bt_scene_new(int dimension, const double lower[3], const double upper[3],
                      const BtSceneOptions *options);

/* `direction` and `text` may be NULL. */
void bt_scene_add_note(BtScene *scene, BtNoteKind kind, const double point[3],
                       const double direction[3], const char *text);

/* What c stands for, or "c". */
static inline const char *bt_scene_name_of_c(const BtScene *scene) {
    return bt_problem_name_of_c(scene->problem);
}

/* "c = 0.67", as exact as the members' spacing needs. Free it with g_free(). */
char *bt_scene_name_member(const BtScene *scene, double c);

/* Adds segments or triangles whose vertices are appended next. */
void bt_primitives_append_indices(BtPrimitives *shape, int corners, const GArray *indices);

/* An empty shape that is in no scene. */
BtPrimitives bt_primitives_make(void);
void bt_primitives_clear(BtPrimitives *shape);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(BtPrimitives, bt_primitives_clear)

void bt_primitives_append(BtPrimitives *shape, const BtPrimitives *more);

/* Appends a patch of a mesh, undeformed and with phi for its values. */
void bt_scene_append_at_rest(const BtScene *scene, BtPrimitives *shape, const BtMesh *mesh,
                             const BtPatch *patch);

/* Appends a shape of another scene, at the same place in space. */
void bt_scene_append_from(const BtScene *scene, BtPrimitives *shape, const BtScene *other,
                          BtRole role);

/* The point with these weights of the corners of the segment or triangle at `first` in `indices`.
 */
BtSceneVertex bt_primitives_interpolate(const BtPrimitives *shape, guint first,
                                        const double weights[3]);

/* The undeformed length or area of that segment or triangle, in units of the scene. */
double bt_primitives_rest_measure(const BtPrimitives *shape, guint first);

void bt_primitives_rest_bounds(const BtPrimitives *shape, double lower[3], double upper[3]);

/* Adds a segment from `middle` + from * direction to `middle` + to * direction. */
void bt_primitives_add_stroke(BtPrimitives *strokes, const BtSceneVertex *middle,
                              const double direction[3], double from, double to);

static inline double bt_float_distance(const float a[3], const float b[3]) {
    return bt_norm((BtVector){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

static inline void bt_from_floats(const float floats[3], double vector[3]) {
    bt_copy((BtVector){floats[0], floats[1], floats[2]}, vector);
}

static inline void bt_to_floats(const double vector[3], float floats[3]) {
    for (int axis = 0; axis < 3; axis++)
        floats[axis] = (float)vector[axis];
}
