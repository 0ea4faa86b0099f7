// The one loop for sums over cells or edges. It alone decides who takes which of them.
#pragma once

#include "core/context.h"

// Adds the share of one item to `sums`, and changes nothing else: several threads may call it.
typedef m2d_status (*summand)(const void *user, int32_t item, void *sums);

// Sums over `count` items into `sums`, which are `bytes` of doubles or complex numbers and need no
// clearing. All ranks receive them. `stage` is for the progress callback. Collective.
m2d_status sum_over(m2d_context *context, const char *stage, int32_t count, summand add,
                    const void *user, size_t bytes, void *sums);

// Where the share of a rank begins, when `count` items are dealt out in order.
static inline int32_t share_start(const m2d_context *context, int32_t count, int32_t rank) {
  return (int32_t)((int64_t)count * rank / context->size);
}
