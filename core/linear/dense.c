#include "core/linear/dense.h"

#include <glib.h>

/* A tile of C stays in registers: up to `most` vectors of `width` rows, by up to this many columns.
 * A narrow one keeps several sums for each entry, to hide the latency of the additions.
 */
#define TILE_COLUMNS 6

#define ALWAYS_INLINE __attribute__((always_inline)) inline

/* C has no templates, and the width of a vector is part of its type. */
// NOLINTBEGIN(bugprone-macro-parentheses): `target` is an attribute
#define DEFINE_PRODUCT(name, target, width, most)                                                  \
    typedef double name##_vector __attribute__((vector_size(8 * (width)), aligned(8), may_alias)); \
                                                                                                   \
    target ALWAYS_INLINE static void name##_add(name##_vector sums[][most], const double *a,       \
                                                const double *b, int height, int columns) {        \
        for (int j = 0; j < columns; j++)                                                          \
            for (int i = 0; i < height; i++)                                                       \
                sums[j][i] += ((const name##_vector *)a)[i] * b[j];                                \
    }                                                                                              \
                                                                                                   \
    target ALWAYS_INLINE static void name##_tile(const BtDenseProduct *p, size_t row,              \
                                                 size_t column, int height, int columns) {         \
        name##_vector sums[TILE_COLUMNS][most] = {0};                                              \
        const double *a = p->a.entries + row, *b = p->b.entries + column;                          \
        int ways = columns == 1 ? 4 : columns <= 3 ? 2 : 1;                                        \
        size_t k = 0;                                                                              \
        for (; k + ways <= p->depth; k += ways)                                                    \
            for (int w = 0; w < ways; w++, a += p->a.stride, b += p->b.stride)                     \
                name##_add(sums + w * columns, a, b, height, columns);                             \
        for (; k < p->depth; k++, a += p->a.stride, b += p->b.stride)                              \
            name##_add(sums, a, b, height, columns);                                               \
        for (int j = ways * columns - 1; j >= columns; j--)                                        \
            for (int i = 0; i < height; i++)                                                       \
                sums[j - columns][i] += sums[j][i];                                                \
        BtDense c = bt_dense_from(p->c, row, column);                                              \
        double factor = p->factor;                                                                 \
        for (int j = 0; j < columns; j++)                                                          \
            for (int i = 0; i < height; i++) {                                                     \
                name##_vector *to = (name##_vector *)(c.entries + j * c.stride) + i;               \
                if (factor != 0)                                                                   \
                    sums[j][i] = *to + factor * sums[j][i];                                        \
                *to = sums[j][i];                                                                  \
            }                                                                                      \
    }                                                                                              \
                                                                                                   \
    target ALWAYS_INLINE static void name##_strip(const BtDenseProduct *p, size_t row,             \
                                                  int height) {                                    \
        size_t column = 0;                                                                         \
        for (; column + TILE_COLUMNS <= p->columns; column += TILE_COLUMNS)                        \
            name##_tile(p, row, column, height, TILE_COLUMNS);                                     \
        for (; column + 4 <= p->columns; column += 4)                                              \
            name##_tile(p, row, column, height, 4);                                                \
        for (; column + 3 <= p->columns; column += 3)                                              \
            name##_tile(p, row, column, height, 3);                                                \
        for (; column + 2 <= p->columns; column += 2)                                              \
            name##_tile(p, row, column, height, 2);                                                \
        for (; column < p->columns; column++)                                                      \
            name##_tile(p, row, column, height, 1);                                                \
    }                                                                                              \
                                                                                                   \
    target static void name(const BtDenseProduct *p) {                                             \
        size_t row = 0;                                                                            \
        for (; row + ((most)-1) * (size_t)(width) < p->rows; row += (size_t)(most) * (width))      \
            name##_strip(p, row, most);                                                            \
        if ((most) > 2 && row + (width) < p->rows)                                                 \
            name##_strip(p, row, 2);                                                               \
        else if (row < p->rows)                                                                    \
            name##_strip(p, row, 1);                                                               \
    }
// NOLINTEND(bugprone-macro-parentheses)

DEFINE_PRODUCT(multiply_pairs, , 2, 2)

#if defined(__x86_64__) && !defined(__clang__)
#define FOR_PROCESSOR(features) __attribute__((target(features), optimize("fp-contract=fast")))
DEFINE_PRODUCT(multiply_quads, FOR_PROCESSOR("fma"), 4, 2)
DEFINE_PRODUCT(multiply_octets, FOR_PROCESSOR("avx512f"), 8, 3)

void bt_dense_multiply(const BtDenseProduct *product) {
    if (__builtin_cpu_supports("avx512f"))
        multiply_octets(product);
    else if (__builtin_cpu_supports("fma"))
        multiply_quads(product);
    else
        multiply_pairs(product);
}
#else
void bt_dense_multiply(const BtDenseProduct *product) {
    multiply_pairs(product);
}
#endif

double *bt_dense_new(size_t count) {
    return g_aligned_alloc0(bt_dense_padded(count), sizeof(double), BT_DENSE_ROWS * sizeof(double));
}
