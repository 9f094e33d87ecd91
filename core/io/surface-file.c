#include "core/io/surface-file.h"

#include "core/base/atomic-write.h"
#include "core/base/error.h"
#include "core/io/file-name.h"
#include "core/io/json.h"

#include <string.h>

/* The numbers that glTF takes from OpenGL. */
enum { GLTF_LINES = 1, GLTF_TRIANGLES = 4, GLTF_UINT = 5125, GLTF_FLOAT = 5126 };
enum { GLTF_VERTEX_BUFFER = 34962, GLTF_INDEX_BUFFER = 34963 };

/* Both binary formats are little-endian. */
static void put_word(GString *file, guint32 word) {
    word = GUINT32_TO_LE(word);
    g_string_append_len(file, (const char *)&word, sizeof word);
}

static void put_vector(GString *file, const double vector[3]) {
    for (int i = 0; i < 3; i++) {
        union {
            float number;
            guint32 word;
        } single = {(float)vector[i]};
        put_word(file, single.word);
    }
}

static void point_of(const BtMemberMesh *member, guint index, double point[3]) {
    bt_state_deformed(&g_array_index(member->states, BtState, index), point);
}

static void write_stl(const GPtrArray *members, GString *file) {
    char header[80] = "Deformed level sets from BulkTrace";
    guint32 count = 0;
    for (guint m = 0; m < members->len; m++)
        count += ((BtMemberMesh *)members->pdata[m])->indices->len / 3;
    g_string_append_len(file, header, sizeof header);
    put_word(file, count);
    for (guint m = 0; m < members->len; m++) {
        const BtMemberMesh *member = members->pdata[m];
        for (guint i = 0; i < member->indices->len; i += 3) {
            BtVector corners[3], sides[3], normal;
            for (int k = 0; k < 3; k++) {
                point_of(member, g_array_index(member->indices, int, i + k), corners[k]);
                bt_subtract(corners[k], corners[0], sides[k]);
            }
            bt_cross(sides[1], sides[2], normal);
            bt_normalize(normal);
            put_vector(file, normal);
            for (int k = 0; k < 3; k++)
                put_vector(file, corners[k]);
            g_string_append_len(file, "\0", 2);
        }
    }
}

static void write_obj(const GPtrArray *members, GString *file) {
    for (guint m = 0, first = 1; m < members->len; m++) {
        const BtMemberMesh *member = members->pdata[m];
        g_string_append_printf(file, "o c=%s\n", bt_show_number(member->c).text);
        for (guint v = 0; v < member->states->len; v++) {
            BtVector point;
            point_of(member, v, point);
            g_string_append_printf(file, "v %s %s %s\n", bt_number_exact(point[0]).text,
                                   bt_number_exact(point[1]).text, bt_number_exact(point[2]).text);
        }
        for (guint i = 0; i < member->indices->len; i += member->corners) {
            g_string_append_c(file, member->corners == 2 ? 'l' : 'f');
            for (int k = 0; k < member->corners; k++)
                g_string_append_printf(file, " %u",
                                       first + g_array_index(member->indices, int, i + k));
            g_string_append_c(file, '\n');
        }
        first += member->states->len;
    }
}

/* The arrays of each member in a glTF's buffer, in this order. */
enum { POSITIONS, NORMALS, COLOURS, INDICES, N_ARRAYS };

/* Points are floats, so they are given from the member's first, which is its node's place. */
static void relative_point(const BtMemberMesh *member, guint index, double point[3]) {
    BtVector origin;
    point_of(member, 0, origin);
    point_of(member, index, point);
    bt_subtract(point, origin, point);
}

