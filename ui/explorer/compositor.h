/* Without a graphics card, GTK composes a window several times faster with cairo than with OpenGL.
 */
#pragma once

/* Chooses cairo if OpenGL is emulated, unless GSK_RENDERER is set. Call it before any window is
 * shown. */
void bt_choose_compositor(void);
