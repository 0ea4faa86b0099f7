// From the errors of one level to the orders, layers and triangles of the next.
#pragma once

#include "hp/estimate.h"

// Changes the state so that the errors of the map should fall to `aim`, in the map's units, or as
// far towards it as one step can be trusted and `most_unknowns` allow. `expected` receives what
// they should become, and `cramped` whether those unknowns leave no step worth taking. Local.
m2d_status plan_level(struct hp_mesh *hp, const struct error_map *map, double aim,
                      double most_unknowns, double *expected, bool *cramped);
