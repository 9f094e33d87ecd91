/* Compiles shaders/NAME.vert and NAME.frag for the current context: OpenGL 3.3 or OpenGL ES 3.0. */
#pragma once

#include "core/base/error.h"

#include <epoxy/gl.h>

/* 0 on failure. */
GLuint bt_shader_program_new(const char *name, GError **error);
