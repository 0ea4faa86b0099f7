// Lets several threads add to one matrix or vector. Each part of the work owns some rows. What it
// has for the others is noted, and added when all threads have ended, so that the order of all
// additions is the same in every run.
#pragma once

#include "core/context.h"

struct ledger {
  // It owns the rows from `first` to `end` - 1. Those from `private_first` on only ever get entries
  // from one part. All count from the rank's first.
  int32_t first, end, private_first;
  struct arena arena;
  struct ledger_entry {
    double *target, value;
  } * entries;
  int64_t count;
  bool full; // an entry was lost for want of memory, which has been reported
};

// For a number that belongs to no row. Only a ledger whose `first` is this too owns it.
enum { NO_ROW = -1 };

static inline bool ledger_owns(const struct ledger *ledger, int32_t row) {
  return (row >= ledger->first && row < ledger->end) || row >= ledger->private_first;
}

void ledger_note(struct ledger *ledger, double *target, double value);

// Adds to a number that belongs to the row.
static inline void ledger_add(struct ledger *ledger, int32_t row, double *target, double value) {
  if (ledger_owns(ledger, row))
    *target += value;
  else
    ledger_note(ledger, target, value);
}

// Adds what was noted.
void ledger_settle(const struct ledger *ledger);
