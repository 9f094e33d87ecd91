#include "ui/render/target.h"

static void allocate(BtTarget *target) {
    static const GLenum formats[] = {GL_RGBA8, GL_DEPTH_COMPONENT24};
    static const GLenum attachments[] = {GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT};
    glGenFramebuffers(1, &target->framebuffer);
    glGenRenderbuffers(2, target->renderbuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
    for (int i = 0; i < 2; i++) {
        glBindRenderbuffer(GL_RENDERBUFFER, target->renderbuffers[i]);
        glRenderbufferStorageMultisample(GL_RENDERBUFFER, target->samples, formats[i],
                                         target->width, target->height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachments[i], GL_RENDERBUFFER,
                                  target->renderbuffers[i]);
    }
}

void bt_target_bind(BtTarget *target, int width, int height, int samples) {
    if (target->width != width || target->height != height || target->samples != samples) {
        bt_target_clear(target);
        *target = (BtTarget){.width = width, .height = height, .samples = samples};
        allocate(target);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
}

void bt_target_clear(BtTarget *target) {
    glDeleteFramebuffers(1, &target->framebuffer);
    glDeleteRenderbuffers(2, target->renderbuffers);
    *target = (BtTarget){0};
}

void bt_target_copy(const BtTarget *target, GLuint framebuffer, int width, int height) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, target->framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glBlitFramebuffer(0, 0, target->width, target->height, 0, 0, width, height, GL_COLOR_BUFFER_BIT,
                      width == target->width ? GL_NEAREST : GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}
