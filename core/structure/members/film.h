/* Soap films, and the threads of constant force along them. Their tangent is singular along the
 * film, so an elastic material is mixed in: see mechanics/soap.h. */
#pragma once

#include "core/structure/members/stress-points.h"

extern const BtTermKind bt_film_kind;

/* The kind of a problem's membranes and cables. */
static inline const BtTermKind *bt_member_kind(const BtProblem *problem) {
    return bt_problem_is_soap(problem) ? &bt_film_kind : &bt_stress_points_kind;
}
