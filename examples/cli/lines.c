// The impedances and the matrices of transmission lines.
#include "modes.h"

#include "report.h"
#include <math.h>
#include <stdlib.h>

const struct impedance_keys IMPEDANCES[3] = {
    {"impedance", "impedance_error_estimates", "power and current"},
    {"impedance_pv", "impedance_pv_error_estimates", "power and voltage"},
    {"impedance_vi", "impedance_vi_error_estimates", "voltage and current"}};
const char *const PAIR_KEYS[4] = {"even", "odd", "common", "differential"};
const char *const MATRIX_KEYS[4] = {"r", "l", "g", "c"};

static void print_impedance(const struct run *run, const double z[2], double error) {
  if (isfinite(z[0])) {
    print_complex(run->text, 9, z);
    fputs(" ohm", run->text);
  } else {
    fputs("none, as it has no current", run->text);
  }
  if (isfinite(z[0]) && isfinite(error)) fprintf(run->text, "  (error %.1e)", error);
  fputc('\n', run->text);
}

static outcome report_impedance(struct run *run, const m2d_result *result, int32_t index,
                                const struct impedance_keys *keys) {
  double z[2], error = NAN;
  if (m2d_result_get_named_value(result, index, keys->value, z) != M2D_OK) return SUCCESS;
  report_append(run, keys->value, isfinite(z[0]) ? json_pair(z) : json_null());
  if (!isnan(run->options->tol)) {
    CALL(m2d_result_get_impedance_estimate(result, index, keys->value, &error));
    report_append(run, keys->error, json_finite(error));
  }
  fprintf(run->text, "mode %d impedance from %s: ", index + 1, keys->definition);
  print_impedance(run, z, error);
  return SUCCESS;
}

static outcome report_mode(struct run *run, const m2d_result *result, int32_t index) {
  double value[2];
  for (int32_t k = 0; k < COUNT_OF(IMPEDANCES); k++)
    TRY(report_impedance(run, result, index, &IMPEDANCES[k]));
  if (m2d_result_get_named_value(result, index, "voltage", value) == M2D_OK)
    report_append(run, "voltage", json_pair(value));
  CALL(m2d_result_get_named_value(result, index, "eps_eff", value));
  report_append(run, "eps_eff", json_finite(value[0]));
  if (json_object_get(run->json, IMPEDANCES->value))
    fprintf(run->text, "mode %d effective permittivity: %.9g\n", index + 1, value[0]);
  return SUCCESS;
}

static outcome report_line(struct run *run, const m2d_result *result, int32_t line, bool in_text) {
  const char *name = line_name(run, line);
  double current[2], position[2];
  json_auto_t *currents = json_array();
  CALL(m2d_result_get_line_current(result, 0, line, NULL, position));
  if (in_text)
    fprintf(run->text, "line %d at (%g, %g), amperes at 1 W:", line + 1, position[0], position[1]);
  for (int32_t index = 0; index < run->options->count; index++) {
    CALL(m2d_result_get_line_current(result, index, line, current, NULL));
    json_array_append_new(currents, json_pair(current));
    if (in_text) fputc(' ', run->text);
    if (in_text) print_complex(run->text, 4, current);
  }
  if (in_text) fputc('\n', run->text);
  report_append(run, "lines",
                json_pack("{so so sO}", "name", json_text(name ? name : ""), "position",
                          json_pair(position), "currents", currents));
  return SUCCESS;
}

static bool differs(const m2d_result *result, int32_t index, const char *name, const double z[2]) {
  const double noticeable = 1e-4;
  double own[2];
  return m2d_result_get_named_value(result, index, name, own) != M2D_OK ||
         !(hypot(z[0] - own[0], z[1] - own[1]) < noticeable * hypot(z[0], z[1]));
}

