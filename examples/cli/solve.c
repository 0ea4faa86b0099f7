// maxwell2d solve
#include "adapt.h"
#include "far_field.h"
#include "files.h"
#include "report.h"
#include "units.h"

#include <math.h>

static outcome report_norms(struct run *run, const m2d_result *result) {
  OWNED(field) field = NULL;
  double l2 = 0, curl = 0;
  CALL(m2d_result_get_field(result, 0, &field));
  CALL(m2d_field_norm(field, M2D_NORM_L2, &l2));
  CALL(m2d_field_norm(field, M2D_NORM_CURL, &curl));
  report_set(run, "norm_l2", json_finite(l2));
  report_set(run, "norm_curl", json_finite(curl));
  fprintf(run->text, "||E||       %#.13g\n||curl E||  %#.13g", l2, curl);
  TRY(report_error(run, result, 0, "\nerror       "));
  fputc('\n', run->text);
  if (l2 == 0)
    warn("the field is zero; give a source with --fx, --fy, --fz, --div, --tangential, --current "
         "or --plane-wave");
  return SUCCESS;
}

static void report_frequency(struct run *run) {
  const struct options *o = run->options;
  if (!o->unit || o->omega2[0] < 0 || o->omega2[1] != 0) return;
  const double frequency = frequency_in_hz(run->options->unit, sqrt(o->omega2[0]));
  report_set(run, "frequency_hz", json_finite(frequency));
  fprintf(run->text, "frequency   %.10e Hz\n", frequency);
}

// The method hodge can leave out the gradient part of the solution.
static void report_part(struct run *run, const m2d_result *result) {
  double value[2];
  if (m2d_result_get_named_value(result, 0, "divergence_free", value) != M2D_OK) return;
  report_set(run, "divergence_free", json_boolean(value[0] != 0));
  if (value[0] != 0)
    fputs("E is the divergence-free part of the solution, without its gradient part\n", run->text);
}

static outcome report_suspect(struct run *run, const m2d_result *result) {
  int32_t suspect = 0;
  CALL(m2d_result_get_suspect(result, 0, &suspect, NULL));
  report_append(run, "suspect", json_boolean(suspect));
  if (suspect) fputs("the solution is suspect; see the warning\n", run->text);
  return SUCCESS;
}

outcome run_solve(struct run *run) {
  const double re = run->options->omega2[0], im = run->options->omega2[1];
  OWNED(result) result = NULL;
  TRY(set_up(run));
  const m2d_status status =
      run->loop ? m2d_adapt_solve_source(run->loop, run->problem, run->method, re, im, &result)
                : m2d_solve_source(run->problem, run->method, re, im, &result);
  TRY(accept_result(run, status, result));
  TRY(report_history(run));
  TRY(report_size(run, result));
  report_frequency(run);
  report_part(run, result);
  TRY(report_norms(run, result));
  TRY(report_far_field(run, result));
  TRY(report_suspect(run, result));
  TRY(report_singularities(run, result));
  TRY(report_probes(run, result));
  report_seconds(run);
  TRY(write_files(run, result));
  return run->options->far_field ? write_far_field(run, result) : SUCCESS;
}
