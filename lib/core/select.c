#include "core/select.h"

#include <math.h>

// Hoare's selection, with pivots from a fixed pseudo-random sequence so that all ranks agree.
void select_nth(struct keyed *entries, int32_t count, int32_t nth) {
  uint32_t state = 1;
  for (int32_t low = 0, high = count - 1; low < high;) {
    state = 1664525U * state + 1013904223U; // a linear congruential generator
    const double pivot =
        entries[low + (int32_t)((uint64_t)state * (uint64_t)(high - low + 1) >> 32)].key;
    int32_t i = low, j = high;
    while (i <= j) {
      while (entries[i].key < pivot) i++;
      while (entries[j].key > pivot) j--;
      if (i > j) break;
      const struct keyed swapped = entries[i];
      entries[i++] = entries[j];
      entries[j--] = swapped;
    }
    if (nth <= j)
      high = j;
    else if (nth >= i)
      low = i;
    else
      return;
  }
}

double nearest_run(int32_t count, int32_t wanted, item_distance distance, const void *user,
                   int32_t *first) {
  *first = 0;
  while (count - *first > wanted)
    if (distance(user, *first) > distance(user, count - 1))
      ++*first;
    else
      count--;
  return fmax(distance(user, *first), distance(user, count - 1));
}
