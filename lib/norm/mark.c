// Doerfler's marking without a sort: selection halves the candidates, so the work is linear.
#include "core/context.h"
#include "core/select.h"

#include <maxwell2d/adapt.h>

// How many of the lowest keys, which are negative, sum to at most `needed`. Leaves the last of them
// in its sorted place.
static int32_t count_needed(struct keyed *entries, int32_t count, double needed) {
  int32_t low = 0;
  for (int32_t high = count; high - low > 1;) {
    const int32_t middle = low + (high - low) / 2;
    double sum = 0;
    select_nth(entries + low, high - low, middle - low);
    for (int32_t k = low; k < middle; k++) sum += entries[k].key;
    if (sum <= needed)
      high = middle;
    else {
      needed -= sum;
      low = middle;
    }
  }
  return low + 1;
}

m2d_status m2d_mark_cells(m2d_context *context, int32_t count, const double *indicators,
                          double theta, uint8_t *marked) {
  NOT_NULL(NULL, context);
  NOT_NULL(context, indicators);
  NOT_NULL(context, marked);
  IN_RANGE(context, count, 0, INT32_MAX);
  REQUIRE(context, theta > 0 && theta <= 1, "theta must be above 0 and at most 1, not %g", theta);
  SCRATCH(scratch, context);
  struct keyed *entries = NULL;
  int32_t positive = 0;
  double total = 0;
  NEW(&scratch, entries, count);
  for (int32_t c = 0; c < count; c++) {
    total += indicators[c];
    REQUIRE(context, indicators[c] >= 0 && isfinite(total),
            "indicator %d is %g; indicators are squares, with a finite sum", c, indicators[c]);
    if (indicators[c] > 0) entries[positive++] = (struct keyed){.key = -indicators[c], .item = c};
  }
  double threshold = 0;
  int32_t left = 0;
  if (positive > 0 && theta < 1) {
    left = count_needed(entries, positive, -theta * total);
    threshold = -entries[left - 1].key;
  }
  for (int32_t c = 0; c < count; c++) left -= marked[c] = indicators[c] > threshold;
  for (int32_t c = 0; c < count && left > 0; c++)
    if (indicators[c] == threshold) left -= marked[c] = 1;
  return M2D_OK;
}
