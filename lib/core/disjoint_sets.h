// Union-find over the integers 0 to count - 1.
#pragma once

#include "core/object.h"

static inline m2d_status sets_create(struct arena *arena, int32_t count, int32_t **sets) {
  NEW(arena, *sets, count);
  for (int32_t k = 0; k < count; k++) (*sets)[k] = k;
  return M2D_OK;
}

// The smallest member of the set that holds k.
static inline int32_t sets_find(int32_t *sets, int32_t k) {
  while (sets[k] != k) k = sets[k] = sets[sets[k]];
  return k;
}

static inline void sets_join(int32_t *sets, int32_t a, int32_t b) {
  a = sets_find(sets, a);
  b = sets_find(sets, b);
  sets[MAX_OF(a, b)] = MIN_OF(a, b);
}
