// The modes of a waveguide at one wavelength, and tables of such reports.
#ifndef CLI_MODES_H
#define CLI_MODES_H

#include "run.h"
#include <math.h>

// Adds the modes to the JSON and the text of the run.
outcome report_guided_modes(struct run *run, const m2d_result *result, double wavelength);

// `steps` is an array of such JSON reports, to which this adds the dispersion.
outcome report_dispersion(struct run *run, const m2d_sweep *sweep, json_t *steps);

// Adds the impedances, the effective permittivities and the matrices of lines.
outcome report_lines(struct run *run, const m2d_result *result);

// Their keys; the last two by the library's enumerators.
extern const struct impedance_keys { const char *value, *error, *definition; } IMPEDANCES[3];
extern const char *const PAIR_KEYS[4], *const MATRIX_KEYS[4];

// Reading one report. A part is 0 or 1 of a complex value, or else this.
enum { REAL = -1 };

static inline const json_t *entry_of(const json_t *object, const char *key, int32_t mode) {
  return json_array_get(json_object_get(object, key), mode);
}

// NAN if the report has none.
static inline double number_of(const json_t *object, const char *key, int32_t mode, int32_t part) {
  const json_t *entry = entry_of(object, key, mode);
  if (part != REAL) entry = json_array_get(entry, part);
  return json_is_number(entry) ? json_number_value(entry) : NAN;
}

static inline double wavelength_of(const json_t *step) {
  return json_number_value(json_object_get(step, "wavelength"));
}

static inline double frequency_of(const json_t *step) {
  return json_number_value(json_object_get(step, "frequency_hz"));
}

// Both calls are collective.
outcome write_csv(const struct run *run, const json_t *steps);
outcome draw_dispersion(const struct run *run, const json_t *steps);

#endif
