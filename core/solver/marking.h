/* Which elements to halve, along the level sets and across them. It does not know what accuracy was
 * asked for, so a solve that asks for more passes through the same meshes. */
#pragma once

#include "core/accuracy/estimate.h"
#include "core/meshing/mark.h"

/* By element: for the energy, or for the worst of all other numbers. Free it with g_free(). */
BtMark *bt_marks_new(const BtEstimate *estimate, bool for_energy);

/* Whether those others include the peak. */
bool bt_marks_follow_peak(const BtEstimate *estimate);
