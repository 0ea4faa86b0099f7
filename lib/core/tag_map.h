// A hash table from arbitrary numbers, such as those in a file, to indices.
#pragma once

#include "core/object.h"

// Starts out zeroed.
struct tag_map {
  int64_t count, capacity;
  struct tag_entry *entries;
};

// The index stored for a tag, or -1.
int32_t tag_map_find(const struct tag_map *map, int64_t tag);
// Stores an index, which is not negative, for a tag that has none.
m2d_status tag_map_insert(struct arena *arena, struct tag_map *map, int64_t tag, int32_t index);

// One tag for a number that is only unique within its dimension.
static inline int64_t dimension_tag(int32_t dimension, int32_t number) {
  return 4 * (int64_t)number + dimension;
}
