#include "ui/render/offscreen.h"

#include "ui/render/overlay.h"
#include "ui/render/renderer.h"
#include "ui/render/target.h"

#include <epoxy/egl.h>

/* Large pictures are drawn in tiles, which every driver can multisample. */
enum { TILE_SIZE = 2048, MAX_DEVICES = 16 };

struct BtOffscreen {
    EGLDisplay display; /* never terminated, since other threads may be using it */
    EGLContext context;
    BtRenderer *renderer;
    BtTarget target;
};

static bool make_context(BtOffscreen *offscreen, bool gles) {
    static const EGLint desktop[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 2,
                                     EGL_NONE};
    static const EGLint embedded[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    if (!eglBindAPI(gles ? EGL_OPENGL_ES_API : EGL_OPENGL_API))
        return false;
    offscreen->context = eglCreateContext(offscreen->display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT,
                                          gles ? embedded : desktop);
    if (offscreen->context == EGL_NO_CONTEXT)
        return false;
    if (eglMakeCurrent(offscreen->display, EGL_NO_SURFACE, EGL_NO_SURFACE, offscreen->context))
        return true;
    eglDestroyContext(offscreen->display, offscreen->context);
    offscreen->context = EGL_NO_CONTEXT;
    return false;
}

static bool try_display(BtOffscreen *offscreen, EGLenum platform, void *native, bool gles) {
    offscreen->display = eglGetPlatformDisplayEXT(platform, native, NULL);
    return offscreen->display != EGL_NO_DISPLAY && eglInitialize(offscreen->display, NULL, NULL) &&
           ((!gles && make_context(offscreen, false)) || make_context(offscreen, true));
}

/* Mesa has a platform without a display, and NVIDIA one for each device. A device may be closed to
 * this user, or be of no use for drawing. */
static bool find_context(BtOffscreen *offscreen, bool gles) {
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_MESA_platform_surfaceless") &&
        try_display(offscreen, EGL_PLATFORM_SURFACELESS_MESA, NULL, gles))
        return true;
    EGLDeviceEXT devices[MAX_DEVICES];
    EGLint count = 0;
    if (epoxy_has_egl_extension(EGL_NO_DISPLAY, "EGL_EXT_platform_device"))
        eglQueryDevicesEXT(MAX_DEVICES, devices, &count);
    for (int i = 0; i < count; i++)
        if (try_display(offscreen, EGL_PLATFORM_DEVICE_EXT, devices[i], gles))
            return true;
    return false;
}

static bool start(BtOffscreen *offscreen, bool gles, GError **error) {
    if (!epoxy_has_egl() || !find_context(offscreen, gles))
        return bt_fail(error, BT_ERROR_SYSTEM,
                       "No picture can be drawn, because EGL offers neither OpenGL 3.2 nor OpenGL "
                       "ES 3.0. Mesa does (on Debian: libegl1 and libgl1-mesa-dri).");
    offscreen->renderer = bt_renderer_new(error);
    return offscreen->renderer != NULL;
}

BtOffscreen *bt_offscreen_new(bool gles, GError **error) {
    g_autoptr(BtOffscreen) offscreen = g_new0(BtOffscreen, 1);
    return start(offscreen, gles, error) ? g_steal_pointer(&offscreen) : NULL;
}

void bt_offscreen_free(BtOffscreen *offscreen) {
    if (offscreen->renderer) {
        bt_target_clear(&offscreen->target);
        bt_renderer_free(offscreen->renderer);
    }
    if (offscreen->context != EGL_NO_CONTEXT) {
        eglMakeCurrent(offscreen->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroyContext(offscreen->display, offscreen->context);
        eglReleaseThread();
    }
    g_free(offscreen);
}

/* OpenGL has bytes from the bottom row up, cairo has words from the top down. */
static void read_tile(cairo_surface_t *image, BtTile tile) {
    g_autofree guint8 *bytes = g_malloc_n((gsize)tile.width * tile.height, 4);
    glReadPixels(0, 0, tile.width, tile.height, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    const guint8 *from = bytes;
    guint32 *words = (void *)cairo_image_surface_get_data(image);
    gsize stride = cairo_image_surface_get_stride(image) / 4;
    for (int y = tile.y + tile.height - 1; y >= tile.y; y--)
        for (int x = tile.x; x < tile.x + tile.width; x++, from += 4)
            words[y * stride + x] = (guint32)from[3] << 24 | from[0] << 16 | from[1] << 8 | from[2];
}

static bool draw_tiles(BtOffscreen *offscreen, const BtFigure *figure, bool draft,
                       cairo_surface_t *image, GError **error) {
    int width = cairo_image_surface_get_width(image),
        height = cairo_image_surface_get_height(image);
    for (int y = 0; y < height; y += TILE_SIZE)
        for (int x = 0; x < width; x += TILE_SIZE) {
            BtTile tile = {x, y, MIN(TILE_SIZE, width - x), MIN(TILE_SIZE, height - y)};
            bt_target_bind(&offscreen->target, tile.width, tile.height, 0);
            bt_renderer_draw(offscreen->renderer, figure, tile, draft);
            read_tile(image, tile);
        }
    cairo_surface_mark_dirty(image);
    GLenum failure = glGetError();
    if (!bt_renderer_check(offscreen->renderer, error))
        return false;
    if (width == 0 || failure != GL_NO_ERROR)
        return bt_fail(error, BT_ERROR_SYSTEM,
                       "The picture could not be drawn (OpenGL error 0x%x). Memory may be short.",
                       failure);
    return true;
}

cairo_surface_t *bt_offscreen_draw_scene(BtOffscreen *offscreen, const BtFigure *figure,
                                         GError **error) {
    g_autoptr(cairo_surface_t) image =
        bt_image_new(figure->width * figure->scale, figure->height * figure->scale, error);
    return image && draw_tiles(offscreen, figure, false, image, error) ? g_steal_pointer(&image)
                                                                       : NULL;
}

cairo_surface_t *bt_offscreen_draw(BtOffscreen *offscreen, const BtFigure *figure, bool draft,
                                   GError **error) {
    g_autoptr(cairo_surface_t) image =
        bt_image_new(figure->width * figure->scale, figure->height * figure->scale, error);
    if (!image || !draw_tiles(offscreen, figure, draft, image, error))
        return NULL;
    g_autoptr(cairo_t) cr = cairo_create(image);
    cairo_scale(cr, figure->scale, figure->scale);
    bt_overlay_draw(cr, figure);
    return g_steal_pointer(&image);
}
