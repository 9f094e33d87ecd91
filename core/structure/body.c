#include "core/structure/body.h"

#include "core/base/memory.h"
#include "core/base/parallel.h"

/* After a step that is longer than this share of the displacement, the fields are evaluated anew.
 * Shorter ones are added to them, which loses no digits. */
#define LONG_STEP 0.5

BtUnknowns *bt_unknowns_copy(const BtUnknowns *unknowns) {
    BtUnknowns *copy = g_memdup2(unknowns, sizeof *unknowns);
    copy->nodal = bt_nodal_copy(unknowns->nodal);
    copy->own = g_memdup2(unknowns->own, unknowns->own_bytes);
    return copy;
}

void bt_unknowns_free(BtUnknowns *unknowns) {
    g_free(unknowns->nodal);
    g_free(unknowns->own);
    g_free(unknowns);
}

static void *zeros_new(size_t count, size_t bytes) {
    return memset(bt_new_large(char, count *bytes), 0, count * bytes);
}

static BtPointFields fields_new(const BtTermGroup *group, bool has_values) {
    size_t count = (size_t)group->n_fields * group->region->n_points;
    return (BtPointFields){zeros_new(count, sizeof(BtGradient)),
                           has_values ? g_new0(BtVector, count) : NULL};
}

static void add_group(BtBody *body, const BtRegion *region) {
    BtTermGroup *group = &body->groups[body->n_groups++];
    *group = (BtTermGroup){region, 1, .terms = body->terms + body->n_terms};
    bool reads_values = false, previews = false;
    for (guint t = 0; t < body->system->terms->len; t++) {
        const BtFormTerm *term = &g_array_index(body->system->terms, BtFormTerm, t);
        if (term->region != region)
            continue;
        group->terms[group->n_terms++] = (BtTermState){term->kind,
                                                       region,
                                                       term->data,
                                                       &group->now,
                                                       &group->step,
                                                       body->unknowns->nodal,
                                                       &body->unknowns->regime,
                                                       NULL,
                                                       NULL};
        group->n_fields = MAX(group->n_fields, term->kind->n_fields);
        reads_values |= term->kind->reads_values;
        previews |= term->kind->phases[BT_PHASE_PREVIEW] != NULL;
        body->unknowns->own_bytes += term->kind->own_bytes * region->n_points;
    }
    group->now = fields_new(group, reads_values);
    if (previews)
        group->step = fields_new(group, reads_values);
    body->n_terms += group->n_terms;
    body->n_points += region->n_points;
}

BtBody *bt_body_new(const BtSystem *system) {
    BtBody *body = g_new(BtBody, 1);
    *body = (BtBody){.system = system,
                     .unknowns = g_new0(BtUnknowns, 1),
                     .groups = g_new0(BtTermGroup, system->regions->len),
                     .terms = g_new0(BtTermState, system->terms->len)};
    body->unknowns->nodal = bt_nodal_new(system->layout);
    body->unknowns->load.stations.count = 1;
    for (guint r = 0; r < system->regions->len; r++)
        add_group(body, system->regions->pdata[r]);
    char *own = body->unknowns->own = zeros_new(body->unknowns->own_bytes, 1);
    for (BtTermState *term = body->terms; term < body->terms + body->n_terms; term++) {
        term->own = own;
        own += term->kind->own_bytes * term->region->n_points;
    }
    bt_body_run(body, BT_PHASE_OBSERVE);
    return body;
}

