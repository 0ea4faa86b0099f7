#include "core/sum.h"

#include "core/parallel.h"

#include <string.h>

// Items between two reports of progress, so that the callback is a small part of the work.
enum { REPORT_INTERVAL = 4096 };

m2d_status sum_over(m2d_context *context, const char *stage, int32_t count, summand add,
                    const void *user, size_t bytes, void *sums) {
  const int32_t first = share_start(context, count, context->rank);
  const int32_t end = share_start(context, count, context->rank + 1);
  memset(sums, 0, bytes);
  for (int32_t item = first; item < end; item++) {
    if ((item - first) % REPORT_INTERVAL == 0)
      TRY(progress(context, stage, (double)(item - first) / (end - first)));
    TRY(add(user, item, sums));
  }
  return parallel_sum(context, (int64_t)(bytes / sizeof(double)), sums);
}
