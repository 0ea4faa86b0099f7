// The modes of a waveguide at one wavelength, and tables of such reports.
#ifndef CLI_MODES_H
#define CLI_MODES_H

#include "run.h"

// Adds the modes to the JSON and the text of the run.
outcome report_guided_modes(struct run *run, const m2d_result *result, double wavelength);

// `steps` is an array of such JSON reports, to which this adds the dispersion.
outcome report_dispersion(struct run *run, const m2d_sweep *sweep, json_t *steps);

// Both calls are collective.
outcome write_csv(const struct run *run, const json_t *steps);
outcome draw_dispersion(const struct run *run, const json_t *steps);

#endif