static void put_arrays(GString *buffer, const BtMemberMesh *member,
                       const BtSurfaceRequest *request) {
    const BtState *states = (void *)member->states->data;
    BtVector vector;
    for (guint v = 0; v < member->states->len; v++) {
        relative_point(member, v, vector);
        put_vector(buffer, vector);
    }
    for (guint v = 0; v < member->states->len; v++)
        put_vector(buffer,
                   bt_norm(states[v].normal) > 0.5 ? states[v].normal : (BtVector){0, 0, 1});
    for (guint v = 0; v < member->states->len; v++) {
        float srgb[3];
        request->colour(&states[v], request->data, srgb);
        for (int i = 0; i < 3; i++) /* glTF's colours are linear */
            vector[i] = srgb[i] <= 0.04045 ? srgb[i] / 12.92 : pow((srgb[i] + 0.055) / 1.055, 2.4);
        put_vector(buffer, vector);
    }
    for (guint i = 0; i < member->indices->len; i++)
        put_word(buffer, g_array_index(member->indices, int, i));
}

/* Node 0 holds one node for each member. In glTF, y is up. */
static void describe_nodes(BtJson *json, const GPtrArray *members) {
    bt_json_begin_array(json, "nodes");
    bt_json_begin_object(json, NULL);
    if (((BtMemberMesh *)members->pdata[0])->corners == 3)
        bt_json_numbers(json, "rotation", (double[]){-G_SQRT2 / 2, 0, 0, G_SQRT2 / 2}, 4);
    bt_json_begin_array(json, "children");
    for (guint m = 0; m < members->len; m++)
        bt_json_number(json, NULL, m + 1);
    bt_json_end(json);
    bt_json_end(json);
    for (guint m = 0; m < members->len; m++) {
        const BtMemberMesh *member = members->pdata[m];
        g_autofree char *name = g_strconcat("c=", bt_show_number(member->c).text, NULL);
        BtVector origin;
        point_of(member, 0, origin);
        bt_json_begin_object(json, NULL);
        bt_json_string(json, "name", name);
        bt_json_numbers(json, "translation", origin, 3);
        bt_json_number(json, "mesh", m);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static void describe_meshes(BtJson *json, const GPtrArray *members) {
    bt_json_begin_array(json, "meshes");
    for (guint m = 0; m < members->len; m++) {
        bool is_rope = ((BtMemberMesh *)members->pdata[m])->corners == 2;
        bt_json_begin_object(json, NULL);
        bt_json_begin_array(json, "primitives");
        bt_json_begin_object(json, NULL);
        bt_json_begin_object(json, "attributes");
        bt_json_number(json, "POSITION", N_ARRAYS * m + POSITIONS);
        if (!is_rope)
            bt_json_number(json, "NORMAL", N_ARRAYS * m + NORMALS);
        bt_json_number(json, "COLOR_0", N_ARRAYS * m + COLOURS);
        bt_json_end(json);
        bt_json_number(json, "indices", N_ARRAYS * m + INDICES);
        bt_json_number(json, "mode", is_rope ? GLTF_LINES : GLTF_TRIANGLES);
        bt_json_number(json, "material", 0);
        for (int depth = 0; depth < 3; depth++)
            bt_json_end(json);
    }
    bt_json_end(json);
}

static void describe_bounds(BtJson *json, const BtMemberMesh *member) {
    BtVector lower = {0}, upper = {0}, point;
    for (guint v = 0; v < member->states->len; v++) {
        relative_point(member, v, point);
        bt_widen(lower, upper, (BtVector){(float)point[0], (float)point[1], (float)point[2]});
    }
    bt_json_numbers(json, "min", lower, 3);
    bt_json_numbers(json, "max", upper, 3);
}

/* Each array has a view of the buffer, and an accessor that says what is in it. */
static void describe_arrays(BtJson *json, const GPtrArray *members) {
    bt_json_begin_array(json, "bufferViews");
    double offset = 0;
    for (guint a = 0; a < N_ARRAYS * members->len; a++) {
        const BtMemberMesh *member = members->pdata[a / N_ARRAYS];
        bool is_index = a % N_ARRAYS == INDICES;
        double length = 4.0 * (is_index ? member->indices->len : 3 * member->states->len);
        bt_json_begin_object(json, NULL);
        bt_json_number(json, "buffer", 0);
        bt_json_number(json, "byteOffset", offset);
        bt_json_number(json, "byteLength", length);
        bt_json_number(json, "target", is_index ? GLTF_INDEX_BUFFER : GLTF_VERTEX_BUFFER);
        bt_json_end(json);
        offset += length;
    }
    bt_json_end(json);
    bt_json_begin_array(json, "accessors");
    for (guint a = 0; a < N_ARRAYS * members->len; a++) {
        const BtMemberMesh *member = members->pdata[a / N_ARRAYS];
        bool is_index = a % N_ARRAYS == INDICES;
        bt_json_begin_object(json, NULL);
        bt_json_number(json, "bufferView", a);
        bt_json_number(json, "componentType", is_index ? GLTF_UINT : GLTF_FLOAT);
        bt_json_string(json, "type", is_index ? "SCALAR" : "VEC3");
        bt_json_number(json, "count", is_index ? member->indices->len : member->states->len);
        if (a % N_ARRAYS == POSITIONS)
            describe_bounds(json, member);
        bt_json_end(json);
    }
    bt_json_end(json);
}

static char *describe_gltf(const GPtrArray *members, gsize buffer_length) {
    BtJson *json = bt_json_new();
    describe_nodes(json, members);
    describe_meshes(json, members);
    describe_arrays(json, members);
    g_autofree char *parts = bt_json_finish(json);
    return g_strdup_printf(
        "{\"asset\": {\"version\": \"2.0\", \"generator\": \"BulkTrace " BT_VERSION "\"},"
        "\"scene\": 0, \"scenes\": [{\"nodes\": [0]}], \"buffers\": [{\"byteLength\": %zu}],"
        "\"materials\": [{\"doubleSided\": true, \"pbrMetallicRoughness\": {\"metallicFactor\": "
        "0}}],%s",
        buffer_length, parts + 1);
}

static void write_glb(const GPtrArray *members, const BtSurfaceRequest *request, GString *file) {
    g_autoptr(GString) buffer = g_string_new(NULL);
    for (guint m = 0; m < members->len; m++)
        put_arrays(buffer, members->pdata[m], request);
    g_autofree char *json = describe_gltf(members, buffer->len);
    int padded = (int)(strlen(json) + 3) / 4 * 4;
    g_string_append(file, "glTF");
    put_word(file, 2);
    put_word(file, 28 + padded + buffer->len);
    put_word(file, padded);
    g_string_append_printf(file, "JSON%-*s", padded, json);
    put_word(file, buffer->len);
    g_string_append_len(file, "BIN", 4);
    g_string_append_len(file, buffer->str, (gssize)buffer->len);
}

bool bt_surface_check(const char *path, int dimension, GError **error) {
    g_autofree char *name = g_filename_display_name(path);
    if (bt_file_has_suffix(path, "stl"))
        return dimension == 3 ||
               bt_fail(error, BT_ERROR_INPUT,
                       "%s: STL holds only triangles. Write ropes as .obj or .glb.", name);
    return bt_file_has_suffix(path, "obj") || bt_file_has_suffix(path, "glb") ||
           bt_fail(error, BT_ERROR_INPUT, "%s: A surface's name ends in .stl, .obj or .glb.", name);
}

bool bt_surface_write(const BtSurfaceRequest *request, const char *path, GError **error) {
    if (!bt_surface_check(path, request->solution->mesh->dimension, error))
        return false;
    g_autoptr(GPtrArray) members =
        g_ptr_array_new_with_free_func((GDestroyNotify)bt_member_mesh_free);
    for (int i = 0; i < request->n_levels; i++) {
        g_autoptr(BtMemberMesh) member =
            bt_member_mesh_new(request->solution, request->levels[i], NULL, error);
        if (!member)
            return false;
        if (member->indices->len > 0)
            g_ptr_array_add(members, g_steal_pointer(&member));
    }
    if (members->len == 0)
        return bt_fail(
            error, BT_ERROR_INPUT,
            "There is no surface to write: these level sets are empty, or have shrunk to a point.");
    g_autoptr(GString) file = g_string_new(NULL);
    if (bt_file_has_suffix(path, "stl"))
        write_stl(members, file);
    else if (bt_file_has_suffix(path, "obj"))
        write_obj(members, file);
    else
        write_glb(members, request, file);
    return bt_atomic_write(path, file->str, (gssize)file->len, error);
}
