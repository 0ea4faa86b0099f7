// maxwell2d modes
#include "modes.h"

#include "files.h"
#include "report.h"
#include "text.h"
#include <math.h>
#include <string.h>
#include <sys/stat.h>

// A sweep rewrites its table after so many seconds, in case it is killed.
static const double SAVE_INTERVAL = 0.2;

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

static outcome create_sweep(const struct run *run, m2d_sweep **sweep) {
  const struct options *o = run->options;
  CALL(m2d_sweep_create(run->problem, run->method, o->count, sweep));
  if (!isnan(o->target)) CALL(m2d_sweep_set_target(*sweep, o->target));
  for (int32_t k = 0; k < o->homes.count; k++)
    CALL(m2d_sweep_add_region(*sweep, o->homes.items[k].value));
  return SUCCESS;
}

static outcome write_touchstone(const struct run *run, const m2d_sweep *sweep,
                                const json_t *steps) {
  const struct options *o = run->options;
  char extension[32];
  if (!o->touchstone) return SUCCESS;
  snprintf(extension, sizeof extension, ".s%zup",
           2 * json_array_size(json_object_get(json_array_get(steps, 0), "lines")));
  if (!has_extension(o->touchstone, extension))
    warn("readers take the number of ports from the name of a Touchstone file; end it in %s",
         extension);
  return check(m2d_sweep_write_touchstone(sweep, o->touchstone, o->length, o->reference));
}

static outcome solve_once(struct run *run, json_t *steps) {
  const struct options *o = run->options;
  OWNED(result) result = NULL;
  OWNED(sweep) sweep = NULL;
  TRY(create_sweep(run, &sweep));
  const m2d_status status = m2d_sweep_step(sweep, o->wavelength.first, &result);
  if (!o->touchstone) m2d_sweep_destroy(&sweep);
  TRY(accept_result(run, status, result));
  TRY(report_step(run, result, o->wavelength.first, steps));
  report_seconds(run);
  if (o->csv) TRY(write_csv(run, steps));
  TRY(write_touchstone(run, sweep, steps));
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

// A pipe or a device would get every version of the table, one after another.
static bool can_be_rewritten(const char *path) {
  struct stat status;
  return path && strncmp(path, "/dev/", strlen("/dev/")) != 0 &&
         (stat(path, &status) != 0 || S_ISREG(status.st_mode));
}

static outcome solve_sweep(struct run *run, json_t *steps) {
  const struct options *o = run->options;
  const struct range *range = &o->wavelength;
  OWNED(sweep) sweep = NULL;
  TRY(create_sweep(run, &sweep));
  outcome swept = SUCCESS;
  const bool saves = can_be_rewritten(o->csv);
  double saved = wall_seconds();
  for (int32_t k = 0; k < range->count && swept == SUCCESS; k++) {
    console_set_step(k + 1, range->count);
    swept = solve_step(run, sweep, wavelength_at(o, k), steps);
    // All ranks must agree on when to write, so on several it is after every step.
    if (swept != SUCCESS || !saves || (run->alone && wall_seconds() < saved + SAVE_INTERVAL))
      continue;
    TRY(write_csv(run, steps));
    saved = wall_seconds();
  }
  // A sweep that stops early still prints and writes the steps that it made.
  report_set(run, "sweep", json_incref(steps));
  if (json_array_size(steps) == 0) return swept;
  TRY(report_dispersion(run, sweep, steps));
  report_seconds(run);
  console_finish();
  if (o->csv) TRY(write_csv(run, steps));
  TRY(write_touchstone(run, sweep, steps));
  TRY(swept);
  return o->plot ? draw_dispersion(run, steps) : SUCCESS;
}

outcome run_modes(struct run *run) {
  TRY(set_up(run));
  json_auto_t *steps = json_array();
  return run->options->wavelength.count > 1 ? solve_sweep(run, steps) : solve_once(run, steps);
}
