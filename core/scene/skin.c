#include "core/scene/skin.h"

#include "core/element/basis.h"
#include "core/mesh/locator.h"

#include <stdlib.h>
#include <string.h>

/* Outer sides that meet at more than about 35 degrees form a crease. */
static const double CREASE_COSINE = 0.82;

/* A side or an edge of an element. Those with the same corner nodes sort next to each other. */
typedef struct {
    int nodes[4]; /* rising, then -1 */
    int element;
    guint8 side, corners[2]; /* an edge runs between these corners of the cell */
} SkinPiece;

static int compare_pieces(const void *a, const void *b) {
    return memcmp(a, b, sizeof((SkinPiece *)NULL)->nodes);
}

static void add_piece(GArray *pieces, const BtMesh *mesh, BtFacet side, const int *corners,
                      int count) {
    SkinPiece piece = {{-1, -1, -1, -1}, side.element, side.side, {corners[0], corners[1]}};
    int nodes[8];
    bt_mesh_corners(mesh, side.element, nodes);
    for (int i = 0; i < count; i++) {
        int node = nodes[corners[i]], place = i;
        for (; place > 0 && piece.nodes[place - 1] > node; place--)
            piece.nodes[place] = piece.nodes[place - 1];
        piece.nodes[place] = node;
    }
    g_array_append_val(pieces, piece);
}

/* How many sorted pieces from `first` on are the same. */
static guint count_alike(const GArray *pieces, guint first) {
    const SkinPiece *piece = &g_array_index(pieces, SkinPiece, first);
    guint count = 1;
    while (first + count < pieces->len && compare_pieces(piece, piece + count) == 0)
        count++;
    return count;
}

static BtSkinEdge make_edge(const BtMesh *mesh, const SkinPiece *piece, bool is_outline) {
    BtVector corners[8];
    bt_cell_nodes(mesh->elements[piece->element].cell, 1, corners);
    BtSkinEdge edge = {.element = piece->element, .side = piece->side, .is_outline = is_outline};
    bt_copy(corners[piece->corners[0]], edge.from);
    bt_copy(corners[piece->corners[1]], edge.to);
    return edge;
}

/* Gives the side's nodes in the mesh, and returns their number; or 0 if the side is a level set. */
static int wall_nodes(const BtMesh *mesh, int element, int side, int *nodes) {
    BtCell cell = mesh->elements[element].cell;
    const int *all = bt_mesh_element_nodes(mesh, element);
    double first = mesh->phi[all[0]], in_element = 0, on_side = 0;
    for (int n = bt_cell_n_nodes(cell, mesh->order) - 1; n > 0; n--)
        in_element = MAX(in_element, fabs(mesh->phi[all[n]] - first));
    int count = bt_mesh_side_nodes(mesh, element, side, nodes);
    for (int n = 0; n < count; n++)
        on_side = MAX(on_side, fabs(mesh->phi[nodes[n]] - mesh->phi[nodes[0]]));
    return on_side > 1e-6 * in_element ? count : 0;
}

bool bt_side_is_wall(const BtMesh *mesh, int element, int side) {
    int nodes[BT_MAX_SIDE_NODES];
    return wall_nodes(mesh, element, side, nodes) > 0;
}

/* Finds the seams among the sides that have no neighbour. */
typedef struct {
    BtSkin *skin;
    double min, max; /* of phi */
    BtLocator *locator;
} SeamSearch;

/* At this share of the way from the side's first corner to its middle. */
static bool has_mesh_beyond(SeamSearch *search, int element, int side, double share) {
    const BtMesh *mesh = search->skin->mesh;
    BtCell cell = mesh->elements[element].cell;
    BtVector on_side, xi, outwards, point;
    bt_cell_center(bt_cell_side(cell, side), on_side);
    bt_scale(on_side, share);
    bt_cell_side_point(cell, side, on_side, xi);
    bt_cell_side_normal(cell, side, outwards);
    bt_add_scaled(xi, 0.004, outwards);
    bt_mesh_map(mesh, element, xi, point, NULL);
    search->locator = search->locator ? search->locator : bt_locator_new(mesh);
    int other;
    return bt_locator_find(search->locator, point, &other, xi) < 0.002 && other != element;
}

