#include "core/problem/keys.h"

#include "core/problem/problem.h"

#include <glib.h>
#include <string.h>

static const BtSection sections[] = {
    {"problem", "Problem", "What is solved", BT_SECTION_FIXED, false},
    {"parameters", "Parameters", "Named expressions; add “in [0, 1]” for a slider's range",
     BT_SECTION_OPEN, false},
    {"domain", "Domain",
     "Where every wall's inequality holds; a plain expression is negative inside", BT_SECTION_OPEN,
     false},
    {"interior", "Interior",
     "Curves or surfaces through the domain, where an expression is 0, to load or to hold",
     BT_SECTION_OPEN, false},
    {"bounds", "Bounds", "Where to look for the domain; rarely needed", BT_SECTION_FIXED, false},
    {"levelset", "Level sets", "Each level set phi = c is a rope or membrane", BT_SECTION_FIXED,
     false},
    {"form", "Form", "First find a soap film, and then load that shape", BT_SECTION_FIXED, true},
    {"material", "Material", "Of the ropes or membranes", BT_SECTION_FIXED, false},
    {"load", "Load", "On the ropes or membranes", BT_SECTION_FIXED, false},
    {"bulk", "Bulk material", "An elastic solid around the level sets", BT_SECTION_FIXED, true},
    {"boundary", "Boundary", "What is not prescribed is free", BT_SECTION_NAMED, false},
    {"point", "Point", "A force or a support at points of each membrane", BT_SECTION_NAMED, false},
    {"obstacle", "Obstacle", "A rigid body without friction, which no member enters",
     BT_SECTION_NAMED, false},
    {"prescribed", "Prescribed displacement", "Evaluate this field and solve nothing",
     BT_SECTION_FIXED, false},
    {"mesh", "Mesh", "Chosen to reach the accuracy", BT_SECTION_FIXED, false},
    {"solver", "Solver", "How the answer is found and shown", BT_SECTION_FIXED, false},
    {"sweep", "Sweep", "Also solve over the whole range of a slider", BT_SECTION_FIXED, false},
    {"goal", "Goal", "Find where a result takes a value, or is least or greatest", BT_SECTION_FIXED,
     false},
    {"view", "View", "How the result is drawn", BT_SECTION_TEXT, false},
};

static const char *word_at(const char *const *words, int index) {
    return index >= 0 && index < (int)g_strv_length((char **)words) ? words[index] : NULL;
}

static const char *law_choice(int index) {
    return bt_law_get(index) ? bt_law_get(index)->name : NULL;
}

static const char *solid_choice(int index) {
    return bt_solid_law_get(index) ? bt_solid_law_get(index)->name : NULL;
}

/* As BtLayout. */
static const char *layout_choice(int index) {
    return word_at((const char *const[]){"auto", "layered", "free", NULL}, index);
}

/* As BtPlane. */
static const char *plane_choice(int index) {
    return word_at((const char *const[]){"strain", "stress", NULL}, index);
}

/* As BtBulkExtent. */
static const char *extent_choice(int index) {
    return word_at((const char *const[]){"auto", "walls", "interval", NULL}, index);
}

/* As BtMethod. */
static const char *method_choice(int index) {
    return word_at((const char *const[]){"bulk", "surface", NULL}, index);
}

/* As BtCell, which has the line between "auto" and these. */
static const char *element_choice(int index) {
    if (index <= 0)
        return index == 0 ? "auto" : NULL;
    return index + 1 < BT_N_CELLS ? bt_cell_name(index + 1) : NULL;
}

/* clang-format off */
#define KEY(in, word, title, text, ...) \
    {.section = (in), .name = (word), .label = (title), .help = (text), __VA_ARGS__}

#define AT(member) .offset = offsetof(BtProblem, member)
#define IN_CONDITION(member) .offset = offsetof(BtCondition, member)
#define GEOMETRY .invalidates = BT_INVALIDATES_GEOMETRY
#define MESHES .invalidates = BT_INVALIDATES_MESHES
#define NOTHING .invalidates = BT_INVALIDATES_NOTHING

/* One key for each axis: "f" gives fx, fy and fz. */
#define VECTOR(in, stem, title, text, place, ...) \
    KEY(in, stem "x", title " x", text, place, __VA_ARGS__), \
    KEY(in, stem "y", title " y", text, place + sizeof(BtExpr *), __VA_ARGS__), \
    KEY(in, stem "z", title " z", text, place + 2 * sizeof(BtExpr *), .dimension = 3, __VA_ARGS__)

