// The content of the paper's figures 3 to 12.
#ifndef FIGURES_H
#define FIGURES_H

#include "study.h"

// Does nothing without --plot.
m2d_status draw_figures(struct study *study);

#endif
