#include "adapt.h"

#include "picture.h"
#include "plot.h"
#include "report.h"

enum { MAX_STEPS = 200 };

struct history {
  int32_t steps;
  double cells[MAX_STEPS], unknowns[MAX_STEPS], estimates[MAX_STEPS];
};

outcome set_up_loop(struct run *run) {
  CALL(m2d_adapt_create(run->context, &run->loop));
  CALL(m2d_adapt_set_stop(run->loop, M2D_STOP_STEPS, MAX_STEPS));
  return check(m2d_adapt_set_stop(run->loop, M2D_STOP_UNKNOWNS, run->options->adapt));
}

static outcome read_history(const m2d_adapt *loop, struct history *history) {
  CALL(m2d_adapt_get_step_count(loop, &history->steps));
  for (int32_t k = 0; k < history->steps; k++) {
    CALL(m2d_adapt_get_history(loop, k, M2D_HISTORY_CELLS, &history->cells[k]));
    CALL(m2d_adapt_get_history(loop, k, M2D_HISTORY_UNKNOWNS, &history->unknowns[k]));
    CALL(m2d_adapt_get_history(loop, k, M2D_HISTORY_ESTIMATE, &history->estimates[k]));
  }
  return SUCCESS;
}

outcome report_history(struct run *run) {
  if (!run->loop) return SUCCESS;
  struct history h;
  TRY(read_history(run->loop, &h));
  fprintf(run->text, "step  %10s  %10s  %9s\n", "cells", "unknowns", "estimator");
  for (int32_t k = 0; k < h.steps; k++) {
    report_append(run, "history",
                  json_pack("{sI sI so}", "cells", (json_int_t)h.cells[k], "unknowns",
                            (json_int_t)h.unknowns[k], "estimate", json_finite(h.estimates[k])));
    fprintf(run->text, "%4d  %10.0f  %10.0f  %9.3e\n", k + 1, h.cells[k], h.unknowns[k],
            h.estimates[k]);
  }
  return SUCCESS;
}

outcome draw_history(const struct run *run) {
  const struct options *o = run->options;
  if (!o->history) return SUCCESS;
  struct history h;
  TRY(read_history(run->loop, &h));
  const struct plot_series series = {
      .name = "estimator", .count = h.steps, .x = h.unknowns, .y = h.estimates};
  const struct plot_slope optimal = {.exponent = -0.5 * (o->order ? o->order : 1)};
  const struct plot_chart chart = {.title = input_title(o),
                                   .x_label = "unknowns",
                                   .log_x = true,
                                   .log_y = true,
                                   .series_count = 1,
                                   .series = &series,
                                   .slope_count = 1,
                                   .slopes = &optimal};
  return check_drawn(plot_charts(o->history, 1, &chart));
}
