// maxwell2d modes
#include "modes.h"

#include "files.h"
#include "report.h"

// Each wavelength has a report of its own, of which the first is repeated at the top level.
static outcome report_step(struct run *run, const m2d_result *result, double wavelength,
                           json_t *steps) {
  json_t *whole = run->json, *step = json_object();
  if (json_array_append_new(steps, step) != 0) return complain(FAILURE, "out of memory");
  run->json = step;
  const outcome reported = report_guided_modes(run, result, wavelength);
  run->json = whole;
  if (reported != SUCCESS) json_array_remove(steps, json_array_size(steps) - 1);
  TRY(reported);
  json_object_update_missing(whole, step);
  return SUCCESS;
}

static outcome solve_once(struct run *run, json_t *steps) {
  const struct options *o = run->options;
  OWNED(result) result = NULL;
  const m2d_status status =
      m2d_solve_modes(run->problem, run->method, o->count, o->wavelength.first, &result);
  TRY(accept_result(run, status, result));
  TRY(report_step(run, result, o->wavelength.first, steps));
  report_seconds(run);
  if (o->csv) TRY(write_csv(run, steps));
  return write_files(run, result);
}

static outcome solve_step(struct run *run, m2d_sweep *sweep, double wavelength, json_t *steps) {
  OWNED(result) result = NULL;
  const m2d_status status = m2d_sweep_step(sweep, wavelength, &result);
  TRY(accept_result(run, status, result));
  TRY(report_step(run, result, wavelength, steps));
  fputc('\n', run->text);
  return SUCCESS;
}

// The steps are even in the quantity that was given.
static double wavelength_at(const struct options *o, int32_t step) {
  const struct range *range = &o->wavelength;
  const double share = (double)step / (range->count - 1);
  if (o->frequency.count) return 1 / ((1 - share) / range->first + share / range->last);
  return (1 - share) * range->first + share * range->last;
}

static outcome solve_sweep(struct run *run, json_t *steps) {
  const struct options *o = run->options;
  const struct range *range = &o->wavelength;
  OWNED(sweep) sweep = NULL;
  CALL(m2d_sweep_create(run->problem, run->method, o->count, &sweep));
  outcome swept = SUCCESS;
  for (int32_t k = 0; k < range->count && swept == SUCCESS; k++) {
    console_set_step(k + 1, range->count);
    swept = solve_step(run, sweep, wavelength_at(o, k), steps);
  }
  // A sweep that stops early prints the steps that it made, but replaces no file.
  report_set(run, "sweep", json_incref(steps));
  if (json_array_size(steps) > 0) report_seconds(run);
  TRY(swept);
  if (o->csv) TRY(write_csv(run, steps));
  return o->plot ? draw_dispersion(run, steps) : SUCCESS;
}

outcome run_modes(struct run *run) {
  TRY(set_up(run));
  json_auto_t *steps = json_array();
  return run->options->wavelength.count > 1 ? solve_sweep(run, steps) : solve_once(run, steps);
}
