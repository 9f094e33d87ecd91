#include "ui/form/shapes.h"

#include "core/expr/lexer.h"
#include "core/problem/keys.h"

/* The interval closes a shape above and below. Lids would clip curved level sets. */
/* clang-format off */
static const BtDomainPreset shapes[] = {
    {"disc", "Disc", 2, "ball", {{"radius", "1 in [0.85, 2]"}},
     {{"rim", "x^2 + y^2 < radius^2"}}, "y", "-0.8", "0.8"},
    {"rectangle", "Rectangle", 2, "box", {{"width", "2 in [0.5, 4]"}},
     {{"left", "x > -width/2"}, {"right", "x < width/2"}}, "y", "-0.5", "0.5"},
    {"annulus", "Annulus", 2, "cylinder", {{"radius", "1 in [0.85, 2]"}, {"hole", "0.4 in [0.38, 0.8]"}},
     {{"outer", "sqrt(x^2 + y^2) < radius"}, {"inner", "sqrt(x^2 + y^2) > hole"}}, "y", "-0.35", "0.35"},
    {"box", "Box", 3, "rectangle", {{"width", "2 in [0.5, 4]"}, {"depth", "1.4 in [0.5, 4]"}},
     {{"left", "x > -width/2"}, {"right", "x < width/2"},
      {"front", "y > -depth/2"}, {"back", "y < depth/2"}}, "z", "-0.5", "0.5"},
    {"ball", "Ball", 3, "disc", {{"radius", "1 in [0.85, 2]"}},
     {{"rim", "x^2 + y^2 + z^2 < radius^2"}}, "z", "-0.6", "0.6"},
    {"ellipsoid", "Ellipsoid", 3, "disc", {{"width", "2.8 in [1, 4]"}},
     {{"rim", "(2x/width)^2 + y^2 + (z/0.8)^2 < 1"}}, "z", "-0.5", "0.5"},
    {"cylinder", "Cylinder", 3, "rectangle", {{"radius", "1 in [0.3, 2]"}},
     {{"side", "x^2 + y^2 < radius^2"}}, "z", "-0.5", "0.5"},
};
/* clang-format on */

const BtDomainPreset *bt_domain_preset_get(int index) {
    return index < (int)G_N_ELEMENTS(shapes) ? &shapes[index] : NULL;
}

const BtDomainPreset *bt_domain_preset_find(const char *name) {
    for (int i = 0; bt_domain_preset_get(i); i++)
        if (g_str_equal(shapes[i].name, name))
            return &shapes[i];
    return NULL;
}

static void remove_named(BtSource *source, const char *kind) {
    g_auto(GStrv) sections = bt_source_list_sections(source);
    for (char **section = sections; *section; section++)
        if (bt_section_find(*section) == bt_section_find(kind))
            bt_source_remove_section(source, *section);
}

void bt_source_remove_domain(BtSource *source) {
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    for (char **wall = walls; *wall; wall++)
        bt_source_remove(source, "domain", *wall);
    remove_named(source, "boundary");
    remove_named(source, "point");
    bt_source_remove_section(source, "bounds");
    bt_source_remove(source, "mesh", "file");
    bt_source_remove(source, "mesh", "size");
}

static void move_key(BtSource *source, const char *section, const char *from, const char *to) {
    g_autofree char *value = g_strdup(bt_source_get(source, section, from));
    bt_source_remove(source, section, from);
    if (value)
        bt_source_set(source, section, to, value);
}

/* What pointed up goes on pointing up. */
static void set_dimension(BtSource *source, int dimension) {
    const char *name = dimension == 3 ? "3" : "2";
    if (g_strcmp0(bt_source_get(source, "problem", "dimension"), name) == 0)
        return;
    bt_source_set(source, "problem", "dimension", name);
    bt_source_remove(source, "mesh", "element");
    remove_named(source, "point");
    g_auto(GStrv) sections = bt_source_list_sections(source);
    const BtKey *key;
    for (char **section = sections; *section; section++)
        for (int i = 0; (key = bt_key_get(i)); i++) {
            g_autofree char *in_plane = g_strdelimit(g_strdup(key->name), "z", 'y');
            if (key->dimension != 3 || bt_key_find(*section, key->name) != key)
                continue;
            if (g_str_equal(in_plane, key->name)) {
                bt_source_remove(source, *section, key->name);
            } else if (dimension == 3) {
                move_key(source, *section, in_plane, key->name);
            } else {
                bt_source_remove(source, *section, in_plane);
                move_key(source, *section, key->name, in_plane);
            }
        }
    if (dimension == 2)
        bt_source_replace_coordinate(source, "y", "(0)");
    bt_source_replace_coordinate(source, dimension == 3 ? "y" : "z", dimension == 3 ? "z" : "y");
}

static bool has_walls_of(const BtSource *source, const BtDomainPreset *shape) {
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    int i = 0;
    for (; shape->walls[i][0]; i++)
        if (g_strcmp0(bt_source_get(source, "domain", shape->walls[i][0]), shape->walls[i][1]) != 0)
            return false;
    return i == (int)g_strv_length(walls);
}

static const BtDomainPreset *recognize(const BtSource *source) {
    for (int i = 0; bt_domain_preset_get(i); i++)
        if (has_walls_of(source, &shapes[i]))
            return &shapes[i];
    return NULL;
}

/* A parameter of the user's that has the same name and is in use steps aside. */
static void add_parameter(BtSource *source, const char *name, const char *value) {
    for (int number = 1; number < 100 && bt_source_get(source, "parameters", name) &&
                         bt_source_uses_parameter(source, name);
         number++) {
        g_autofree char *other = g_strdup_printf("%s%d", name, number);
        bt_source_rename(source, "parameters", name, other, NULL);
    }
    bt_source_set(source, "parameters", name, value);
}

