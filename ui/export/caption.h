/* The numbers under a picture, as a new line of plain text. */
#pragma once

#include "core/results/result.h"

/* Of one of the result's steps; of its member c, unless that is NAN. */
char *bt_caption_new(const BtResult *result, const BtSolution *step, double c);
