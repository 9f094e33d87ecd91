#include "ui/render/renderer.h"

#include "ui/render/batch.h"
#include "ui/render/shader.h"
#include "ui/render/silhouette.h"
#include "ui/render/style.h"
#include "ui/render/target.h"

#include <cglm/cglm.h>

enum { MAP_SIZE = 256, SAMPLES = 4, DASH_POINTS = 8, MAX_DRAFT_PIXELS = 1200000 };

/* Chosen by eye: how strong the grid's lines are. */
static const float GRID_STRENGTH = 0.6F;

/* Solids of one colour may have more light and shade than a field. An arrow that is seen within
 * the angle of this cosine is left out, and what must not be hidden shows through by this share. */
static const float PLAIN_CONTRAST = 2.2F, STEEPEST_ARROW = 0.8F, SHOW_THROUGH = 0.6F;

struct BtRenderer {
    BtShaders shaders;
    GLuint map_texture;
    BtTarget smooth, plain;
    BtScene *scene; /* the one in the batches */
    BtBatch batches[BT_N_ROLES];
    BtBatch silhouette;
    double reach; /* of its positions */
};

/* What the shapes of one picture share. */
typedef struct {
    BtRenderer *renderer;
    const BtFigure *figure;
    mat4 projection;
    mat3 rotation;
    vec2 half_viewport, value_to_map, map_to_contours;
    vec3 eye_slope;
    double scale; /* pixels of the target per point */
} Pass;

BtRenderer *bt_renderer_new(GError **error) {
    if (epoxy_gl_version() < (epoxy_is_desktop_gl() ? 32 : 30)) {
        g_set_error(error, BT_ERROR, BT_ERROR_SYSTEM,
                    "Drawing needs OpenGL 3.2 or OpenGL ES 3.0, but the driver has %s.",
                    glGetString(GL_VERSION));
        return NULL;
    }
    BtRenderer *renderer = g_new0(BtRenderer, 1);
    for (int role = 0; role < BT_N_ROLES; role++)
        bt_batch_init(&renderer->batches[role]);
    bt_batch_init(&renderer->silhouette);
    glGenTextures(1, &renderer->map_texture);
    return renderer;
}

bool bt_renderer_check(const BtRenderer *renderer, GError **error) {
    const GError *failure = renderer->shaders.failure;
    return !failure || bt_fail(error, BT_ERROR_SYSTEM, "%s", failure->message);
}

void bt_renderer_free(BtRenderer *renderer) {
    for (int role = 0; role < BT_N_ROLES; role++)
        bt_batch_clear(&renderer->batches[role]);
    bt_target_clear(&renderer->smooth);
    bt_target_clear(&renderer->plain);
    glDeleteTextures(1, &renderer->map_texture);
    bt_batch_clear(&renderer->silhouette);
    bt_shaders_clear(&renderer->shaders);
    g_clear_pointer(&renderer->scene, bt_scene_unref);
    g_free(renderer);
}

static void upload_scene(BtRenderer *renderer, BtScene *scene) {
    if (renderer->scene == scene)
        return;
    g_clear_pointer(&renderer->scene, bt_scene_unref);
    renderer->scene = bt_scene_ref(scene);
    float farthest = 1;
    for (int role = 0; role < BT_N_ROLES; role++) {
        const BtPrimitives *shape = &scene->shapes[role];
        bt_batch_upload(&renderer->batches[role], scene, shape);
        for (guint i = 0; i < shape->vertices->len; i++)
            farthest = glm_max(farthest, glm_vec3_norm2(bt_primitives_vertex(shape, i)->position));
    }
    renderer->reach = 2 * sqrtf(farthest);
}

