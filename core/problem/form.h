/* A problem with a [form] is two: the soap film that is found first, and the structure that then
 * has its shape. Private to core/problem. */
#pragma once

#include "core/problem/reader.h"

/* Refuses what does not go with a form. */
void bt_form_finish(BtReader *reader, BtProblem *problem);

/* The film: it has the supports' displacements and the cables' forces, and no load. */
BtSource *bt_form_film_source(const BtSource *source);

/* The structure: it has the film's tension, and its supports stay where the film has them. */
BtSource *bt_form_loaded_source(const BtSource *source, const BtProblem *problem);
