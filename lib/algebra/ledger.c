#include "algebra/ledger.h"

void ledger_note(struct ledger *ledger, double *target, double value) {
  struct ledger_entry *grown =
      ledger->full ? NULL
                   : arena_grow(&ledger->arena, ledger->entries, ledger->count, sizeof *grown);
  ledger->full = !grown;
  if (!grown) return;
  ledger->entries = grown;
  grown[ledger->count++] = (struct ledger_entry){.target = target, .value = value};
}

void ledger_settle(const struct ledger *ledger) {
  for (int64_t k = 0; k < ledger->count; k++)
    *ledger->entries[k].target += ledger->entries[k].value;
}