void bt_body_free(BtBody *body) {
    for (BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (term->scratch)
            term->kind->free_scratch(term->scratch);
    for (BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++) {
        g_free(group->now.gradients);
        g_free(group->now.values);
        g_free(group->step.gradients);
        g_free(group->step.values);
    }
    g_free(body->groups);
    g_free(body->terms);
    bt_unknowns_free(body->unknowns);
    g_free(body);
}

static void run_share(const BtBody *body, BtPhase phase, int share, BtStepMeasures *result) {
    BtStepMeasures sum = {0};
    int threads = body->system->plan.threads;
    for (const BtTermState *term = body->terms; term < body->terms + body->n_terms; term++) {
        int count = term->region->mesh->n_elements;
        int first = bt_share_start(count, share, threads),
            end = bt_share_start(count, share + 1, threads);
        const int *points = term->region->first_point;
        if (term->kind->phases[phase])
            term->kind->phases[phase](term, (BtSpan){first, end, points[first], points[end]}, &sum);
    }
    *result = sum;
}

BtStepMeasures bt_body_run(BtBody *body, BtPhase phase) {
    for (BtTermState *term = body->terms; term < body->terms + body->n_terms; term++)
        if (phase == BT_PHASE_LINEARIZE && term->kind->prepare)
            term->kind->prepare(term);
    int threads = body->system->plan.threads;
    g_autofree BtStepMeasures *shares = g_new0(BtStepMeasures, threads);
    BT_PARALLEL_FOR(share, threads, threads, run_share(body, phase, share, &shares[share]));
    BtStepMeasures sum = shares[0];
    for (const BtStepMeasures *share = shares + 1; share < shares + threads; share++) {
        sum.stress += share->stress;
        sum.change += share->change;
        sum.compression += share->compression;
        sum.added += share->added;
        bt_add_scaled(sum.gap, 1, share->gap);
        sum.motion += share->motion;
        sum.normal_motion += share->normal_motion;
        sum.overshoot = fmax(sum.overshoot, share->overshoot);
        sum.approach = fmax(sum.approach, share->approach);
        sum.intrusion = fmax(sum.intrusion, share->intrusion);
        sum.shrinkage = fmax(sum.shrinkage, share->shrinkage);
    }
    return sum;
}

static void evaluate(const BtTermGroup *group, const BtNodal *nodal, const BtPointFields *fields) {
    for (int f = 0; fields->gradients && f < group->n_fields; f++) {
        size_t first = (size_t)f * group->region->n_points;
        bt_region_gradients(group->region, bt_nodal_field(nodal, f), fields->gradients + first);
        if (fields->values)
            bt_region_values(group->region, bt_nodal_field(nodal, f), fields->values + first);
    }
}

static void observe(BtBody *body) {
    for (const BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++)
        evaluate(group, body->unknowns->nodal, &group->now);
    bt_body_run(body, BT_PHASE_OBSERVE);
}

void bt_body_move_to(BtBody *body, const BtNodal *nodal) {
    if (nodal)
        bt_nodal_set(body->unknowns->nodal, 1, nodal);
    else
        bt_nodal_zero(body->unknowns->nodal);
    body->unknowns->regime = (BtRegime){0};
    body->unknowns->origin = BT_STRESS_UNKNOWN;
    bt_body_run(body, BT_PHASE_FORGET);
    observe(body);
}

void bt_body_restore(BtBody *body, const BtUnknowns *unknowns) {
    BtUnknowns *own = body->unknowns, kept = *own;
    *own = *unknowns;
    own->nodal = kept.nodal;
    own->own = memcpy(kept.own, unknowns->own, kept.own_bytes);
    bt_nodal_set(own->nodal, 1, unknowns->nodal);
    observe(body);
}

BtStepMeasures bt_body_preview(BtBody *body, const BtNodal *step) {
    for (const BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++)
        evaluate(group, step, &group->step);
    return bt_body_run(body, BT_PHASE_PREVIEW);
}

static void add_step(const BtTermGroup *group, double length) {
    int count = group->n_fields * group->region->n_points;
    double *now = group->now.gradients->along[0], *step = group->step.gradients->along[0];
    BT_PARALLEL_FOR(k, 9 * count, group->region->threads, now[k] += length * step[k]);
    for (int q = 0; group->now.values && q < count; q++)
        bt_add_scaled(group->now.values[q], length, group->step.values[q]);
}

BtStepMeasures bt_body_take_step(BtBody *body, const BtNodal *step, double length) {
    body->unknowns->regime.step_length = length;
    BtStepMeasures measures = bt_body_run(body, BT_PHASE_FOLLOW);
    BtNodal *nodal = body->unknowns->nodal;
    bt_nodal_add(nodal, length, step);
    bool is_long = length * bt_nodal_longest(step) > LONG_STEP * bt_nodal_longest(nodal);
    for (const BtTermGroup *group = body->groups; group < body->groups + body->n_groups; group++)
        if (is_long || !group->step.gradients)
            evaluate(group, nodal, &group->now);
        else
            add_step(group, length);
    measures.shrinkage = bt_body_run(body, BT_PHASE_OBSERVE).shrinkage;
    return measures;
}
