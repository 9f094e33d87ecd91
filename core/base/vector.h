/* Points and vectors are double[3] in both dimensions; in 2D the last component is 0. */
#pragma once

#include <math.h>

typedef double BtVector[3];

static inline void bt_copy(const double from[3], double to[3]) {
    for (int i = 0; i < 3; i++)
        to[i] = from[i];
}

static inline void bt_subtract(const double a[3], const double b[3], double difference[3]) {
    for (int i = 0; i < 3; i++)
        difference[i] = a[i] - b[i];
}

/* sum += factor * v */
static inline void bt_add_scaled(double sum[3], double factor, const double v[3]) {
    for (int i = 0; i < 3; i++)
        sum[i] += factor * v[i];
}

static inline void bt_scale(double v[3], double factor) {
    for (int i = 0; i < 3; i++)
        v[i] *= factor;
}

static inline double bt_dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline void bt_cross(const double a[3], const double b[3], double product[3]) {
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

static inline double bt_norm(const double v[3]) {
    return sqrt(bt_dot(v, v));
}

static inline double bt_distance(const double a[3], const double b[3]) {
    double difference[3];
    bt_subtract(a, b, difference);
    return bt_norm(difference);
}

/* Returns the length that v had. A zero vector stays zero. */
static inline double bt_normalize(double v[3]) {
    double length = bt_norm(v);
    if (length > 0)
        bt_scale(v, 1 / length);
    return length;
}
