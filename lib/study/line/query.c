// Questions about the lines in a result.
#include "algebra/square.h"
#include "core/units.h"
#include "study/line/report.h"

#include <maxwell2d/line.h>

m2d_status m2d_result_get_line_count(const m2d_result *result, int32_t *count) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), count);
  const struct line_report *report = result->lines;
  *count = report ? report->count : 0;
  return M2D_OK;
}

m2d_status m2d_result_get_line_current(const m2d_result *result, int32_t index, int32_t line,
                                       double current[2], double position[2]) {
  NOT_NULL(NULL, result);
  const struct line_report *report = result->lines;
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  REQUIRE(context_of(result), report && report->count > 0, "this result has no lines");
  IN_RANGE(context_of(result), line, 0, report->count - 1);
  if (current)
    memcpy(current, &report->currents[(int64_t)index * report->count + line], 2 * sizeof *current);
  if (position) memcpy(position, report->positions[line], 2 * sizeof *position);
  return M2D_OK;
}

m2d_status m2d_result_get_impedance_estimate(const m2d_result *result, int32_t index,
                                             const char *name, double *error) {
  double value[2];
  TRY(m2d_result_get_named_value(result, index, name, value));
  TRY(m2d_result_get_error_estimate(result, index, error));
  const struct line_report *report = result->lines;
  for (int32_t kind = 0; report && kind < IMPEDANCE_KINDS; kind++) {
    *error = report->errors[index][kind];
    if (strcmp(name, IMPEDANCE_NAMES[kind]) == 0) return M2D_OK;
  }
  return FAIL(context_of(result), M2D_ERROR_NOT_FOUND, "'%.100s' is no impedance", name);
}

m2d_status m2d_result_get_line_matrix(const m2d_result *result, m2d_line_matrix matrix,
                                      double *values, double *error) {
  NOT_NULL(NULL, result);
  m2d_context *context = context_of(result);
  IN_RANGE(context, matrix, M2D_LINE_R, M2D_LINE_C);
  NOT_NULL(context, values);
  TRY(require_network(context, result->lines, true));
  const struct network *network = ((const struct line_report *)result->lines)->network;
  const bool series = matrix <= M2D_LINE_L, reactive = matrix == M2D_LINE_L || matrix == M2D_LINE_C;
  const double complex *entries = series ? network->series : network->shunt;
  const double unit = (series ? VACUUM_IMPEDANCE : 1 / VACUUM_IMPEDANCE) /
                      (reactive ? network->k * SPEED_OF_LIGHT : network->metres);
  for (int32_t k = 0; k < network->count * network->count; k++)
    values[k] = unit * (reactive ? -cimag(entries[k]) : creal(entries[k])) + 0.0;
  if (error)
    *error = unit * largest_entry(network->count, entries) *
             (reactive ? network->error : network->loss_error);
  return M2D_OK;
}

static m2d_status find_network(const m2d_result *result, const struct network **network) {
  TRY(require_network(context_of(result), result->lines, false));
  *network = ((const struct line_report *)result->lines)->network;
  return M2D_OK;
}

static void copy_complex(double complex value, double pair[2]) {
  pair[0] = creal(value);
  pair[1] = cimag(value) + 0.0;
}

m2d_status m2d_result_get_line_impedance(const m2d_result *result, int32_t first, int32_t second,
                                         double impedance[2], double *error) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), impedance);
  const struct network *network = NULL;
  TRY(find_network(result, &network));
  IN_RANGE(context_of(result), first, 0, network->count - 1);
  IN_RANGE(context_of(result), second, 0, network->count - 1);
  copy_complex(VACUUM_IMPEDANCE * network->impedance[(int64_t)first * network->count + second],
               impedance);
  if (error) *error = network->error;
  return M2D_OK;
}

m2d_status m2d_result_get_line_index(const m2d_result *result, int32_t wave, double n_eff[2]) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), n_eff);
  const struct network *network = NULL;
  TRY(find_network(result, &network));
  IN_RANGE(context_of(result), wave, 0, network->count - 1);
  copy_complex(network->betas[wave] / network->k, n_eff);
  return M2D_OK;
}

m2d_status m2d_result_get_pair_impedance(const m2d_result *result, int32_t first, int32_t second,
                                         m2d_pair_drive drive, double impedance[2], double *error) {
  NOT_NULL(NULL, result);
  m2d_context *context = context_of(result);
  IN_RANGE(context, drive, M2D_PAIR_EVEN, M2D_PAIR_DIFFERENTIAL);
  NOT_NULL(context, impedance);
  const struct network *network = NULL;
  TRY(find_network(result, &network));
  const int64_t n = network->count;
  IN_RANGE(context, first, 0, n - 1);
  IN_RANGE(context, second, 0, n - 1);
  REQUIRE(context, first != second, "a pair is of two different lines");
  const double complex a = network->impedance[first * (n + 1)],
                       b = network->impedance[second * (n + 1)],
                       mutual = network->impedance[first * n + second];
  const double complex differential = a + b - 2 * mutual,
                       common = (a * b - mutual * mutual) / differential;
  const double complex values[] = {2 * common, differential / 2, common, differential};
  copy_complex(VACUUM_IMPEDANCE * values[drive], impedance);
  if (error) *error = network->error;
  return M2D_OK;
}