/* A seam is a level set with more of the mesh just beyond it. */
static bool is_seam(SeamSearch *search, int element, int side) {
    const BtMesh *mesh = search->skin->mesh;
    int nodes[BT_MAX_SIDE_NODES];
    if (wall_nodes(mesh, element, side, nodes) > 0)
        return false;
    double c = mesh->phi[nodes[0]], margin = 1e-6 * (search->max - search->min);
    if (c < search->min + margin || c > search->max - margin)
        return false;
    /* Off the middle, where a symmetric hole may touch it. */
    if (!has_mesh_beyond(search, element, side, 0.6) &&
        !has_mesh_beyond(search, element, side, 1.3))
        return false;
    GArray *seams = search->skin->seams;
    if (seams->len == 0 || g_array_index(seams, double, seams->len - 1) != c)
        g_array_append_val(seams, c);
    return true;
}

static void find_outer_sides(BtSkin *skin) {
    const BtMesh *mesh = skin->mesh;
    g_autoptr(GArray) pieces = g_array_new(false, false, sizeof(SkinPiece));
    for (int element = 0; element < mesh->n_elements; element++) {
        BtCell cell = mesh->elements[element].cell;
        for (int side = 0; side < bt_cell_n_sides(cell); side++) {
            int corners[4], count = bt_cell_side_nodes(cell, 1, side, corners);
            add_piece(pieces, mesh, (BtFacet){.element = element, .side = side}, corners, count);
        }
    }
    g_array_sort(pieces, compare_pieces);
    SeamSearch search = {.skin = skin};
    bt_mesh_phi_range(mesh, &search.min, &search.max);
    for (guint i = 0, count; i < pieces->len; i += count) {
        const SkinPiece *piece = &g_array_index(pieces, SkinPiece, i);
        count = count_alike(pieces, i);
        bool is_outer = count == 1 && !is_seam(&search, piece->element, piece->side);
        if (is_outer)
            g_array_append_vals(skin->sides, &(BtFacet){piece->element, piece->side, -1}, 1);
        if (mesh->dimension == 2) {
            BtSkinEdge edge = make_edge(mesh, piece, is_outer);
            g_array_append_val(skin->edges, edge);
        }
    }
    g_clear_pointer(&search.locator, bt_locator_free);
}

static void mark_walls(BtSkin *skin) {
    for (guint i = 0; i < skin->sides->len; i++) {
        BtFacet side = g_array_index(skin->sides, BtFacet, i);
        int nodes[BT_MAX_SIDE_NODES];
        for (int n = wall_nodes(skin->mesh, side.element, side.side, nodes) - 1; n >= 0; n--)
            skin->on_wall[nodes[n]] = true;
    }
}

static BtPatchSample edge_sample(const BtSkinEdge *edge, double fraction) {
    BtPatchSample sample = {.at.element = edge->element, .on = edge->side};
    bt_mix(edge->from, edge->to, fraction, sample.at.xi);
    return sample;
}

/* Whether the outer sides of two like pieces meet at an angle, or as a cap and a wall. */
static bool is_crease(const BtMesh *mesh, const SkinPiece pair[2]) {
    BtVector point, normals[2];
    bool is_wall[2];
    for (int i = 0; i < 2; i++) {
        BtSkinEdge edge = make_edge(mesh, &pair[i], false);
        BtPatchSample middle = edge_sample(&edge, 0.5);
        bt_patch_sample_at_rest(&middle, mesh, point, normals[i]);
        is_wall[i] = bt_side_is_wall(mesh, edge.element, edge.side);
    }
    return is_wall[0] != is_wall[1] || bt_dot(normals[0], normals[1]) < CREASE_COSINE;
}

