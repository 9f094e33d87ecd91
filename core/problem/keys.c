#include "core/problem/keys.h"

#include "core/element/cell.h"
#include "core/mechanics/law.h"

#include <glib.h>
#include <string.h>

static const BtSection sections[] = {
    {"problem", "Problem", "What is solved", BT_SECTION_FIXED},
    {"parameters", "Parameters", "Named expressions; add “in [0, 1]” for a slider's range",
     BT_SECTION_OPEN},
    {"domain", "Domain", "The domain is where every wall's expression is at most 0",
     BT_SECTION_OPEN},
    {"bounds", "Bounds", "Where to look for the domain; rarely needed", BT_SECTION_FIXED},
    {"levelset", "Level sets", "Each level set phi = c is a rope or membrane", BT_SECTION_FIXED},
    {"material", "Material", "Of the ropes or membranes", BT_SECTION_FIXED},
    {"load", "Load", "On the ropes or membranes", BT_SECTION_FIXED},
    {"bulk", "Bulk material", "An elastic solid around the level sets", BT_SECTION_FIXED},
    {"boundary", "Boundary", "What is not prescribed is free", BT_SECTION_NAMED},
    {"prescribed", "Prescribed displacement", "Evaluate this field and solve nothing",
     BT_SECTION_FIXED},
    {"mesh", "Mesh", "Chosen to reach the tolerance", BT_SECTION_FIXED},
    {"solver", "Solver", "How the answer is found and shown", BT_SECTION_FIXED},
};

static const char *word_at(const char *const *words, int index) {
    return index >= 0 && index < (int)g_strv_length((char **)words) ? words[index] : NULL;
}

static const char *law_choice(int index) {
    return bt_law_get(index) ? bt_law_get(index)->name : NULL;
}

