// The parts of a report that the commands share. Each goes into both the JSON and the text.
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "run.h"

// JSON values: null for what is not finite, [re, im] or [x, y], and text in UTF-8 or else Latin-1.
json_t *json_finite(double value);
json_t *json_pair(const double pair[2]);
json_t *json_text(const char *text);

// Sets a key at the top level, or appends to the array there. Both take over the value.
void report_set(struct run *run, const char *key, json_t *value);
void report_append(struct run *run, const char *key, json_t *value);

// The frequency in Hz of a wave number in the mesh's unit. Needs --unit.
double frequency_in_hz(const struct run *run, double wave_number);

// The numbers of cells and unknowns.
outcome report_size(struct run *run, const m2d_result *result);

// The fields at the points of --probe.
outcome report_probes(struct run *run, const m2d_result *result);

// The time of each phase. `result` may be NULL.
outcome report_seconds(struct run *run, const m2d_result *result);

#endif
