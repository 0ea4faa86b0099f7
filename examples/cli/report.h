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

// Leaves out an imaginary part that is zero.
void print_complex(FILE *text, int digits, const double z[2]);

// In the text alone: the materials of the regions, and the interior curves that are no wall.
outcome report_problem(struct run *run);

// Takes in what a solver returned. If it only missed the tolerance, the report goes on and the
// command fails afterwards.
outcome accept_result(struct run *run, m2d_status status, const m2d_result *result);

// The estimated error of a mode or a solution, after `prefix` in the text, if there is a tolerance.
outcome report_error(struct run *run, const m2d_result *result, int32_t index, const char *prefix);

// The estimate of a mode's imaginary part, in the JSON alone.
outcome report_loss_error(struct run *run, const m2d_result *result, int32_t index, double *error,
                          bool *resolved);

// The numbers of cells and unknowns, and of iterations if there were any.
outcome report_size(struct run *run, const m2d_result *result);

// The singular terms at corners, with their coefficients in each mode.
outcome report_singularities(struct run *run, const m2d_result *result);

// The shares of regions and walls in the modes' loss, if they have any.
outcome report_loss_shares(struct run *run, const m2d_result *result);

// The fields at the points of --probe, and the integrals of --integrate. What lies outside the
// mesh is refused by the first call, before the work.
outcome check_probes(const struct run *run);
outcome report_probes(struct run *run, const m2d_result *result);

// The time of each phase, which completes the report.
void report_seconds(struct run *run);

#endif
