/* How the single numbers of two solutions differ: energies, reactions and limit loads. */
#pragma once

#include "core/accuracy/difference.h"

/* Fills them in, once the rows have been judged by their fields. */
void bt_difference_compare_numbers(BtDifference *difference);
