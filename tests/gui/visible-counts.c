/* GLib counts references with atomics that ThreadSanitizer cannot see, since GLib is not built with
 * it. This tells it what they guarantee: each release happens before the clearing by the last. */
#include <glib.h>

#ifdef __SANITIZE_THREAD__
#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

static _Thread_local GDestroyNotify pending_clear;

static void acquire_and_clear(void *box) {
    __tsan_acquire(box);
    if (pending_clear)
        pending_clear(box);
}

void g_atomic_rc_box_release_full(void *box, GDestroyNotify clear) {
    void (*release)(void *, GDestroyNotify) = dlsym(RTLD_NEXT, __func__);
    pending_clear = clear;
    __tsan_release(box);
    release(box, acquire_and_clear);
}
#endif