/* As BtLayout. */
static const char *layout_choice(int index) {
    return word_at((const char *const[]){"auto", "layered", "free", NULL}, index);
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

/* One key for each axis: "f" gives fx, fy and fz. */
#define VECTOR(in, stem, title, text, ...) \
    KEY(in, stem "x", title " x", text, __VA_ARGS__), \
    KEY(in, stem "y", title " y", text, __VA_ARGS__), \
    KEY(in, stem "z", title " z", text, .dimension = 3, __VA_ARGS__)

#define BOUNDS(axis, ...) \
    KEY("bounds", axis "min", "Least " axis, "No part of the domain lies below", __VA_ARGS__), \
    KEY("bounds", axis "max", "Greatest " axis, "No part of the domain lies above", __VA_ARGS__)

#define POSITIVE {0, INFINITY, true, true}

static const BtKey keys[] = {
    KEY("problem", "title", "Title", "A name for the problem", .kind = BT_KEY_TEXT),
    KEY("problem", "dimension", "Dimension", "2 for ropes, 3 for membranes",
        .kind = BT_KEY_INTEGER, .range = {2, 3, false, false}, .required = true),
    KEY("problem", "notes", "Notes", "What to notice and what to try",
        .kind = BT_KEY_TEXT, .advanced = true),
    KEY("problem", "format", "Format", "The version of the file format",
        .kind = BT_KEY_INTEGER, .fallback = "1", .range = POSITIVE, .advanced = true),

    BOUNDS("x", .kind = BT_KEY_NUMBER, .advanced = true),
    BOUNDS("y", .kind = BT_KEY_NUMBER, .advanced = true),
    BOUNDS("z", .kind = BT_KEY_NUMBER, .advanced = true, .dimension = 3),

    KEY("levelset", "phi", "Function phi", "Its level sets are the ropes or membranes",
        .required = true),
    KEY("levelset", "min", "Least c", "The first level set; else the least phi in the domain",
        .kind = BT_KEY_NUMBER),
    KEY("levelset", "max", "Greatest c", "The last level set; else the greatest phi in the domain",
        .kind = BT_KEY_NUMBER),
    KEY("levelset", "split", "Split", "Cut the interval where the level sets change topology",
        .kind = BT_KEY_SWITCH, .fallback = "false", .advanced = true),
    KEY("levelset", "discrete", "Discrete fibres",
        "This many equally spaced fibres or sheets in place of the continuous family",
        .kind = BT_KEY_INTEGER, .range = {0, 10000, false, false}, .advanced = true),

    KEY("material", "young", "Young's modulus", "Stress over strain",
        .range = {0, INFINITY, false, true}, .required = true),
    KEY("material", "poisson", "Poisson's ratio", "Lateral contraction; it does not affect ropes",
        .fallback = "0", .range = {-1, 0.5, true, false}),
    KEY("material", "thickness", "Thickness",
        "A membrane's thickness or a rope's cross section; it scales stiffness, not load",
        .fallback = "1", .range = POSITIVE, .advanced = true),
    KEY("material", "law", "Law", "Neo-Hooke is incompressible rubber of shear modulus young/3",
        .kind = BT_KEY_CHOICE, .choice = law_choice, .fallback = "svk", .advanced = true),
    KEY("material", "prestress", "Prestress", "Isotropic stress in the undeformed state",
        .fallback = "0", .advanced = true),
    KEY("material", "wrinkling", "Wrinkling",
        "Carry no compression; on by default unless there is a bulk material",
        .kind = BT_KEY_SWITCH, .advanced = true),

    VECTOR("load", "f", "Load", "Dead load per undeformed length or area", .advanced = false),
    KEY("load", "pressure", "Pressure", "Follows the deformed normal, towards rising phi",
        .advanced = false),

    KEY("bulk", "young", "Young's modulus", "Of the solid; plane strain in 2D",
        .range = POSITIVE, .advanced = true),
    KEY("bulk", "poisson", "Poisson's ratio", "Of the solid",
        .fallback = "0", .range = {-1, 0.5, true, true}, .advanced = true),
    VECTOR("bulk", "f", "Load", "Dead load per volume", .advanced = true),

    KEY("boundary", "clamped", "Clamped", "Hold every component that has no displacement given",
        .kind = BT_KEY_SWITCH, .fallback = "false"),
    VECTOR("boundary", "u", "Displacement", "Prescribed on this boundary", .advanced = true),
    VECTOR("boundary", "t", "Traction",
           "Force per rope end, or per undeformed length of membrane edge", .advanced = true),

    VECTOR("prescribed", "u", "Displacement", "Prescribed everywhere", .advanced = true),

    KEY("mesh", "tolerance", "Tolerance", "The relative error in stored energy to reach",
        .kind = BT_KEY_NUMBER, .fallback = "1e-6", .range = {0, 1, true, true}),
    KEY("mesh", "order", "Order", "The degree of the elements",
        .kind = BT_KEY_INTEGER, .range = {1, BT_MAX_ORDER, false, false}, .advanced = true),
    KEY("mesh", "size", "Size", "The edge length; with an order, exactly that mesh is solved",
        .kind = BT_KEY_NUMBER, .range = POSITIVE, .advanced = true),
    KEY("mesh", "layout", "Layout", "Layered meshes follow the level sets, free ones do not",
        .kind = BT_KEY_CHOICE, .choice = layout_choice, .fallback = "auto", .advanced = true),
    KEY("mesh", "element", "Element", "The shape of the elements",
        .kind = BT_KEY_CHOICE, .choice = element_choice, .fallback = "auto", .advanced = true),
    KEY("mesh", "file", "Gmsh file", "A .msh file in place of the domain",
        .kind = BT_KEY_PATH, .advanced = true),

    KEY("solver", "steps", "Load steps", "How many to show; the final state does not depend on it",
        .kind = BT_KEY_INTEGER, .range = {1, 1000, false, false}, .advanced = true),
    KEY("solver", "method", "Method", "Surface is classical Surface FEM, as a cross-check",
        .kind = BT_KEY_CHOICE, .choice = method_choice, .fallback = "bulk", .advanced = true),
};
/* clang-format on */

const BtSection *bt_section_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(sections) ? &sections[index] : NULL;
}

const BtKey *bt_key_get(int index) {
    return index >= 0 && index < (int)G_N_ELEMENTS(keys) ? &keys[index] : NULL;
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
    for (size_t i = 0; found && i < G_N_ELEMENTS(keys); i++)
        if (g_str_equal(keys[i].section, found->name) &&
            g_ascii_strcasecmp(keys[i].name, name) == 0)
            return &keys[i];
    return NULL;
}

const char *bt_key_choice(const BtKey *key, int index) {
    return key->choice ? key->choice(index) : NULL;
}

char *bt_key_choice_label(const BtKey *key, int index) {
    const char *word = bt_key_choice(key, index);
    if (!word)
        return NULL;
    char *label = g_strdup(key->choice == law_choice ? bt_law_get(index)->label : word);
    label[0] = g_ascii_toupper(label[0]);
    return label;
}

bool bt_range_contains(BtRange range, double value) {
    if (range.min == 0 && range.max == 0)
        return true;
    return (range.excludes_min ? value > range.min : value >= range.min) &&
           (range.excludes_max ? value < range.max : value <= range.max);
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
