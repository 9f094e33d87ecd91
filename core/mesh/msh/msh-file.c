/* The sections of MSH 1, 2.2, 4.0 and 4.1. No count in the file is trusted to size an allocation.
 */
#include "core/mesh/msh/msh-file.h"

#include "core/base/memory.h"
#include "core/element/node-order.h"
#include "core/mesh/msh/msh-scanner.h"

#include <string.h>

#define MAX_GMSH_ORDER 10
#define MAX_GROUPS_OF_ENTITY 64

typedef enum { MSH_NONE, MSH_1, MSH_2, MSH_4_0, MSH_4_1 } MshVersion;

typedef struct {
    BtScanner scanner;
    BtMshFile *file;
    MshVersion version;
    GHashTable *nodes;     /* tag to index plus 1 */
    GHashTable *groups[3]; /* by dimension: the tag of an entity to its GArray of groups */
} MshParser;

/* Gmsh's element types, by order. */
static const struct {
    BtCell cell;
    bool is_serendipity;
    int types[MAX_GMSH_ORDER];
} families[] = {
    {BT_CELL_POINT, false, {15}},
    {BT_CELL_LINE, false, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
    {BT_CELL_TRIANGLE, false, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
    {BT_CELL_TRIANGLE, true, {0, 0, 20, 22, 24, 52, 53, 54, 55, 56}},
    {BT_CELL_QUADRILATERAL, false, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
    {BT_CELL_QUADRILATERAL, true, {0, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
    {BT_CELL_TETRAHEDRON, false, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}},
    {BT_CELL_TETRAHEDRON, true, {0, 0, 137, 32, 33, 79, 80, 81, 82, 83}},
    {BT_CELL_PRISM, false, {6, 13, 90, 91, 106, 107, 108, 109, 110}},
    {BT_CELL_PRISM, true, {0, 18, 111, 112, 113, 114, 115, 116, 117}},
    {BT_CELL_HEXAHEDRON, false, {5, 12, 92, 93, 94, 95, 96, 97, 98}},
    {BT_CELL_HEXAHEDRON, true, {0, 17, 99, 100, 101, 102, 103, 104, 105}},
};

int bt_msh_element_n_nodes(const BtMshElement *element) {
    return element->is_serendipity ? bt_node_order_n_on_edges(element->cell, element->order)
                                   : bt_cell_n_nodes(element->cell, element->order);
}

static BtMshElement find_type(BtScanner *scanner, int type) {
    for (size_t i = 0; type > 0 && i < G_N_ELEMENTS(families); i++)
        for (int order = 1; order <= MAX_GMSH_ORDER; order++) {
            if (families[i].types[order - 1] != type)
                continue;
            if (order > BT_MAX_ORDER)
                bt_scan_fail(scanner, "The elements have order %d, and the limit is %d.", order,
                             BT_MAX_ORDER);
            return (BtMshElement){families[i].cell, order, families[i].is_serendipity, 0, 0};
        }
    if (type == 7 || type == 14 || type == 19 || (type >= 118 && type <= 131))
        bt_scan_fail(scanner, "The mesh has pyramids. Use tetrahedra, prisms and hexahedra.");
    bt_scan_fail(scanner, "The element type %d is unknown.", type);
    return (BtMshElement){.order = 1};
}

static void read_format(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    BtShown version = bt_scan_word(scanner);
    parser->version = version.text[0] == '2'             ? MSH_2
                      : g_str_equal(version.text, "4.1") ? MSH_4_1
                                                         : MSH_4_0;
    if (parser->version == MSH_4_0 && !g_str_equal(version.text, "4") &&
        !g_str_equal(version.text, "4.0"))
        bt_scan_fail(scanner, "The format is MSH %s. Save the mesh as MSH 4.1 or 2.2.",
                     version.text);
    bool is_binary = bt_scan_text_integer(scanner) != 0;
    gint64 size = bt_scan_count_line(scanner);
    if (!is_binary)
        return;
    if (size != 8 && !(size == 4 && parser->version == MSH_4_1))
        bt_scan_fail(scanner, "Numbers of this size cannot be read.");
    scanner->is_binary = true;
    scanner->is_swapped = false;
    scanner->size_bytes = parser->version == MSH_2 || size == 4 ? 4 : 8;
    guint32 one = bt_scan_int(scanner);
    scanner->is_swapped = one != 1;
    if (one != 1 && one != 1U << 24)
        bt_scan_fail(scanner, "The binary data is damaged. Was the file copied as text?");
}

static void read_names(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    for (gint64 n = bt_scan_count_line(scanner); n > 0 && !scanner->error; n--) {
        gint64 dimension = bt_scan_text_integer(scanner), tag = bt_scan_text_integer(scanner);
        g_autofree char *line = bt_scan_line(scanner);
        char *name = g_strstrip(g_strdelimit(line, "\"", ' '));
        if (dimension < 0 || dimension >= parser->file->dimension || !*name)
            continue;
        if (g_utf8_validate(name, -1, NULL))
            g_hash_table_insert(parser->file->names[dimension], GINT_TO_POINTER(tag & G_MAXINT),
                                g_strdup(name));
        else
            bt_scan_fail(
                scanner,
                "This name is not UTF-8 text. Save the Gmsh script as UTF-8, and mesh it again.");
    }
}

static void skip_ints(BtScanner *scanner, gint64 count) {
    for (; count > 0 && !scanner->error; count--)
        bt_scan_int(scanner);
}

/* A negative tag only reverses the entity. */
static int group_of(int tag) {
    return (int)(ABS((gint64)tag) & G_MAXINT);
}

static void read_entity(MshParser *parser, int dimension, bool is_partitioned) {
    BtScanner *scanner = &parser->scanner;
    int tag = bt_scan_int(scanner), parent_dimension = dimension;
    if (is_partitioned) {
        parent_dimension = bt_scan_int(scanner);
        bt_scan_int(scanner);
        skip_ints(scanner, bt_scan_size(scanner));
    }
    for (int i = 0; i < (dimension == 0 && parser->version == MSH_4_1 ? 3 : 6); i++)
        bt_scan_double(scanner);
    g_autoptr(GArray) groups = g_array_new(FALSE, FALSE, sizeof(int));
    gint64 n_groups = bt_scan_size(scanner);
    if (n_groups > MAX_GROUPS_OF_ENTITY)
        bt_scan_fail(scanner, "An entity is in more than %d groups.", MAX_GROUPS_OF_ENTITY);
    for (; n_groups > 0 && !scanner->error; n_groups--)
        g_array_append_vals(groups, &(int){group_of(bt_scan_int(scanner))}, 1);
    if (dimension > 0)
        skip_ints(scanner, bt_scan_size(scanner));
    if (dimension < parser->file->dimension && parent_dimension == dimension)
        g_hash_table_insert(parser->groups[dimension], GINT_TO_POINTER(tag),
                            g_steal_pointer(&groups));
}

static void read_all_entities(MshParser *parser, bool is_partitioned) {
    gint64 counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = bt_scan_size(&parser->scanner);
    for (int dimension = 0; dimension < 4; dimension++)
        for (gint64 n = 0; n < counts[dimension] && !parser->scanner.error; n++)
            read_entity(parser, dimension, is_partitioned);
}

static void read_entities(MshParser *parser) {
    read_all_entities(parser, false);
}

static void read_partitioned_entities(MshParser *parser) {
    bt_scan_size(&parser->scanner);
    gint64 n_ghosts = bt_scan_size(&parser->scanner);
    skip_ints(&parser->scanner, 2 * MIN(n_ghosts, G_MAXINT));
    read_all_entities(parser, true);
}

/* Of a node or an element. */
static gint64 read_tag(MshParser *parser) {
    bool is_short = parser->version == MSH_4_0 && parser->scanner.is_binary;
    return is_short ? (guint32)bt_scan_int(&parser->scanner) : bt_scan_size(&parser->scanner);
}

static void read_node_tag(MshParser *parser) {
    gint64 tag = read_tag(parser);
    guint count = g_hash_table_size(parser->nodes);
    if (count == BT_MAX_NODES)
        bt_scan_fail(&parser->scanner, "The mesh is past the limit of %d nodes.", BT_MAX_NODES);
    if (!g_hash_table_insert(parser->nodes, GSIZE_TO_POINTER(tag), GUINT_TO_POINTER(count + 1)))
        bt_scan_fail(&parser->scanner, "Node %" G_GINT64_FORMAT " is given twice.", tag);
}

static void read_point(MshParser *parser) {
    BtVector point;
    for (int i = 0; i < 3; i++) {
        point[i] = bt_scan_double(&parser->scanner);
        if (!(fabs(point[i]) < 1e50))
            bt_scan_fail(&parser->scanner, "A coordinate is not finite, or far too large.");
    }
    g_array_append_vals(parser->file->points, point, 1);
}

static void skip_parameters(BtScanner *scanner, int count) {
    for (int i = 0; i < MIN(count, 3); i++)
        bt_scan_double(scanner);
}

static void read_nodes_2(MshParser *parser, bool is_parametric) {
    BtScanner *scanner = &parser->scanner;
    for (gint64 n = bt_scan_count_line(scanner); n > 0 && !scanner->error; n--) {
        read_node_tag(parser);
        read_point(parser);
        if (is_parametric) {
            int dimension = bt_scan_int(scanner);
            bt_scan_int(scanner);
            skip_parameters(scanner, dimension < 3 ? dimension : 0);
        }
    }
}

/* In MSH 4 nodes and elements come in blocks, after their number, a total and, in 4.1, a range of
 * tags. */
static gint64 read_n_blocks(MshParser *parser) {
    gint64 n_blocks = bt_scan_size(&parser->scanner);
    for (int i = 0; i < (parser->version == MSH_4_1 ? 3 : 1); i++)
        bt_scan_size(&parser->scanner);
    return n_blocks;
}

/* A block starts with the dimension and the tag of its entity; in 4.0 the tag comes first. */
static void read_block_entity(MshParser *parser, int *dimension, int *tag) {
    *(parser->version == MSH_4_1 ? dimension : tag) = bt_scan_int(&parser->scanner);
    *(parser->version == MSH_4_1 ? tag : dimension) = bt_scan_int(&parser->scanner);
}

static void read_nodes_4(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    bool has_tags_first = parser->version == MSH_4_1;
    for (gint64 block = read_n_blocks(parser); block > 0 && !scanner->error; block--) {
        int dimension = 0, entity = 0;
        read_block_entity(parser, &dimension, &entity);
        bool is_parametric = bt_scan_int(scanner) != 0;
        gint64 count = bt_scan_size(scanner);
        for (gint64 n = 0; has_tags_first && n < count && !scanner->error; n++)
            read_node_tag(parser);
        for (gint64 n = 0; n < count && !scanner->error; n++) {
            if (!has_tags_first)
                read_node_tag(parser);
            read_point(parser);
            skip_parameters(scanner, is_parametric ? dimension : 0);
        }
    }
}

static void read_nodes(MshParser *parser) {
    if (parser->version <= MSH_2)
        read_nodes_2(parser, false);
    else
        read_nodes_4(parser);
}

static void read_parametric_nodes(MshParser *parser) {
    read_nodes_2(parser, true);
}

static void read_element_nodes(MshParser *parser, const BtMshElement *element, int *nodes,
                               int count) {
    for (int n = 0; n < count; n++) {
        gint64 tag = read_tag(parser);
        nodes[n] = GPOINTER_TO_INT(g_hash_table_lookup(parser->nodes, GSIZE_TO_POINTER(tag))) - 1;
        if (nodes[n] < 0)
            bt_scan_fail(&parser->scanner,
                         "Element %" G_GINT64_FORMAT " uses node %" G_GINT64_FORMAT
                         ", which is missing.",
                         element->tag, tag);
    }
}

static void read_element(MshParser *parser, BtMshElement element, const int *groups,
                         guint n_groups) {
    if (parser->scanner.error)
        return;
    BtMshFile *file = parser->file;
    int nodes[BT_MAX_CELL_NODES], count = bt_msh_element_n_nodes(&element);
    int dimension = bt_cell_dimension(element.cell);
    read_element_nodes(parser, &element, nodes, count);
    file->top_dimension = MAX(file->top_dimension, dimension);
    if (dimension == file->dimension) {
        element.first = (int)file->connectivity->len;
        g_array_append_val(file->elements, element);
        g_array_append_vals(file->connectivity, nodes, count);
    }
    for (guint i = 0; i < n_groups && dimension < file->dimension; i++) {
        BtMshSide side = {{-1, -1, -1, -1}, groups[i]};
        memcpy(side.corners, nodes, bt_cell_n_nodes(element.cell, 1) * sizeof(int));
        g_array_append_val(dimension == file->dimension - 1 ? file->sides : file->ridges, side);
    }
    if (file->sides->len + file->ridges->len > 4 * BT_MAX_NODES)
        bt_scan_fail(&parser->scanner, "The physical groups are past the limit on their size.");
}

static void read_elements_1(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    for (gint64 n = bt_scan_count_line(scanner); n > 0 && !scanner->error; n--) {
        gint64 tag = bt_scan_size(scanner);
        BtMshElement element = find_type(scanner, bt_scan_int(scanner));
        element.tag = tag;
        int group = group_of(bt_scan_int(scanner));
        bt_scan_int(scanner);
        if (bt_scan_size(scanner) != bt_msh_element_n_nodes(&element))
            bt_scan_fail(scanner, "The number of nodes does not fit the element's type.");
        read_element(parser, element, &group, group != 0);
    }
}

/* A binary file gives the type and the number of tags once for a run of elements. */
static void read_elements_2(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    BtMshElement element = {.order = 1};
    gint64 run = 0, n_tags = 0;
    for (gint64 n = bt_scan_count_line(scanner); n > 0 && !scanner->error; n--, run--) {
        while (scanner->is_binary && run == 0 && !scanner->error) {
            element = find_type(scanner, bt_scan_int(scanner));
            run = bt_scan_size(scanner);
            n_tags = bt_scan_size(scanner);
        }
        gint64 tag = bt_scan_size(scanner);
        if (!scanner->is_binary) {
            element = find_type(scanner, bt_scan_int(scanner));
            n_tags = bt_scan_size(scanner);
        }
        element.tag = tag;
        int group = n_tags > 0 ? group_of(bt_scan_int(scanner)) : 0;
        skip_ints(scanner, n_tags - 1);
        read_element(parser, element, &group, group != 0);
    }
}

static void read_elements_4(MshParser *parser) {
    BtScanner *scanner = &parser->scanner;
    for (gint64 block = read_n_blocks(parser); block > 0 && !scanner->error; block--) {
        int entity_dimension = 0, entity = 0;
        read_block_entity(parser, &entity_dimension, &entity);
        BtMshElement element = find_type(scanner, bt_scan_int(scanner));
        int dimension = bt_cell_dimension(element.cell);
        GArray *groups =
            dimension < 3 ? g_hash_table_lookup(parser->groups[dimension], GINT_TO_POINTER(entity))
                          : NULL;
        for (gint64 n = bt_scan_size(scanner); n > 0 && !scanner->error; n--) {
            element.tag = read_tag(parser);
            read_element(parser, element, groups ? (int *)groups->data : NULL,
                         groups ? groups->len : 0);
        }
    }
}

static void read_elements(MshParser *parser) {
    (parser->version == MSH_2 ? read_elements_2 : read_elements_4)(parser);
}

static const struct {
    const char *name;
    void (*read)(MshParser *parser);
} sections[] = {
    {"$MeshFormat", read_format}, {"$PhysicalNames", read_names},
    {"$Entities", read_entities}, {"$PartitionedEntities", read_partitioned_entities},
    {"$Nodes", read_nodes},       {"$ParametricNodes", read_parametric_nodes},
    {"$Elements", read_elements}, {"$NOD", read_nodes},
    {"$ELM", read_elements_1},
};

static void read_section(MshParser *parser, const char *name) {
    BtScanner *scanner = &parser->scanner;
    if (!parser->version && g_str_equal(name, "$NOD"))
        parser->version = MSH_1;
    g_autofree char *closing =
        g_strconcat(parser->version == MSH_1 ? "$END" : "$End", name + 1, NULL);
    g_free(bt_scan_line(scanner));
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        if (!g_str_equal(sections[i].name, name))
            continue;
        if (i > 0 && !parser->version)
            bt_scan_fail(scanner, "$MeshFormat is missing before %s.", name);
        scanner->section = sections[i].name;
        sections[i].read(parser);
        if (!g_str_equal(bt_scan_word(scanner).text, closing))
            bt_scan_fail(scanner,
                         "%s should stand here: the file is cut short, or a count is wrong.",
                         closing);
        scanner->section = NULL;
        return;
    }
    if (name[0] != '$')
        bt_scan_fail(scanner, parser->version ? "A section such as $Nodes should start here."
                                              : "This is no Gmsh mesh.");
    else if (!bt_scan_past(scanner, closing))
        bt_scan_fail(scanner, "%s is missing: the file was cut short.", closing);
}

bool bt_msh_file_parse(BtMshFile *file, const char *data, size_t length, int dimension,
                       GError **error) {
    *file = (BtMshFile){
        .dimension = dimension,
        .points = g_array_new(FALSE, FALSE, sizeof(BtVector)),
        .elements = g_array_new(FALSE, FALSE, sizeof(BtMshElement)),
        .connectivity = g_array_new(FALSE, FALSE, sizeof(int)),
        .sides = g_array_new(FALSE, FALSE, sizeof(BtMshSide)),
        .ridges = g_array_new(FALSE, FALSE, sizeof(BtMshSide)),
        .top_dimension = -1,
    };
    g_autoptr(GHashTable) nodes = g_hash_table_new(NULL, NULL);
    MshParser parser = {{.start = data, .at = data, .end = data + length}, file, .nodes = nodes};
    for (int d = 0; d < 3; d++) {
        file->names[d] = g_hash_table_new_full(NULL, NULL, NULL, g_free);
        parser.groups[d] = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    }
    if (length >= 3 && memcmp(data, "\xef\xbb\xbf", 3) == 0)
        parser.scanner.at += 3;
    for (BtShown word; (word = bt_scan_word(&parser.scanner)).text[0];)
        read_section(&parser, word.text);
    for (int d = 0; d < 3; d++)
        g_hash_table_unref(parser.groups[d]);
    if (!parser.version)
        bt_scan_fail(&parser.scanner, "The file is empty, or no Gmsh mesh.");
    if (parser.scanner.error)
        g_propagate_error(error, parser.scanner.error);
    return !parser.scanner.error;
}

void bt_msh_file_clear(BtMshFile *file) {
    g_clear_pointer(&file->points, g_array_unref);
    g_clear_pointer(&file->elements, g_array_unref);
    g_clear_pointer(&file->connectivity, g_array_unref);
    g_clear_pointer(&file->sides, g_array_unref);
    g_clear_pointer(&file->ridges, g_array_unref);
    for (int d = 0; d < 3; d++)
        g_clear_pointer(&file->names[d], g_hash_table_unref);
}
