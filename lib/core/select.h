// Selection in linear time.
#pragma once

#include <stdint.h>

struct keyed {
  double key;
  int32_t item;
};

// Reorders so that no key before position `nth` exceeds the key there, and none after is below it.
void select_nth(struct keyed *entries, int32_t count, int32_t nth);
