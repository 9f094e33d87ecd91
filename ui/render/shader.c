#include "ui/render/shader.h"

#include "shaders/shader-resources.h"

static GBytes *load(const char *name, const char *extension) {
    g_autofree char *path =
        g_strdup_printf("/org/bulktrace/BulkTrace/shaders/%s.%s", name, extension);
    return g_resource_lookup_data(bt_shaders_get_resource(), path, 0, NULL);
}

static bool attach(GLuint program, GLenum stage, const char *name, GError **error) {
    bool is_fragment = stage == GL_FRAGMENT_SHADER;
    g_autoptr(GBytes) shared = load("colour", "glsl");
    g_autoptr(GBytes) body = load(name, is_fragment ? "frag" : "vert");
    const char *parts[] = {
        epoxy_is_desktop_gl() ? "#version 330 core\n" : "#version 300 es\nprecision highp float;\n",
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

GLuint bt_shader_program_new(const char *name, GError **error) {
    GLuint program = glCreateProgram();
    if (attach(program, GL_VERTEX_SHADER, name, error) &&
        attach(program, GL_FRAGMENT_SHADER, name, error) && link_program(program, name, error))
        return program;
    glDeleteProgram(program);
    return 0;
}
