/* Vector instructions that are chosen at run time, so that one binary runs on any x86-64. */
#pragma once

/* Marks a hot loop. The sanitizers' run-times start too late for the resolver. */
#if defined(BT_HAVE_TARGET_CLONES) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__) &&     \
    !defined(__SANITIZE_THREAD__)
#define BT_VECTORIZED __attribute__((target_clones("fma", "default"), optimize("fp-contract=fast")))
#else
#define BT_VECTORIZED
#endif

/* Four doubles that add and multiply as one: a vector in space, and a spare. */
typedef double BtQuad __attribute__((vector_size(32), aligned(8), may_alias));
