/* Convergence charts of the records that have a rate. */
#ifndef PAPER_CHART_H
#define PAPER_CHART_H

#include "record.h"

/* Draws one chart per table: errors against the size, the paper's own dashed. Returns NULL, or the
 * cause of a failure. */
const char *chart_draw(const records *list, const char *path);

/* Whether there is anything to draw. */
bool chart_has_series(const records *list);

#endif
