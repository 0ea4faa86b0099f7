// What leaves through an open boundary: the widths of a scatterer, and the far field.
#ifndef CLI_FAR_FIELD_H
#define CLI_FAR_FIELD_H

#include "run.h"

// Adds what the result has of these to the report.
outcome report_far_field(struct run *run, const m2d_result *result);

// Writes or draws the file of --far-field. Collective.
outcome write_far_field(const struct run *run, const m2d_result *result);

#endif
