/* The phi range of a problem: its geometry over the widest interval that the slider should offer.
 * That is the whole range of phi, or where only the interval bounds the domain, twice the interval.
 * It is surveyed on a thread of its own, so that it need not wait for a solve. */
#pragma once

#include "ui/model/solve-model.h"

/* Gives the model the range of `source`, or NULL if there is none, unless it is cancelled first. */
void bt_phi_range_update(BtSolveModel *model, const BtSource *source, GCancellable *cancellable);
