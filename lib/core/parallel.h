// Communication between ranks. Every call is collective and begins with a checkpoint.
#pragma once

#include "core/context.h"

m2d_status parallel_sum(m2d_context *context, int64_t count, double *values);
m2d_status parallel_max(m2d_context *context, int64_t count, double *values);
// From rank 0 to the others.
m2d_status parallel_broadcast(m2d_context *context, int64_t bytes, void *data);
// Rank r holds values[starts[r]] to values[starts[r + 1] - 1]; afterwards all ranks hold all.
m2d_status parallel_complete(m2d_context *context, const int32_t *starts, double *values);
m2d_status parallel_complete_indices(m2d_context *context, const int32_t *starts, int32_t *values);
