#include "core/sum.h"

#include "core/parallel.h"
#include "core/team.h"

#include <string.h>

// Items between two reports of progress, so that the callback is a small part of the work.
enum { REPORT_INTERVAL = 4096 };
// Threads take turns with runs of so many items. That evens out their work, and still gives every
// call the same order of additions.
enum { TURN = 8 };
// The microseconds that an item is taken to cost, since small meshes tend to have high orders.
static const double item_work = 10;
// Each further thread has sums of its own. Together those stay below so many bytes.
static const double most_spare_bytes = 256e6;

struct summation {
  m2d_context *context;
  const char *stage;
  int32_t first, end, parts;
  summand add;
  const void *user;
  double **sums; // per part
};

static m2d_status sum_part(void *user, int32_t part, int32_t member) {
  (void)member;
  const struct summation *s = user;
  for (int32_t first = s->first + part * TURN, done = 0; first < s->end && !team_has_failed();
       first += s->parts * TURN, done += TURN) {
    if (done % REPORT_INTERVAL == 0)
      TRY(progress(s->context, s->stage, (double)(first - s->first) / (s->end - s->first)));
    for (int32_t item = first; item < MIN_OF(first + TURN, s->end); item++)
      TRY(s->add(s->user, item, s->sums[part]));
  }
  return M2D_OK;
}

m2d_status sum_over(m2d_context *context, const char *stage, int32_t count, summand add,
                    const void *user, size_t bytes, void *sums) {
  SCRATCH(scratch, context);
  const int64_t length = (int64_t)(bytes / sizeof(double));
  double *parts[M2D_MAX_THREADS] = {sums};
  struct summation s = {.context = context,
                        .stage = stage,
                        .first = share_start(context, count, context->rank),
                        .end = share_start(context, count, context->rank + 1),
                        .add = add,
                        .user = user,
                        .sums = parts};
  s.parts = (int32_t)fmin(team_size(context, item_work * (s.end - s.first)),
                          1 + most_spare_bytes / (double)(bytes + 1));
  memset(sums, 0, bytes);
  for (int32_t part = 1; part < s.parts; part++) NEW(&scratch, parts[part], length + LINE_DOUBLES);
  TRY(team_run(context, s.parts, s.parts, sum_part, &s));
  for (int32_t part = 1; part < s.parts; part++)
    for (int64_t i = 0; i < length; i++) parts[0][i] += parts[part][i];
  return parallel_sum(context, length, sums);
}
