// Selection in linear time.
#pragma once

#include <stdint.h>

struct keyed {
  double key;
  int32_t item;
};

// Reorders so that no key before position `nth` exceeds the key there, and none after is below it.
void select_nth(struct keyed *entries, int32_t count, int32_t nth);

// How far an item lies from something. It must first fall and then rise with the item's number.
typedef double (*item_distance)(const void *user, int32_t item);

// Of `count` items, finds the `wanted` nearest, which follow each other from `*first` on. Returns
// the largest of their distances.
double nearest_run(int32_t count, int32_t wanted, item_distance distance, const void *user,
                   int32_t *first);
