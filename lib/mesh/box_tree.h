// A hierarchy of bounding boxes, for finding what lies near a point or a box.
#pragma once

#include "core/object.h"

// Boxes are (xmin, ymin, xmax, ymax).
#define EMPTY_BOX                                                                                  \
  { HUGE_VAL, HUGE_VAL, -HUGE_VAL, -HUGE_VAL }

static inline void box_include(double box[4], const double x[2]) {
  for (int32_t d = 0; d < 2; d++) {
    box[d] = MIN_OF(box[d], x[d]);
    box[d + 2] = MAX_OF(box[d + 2], x[d]);
  }
}

struct box_tree;

// The tree lives in `arena` and needs `boxes` no longer.
m2d_status box_tree_create(struct arena *arena, int32_t count, const double (*boxes)[4],
                           struct box_tree **tree);

// Calls `visit` for every item whose box meets `box`, and some near it, until it returns false.
void box_tree_search(const struct box_tree *tree, const double box[4],
                     bool (*visit)(int32_t item, void *user), void *user);
