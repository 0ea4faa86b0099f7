// Work that the context's threads share. They live for one piece of work, so that none is left
// when a call returns, and the host may fork.
#pragma once

#include "core/context.h"
#include "core/member.h"

// The threads that are worth starting for work that takes one of them about so many microseconds.
int32_t team_size(const m2d_context *context, double microseconds);

// Does one part of the work. It must not communicate with other ranks.
typedef m2d_status (*part_worker)(void *user, int32_t part, int32_t member);

// Does all parts, each on whichever of the `threads` is free, and fails if one does. Local.
m2d_status team_run(m2d_context *context, int32_t threads, int32_t parts, part_worker work,
                    void *user);

// Whether another member has failed, so that a long part may as well end.
bool team_has_failed(void);

// Where a part begins, when `count` items are dealt out in order.
static inline int32_t part_start(int32_t count, int32_t part, int32_t parts) {
  return (int32_t)((int64_t)count * part / parts);
}

// Does items `first` to `end` - 1.
typedef m2d_status (*range_worker)(void *user, int32_t first, int32_t end);

// Shares out independent items, which take about so many microseconds each. Local.
m2d_status team_for(m2d_context *context, int32_t count, double microseconds, range_worker work,
                    void *user);
