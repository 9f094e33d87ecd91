/* The one owner of BLAS's thread count, which is the same for the whole process.
 *
 * From the start of the program the count is 1, so BLAS works on the thread that calls it: its pool
 * and OpenMP's would fight over the cores. Only a large LU factorisation raises it. */
#pragma once

#include <stdbool.h>

/* One for each core, or OMP_NUM_THREADS. Use it in place of omp_get_max_threads(). */
int bt_default_threads(void);

/* Calls `work` with so many BLAS threads. With more than one, callers take turns, so that a solve
 * cannot change the count under another. With one, it neither waits nor touches the count. */
void bt_blas_run(int threads, void (*work)(void *data), void *data);

/* Makes BLAS map its buffer now. */
void bt_blas_map_buffer(void);

/* False for a serial OpenBLAS, which only one thread may call at a time. */
bool bt_blas_is_thread_safe(void);
