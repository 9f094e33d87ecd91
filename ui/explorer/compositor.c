#include "ui/explorer/compositor.h"

#include <epoxy/gl.h>
#include <gtk/gtk.h>

void bt_choose_compositor(void) {
    if (g_getenv("GSK_RENDERER"))
        return;
    g_autoptr(GdkGLContext) context =
        gdk_display_create_gl_context(gdk_display_get_default(), NULL);
    if (!context || !gdk_gl_context_realize(context, NULL))
        return;
    gdk_gl_context_make_current(context);
    const char *name = (const char *)glGetString(GL_RENDERER);
    if (name && (strstr(name, "llvmpipe") || strstr(name, "softpipe")))
        g_setenv("GSK_RENDERER", "cairo", false);
    gdk_gl_context_clear_current();
}
