/* A framebuffer of colour and depth, with or without multisampling. All zeros is an empty one. */
#pragma once

#include <epoxy/gl.h>

typedef struct {
    GLuint framebuffer, renderbuffers[2];
    int width, height, samples;
} BtTarget;

/* Binds the target, after making it anew if it has another size. */
void bt_target_bind(BtTarget *target, int width, int height, int samples);
void bt_target_clear(BtTarget *target);

/* Stretches its colours over so many pixels of another framebuffer, which is left bound. */
void bt_target_copy(const BtTarget *target, GLuint framebuffer, int width, int height);
