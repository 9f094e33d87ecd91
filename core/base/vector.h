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

/* moved = point + factor * v */
static inline void bt_offset(const double point[3], double factor, const double v[3],
                             double moved[3]) {
    for (int i = 0; i < 3; i++)
        moved[i] = point[i] + factor * v[i];
}

/* mix = (1 - t) a + t b */
static inline void bt_mix(const double a[3], const double b[3], double t, double mix[3]) {
    for (int i = 0; i < 3; i++)
        mix[i] = (1 - t) * a[i] + t * b[i];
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

/* The factors with which three columns add up to v, by Cramer's rule. */
static inline void bt_decompose(BtVector columns[3], const double v[3], double factors[3]) {
    for (int r = 0; r < 3; r++) {
        BtVector dual;
        bt_cross(columns[(r + 1) % 3], columns[(r + 2) % 3], dual);
        factors[r] = bt_dot(dual, v) / bt_dot(dual, columns[r]);
    }
}

/* Widens the box from `lower` to `upper` so that it holds the point. */
static inline void bt_widen(double lower[3], double upper[3], const double point[3]) {
    for (int i = 0; i < 3; i++) {
        lower[i] = point[i] < lower[i] ? point[i] : lower[i];
        upper[i] = point[i] > upper[i] ? point[i] : upper[i];
    }
}
