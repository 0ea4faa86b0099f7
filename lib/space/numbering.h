// The indices of a layout's unknowns.
#pragma once

#include "space/layout.h"

// Fills in the indices and the ranks' ranges, for the layout's spaces and dissection. Local.
m2d_status layout_number(struct layout *layout);