static void replace_walls(BtSource *source, const BtDomainPreset *shape) {
    const BtDomainPreset *old = recognize(source);
    bt_source_remove_domain(source);
    for (int i = 0; old && old->parameters[i][0]; i++)
        if (!bt_source_uses_parameter(source, old->parameters[i][0]))
            bt_source_remove(source, "parameters", old->parameters[i][0]);
    set_dimension(source, shape->dimension);
    for (int i = 0; shape->parameters[i][0]; i++)
        add_parameter(source, shape->parameters[i][0], shape->parameters[i][1]);
    for (int i = 0; shape->walls[i][0]; i++) {
        g_autofree char *boundary = g_strconcat("boundary ", shape->walls[i][0], NULL);
        bt_source_set(source, "domain", shape->walls[i][0], shape->walls[i][1]);
        bt_source_set(source, boundary, "clamped", "true");
    }
}

void bt_domain_preset_apply(const BtDomainPreset *shape, BtSource *source) {
    replace_walls(source, shape);
    bt_source_set(source, "levelset", "phi", shape->phi);
    bt_source_set(source, "levelset", "min", shape->min);
    bt_source_set(source, "levelset", "max", shape->max);
}

static bool mentions(const char *text, const char *coordinates) {
    for (BtToken token; (token = bt_token_read(text)).kind != BT_TOKEN_END; text = token.end)
        if (token.end - token.start == 1 && strchr(coordinates, g_ascii_tolower(*token.start)))
            return true;
    return false;
}

static void remove_walls_across_y(BtSource *source) {
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    for (char **wall = walls; *wall; wall++) {
        const char *text = bt_source_get(source, "domain", *wall);
        if (mentions(text, "y") && !mentions(text, "xz"))
            bt_source_remove_entry(source, "domain", *wall);
    }
}

void bt_source_change_dimension(BtSource *source, int dimension, double width) {
    const BtDomainPreset *shape = recognize(source);
    if (shape && shape->dimension != dimension) {
        const BtDomainPreset *counterpart = bt_domain_preset_find(shape->counterpart);
        if (g_strcmp0(bt_source_get(source, "levelset", "phi"), shape->phi) == 0)
            bt_domain_preset_apply(counterpart, source);
        else
            replace_walls(source, counterpart);
        return;
    }
    if (dimension == 2)
        remove_walls_across_y(source);
    set_dimension(source, dimension);
    if (dimension == 3 && !bt_source_get(source, "domain", "sides")) {
        BtShown half = bt_show_number(width / 2);
        g_autofree char *sides = g_strdup_printf("-%s < y < %s", half.text, half.text);
        bt_source_set(source, "domain", "sides", sides);
    }
}

BtSource *bt_domain_preset_new_source(const BtDomainPreset *shape) {
    BtSource *source = bt_source_new_from_text("[problem]\ndimension = 2\n\n"
                                               "[parameters]\nweight = 20 in [0, 100]\n\n"
                                               "[material]\nyoung = 1000\n\n"
                                               "[load]\nfy = -weight\n",
                                               -1, NULL);
    bt_domain_preset_apply(shape, source);
    return source;
}

char *bt_source_add_entry(BtSource *source, const char *section) {
    bool is_wall = !g_str_equal(section, "parameters");
    const char *stem = g_str_equal(section, "interior") ? "line" : is_wall ? "wall" : "a";
    for (int number = 1;; number++) {
        g_autofree char *name = g_strdup_printf("%s%d", stem, number);
        if (!bt_source_get(source, section, name)) {
            bt_source_set(source, section, name, is_wall ? "" : "1 in [0, 2]");
            return g_steal_pointer(&name);
        }
    }
}

/* The first two surfaces, interior ones before walls. */
static char *suggest_place(const BtSource *source) {
    g_auto(GStrv) lines = bt_source_list_keys(source, "interior");
    g_auto(GStrv) walls = bt_source_list_keys(source, "domain");
    if (lines[0])
        return g_strjoin(", ", lines[0], lines[1] ? lines[1] : walls[0], NULL);
    return walls[0] ? g_strjoin(", ", walls[0], walls[1], NULL) : g_strdup("a, b");
}

char *bt_source_add_point(BtSource *source) {
    g_autofree char *place = suggest_place(source);
    for (int number = 1;; number++) {
        g_autofree char *section = g_strdup_printf("point p%d", number);
        g_auto(GStrv) keys = bt_source_list_keys(source, section);
        if (!*keys) {
            bt_source_set(source, section, "at", place);
            return g_steal_pointer(&section);
        }
    }
}

char *bt_source_add_obstacle(BtSource *source) {
    bool is_flat = g_strcmp0(bt_source_get(source, "problem", "dimension"), "2") == 0;
    for (int number = 1;; number++) {
        g_autofree char *section = g_strdup_printf("obstacle o%d", number);
        g_auto(GStrv) keys = bt_source_list_keys(source, section);
        if (!*keys) {
            bt_source_set(source, section, "solid", is_flat ? "y < -1" : "z < -1");
            return g_steal_pointer(&section);
        }
    }
}

void bt_source_remove_entry(BtSource *source, const char *section, const char *key) {
    g_autofree char *boundary = g_strconcat("boundary ", key, NULL);
    if (!g_str_equal(section, "parameters"))
        bt_source_remove_section(source, boundary);
    bt_source_remove(source, section, key);
}