static void add_edges_of_side(GArray *pieces, const BtMesh *mesh, BtFacet side) {
    BtCell cell = mesh->elements[side.element].cell, face = bt_cell_side(cell, side.side);
    int corners[4], ends[2];
    bt_cell_side_nodes(cell, 1, side.side, corners);
    for (int edge = 0; edge < bt_cell_n_sides(face); edge++) {
        bt_cell_side_nodes(face, 1, edge, ends);
        add_piece(pieces, mesh, side, (int[]){corners[ends[0]], corners[ends[1]]}, 2);
    }
}

static void find_outer_edges(BtSkin *skin) {
    g_autoptr(GArray) pieces = g_array_new(false, false, sizeof(SkinPiece));
    for (guint i = 0; i < skin->sides->len; i++)
        add_edges_of_side(pieces, skin->mesh, g_array_index(skin->sides, BtFacet, i));
    g_array_sort(pieces, compare_pieces);
    for (guint i = 0, count; i < pieces->len; i += count) {
        const SkinPiece *piece = &g_array_index(pieces, SkinPiece, i);
        count = count_alike(pieces, i);
        /* An edge with one outer side lies on a seam. */
        bool is_outline = count > 2 || (count == 2 && is_crease(skin->mesh, piece));
        BtSkinEdge edge = make_edge(skin->mesh, piece, is_outline);
        g_array_append_val(skin->edges, edge);
    }
}

static int compare_elements(const void *a, const void *b) {
    return ((const BtFacet *)a)->element - ((const BtFacet *)b)->element;
}

static GArray *keep_walls(const BtMesh *mesh, const BtFacet *sides, int count) {
    GArray *walls = g_array_new(false, false, sizeof(BtFacet));
    for (int i = 0; i < count; i++)
        if (bt_side_is_wall(mesh, sides[i].element, sides[i].side))
            g_array_append_val(walls, sides[i]);
    g_array_sort(walls, compare_elements);
    return walls;
}

GArray *bt_skin_find_walls(const BtSkin *skin) {
    return keep_walls(skin->mesh, (void *)skin->sides->data, (int)skin->sides->len);
}

BtSkin *bt_skin_new(const BtMesh *mesh) {
    BtSkin *skin = g_new(BtSkin, 1);
    *skin = (BtSkin){.mesh = mesh,
                     .sides = g_array_new(false, false, sizeof(BtFacet)),
                     .edges = g_array_new(false, false, sizeof(BtSkinEdge)),
                     .seams = g_array_new(false, false, sizeof(double)),
                     .facets = keep_walls(mesh, mesh->facets, mesh->n_facets),
                     .on_wall = g_new0(bool, mesh->n_nodes)};
    find_outer_sides(skin);
    if (mesh->dimension == 3) {
        mark_walls(skin);
        find_outer_edges(skin);
    }
    return skin;
}

void bt_skin_free(BtSkin *skin) {
    g_array_unref(skin->sides);
    g_array_unref(skin->edges);
    g_array_unref(skin->seams);
    g_array_unref(skin->facets);
    g_free(skin->on_wall);
    g_free(skin);
}

BtPatch *bt_skin_sample_sides(const BtMesh *mesh, const GArray *sides, int subdivisions) {
    BtPatch *patch = bt_patch_new(mesh->dimension);
    for (BtCell cell = BT_CELL_LINE; cell <= BT_CELL_QUADRILATERAL; cell++) {
        g_auto(BtLattice) lattice = {0};
        bt_lattice_init(&lattice, cell, subdivisions);
        for (guint i = 0; i < sides->len; i++) {
            BtFacet side = g_array_index(sides, BtFacet, i);
            if (bt_cell_side(mesh->elements[side.element].cell, side.side) == cell)
                bt_patch_add_lattice(patch, &lattice, mesh, side.element, side.side);
        }
    }
    return patch;
}

