#include "ui/render/batch.h"

#include <string.h>

/* Cells of the material's grid for each unit of the scene. */
static const double GRID_DENSITY = 12;

/* The attributes of surface.vert and of line.vert, in the order of their locations. */
typedef struct {
    float position[3], normal[3], value, material[3], shade[2], along[3];
} SurfaceVertex;

typedef struct {
    float start[3], end[3], value, corner[2];
} LineVertex;

enum { N_ATTRIBUTES = 6 };
static const int surface_sizes[N_ATTRIBUTES] = {3, 3, 1, 3, 2, 3};
static const int line_sizes[N_ATTRIBUTES] = {3, 3, 1, 2};

void bt_batch_init(BtBatch *batch) {
    glGenVertexArrays(1, &batch->array);
    glGenBuffers(2, batch->buffers);
}

void bt_batch_clear(BtBatch *batch) {
    glDeleteVertexArrays(1, &batch->array);
    glDeleteBuffers(2, batch->buffers);
}

static void describe(const int sizes[N_ATTRIBUTES], size_t stride) {
    size_t offset = 0;
    for (GLuint location = 0; location < N_ATTRIBUTES; location++) {
        (sizes[location] > 0 ? glEnableVertexAttribArray : glDisableVertexAttribArray)(location);
        if (sizes[location] > 0)
            glVertexAttribPointer(location, sizes[location], GL_FLOAT, GL_FALSE, (GLsizei)stride,
                                  (void *)offset);
        offset += sizes[location] * sizeof(float);
    }
}

static void send(BtBatch *batch, const void *vertices, size_t bytes, const void *indices,
                 guint n_indices) {
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)bytes, vertices, GL_STATIC_DRAW);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(n_indices * sizeof(GLuint)), indices,
                 GL_STATIC_DRAW);
    batch->n_indices = (int)n_indices;
}

double bt_batch_span(const BtScene *scene) {
    return scene->max > scene->min ? scene->max - scene->min : 1;
}

static float scale_value(const BtScene *scene, const BtSceneVertex *vertex) {
    return (float)CLAMP((vertex->value - scene->min) / bt_batch_span(scene), -1e6, 1e6);
}

static SurfaceVertex make_surface_vertex(const BtScene *scene, const BtSceneVertex *from) {
    const BtOpening *opening = &scene->opening;
    const double *axes[] = {opening->right, opening->front, opening->up};
    SurfaceVertex vertex = {.value = scale_value(scene, from)};
    memcpy(vertex.position, from->position, sizeof vertex.position);
    memcpy(vertex.normal, from->normal, sizeof vertex.normal);
    memcpy(vertex.shade, from->shade, sizeof vertex.shade);
    BtVector rest;
    bt_scene_to_world(scene, from->rest, rest);
    bt_subtract(rest, opening->center, rest);
    memcpy(vertex.along, from->along, sizeof vertex.along);
    for (int i = 0; i < 3; i++)
        vertex.material[i] = (float)(GRID_DENSITY * bt_dot(axes[i], rest) / scene->unit);
    return vertex;
}

static void upload_triangles(BtBatch *batch, const BtScene *scene, const BtPrimitives *shape) {
    guint count = shape->vertices->len;
    g_autofree SurfaceVertex *vertices = g_new(SurfaceVertex, count);
    for (guint i = 0; i < count; i++) {
        const BtSceneVertex *from = bt_primitives_vertex(shape, i);
        vertices[i] = make_surface_vertex(scene, from);
        batch->has_wrinkles |= from->along[0] != 0 || from->along[1] != 0 || from->along[2] != 0;
    }
    describe(surface_sizes, sizeof *vertices);
    send(batch, vertices, count * sizeof *vertices, shape->indices->data, shape->indices->len);
}

static void upload_segments(BtBatch *batch, const BtScene *scene, const BtPrimitives *shape) {
    static const GLuint rectangle[] = {0, 1, 2, 2, 1, 3};
    guint count = shape->indices->len / 2;
    g_autofree LineVertex *vertices = g_new(LineVertex, 4 * (gsize)count);
    g_autofree GLuint *indices = g_new(GLuint, 6 * (gsize)count);
    for (guint i = 0; i < count; i++) {
        const BtSceneVertex *ends[] = {bt_primitives_corner(shape, 2 * i),
                                       bt_primitives_corner(shape, 2 * i + 1)};
        for (int corner = 0; corner < 4; corner++) {
            LineVertex *vertex = &vertices[4 * i + corner];
            memcpy(vertex->start, ends[0]->position, sizeof vertex->start);
            memcpy(vertex->end, ends[1]->position, sizeof vertex->end);
            vertex->value = scale_value(scene, ends[corner / 2]);
            vertex->corner[0] = corner < 2 ? 0 : 1;
            vertex->corner[1] = corner % 2 ? 1 : -1;
        }
        for (int k = 0; k < 6; k++)
            indices[6 * i + k] = 4 * i + rectangle[k];
    }
    describe(line_sizes, sizeof *vertices);
    send(batch, vertices, 4 * (gsize)count * sizeof *vertices, indices, 6 * count);
}

void bt_batch_upload(BtBatch *batch, const BtScene *scene, const BtPrimitives *shape) {
    glBindVertexArray(batch->array);
    glBindBuffer(GL_ARRAY_BUFFER, batch->buffers[0]);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, batch->buffers[1]);
    batch->has_wrinkles = false;
    (shape->corners == 3 ? upload_triangles : upload_segments)(batch, scene, shape);
    glBindVertexArray(0);
}

void bt_batch_draw(const BtBatch *batch) {
    glBindVertexArray(batch->array);
    glDrawElements(GL_TRIANGLES, batch->n_indices, GL_UNSIGNED_INT, NULL);
    glBindVertexArray(0);
}
