// maxwell2d solve
#include "files.h"
#include "report.h"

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
  if (l2 == 0) warn("the field is zero; give a source with --fx, --fy, --div or --tangential");
  return SUCCESS;
}

static void report_frequency(struct run *run) {
  const struct options *o = run->options;
  if (!o->unit || o->omega2[0] < 0 || o->omega2[1] != 0) return;
  const double frequency = frequency_in_hz(run, sqrt(o->omega2[0]));
  report_set(run, "frequency_hz", json_finite(frequency));
  fprintf(run->text, "frequency   %.10e Hz\n", frequency);
}

outcome run_solve(struct run *run) {
  const struct options *o = run->options;
  OWNED(result) result = NULL;
  TRY(set_up(run));
  const m2d_status status =
      m2d_solve_source(run->problem, run->method, o->omega2[0], o->omega2[1], &result);
  TRY(accept_result(run, status, result));
  TRY(report_size(run, result));
  report_frequency(run);
  TRY(report_norms(run, result));
  TRY(report_singularities(run, result));
  TRY(report_probes(run, result));
  report_seconds(run);
  return write_files(run, result);
}
