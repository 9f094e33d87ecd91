/* Surveys a typed domain: lays its box, drops surfaces that repeat others, traces its boundary
 * and finds the candidates for critical points. */
#pragma once

#include "core/geometry/survey/critical-points.h"

struct BtSurvey {
    BtComplex *boundary; /* NULL if the domain is empty */
    BtMask caps;         /* those that bound a part of the domain */
    GArray *candidates;  /* BtCriticalCandidate, by rising value */
    bool has_slit;       /* phi jumps from the last level set to the first, so only layers fit */
    BtUntraced untraced; /* which a mesh may still have, since a level set is traced more finely */
};

/* Sets the domain's box and its active surfaces. */
BtSurvey *bt_survey_new(const BtProblem *problem, BtDomain *domain, GCancellable *cancellable,
                        GError **error);
void bt_survey_free(BtSurvey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtSurvey, bt_survey_free)
