// The picture of --plot. One rank draws it.
#ifndef CLI_PICTURE_H
#define CLI_PICTURE_H

#include "run.h"

// Draws the fields of a result, or with NULL the mesh alone.
outcome draw_picture(const struct run *run, const m2d_result *result);

// The input without its folder.
const char *input_title(const struct options *options);

// Prints the message of the plot library unless it has drawn.
outcome check_drawn(bool drawn);

#endif