BtPatch *bt_skin_sample_edges(const BtSkin *skin, bool outline_only, int subdivisions) {
    BtPatch *patch = bt_patch_new(2);
    for (guint i = 0; i < skin->edges->len; i++) {
        const BtSkinEdge *edge = &g_array_index(skin->edges, BtSkinEdge, i);
        for (int k = 0; k <= subdivisions && (edge->is_outline || !outline_only); k++) {
            BtPatchSample sample = edge_sample(edge, (double)k / subdivisions);
            int last = (int)patch->samples->len;
            g_array_append_val(patch->samples, sample);
            if (k > 0)
                g_array_append_vals(patch->indices, (int[]){last - 1, last}, 2);
        }
    }
    return patch;
}

/* A point is on a wall if only the wall's nodes have weight there. */
static bool is_on_wall(const BtSkin *skin, int element, const double xi[3]) {
    const BtMesh *mesh = skin->mesh;
    BtCell cell = mesh->elements[element].cell;
    const int *nodes = bt_mesh_element_nodes(mesh, element);
    int count = bt_cell_n_nodes(cell, mesh->order), first = 0;
    while (first < count && !skin->on_wall[nodes[first]])
        first++;
    if (first == count)
        return false;
    double weights[BT_MAX_CELL_NODES], inner = 0;
    bt_basis_evaluate(cell, mesh->order, xi, weights, NULL);
    for (int n = 0; n < count; n++)
        inner += skin->on_wall[nodes[n]] ? 0 : fabs(weights[n]);
    return inner < 1e-7 && bt_cell_excess(cell, xi) > -1e-7;
}

BtPatch *bt_skin_find_rims(const BtSkin *skin, const BtPatch *membranes) {
    g_autoptr(BtPatch) borders = bt_patch_borders(membranes);
    BtPatch *rims = bt_patch_new(2);
    for (guint i = 0; i < borders->samples->len; i += 2) {
        const BtPatchSample *ends = bt_patch_sample(borders, i);
        /* An irrational fraction, which is at no node. */
        BtVector between = {0};
        bt_add_scaled(between, G_SQRT2 - 1, ends[0].at.xi);
        bt_add_scaled(between, 2 - G_SQRT2, ends[1].at.xi);
        if (is_on_wall(skin, ends->at.element, between))
            bt_patch_add_segment(rims, &ends[0], &ends[1]);
    }
    return rims;
}

static bool is_on_side(const BtMesh *mesh, const BtFacet *facet, const double xi[3]) {
    BtCell cell = mesh->elements[facet->element].cell;
    BtVector corner, normal;
    bt_cell_side_point(cell, facet->side, (BtVector){0}, corner);
    bt_cell_side_normal(cell, facet->side, normal);
    return fabs(bt_dot(normal, xi) - bt_dot(normal, corner)) < 1e-9;
}

static void add_contact(const BtSkin *skin, BtPatchSample from, BtPatchSample to,
                        BtPatch *contacts) {
    const BtFacet *first = (void *)skin->facets->data, *end = first + skin->facets->len;
    const BtFacet *facet = bsearch(&(BtFacet){.element = from.at.element}, first, skin->facets->len,
                                   sizeof *first, compare_elements);
    while (facet && facet > first && facet[-1].element == from.at.element)
        facet--;
    for (; facet && facet < end && facet->element == from.at.element; facet++)
        if (is_on_side(skin->mesh, facet, from.at.xi) && is_on_side(skin->mesh, facet, to.at.xi)) {
            from.on = to.on = facet->side;
            from.boundary = to.boundary = facet->boundary;
            bt_patch_add_segment(contacts, &from, &to);
        }
}

BtPatch *bt_skin_find_contacts(const BtSkin *skin, const BtPatch *member) {
    BtPatch *contacts = bt_patch_new(2);
    g_autoptr(BtPatch) borders = member->corners == 3 ? bt_patch_borders(member) : NULL;
    const BtPatch *ends = borders ? borders : member;
    guint step = borders ? 2 : 1;
    for (guint i = 0; skin->facets->len > 0 && i < ends->samples->len; i += step)
        add_contact(skin, *bt_patch_sample(ends, i), *bt_patch_sample(ends, i + step - 1),
                    contacts);
    return contacts;
}
