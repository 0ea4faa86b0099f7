// --adapt: the loop of solving, estimating, marking and refining.
#ifndef CLI_ADAPT_H
#define CLI_ADAPT_H

#include "run.h"

// Creates the loop of the run.
outcome set_up_loop(struct run *run);

// Both do nothing without --adapt.
outcome report_history(struct run *run);
outcome draw_history(const struct run *run);

#endif
