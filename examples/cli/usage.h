// Which options go together, and the defaults that depend on others.
#ifndef CLI_USAGE_H
#define CLI_USAGE_H

#include "options.h"

// Refuses options that contradict each other, and fills in the defaults.
outcome settle_usage(struct options *options);

#endif