// They are worth a line of text where they are not those of the modes.
static void report_waves(struct run *run, const m2d_result *result, int32_t lines) {
  double z[2], n[2], error = 0;
  for (int32_t k = 0; k < lines; k++) {
    if (m2d_result_get_line_impedance(result, k, k, z, &error) != M2D_OK ||
        m2d_result_get_line_index(result, k, n) != M2D_OK)
      return;
    report_append(run, "line_impedances", json_pair(z));
    report_append(run, "line_n_eff", json_pair(n));
    report_set(run, "line_error_estimate", json_finite(error));
    if (!differs(result, k, "n_eff", n) && (lines > 1 || !differs(result, 0, "impedance", z)))
      continue;
    fprintf(run->text, "line %d, own impedance: ", k + 1);
    print_impedance(run, z, error);
    fprintf(run->text, "wave %d of the lines, n_eff: ", k + 1);
    print_complex(run->text, 9, n);
    fputc('\n', run->text);
  }
}

static void report_pair(struct run *run, const m2d_result *result) {
  double z[2], error = 0;
  json_t *pair = NULL;
  for (m2d_pair_drive drive = 0; drive < COUNT_OF(PAIR_KEYS); drive++) {
    if (m2d_result_get_pair_impedance(result, 0, 1, drive, z, &error) != M2D_OK) return;
    if (!pair) report_set(run, "pair_impedances", pair = json_object());
    json_object_set_new(pair, PAIR_KEYS[drive], json_pair(z));
    fprintf(run->text, "%s impedance: ", PAIR_KEYS[drive]);
    print_impedance(run, z, error);
  }
  json_object_set_new(pair, "error_estimate", json_finite(error));
}

static json_t *print_matrix(FILE *text, m2d_line_matrix matrix, int32_t lines, const double *values,
                            double error) {
  static const char *const labels[] = {"R in ohm/m", "L in H/m", "G in S/m", "C in F/m"};
  json_t *rows = json_array();
  for (int32_t i = 0; i < lines; i++) {
    json_t *row = json_array();
    fprintf(text, "%-10s", i == 0 ? labels[matrix] : "");
    for (int32_t j = 0; j < lines; j++) {
      fprintf(text, " %15.8g", values[i * lines + j]);
      json_array_append_new(row, json_finite(values[i * lines + j]));
    }
    if (i == 0 && error > 0 && isfinite(error)) fprintf(text, "  +- %.1e", error);
    fputc('\n', text);
    json_array_append_new(rows, row);
  }
  return rows;
}

static outcome report_matrices(struct run *run, const m2d_result *result, int32_t lines) {
  double *values = calloc((size_t)lines * (size_t)lines, sizeof *values), error = 0;
  json_auto_t *matrices = json_object(), *errors = json_object();
  if (!values) return complain(FAILURE, "out of memory");
  for (m2d_line_matrix m = 0; m < COUNT_OF(MATRIX_KEYS); m++) {
    if (m2d_result_get_line_matrix(result, m, values, &error) != M2D_OK) break;
    json_object_set_new(matrices, MATRIX_KEYS[m], print_matrix(run->text, m, lines, values, error));
    json_object_set_new(errors, MATRIX_KEYS[m], json_finite(error));
  }
  free(values);
  if (json_object_size(matrices) == 0) return SUCCESS;
  report_set(run, "rlgc", json_incref(matrices));
  if (!isnan(run->options->tol)) report_set(run, "rlgc_error_estimates", json_incref(errors));
  return SUCCESS;
}

outcome report_lines(struct run *run, const m2d_result *result) {
  int32_t lines = 0;
  CALL(m2d_result_get_line_count(result, &lines));
  for (int32_t index = 0; index < run->options->count; index++)
    TRY(report_mode(run, result, index));
  for (int32_t line = 0; line < lines; line++) TRY(report_line(run, result, line, lines > 1));
  report_waves(run, result, lines);
  if (lines == 2) report_pair(run, result);
  return lines > 0 ? report_matrices(run, result, lines) : SUCCESS;
}