#define BOUNDS(axis, index, ...) \
    KEY("bounds", axis "min", "Least " axis, "No part of the domain lies below", \
        AT(lower[index]), .absent = -INFINITY, .kind = BT_KEY_NUMBER, GEOMETRY, __VA_ARGS__), \
    KEY("bounds", axis "max", "Greatest " axis, "No part of the domain lies above", \
        AT(upper[index]), .absent = INFINITY, .kind = BT_KEY_NUMBER, GEOMETRY, __VA_ARGS__)

static const BtKey rows[] = {
    KEY("problem", "title", "Title", "A name for the problem",
        AT(title), NOTHING, .kind = BT_KEY_TEXT),
    KEY("problem", "dimension", "Dimension", "2 for ropes, 3 for membranes",
        AT(dimension), GEOMETRY, .kind = BT_KEY_INTEGER, .range = {2, 3, false, false},
        .required = true),
    KEY("problem", "notes", "Notes", "What to notice and what to try",
        AT(notes), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
    KEY("problem", "length_unit", "Unit of length", "A label such as m; nothing is converted",
        AT(length_unit), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
    KEY("problem", "force_unit", "Unit of force", "A label such as kN; nothing is converted",
        AT(force_unit), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
    KEY("problem", "format", "Format", "The version of the file format",
        AT(format), NOTHING, .kind = BT_KEY_INTEGER, .fallback = "1", .range = BT_POSITIVE,
        .advanced = true),

    BOUNDS("x", 0, .advanced = true),
    BOUNDS("y", 1, .advanced = true),
    BOUNDS("z", 2, .advanced = true, .dimension = 3),

    KEY("levelset", "phi", "Function phi", "Its level sets are the ropes or membranes",
        AT(levelset.phi), GEOMETRY, .required = true),
    KEY("levelset", "min", "Least c", "The first level set; else the least phi in the domain",
        AT(levelset.min), GEOMETRY, .kind = BT_KEY_NUMBER, .absent = -INFINITY),
    KEY("levelset", "max", "Greatest c", "The last level set; else the greatest phi in the domain",
        AT(levelset.max), GEOMETRY, .kind = BT_KEY_NUMBER, .absent = INFINITY),
    KEY("levelset", "value", "Only this c", "Solve this one member, in place of an interval",
        AT(levelset.value), GEOMETRY, .kind = BT_KEY_NUMBER, .absent = INFINITY, .advanced = true),
    KEY("levelset", "name", "Name of c", "What c stands for, on sliders and charts",
        AT(levelset.name), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
    KEY("levelset", "split", "Split", "Cut the interval where the level sets change topology",
        AT(levelset.split), GEOMETRY, .kind = BT_KEY_SWITCH, .fallback = "false", .advanced = true),
    KEY("levelset", "discrete", "Discrete fibres",
        "This many equally spaced fibres or sheets in place of the continuous family",
        AT(levelset.discrete), GEOMETRY, .kind = BT_KEY_INTEGER, .range = {0, 10000, false, false},
        .advanced = true),

    KEY("form", "tension", "Tension",
        "The film's even stress, which the material then has as its prestress",
        AT(form_tension), .range = BT_POSITIVE, .advanced = true),

    KEY("material", "thickness", "Thickness",
        "A membrane's thickness or a rope's cross section; it scales stiffness, not load",
        AT(material.thickness), .fallback = "1", .range = BT_POSITIVE, .advanced = true),
    KEY("material", "law", "Law",
        "Neo-Hooke and Mooney-Rivlin are rubber; a soap film finds the form of even stress",
        AT(material.law_index), .kind = BT_KEY_CHOICE, .choice = law_choice, .fallback = "svk",
        .advanced = true),
    KEY("material", "prestress", "Prestress",
        "Stress in the undeformed state; a fabric's along its warp, and a soap film's in any state",
        AT(material.prestress), .fallback = "0", .advanced = true),
    KEY("material", "elongation", "Elongation",
        "Spare length, or heat: the stress-free size is 1 + this times the drawn one",
        AT(material.elongation), .fallback = "0", .range = {-1, INFINITY, true, true},
        .advanced = true),
    KEY("material", "wrinkling", "Wrinkling",
        "Carry no compression; on by default unless there is a bulk material",
        AT(material.wrinkling), .kind = BT_KEY_SWITCH, .advanced = true),

    VECTOR("load", "f", "Load", "Per undeformed length or area; may use the displacement ux, uy, uz and normal nx, ny, nz",
           AT(load.force), .advanced = false),
    KEY("load", "pressure", "Pressure", "Follows the deformed normal, towards rising phi",
        AT(load.pressure)),

    KEY("bulk", "young", "Young's modulus", "Of the solid",
        AT(bulk.young), .range = BT_POSITIVE, .advanced = true),
    KEY("bulk", "poisson", "Poisson's ratio", "Of the solid; 0.5 is incompressible",
        AT(bulk.poisson), .fallback = "0", .range = {-1, 0.5, true, false}, .advanced = true),
    KEY("bulk", "law", "Law", "Neo-Hooke holds at large strain; Saint Venant-Kirchhoff is the paper's",
        AT(bulk.law_index), .kind = BT_KEY_CHOICE, .choice = solid_choice, .fallback = "neo-hooke",
        .advanced = true),
    KEY("bulk", "extent", "Extent", "It fills all that the walls enclose, or ends with the interval",
        AT(bulk.extent), GEOMETRY, .kind = BT_KEY_CHOICE, .choice = extent_choice, .fallback = "auto",
        .advanced = true),
    KEY("bulk", "plane", "Plane", "Strain for a long body, stress for a thin plate",
        AT(bulk.plane), .kind = BT_KEY_CHOICE, .choice = plane_choice, .fallback = "strain",
        .dimension = 2, .advanced = true),
    VECTOR("bulk", "f", "Load", "Dead load per volume", AT(bulk.force), .advanced = true),

    KEY("boundary", "clamped", "Clamped", "Hold every component that has no displacement given",
        IN_CONDITION(is_clamped), .kind = BT_KEY_SWITCH, .fallback = "false"),
    KEY("boundary", "symmetry", "Mirror", "A plane of symmetry, at any angle: nothing moves across it",
        IN_CONDITION(is_mirror), .kind = BT_KEY_SWITCH, .fallback = "false", .advanced = true),
    VECTOR("boundary", "u", "Displacement", "Prescribed on this boundary",
           IN_CONDITION(displacement), .advanced = true),
    VECTOR("boundary", "t", "Traction",
           "Force per rope end, or per undeformed length of membrane edge",
           IN_CONDITION(traction), .advanced = true),
    VECTOR("boundary", "bulk_t", "Traction on the bulk",
           "Force per undeformed area of the wall, whatever the fibres do",
           IN_CONDITION(bulk_traction), .advanced = true),
    KEY("boundary", "bulk_pressure", "Pressure on the bulk", "Into the bulk, per deformed area of the wall",
        IN_CONDITION(bulk_pressure), .advanced = true),
    KEY("boundary", "cable_stiffness", "Cable stiffness",
        "Young's modulus times cross section of a cable along this line of each membrane",
        IN_CONDITION(cable_stiffness), .range = BT_POSITIVE, .dimension = 3, .advanced = true),
    KEY("boundary", "cable_force", "Cable force", "The cable's tension before deformation",
        IN_CONDITION(cable_force), .range = {0, INFINITY, false, true}, .dimension = 3,
        .advanced = true),

    KEY("point", "at", "Where",
        "Two walls or interior surfaces that meet, as in “a, b”; or one, for its corners",
        IN_CONDITION(at), .kind = BT_KEY_TEXT, .required = true),
    KEY("point", "clamped", "Clamped", "Hold every component that has no displacement given",
        IN_CONDITION(is_clamped), .kind = BT_KEY_SWITCH, .fallback = "false"),
    VECTOR("point", "u", "Displacement", "Prescribed at these points",
           IN_CONDITION(displacement), .advanced = true),
    VECTOR("point", "f", "Force", "On one point of one membrane",
           IN_CONDITION(traction), .advanced = false),

    KEY("obstacle", "solid", "Solid",
        "An inequality that holds inside the obstacle, such as y < 0; phi in it is the member's c",
        .offset = offsetof(BtObstacle, solid), .required = true),

    VECTOR("prescribed", "u", "Displacement", "Prescribed everywhere",
           AT(prescribed), .advanced = true),

    KEY("mesh", "accuracy", "Accuracy",
        "The relative error in stress and displacement to reach; 0.01 if left out",
        AT(mesh.accuracy), .kind = BT_KEY_NUMBER, .range = {0, 1, true, true}),
    KEY("mesh", "tolerance", "Tolerance",
        "The relative error in stored energy to reach; if left out, 1e-6 where all is smooth",
        AT(mesh.tolerance), .kind = BT_KEY_NUMBER, .range = {0, 1, true, true}, .advanced = true),
    KEY("mesh", "order", "Order", "The degree of the elements",
        AT(mesh.order), MESHES, .kind = BT_KEY_INTEGER, .range = {1, BT_MAX_ORDER, false, false},
        .advanced = true),
    KEY("mesh", "size", "Size", "The edge length; with an order, exactly that mesh is solved",
        AT(mesh.size), MESHES, .kind = BT_KEY_NUMBER, .range = BT_POSITIVE, .advanced = true),
    KEY("mesh", "layout", "Layout", "Layered meshes follow the level sets, free ones do not",
        AT(mesh.layout), MESHES, .kind = BT_KEY_CHOICE, .choice = layout_choice, .fallback = "auto",
        .advanced = true),
    KEY("mesh", "element", "Element", "The shape of the elements",
        AT(mesh.cell), MESHES, .kind = BT_KEY_CHOICE, .choice = element_choice, .fallback = "auto",
        .advanced = true),
    KEY("mesh", "file", "Gmsh file", "A .msh file in place of the domain",
        AT(mesh.file), GEOMETRY, .kind = BT_KEY_PATH, .advanced = true),

    KEY("solver", "steps", "Load steps", "How many to show; the final state does not depend on it",
        AT(steps), .kind = BT_KEY_INTEGER, .range = {1, 1000, false, false}, .advanced = true),
    KEY("solver", "target_displacement", "Target displacement",
        "Each member follows its path, past its greatest load, until it has moved this far",
        AT(target_displacement), .range = BT_POSITIVE, .advanced = true),
    KEY("solver", "method", "Method", "Surface is classical Surface FEM, as a cross-check",
        AT(method), .kind = BT_KEY_CHOICE, .choice = method_choice, .fallback = "bulk",
        .advanced = true),

    KEY("sweep", "parameter", "Parameter", "The name of the slider to sweep",
        AT(sweep), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),

    KEY("goal", "quantity", "Quantity", "A number of each member, such as max_force",
        AT(goal.quantity), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
    KEY("goal", "value", "Value", "A number, least or greatest",
        AT(goal.text), NOTHING, .kind = BT_KEY_TEXT, .advanced = true),
};
/* clang-format on */

static void add_law_keys(GPtrArray *keys) {
    for (int law = 0; bt_law_get(law); law++)
        for (int k = 0; k < BT_MAX_LAW_PARAMETERS; k++) {
            const BtKey *key = bt_law_get(law)->keys[k];
            if (key && !g_ptr_array_find(keys, key, NULL))
                g_ptr_array_add(keys, (void *)key);
        }
}

/* The rows, with the laws' at the head of [material]. */
static void *list_keys(void *unused G_GNUC_UNUSED) {
    GPtrArray *keys = g_ptr_array_new();
    for (const BtKey *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
        if (g_str_equal(row->section, "material"))
            add_law_keys(keys);
        g_ptr_array_add(keys, (void *)row);
    }
    return keys;
}

const BtSection *bt_section_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(sections) ? &sections[index] : NULL;
}

const BtKey *bt_key_get(int index) {
    static GOnce once = G_ONCE_INIT;
    const GPtrArray *keys = g_once(&once, list_keys, NULL);
    return index >= 0 && index < (int)keys->len ? keys->pdata[index] : NULL;
}

const BtSection *bt_section_find(const char *section) {
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        size_t length = strlen(sections[i].name);
        if (g_ascii_strncasecmp(section, sections[i].name, length) == 0 &&
            (!section[length] || (section[length] == ' ' && sections[i].kind == BT_SECTION_NAMED)))
            return &sections[i];
    }
    return NULL;
}

const BtKey *bt_key_find(const char *section, const char *name) {
    const BtSection *found = bt_section_find(section);
    const BtKey *key;
    for (int i = 0; found && (key = bt_key_get(i)); i++)
        if (g_str_equal(key->section, found->name) && g_ascii_strcasecmp(key->name, name) == 0)
            return key;
    return NULL;
}

const char *bt_key_choice(const BtKey *key, int index) {
    return key->choice ? key->choice(index) : NULL;
}

char *bt_key_choice_label(const BtKey *key, int index) {
    const char *word = bt_key_choice(key, index);
    if (!word)
        return NULL;
    char *label = g_strdup(key->choice == law_choice     ? bt_law_get(index)->label
                           : key->choice == solid_choice ? bt_solid_law_get(index)->label
                                                         : word);
    label[0] = g_ascii_toupper(label[0]);
    return label;
}

bool bt_range_contains(BtRange range, double value) {
    if (range.min == 0 && range.max == 0)
        return true;
    return (range.excludes_min ? value > range.min : value >= range.min) &&
           (range.excludes_max ? value < range.max : value <= range.max);
}

char *bt_range_describe(BtRange range) {
    if (range.min == 0 && range.max == 0)
        return g_strdup("finite");
    g_autofree char *lower = g_strconcat(range.excludes_min ? "greater than " : "at least ",
                                         bt_show_number(range.min).text, NULL);
    if (isinf(range.max))
        return g_steal_pointer(&lower);
    return g_strconcat(lower, range.excludes_max ? " and less than " : " and at most ",
                       bt_show_number(range.max).text, NULL);
}

bool bt_switch_parse(const char *text, bool *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++)
        if (g_ascii_strcasecmp(text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    return false;
}