static void upload_colour_scale(Pass *pass) {
    double min, max;
    BtColourMap map = bt_figure_colour_scale(pass->figure, &min, &max);
    pass->value_to_map[0] = (float)(bt_batch_span(pass->figure->scene) / (max - min));
    pass->value_to_map[1] = (float)((pass->figure->scene->min - min) / (max - min));
    BtTicks contours = bt_figure_contours(pass->figure);
    pass->map_to_contours[0] = (float)((max - min) / contours.step);
    pass->map_to_contours[1] = (float)((min - contours.first) / contours.step);
    guint8 texels[MAP_SIZE][4];
    for (int i = 0; i < MAP_SIZE; i++) {
        BtColour colour = bt_colour_map_at(&map, i / (MAP_SIZE - 1.0));
        vec4 channels = {colour.red, colour.green, colour.blue, 1};
        for (int k = 0; k < 4; k++)
            texels[i][k] = (guint8)lroundf(255 * channels[k]);
    }
    glActiveTexture(GL_TEXTURE0);
    glBindTexture(GL_TEXTURE_2D, pass->renderer->map_texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, MAP_SIZE, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
}

static void find_matrices(Pass *pass, BtTile tile) {
    BtProjection onto_page = bt_figure_projection(pass->figure);
    BtVector axes[3];
    bt_camera_axes(&pass->figure->camera, axes);
    mat4 page = GLM_MAT4_IDENTITY_INIT, window;
    for (int row = 0; row < 4; row++)
        for (int column = 0; column < 4; column++) {
            page[column][row] = (float)onto_page.rows[row][column];
            if (row < 3 && column < 3)
                pass->rotation[column][row] = (float)axes[row][column];
        }
    float point = (float)(1 / pass->figure->scale), reach = (float)pass->renderer->reach;
    glm_ortho(point * (float)tile.x, point * (float)(tile.x + tile.width),
              point * (float)(tile.y + tile.height), point * (float)tile.y, -reach, reach, window);
    glm_mat4_mul(window, page, pass->projection);
}

/* In perspective, the direction to the eye changes over the page. */
static void find_eye_slope(Pass *pass, BtTile tile) {
    const BtFigure *figure = pass->figure;
    BtFigureBox plot = bt_figure_plot(figure);
    double per_point = bt_camera_convergence(&figure->camera, figure->scene) /
                       (bt_figure_zoom(figure) * figure->scene->unit);
    double left = tile.x / figure->scale, bottom = (tile.y + tile.height) / figure->scale;
    pass->eye_slope[0] = (float)(per_point * (plot.x + plot.width / 2 - left));
    pass->eye_slope[1] = (float)(per_point * (bottom - plot.y - plot.height / 2));
    pass->eye_slope[2] = (float)(-per_point / pass->scale);
}

static void set_number(GLuint program, const char *name, double value) {
    glUniform1f(glGetUniformLocation(program, name), (float)value);
}

static GLuint use_program(const Pass *pass, BtShader shader, unsigned shading,
                          const BtStyle *style) {
    GLuint program = bt_shaders_get(&pass->renderer->shaders, shader, shading);
    glUseProgram(program);
    glUniformMatrix4fv(glGetUniformLocation(program, "projection"), 1, GL_FALSE,
                       pass->projection[0]);
    glUniform2fv(glGetUniformLocation(program, "value_to_map"), 1, pass->value_to_map);
    glUniform4f(glGetUniformLocation(program, "plain"), style->colour.red, style->colour.green,
                style->colour.blue, (float)style->opacity);
    set_number(program, "mapped", style->mapped);
    set_number(program, "point_size", pass->scale);
    return program;
}

static void draw_lines(const Pass *pass, const BtBatch *batch, BtStyle style) {
    const BtFigure *figure = pass->figure;
    /* A line thinner than a pixel is drawn fainter instead. */
    double pixels = style.width * pass->scale;
    style.opacity *= MIN(pixels, 1);
    double points_per_unit = bt_figure_zoom(figure) * figure->scene->unit;
    double lift = MIN(0.003 + 1.5 * style.width / points_per_unit, 0.05);
    GLuint program = use_program(pass, BT_SHADER_LINE, 0, &style);
    glUniform2fv(glGetUniformLocation(program, "half_viewport"), 1, pass->half_viewport);
    set_number(program, "half_width", MAX(pixels, 1) / 2);
    set_number(program, "dashes_per_pixel", style.dashed ? 1 / (DASH_POINTS * pass->scale) : 0);
    set_number(program, "lift", lift / pass->renderer->reach);
    set_number(program, "roundness", style.round);
    bt_batch_draw(batch);
}

static unsigned choose_shading(const Pass *pass, BtRole role, BtShader shader) {
    const BtLook *look = &pass->figure->look;
    const BtScene *scene = pass->figure->scene;
    unsigned shading = 0;
    if (shader == BT_SHADER_GLASS || !scene->shapes[role].coloured)
        return 0;
    if (look->contours && !bt_scene_field_is_tension(scene->options.field))
        shading |= BT_SHADING_CONTOURS;
    if (shader == BT_SHADER_SURFACE && look->wrinkles && pass->renderer->batches[role].has_wrinkles)
        shading |= BT_SHADING_WRINKLES;
    if (scene->opening.is_round)
        shading |= scene->opening.is_tube ? BT_SHADING_TUBES : BT_SHADING_SPHERES;
    return shading;
}

static void draw_surface(const Pass *pass, BtRole role, const BtStyle *style) {
    const BtLook *look = &pass->figure->look;
    const BtScene *scene = pass->figure->scene;
    bool is_glass = style->opacity < 1 && role < BT_ROLE_POSTS;
    BtShader shader = scene->dimension == 2 || role == BT_ROLE_WATER ? BT_SHADER_FILL
                      : is_glass                                     ? BT_SHADER_GLASS
                                                                     : BT_SHADER_SURFACE;
    GLuint program = use_program(pass, shader, choose_shading(pass, role, shader), style);
    glUniformMatrix3fv(glGetUniformLocation(program, "rotation"), 1, GL_FALSE, pass->rotation[0]);
    glUniform3fv(glGetUniformLocation(program, "eye_slope"), 1, pass->eye_slope);
    glUniform2fv(glGetUniformLocation(program, "map_to_contours"), 1, pass->map_to_contours);
    bool is_membrane = role == BT_ROLE_LEVELS || role == BT_ROLE_PICKED ||
                       (role == BT_ROLE_LIFTED && scene->options.tour != BT_TOUR_MESH);
    const BtOpening *opening = &scene->opening;
    vec3 level = {0};
    for (int axis = 0; is_membrane && !opening->is_round && axis < 3; axis++)
        glm_vec3_muladds((float *)pass->rotation[axis], (float)opening->up[axis], level);
    glUniform3fv(glGetUniformLocation(program, "level"), 1, level);
    bool has_yarns = scene->shapes[BT_ROLE_WARP_YARNS].indices->len > 0;
    set_number(program, "grid", look->grid && is_membrane && !has_yarns ? GRID_STRENGTH : 0);
    set_number(program, "contrast", style->mapped > 0 ? (float)look->shadows : PLAIN_CONTRAST);
    set_number(program, "symbol_size", bt_scene_symbol_size(&scene->options));
    bool is_arrow = role == BT_ROLE_LOADS || role == BT_ROLE_REACTIONS;
    set_number(program, "steepest", is_arrow ? STEEPEST_ARROW : 2);
    /* Surfaces give way to their lines; where two coincide, a picked one wins and glass loses. */
    float rank = style->opacity < 1 ? 2 : (float)(role != BT_ROLE_PICKED);
    glPolygonOffset(1 + rank, rank * rank * 2048);
    glEnable(GL_POLYGON_OFFSET_FILL);
    bt_batch_draw(&pass->renderer->batches[role]);
    glDisable(GL_POLYGON_OFFSET_FILL);
}

static void draw_shape(const Pass *pass, BtRole role, const BtStyle *style) {
    const BtBatch *batch = &pass->renderer->batches[role];
    if (pass->figure->scene->shapes[role].corners == 3) {
        draw_surface(pass, role, style);
        return;
    }
    if (style->cased)
        draw_lines(pass, batch, bt_style_casing(pass->figure, role, style));
    draw_lines(pass, batch, *style);
}

/* Of the bodies of glass, in the style of their edges. */
static void draw_silhouette(const Pass *pass, BtRole body, BtRole edges) {
    const BtScene *scene = pass->figure->scene;
    g_auto(BtPrimitives) outline = bt_primitives_make();
    bt_silhouette_find(pass->figure, &scene->shapes[body], &outline);
    if (outline.indices->len == 0 || scene->shapes[body].coloured)
        return;
    bt_batch_upload(&pass->renderer->silhouette, scene, &outline);
    draw_lines(pass, &pass->renderer->silhouette, bt_style_of(pass->figure, edges));
}

/* Glass that only shows where the members are goes behind them, so as not to tint their colours. */
typedef enum { BACKDROP, OPAQUE_SURFACES, GLASS, LINES, N_LAYERS } Layer;

static Layer layer_of(const BtPrimitives *shape, BtRole role, const BtStyle *style) {
    if (shape->corners == 2)
        return LINES;
    if (style->opacity == 1)
        return OPAQUE_SURFACES;
    return role == BT_ROLE_WATER || role == BT_ROLE_PINNED || role == BT_ROLE_OBSTACLES ? GLASS
                                                                                        : BACKDROP;
}

/* A mast stands under the cloth that it holds up, a normal may point away from the camera, and a
 * pinned or swept result may lie inside the one on view. */
static void draw_hidden(const Pass *pass, BtRole role) {
    BtStyle style = bt_style_of(pass->figure, role);
    style.opacity *= SHOW_THROUGH;
    glDepthFunc(GL_GREATER);
    if (pass->figure->scene->shapes[role].indices->len > 0)
        draw_shape(pass, role, &style);
    glDepthFunc(GL_LESS);
}

/* A flat scene is painted in the order of its roles; only opaque surfaces in 3D hide by depth. */
static void draw_shapes(const Pass *pass) {
    const BtScene *scene = pass->figure->scene;
    bool is_flat = scene->dimension == 2;
    (is_flat ? glDisable : glEnable)(GL_DEPTH_TEST);
    glDepthFunc(GL_LESS);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    for (Layer layer = is_flat ? LINES : BACKDROP; layer < N_LAYERS; layer++) {
        glDepthMask(layer == OPAQUE_SURFACES);
        (layer == OPAQUE_SURFACES ? glDisable : glEnable)(GL_BLEND);
        if (layer == LINES && !is_flat) {
            draw_hidden(pass, BT_ROLE_POSTS);
            draw_hidden(pass, BT_ROLE_PINNED);
            draw_hidden(pass, BT_ROLE_SWEPT);
            draw_hidden(pass, BT_ROLE_NORMALS);
            draw_silhouette(pass, BT_ROLE_DOMAIN, BT_ROLE_DOMAIN_OUTLINE);
            draw_silhouette(pass, BT_ROLE_OBSTACLES, BT_ROLE_OBSTACLE_OUTLINES);
            draw_silhouette(pass, BT_ROLE_BULK, BT_ROLE_OUTLINE);
        }
        for (BtRole role = 0; role < BT_N_ROLES; role++) {
            const BtPrimitives *shape = &scene->shapes[role];
            BtStyle style = bt_style_of(pass->figure, role);
            if (shape->indices->len > 0 && style.opacity > 0 &&
                (is_flat || layer_of(shape, role, &style) == layer))
                draw_shape(pass, role, &style);
        }
    }
    glDepthMask(GL_TRUE);
    glDisable(GL_BLEND);
}

static void clear_page(const BtLook *look) {
    BtColour paper = bt_theme_get(look->dark).paper;
    float opacity = look->transparent ? 0 : 1;
    glDisable(GL_SCISSOR_TEST);
    glClearColor(opacity * paper.red, opacity * paper.green, opacity * paper.blue, opacity);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static void clip_to_plot(const Pass *pass, BtTile tile) {
    BtFigureBox plot = bt_figure_plot(pass->figure);
    double left = plot.x - tile.x / pass->figure->scale;
    double bottom = (tile.y + tile.height) / pass->figure->scale - plot.y - plot.height;
    glEnable(GL_SCISSOR_TEST);
    glScissor((int)lround(left * pass->scale), (int)lround(bottom * pass->scale),
              (int)lround(plot.width * pass->scale), (int)lround(plot.height * pass->scale));
}

void bt_renderer_draw(BtRenderer *renderer, const BtFigure *figure, BtTile tile, bool draft) {
    if (!figure->scene) {
        clear_page(&figure->look);
        return;
    }
    GLint destination;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &destination);
    int divisor = draft && tile.width * tile.height > MAX_DRAFT_PIXELS ? 2 : 1;
    int width = MAX(tile.width / divisor, 1), height = MAX(tile.height / divisor, 1);
    /* Lines smooth their own edges, and in 2D every fill has one around it. */
    bool multisampled = !draft && figure->scene->dimension == 3;
    bt_target_bind(&renderer->plain, width, height, 0);
    if (multisampled)
        bt_target_bind(&renderer->smooth, width, height, SAMPLES);
    glViewport(0, 0, width, height);

    upload_scene(renderer, figure->scene);
    Pass pass = {.renderer = renderer,
                 .figure = figure,
                 .half_viewport = {(float)width / 2, (float)height / 2},
                 .scale = figure->scale / divisor};
    upload_colour_scale(&pass);
    find_matrices(&pass, tile);
    find_eye_slope(&pass, tile);
    clear_page(&figure->look);
    clip_to_plot(&pass, tile);
    draw_shapes(&pass);
    glDisable(GL_SCISSOR_TEST);

    /* OpenGL ES resolves samples only into the same format, which the destination may not have. */
    if (multisampled)
        bt_target_copy(&renderer->smooth, renderer->plain.framebuffer, width, height);
    bt_target_copy(&renderer->plain, destination, tile.width, tile.height);
}
