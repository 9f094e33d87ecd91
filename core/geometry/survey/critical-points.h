/* Candidates for critical points, as in stratified Morse theory: the points where phi is
 * stationary inside the domain, on a wall or on an edge, and the corners. Between their values,
 * the domain is one level set times an interval. validity.c decides which of them make the level
 * sets invalid. */
#pragma once

#include "core/geometry/sampling/grid.h"

typedef struct {
    BtCriticalPoint point;
    BtMask walls;        /* that it lies on */
    bool is_topological; /* false if an end only passes from one wall to the next */
    int rise;            /* 1 if phi rises into the domain from there, -1 if it falls, or 0 */
    bool is_pole;        /* phi has no finite limit there */
    bool is_flat;        /* phi is constant all around */
} BtCriticalCandidate;

/* BtCriticalCandidate, by rising value; some may lie a little beyond the caps. A ridge or plateau
 * gives many of one value. If the domain follows interior surfaces, these are the candidates on
 * them, and only their places and values are set. */
GArray *bt_candidates_find(const BtGrid *grid, GCancellable *cancellable);

int bt_candidate_compare(const void *a, const void *b);
