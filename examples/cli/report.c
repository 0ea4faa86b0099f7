#include "report.h"

#include "text.h"
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SPEED_OF_LIGHT = 299792458; // m/s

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

double frequency_in_hz(const struct run *run, double wave_number) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"m", 1}, {"mm", 1e-3}, {"um", 1e-6}, {"nm", 1e-9}};
  for (int32_t k = 0; k < COUNT_OF(units); k++)
    if (!strcmp(run->options->unit, units[k].name))
      return SPEED_OF_LIGHT * wave_number / (2 * M_PI * units[k].metres);
  return NAN;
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
  fprintf(run->text, ": %" PRId64 " cells, %" PRId64 " unknowns\n", cells, unknowns);
  return SUCCESS;
}

static void print_complex(FILE *text, const char *name, const double z[2]) {
  fprintf(text, "  %s = %.10g", name, z[0]);
  if (z[1] != 0) fprintf(text, "%+.10gi", z[1]);
}

static outcome report_probe(struct run *run, const m2d_result *result, int32_t index,
                            const double xy[2]) {
  OWNED(field) field = NULL;
  double e[4], curl[2];
  CALL(m2d_result_get_field(result, index, &field));
  CALL(m2d_field_evaluate(field, M2D_VALUE, 1, xy, e));
  CALL(m2d_field_evaluate(field, M2D_CURL, 1, xy, curl));
  json_t *probe = json_pack("{so so so so}", "position", json_pair(xy), "ex", json_pair(e), "ey",
                            json_pair(e + 2), "curl", json_pair(curl));
  if (run->options->command != SOLVE) {
    json_object_set_new(probe, "mode", json_integer(index + 1));
    fprintf(run->text, "mode %d ", index + 1);
  }
  report_append(run, "probes", probe);
  fprintf(run->text, "at (%g, %g):", xy[0], xy[1]);
  print_complex(run->text, "Ex", e);
  print_complex(run->text, "Ey", e + 2);
  print_complex(run->text, "curl E", curl);
  fputc('\n', run->text);
  return SUCCESS;
}

outcome report_probes(struct run *run, const m2d_result *result) {
  const struct entries *probes = &run->options->probes;
  int32_t count = 0;
  CALL(m2d_result_get_count(result, &count));
  for (int32_t index = 0; index < count; index++)
    for (int32_t k = 0; k < probes->count; k++) {
      double xy[2];
      read_reals(probes->items[k].value, ',', 2, xy);
      TRY(report_probe(run, result, index, xy));
    }
  return SUCCESS;
}

outcome report_seconds(struct run *run, const m2d_result *result) {
  double mesh = 0, assemble = 0, solve = 0;
  if (result) {
    CALL(m2d_result_get_seconds(result, M2D_PHASE_MESH, &mesh));
    CALL(m2d_result_get_seconds(result, M2D_PHASE_ASSEMBLE, &assemble));
    CALL(m2d_result_get_seconds(result, M2D_PHASE_SOLVE, &solve));
  }
  mesh += run->mesh_seconds;
  const double total = wall_seconds() - run->start;
  report_set(run, "seconds",
             json_pack("{sf sf sf sf}", "mesh", mesh, "assemble", assemble, "solve", solve, "total",
                       total));
  if (result)
    fprintf(run->text, "%.2f s: mesh %.2f, assemble %.2f, solve %.2f\n", total, mesh, assemble,
            solve);
  return SUCCESS;
}
