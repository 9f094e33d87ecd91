#include "core/meshing/layered/chain-system.h"

#include <math.h>

/* Takes an unknown out of the equation on one of its sides, which gets its other neighbour. */
static void eliminate(BtChainEquation *equations, int index, int side) {
    const BtChainEquation *own = &equations[index];
    int neighbor = own->neighbors[side], beyond = own->neighbors[1 - side];
    BtChainEquation *next = &equations[neighbor];
    int back = next->neighbors[0] == index ? 0 : 1;
    double ratio = next->factors[back] / own->diagonal;
    next->value -= ratio * own->value;
    next->diagonal -= ratio * own->factors[side];
    next->factors[back] = -ratio * own->factors[1 - side];
    next->neighbors[back] = beyond == neighbor ? -1 : beyond;
    if (beyond == neighbor) /* the last two of a ring */
        next->diagonal += next->factors[back];
}

bool bt_chain_system_solve(int count, BtChainEquation *equations) {
    for (int k = 0; k < count; k++)
        for (int side = 0; side < 2; side++)
            if (equations[k].neighbors[side] >= 0)
                eliminate(equations, k, side);
    for (int k = count - 1; k >= 0; k--) {
        BtChainEquation *own = &equations[k];
        for (int side = 0; side < 2; side++)
            if (own->neighbors[side] >= 0)
                own->value -= own->factors[side] * equations[own->neighbors[side]].value;
        own->value /= own->diagonal;
        if (!isfinite(own->value))
            return false;
    }
    return true;
}
