// maxwell2d eigen
#include "adapt.h"
#include "files.h"
#include "report.h"
#include "units.h"

#include <math.h>

enum { DEFAULT_COUNT = 5 };

// Whether any mode has an imaginary part, or might have.
static bool any_is_complex(const m2d_result *result, int32_t count) {
  double error = 0;
  for (int32_t k = 0; k < count && error == 0; k++)
    m2d_result_get_loss_estimate(result, k, &error, NULL);
  return error != 0;
}

static outcome report_damping(struct run *run, const m2d_result *result, int32_t index,
                              bool in_text, double omega[2]) {
  double q[2], error = 0;
  bool resolved = true;
  CALL(m2d_result_get_named_value(result, index, "omega", omega));
  CALL(m2d_result_get_named_value(result, index, "q", q));
  TRY(report_loss_error(run, result, index, &error, &resolved));
  report_append(run, "omega", json_pair(omega));
  report_append(run, "q", json_finite(q[0]));
  if (!in_text) return SUCCESS;
  fprintf(run->text, "  %#16.13g", omega[0]);
  if (resolved)
    fprintf(run->text, "  %14.7e  %#13.7g", omega[1], q[0]);
  else
    fprintf(run->text, "  %14s  above %7.1e", "unresolved", omega[0] / (4 * error));
  if (!isnan(run->options->tol)) fprintf(run->text, "  %11.1e", error);
  return SUCCESS;
}

static outcome report_mode(struct run *run, const m2d_result *result, int32_t index, bool damped) {
  double omega2[2], omega[2], indicator = 0;
  int32_t suspect = 0;
  CALL(m2d_result_get_eigenvalue(result, index, omega2));
  CALL(m2d_result_get_suspect(result, index, &suspect, &indicator));
  report_append(run, "eigenvalues", json_finite(omega2[0]));
  report_append(run, "suspect", json_boolean(suspect));
  report_append(run, "suspect_indicators", json_finite(indicator));
  fprintf(run->text, "%4d  %#18.13g", index + 1, omega2[0]);
  TRY(report_error(run, result, index, "  "));
  TRY(report_damping(run, result, index, damped, omega));
  if (run->options->unit) {
    const double frequency = frequency_in_hz(run->options->unit, omega[0]);
    report_append(run, "frequencies_hz", json_finite(frequency));
    fprintf(run->text, "  %.10e Hz", frequency);
  }
  if (suspect) fprintf(run->text, "  suspect (indicator %.2g)", indicator);
  fputc('\n', run->text);
  return SUCCESS;
}

static outcome report_modes(struct run *run, const m2d_result *result) {
  int32_t count = 0, statics = 0;
  CALL(m2d_result_get_count(result, &count));
  CALL(m2d_result_get_static_count(result, &statics));
  const bool damped = any_is_complex(result, count), estimated = !isnan(run->options->tol);
  fprintf(run->text, "mode  %18s", damped ? "Re omega^2" : "omega^2");
  if (estimated) fprintf(run->text, "  %7s", "error");
  if (damped) fprintf(run->text, "  %16s  %14s  %13s", "Re omega", "Im omega", "Q");
  if (damped && estimated) fprintf(run->text, "  %11s", "error of Im");
  if (run->options->unit) fprintf(run->text, "  %19s", "frequency");
  fputc('\n', run->text);
  for (int32_t k = 0; k < count; k++) TRY(report_mode(run, result, k, damped));
  report_set(run, "static_modes", json_integer(statics));
  if (statics) fprintf(run->text, "static modes (omega = 0), not listed: %d\n", statics);
  return SUCCESS;
}

static m2d_status solve_for(const struct run *run, int32_t count, m2d_result **result) {
  const double target = run->options->target;
  if (run->loop)
    return m2d_adapt_solve_eigen(run->loop, run->problem, run->method, count,
                                 isnan(target) ? 0 : target, 0, result);
  return isnan(target) ? m2d_solve_eigen(run->problem, run->method, count, result)
                       : m2d_solve_eigen_near(run->problem, run->method, count, target, 0, result);
}

// A tiny mesh may have fewer modes than the default count, and then gives those it has. Any other
// limit stays one down to a single mode.
static m2d_status solve(const struct run *run, m2d_result **result) {
  if (run->options->count) return solve_for(run, run->options->count, result);
  for (int32_t count = DEFAULT_COUNT;; count--) {
    const m2d_status status = solve_for(run, count, result);
    if (status != M2D_ERROR_LIMIT || count == 1) return status;
  }
}

outcome run_eigen(struct run *run) {
  OWNED(result) result = NULL;
  TRY(set_up(run));
  const m2d_status status = solve(run, &result);
  TRY(accept_result(run, status, result));
  TRY(report_history(run));
  TRY(report_size(run, result));
  TRY(report_modes(run, result));
  TRY(report_loss_shares(run, result));
  TRY(report_singularities(run, result));
  TRY(report_probes(run, result));
  report_seconds(run);
  return write_files(run, result);
}
