#include "report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *json_finite(double value) { return isfinite(value) ? json_real(value) : json_null(); }

json_t *json_pair(const double pair[2]) {
  return json_pack("[oo]", json_finite(pair[0]), json_finite(pair[1]));
}

json_t *json_text(const char *text) {
  json_t *value = json_string(text);
  char *utf8 = value ? NULL : malloc(2 * strlen(text) + 1);
  if (!utf8) return value;
  size_t length = 0;
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    if (*c >= 0x80) utf8[length++] = (char)(0xC0 | *c >> 6);
    utf8[length++] = (char)(*c >= 0x80 ? 0x80 | (*c & 0x3F) : *c);
  }
  value = json_stringn(utf8, length);
  free(utf8);
  return value;
}

void report_set(struct run *run, const char *key, json_t *value) {
  json_object_set_new(run->json, key, value);
}

void report_append(struct run *run, const char *key, json_t *value) {
  if (!json_object_get(run->json, key)) report_set(run, key, json_array());
  json_array_append_new(json_object_get(run->json, key), value);
}

outcome accept_result(struct run *run, m2d_status status, const m2d_result *result) {
  const bool missed = status == M2D_ERROR_ACCURACY && result;
  if (missed)
    snprintf(run->shortfall, sizeof run->shortfall, "%s", m2d_context_message(run->context));
  CALL(missed ? M2D_OK : status);
  for (m2d_phase phase = 0; phase < M2D_PHASE_TOTAL; phase++) {
    double seconds = 0;
    CALL(m2d_result_get_seconds(result, phase, &seconds));
    run->seconds[phase] += seconds;
  }
  return SUCCESS;
}

outcome report_error(struct run *run, const m2d_result *result, int32_t index, const char *prefix) {
  if (isnan(run->options->tol)) return SUCCESS;
  double error = 0;
  CALL(m2d_result_get_error_estimate(result, index, &error));
  report_append(run, "error_estimates", json_finite(error));
  fprintf(run->text, "%s%7.1e", prefix, error);
  return SUCCESS;
}

outcome report_loss_error(struct run *run, const m2d_result *result, int32_t index, double *error,
                          bool *resolved) {
  int32_t flag = 0;
  CALL(m2d_result_get_loss_estimate(result, index, error, &flag));
  *resolved = flag;
  report_append(run, "loss_resolved", json_boolean(flag));
  report_append(run, "loss_error_estimates", json_finite(*error));
  return SUCCESS;
}

outcome report_size(struct run *run, const m2d_result *result) {
  OWNED(mesh) mesh = NULL;
  int64_t cells = 0, unknowns = 0;
  CALL(m2d_result_get_mesh(result, &mesh));
  CALL(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  CALL(m2d_result_get_unknowns(result, &unknowns));
  report_set(run, "cells", json_integer(cells));
  report_set(run, "unknowns", json_integer(unknowns));
  put_plain(run->options->input, run->text);
  fprintf(run->text, ": %" PRId64 " cells, %" PRId64 " unknowns", cells, unknowns);
  double iterations[2];
  if (m2d_result_get_named_value(result, 0, "iterations", iterations) == M2D_OK) {
    report_set(run, "iterations", json_integer((json_int_t)iterations[0]));
    fprintf(run->text, ", %.0f iterations", iterations[0]);
  }
  fputc('\n', run->text);
  return SUCCESS;
}

void print_complex(FILE *text, int digits, const double z[2]) {
  fprintf(text, "%.*g", digits, z[0]);
  if (z[1] != 0) fprintf(text, "%+.*gi", digits, z[1]);
}

void report_seconds(struct run *run) {
  const double mesh = run->seconds[M2D_PHASE_MESH], assemble = run->seconds[M2D_PHASE_ASSEMBLE];
  const double solve = run->seconds[M2D_PHASE_SOLVE], total = wall_seconds() - run->start;
  if (!isnan(run->options->tol)) report_set(run, "tolerance_met", json_boolean(!*run->shortfall));
  report_set(run, "seconds",
             json_pack("{sf sf sf sf}", "mesh", mesh, "assemble", assemble, "solve", solve, "total",
                       total));
  if (run->options->command != MESH)
    fprintf(run->text, "%.2f s: mesh %.2f, assemble %.2f, solve %.2f\n", total, mesh, assemble,
            solve);
}
