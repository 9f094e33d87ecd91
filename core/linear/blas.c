#include "core/linear/blas.h"

#include <cblas.h>
#include <omp.h>

static int default_threads; /* constant once main() runs */

/* An OpenBLAS that is built with OpenMP sets OpenMP's count with its own, so that is read first. */
__attribute__((constructor)) static void start_with_one_thread(void) {
    default_threads = omp_get_max_threads();
    openblas_set_num_threads(1);
}

int bt_default_threads(void) {
    return default_threads;
}

void bt_blas_run(int threads, void (*work)(void *data), void *data) {
    if (threads <= 1) {
        work(data);
        return;
    }
#pragma omp critical(blas_threads)
    {
        openblas_set_num_threads(threads);
        work(data);
        openblas_set_num_threads(1);
    }
}

void bt_blas_map_buffer(void) {
    double one = 1, product = 0;
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, 1, 1, 1, &one, 1, 0, &product, 1);
}

bool bt_blas_is_thread_safe(void) {
    return openblas_get_parallel() != OPENBLAS_SEQUENTIAL;
}
