#include "app/cli/cli.h"

#include <unistd.h>

/* Unless this is 1 when OpenBLAS is loaded, it starts a thread for each core. Each maps 128 MB, and
 * under a limit on addresses never stops trying. core/linear/blas.h asks for threads when needed.
 */
#define BLAS_THREADS "OPENBLAS_NUM_THREADS"

int main(int argc, char **argv) {
    bool was_set = g_strcmp0(g_getenv(BLAS_THREADS), "1") == 0;
    g_setenv(BLAS_THREADS, "1", true);
    if (!bt_cli_accepts(argc, argv))
        return bt_cli_exec_gui(argv);
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    if (self && !was_set)
        execv(self, argv);
    return bt_cli_run(argc, argv, NULL);
}
