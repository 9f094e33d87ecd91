/* The programs in shaders/, each compiled when it is first used. */
#pragma once

#include "core/base/error.h"

#include <epoxy/gl.h>

typedef enum { BT_SHADER_LINE, BT_SHADER_FILL, BT_SHADER_GLASS, BT_SHADER_SURFACE } BtShader;

/* Each is a macro in the shader. Software rendering pays for a branch even if it is not taken. */
typedef enum {
    BT_SHADING_CONTOURS = 1,
    BT_SHADING_WRINKLES = 2,
    BT_SHADING_SPHERES = 4, /* the grid has meridians and parallels */
    BT_SHADING_TUBES = 8,
} BtShading;

/* All zeros is an empty set. */
typedef struct {
    GLuint programs[BT_SHADER_SURFACE + 1][2 * BT_SHADING_TUBES];
    GError *failure; /* of the first that the driver refused */
} BtShaders;

/* Returns 0 on failure. `shading` is of BtShading flags. */
GLuint bt_shaders_get(BtShaders *shaders, BtShader shader, unsigned shading);
void bt_shaders_clear(BtShaders *shaders);
