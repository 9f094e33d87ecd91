/* Halves the elements that are too coarse for a narrow peak of the data. This comes before any
 * solve: two orders that both miss a peak would agree. */
#pragma once

#include "core/solver/solve-state.h"

/* The caller owns a reference. It is `first` itself if that resolves all peaks. A peak that is out
 * of reach is left for bt_features_unresolved() to report. */
BtMeshSeries *bt_narrow_peaks_resolve(BtSolveState *state, BtMeshSeries *first);
