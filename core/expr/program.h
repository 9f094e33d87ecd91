/* A BtExpr is a flat list of instructions over a few reused slots. Private to core/expr. */
#pragma once

#include "core/expr/graph.h"

typedef struct {
    BtTerm term;
    int target; /* never the slot of an operand */
} BtInstruction;

/* The slots 0, 1 and 2 hold x, y and z. */
struct BtExpr {
    int n_slots, result;
    int n_instructions;
    BtInstruction instructions[];
};

/* The program for one node. It does not depend on what else the graph holds. */
BtExpr *bt_program_new(const BtGraph *graph, int root);
