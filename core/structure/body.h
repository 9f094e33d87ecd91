/* A system with values for its unknowns, and its terms as those make them. */
#pragma once

#include "core/results/own-load.h"
#include "core/structure/system.h"

typedef enum {
    BT_STRESS_UNKNOWN, /* the terms' own unknowns do not belong to the nodal ones */
    BT_STRESS_GUESSED, /* they come from another mesh */
    BT_STRESS_ITERATED,
} BtStressOrigin;

typedef struct {
    BtNodal *nodal;
    BtOwnLoad load;
    BtRegime regime;
    BtStressOrigin origin;
    bool is_wrinkled; /* or slack, anywhere */
    size_t own_bytes;
    char *own; /* those of all terms */
} BtUnknowns;

BtUnknowns *bt_unknowns_copy(const BtUnknowns *unknowns);
void bt_unknowns_free(BtUnknowns *unknowns);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtUnknowns, bt_unknowns_free)

/* The terms of one region, and the fields that they read. */
typedef struct {
    const BtRegion *region;
    int n_fields;
    BtPointFields now, step; /* the second has no arrays unless a term previews steps */
    int n_terms;
    BtTermState *terms;
} BtTermGroup;

typedef struct {
    const BtSystem *system; /* borrowed */
    BtUnknowns *unknowns;
    int n_groups, n_terms, n_points;
    BtTermGroup *groups;
    BtTermState *terms; /* group by group; the first is the stiffness of the level sets */
} BtBody;

/* Undisplaced and unloaded. */
BtBody *bt_body_new(const BtSystem *system);
void bt_body_free(BtBody *body);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BtBody, bt_body_free)

/* Takes all terms through one phase. */
BtStepMeasures bt_body_run(BtBody *body, BtPhase phase);

/* Sets the nodal unknowns, to zero with NULL, and forgets the way there. They may be the body's. */
void bt_body_move_to(BtBody *body, const BtNodal *nodal);
void bt_body_restore(BtBody *body, const BtUnknowns *unknowns);

/* Measures a step, and then takes a share of it. The terms' own unknowns follow. */
BtStepMeasures bt_body_preview(BtBody *body, const BtNodal *step);
BtStepMeasures bt_body_take_step(BtBody *body, const BtNodal *step, double length);
