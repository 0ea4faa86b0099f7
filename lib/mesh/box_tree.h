// A hierarchy of bounding boxes, for finding what lies near a point or a box.
#pragma once

#include "core/object.h"

struct box_tree;

// Boxes are (xmin, ymin, xmax, ymax). The tree lives in `arena` and needs `boxes` no longer.
m2d_status box_tree_create(struct arena *arena, int32_t count, const double (*boxes)[4],
                           struct box_tree **tree);

// Calls `visit` for every item whose box meets `box`, and some near it, until it returns false.
void box_tree_search(const struct box_tree *tree, const double box[4],
                     bool (*visit)(int32_t item, void *user), void *user);
