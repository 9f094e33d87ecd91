#include "ui/render/shader.h"

#include "shaders/shader-resources.h"

/* GTK 4.8 asks for OpenGL 3.2, and some drivers then give no more. */
#define DESKTOP_VERSION "#version 150 core\n#extension GL_ARB_explicit_attrib_location : require\n"
#define EMBEDDED_VERSION "#version 300 es\nprecision highp float;\n"

static GBytes *load(const char *name, const char *extension) {
    g_autofree char *path =
        g_strdup_printf("/org/bulktrace/BulkTrace/shaders/%s.%s", name, extension);
    /* This call links the resource in. It may return NULL while another thread registers it, which
     * the global lookup waits for. */
    bt_shaders_get_resource();
    return g_resources_lookup_data(path, 0, NULL);
}

static bool attach(GLuint program, GLenum stage, const char *name, unsigned shading,
                   GError **error) {
    bool is_fragment = stage == GL_FRAGMENT_SHADER;
    g_autoptr(GBytes) shared = load("colour", "glsl");
    g_autoptr(GBytes) body = load(name, is_fragment ? "frag" : "vert");
    const char *parts[] = {
        epoxy_is_desktop_gl() ? DESKTOP_VERSION : EMBEDDED_VERSION,
        shading & BT_SHADING_CONTOURS ? "#define CONTOURS\n" : "",
        shading & BT_SHADING_WRINKLES ? "#define WRINKLES\n" : "",
        shading & BT_SHADING_SPHERES ? "#define SPHERES\n" : "",
        shading & BT_SHADING_TUBES ? "#define TUBES\n" : "",
        is_fragment ? g_bytes_get_data(shared, NULL) : "",
        g_bytes_get_data(body, NULL),
    };
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, G_N_ELEMENTS(parts), parts, NULL);
    glCompileShader(shader);
    GLint compiled = 0;
    char log[512] = "";
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    return compiled ||
           bt_fail(error, BT_ERROR_SYSTEM, "OpenGL refused the %s shader: %s", name, log);
}

static bool link_program(GLuint program, const char *name, GError **error) {
    glLinkProgram(program);
    GLint linked = 0;
    char log[512] = "";
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    return linked ||
           bt_fail(error, BT_ERROR_SYSTEM, "OpenGL could not link the %s shader: %s", name, log);
}

static GLuint make_program(BtShader shader, unsigned shading, GError **error) {
    static const char *const names[] = {"line", "fill", "glass", "surface"};
    const char *vertices = names[shader == BT_SHADER_LINE ? shader : BT_SHADER_SURFACE];
    GLuint program = glCreateProgram();
    if (attach(program, GL_VERTEX_SHADER, vertices, shading, error) &&
        attach(program, GL_FRAGMENT_SHADER, names[shader], shading, error) &&
        link_program(program, names[shader], error))
        return program;
    glDeleteProgram(program);
    return 0;
}

GLuint bt_shaders_get(BtShaders *shaders, BtShader shader, unsigned shading) {
    GLuint *program = &shaders->programs[shader][shading];
    if (!*program && !shaders->failure)
        *program = make_program(shader, shading, &shaders->failure);
    return *program;
}

void bt_shaders_clear(BtShaders *shaders) {
    for (size_t shader = 0; shader < G_N_ELEMENTS(shaders->programs); shader++)
        for (size_t shading = 0; shading < G_N_ELEMENTS(shaders->programs[0]); shading++)
            glDeleteProgram(shaders->programs[shader][shading]);
    g_clear_error(&shaders->failure);
    *shaders = (BtShaders){0};
}
