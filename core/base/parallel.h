/* Loops that threads share. OpenMP makes a team and a system call even for one thread, which would
 * be a tenth of the work on a rope, and a loop inside such a team would start new threads each
 * time.
 */
#pragma once

#define BT_PRAGMA(text) _Pragma(#text)

// NOLINTBEGIN(bugprone-macro-parentheses): `index` is declared
#define BT_SCHEDULED_FOR(kind, index, count, threads, ...)                                         \
    do {                                                                                           \
        if ((threads) > 1) {                                                                       \
            BT_PRAGMA(omp parallel for schedule(kind) num_threads(threads))                        \
            for (int index = 0; index < (count); index++)                                          \
                __VA_ARGS__;                                                                       \
        } else {                                                                                   \
            for (int index = 0; index < (count); index++)                                          \
                __VA_ARGS__;                                                                       \
        }                                                                                          \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

/* Runs the statement for each `index` from 0 up to `count`. */
#define BT_PARALLEL_FOR(...) BT_SCHEDULED_FOR(static, __VA_ARGS__)

/* The same for few and uneven jobs: a thread that is free takes the next. */
#define BT_PARALLEL_JOBS(...) BT_SCHEDULED_FOR(dynamic, __VA_ARGS__)

/* Where one of `n_shares` equal shares of a range begins. */
static inline int bt_share_start(int count, int share, int n_shares) {
    return (int)((long long)count * share / n_shares);
}
