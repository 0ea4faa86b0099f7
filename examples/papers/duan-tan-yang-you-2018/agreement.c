#include "agreement.h"

#include <string.h>

static const char unexplained[] = "not reproduced to the printed digits; the cause is unknown",
                  other_rule[] = "the paper seems to have used another quadrature for this row",
                  converged[] = "integrated to convergence, since the paper seems to have used "
                                "another quadrature for this row";

/* A row that is not reproduced to its printed digits. `independent` holds its values at 1/h = 16
 * and 32 from a second implementation, or zeros. */
typedef struct {
  int table;
  const char *quantity;
  paper_tolerance tolerance;
  const char *note;
  double independent[2];
} exception;

static const exception exceptions[] = {
    {1, "u_l2_rel", {PAPER_RELATIVE, 0.01, 0}, unexplained, {3.7356e-3, 9.2667e-4}},
    {1, "p_l2", {PAPER_BOUND, 1, 0}, unexplained, {4.4447e-4, 2.7445e-5}},
    {1, "p_h1", {PAPER_BOUND, 1, 0}, unexplained, {5.5378e-3, 5.4633e-4}},
    {4, "u_l2_rel", {PAPER_RELATIVE, 0.06, 0}, unexplained, {3.5794e-2, 1.8833e-2}},
    {4, "p_l2", {PAPER_RELATIVE, 0.015, 0}, unexplained, {2.1737e-2, 9.0842e-3}},
    {4, "u_hcurl_rel", {PAPER_RELATIVE, 0.015, 0}, unexplained, {5.2921e-2, 2.4246e-2}},
    {4, "p_h1", {PAPER_RELATIVE, 0.015, 0}, unexplained, {0.35684, 0.23345}},
    {5, "u_l2_rel", {PAPER_RELATIVE, 0.05, 0}, converged, {0, 0}},
    {5, "u_l2_rel_7pt", {PAPER_UNGATED, 0, 0}, NULL, {2.5281e-2, 1.3829e-2}},
    {8, "u_l2_rel", {PAPER_RELATIVE, 0.02, 0}, other_rule, {0.25431, 0.16135}},
    {10, "lambda1", {PAPER_RELATIVE, 0.006, 0}, unexplained, {1.93628412079, 1.67047394822}},
    {10, "lambda2", {PAPER_ABSOLUTE, 5e-5, 0}, unexplained, {3.53796429971, 3.53473450486}},
};

paper_entry with_agreement(int table, paper_entry entry) {
  const bool coarse = entry.level <= 32;
  const paper_tolerance digits =
      table < 10 ? paper_relative(2e-4) : paper_absolute(coarse ? 1e-9 : 1e-8);
  entry.tolerance = digits;
  for (size_t k = 0; k < sizeof exceptions / sizeof *exceptions; k++) {
    const exception *e = &exceptions[k];
    if (e->table != table || strcmp(e->quantity, entry.quantity) != 0) continue;
    entry.tolerance = e->tolerance;
    entry.note = e->note;
    entry.expected = coarse ? e->independent[entry.level == 32] : 0;
    if (entry.expected != 0) entry.expected_tolerance = digits;
  }
  const bool p_l2 = strcmp(entry.quantity, "p_l2") == 0;
  if ((table == 2 && entry.level >= (p_l2 ? 128 : 256)) ||
      (table == 3 && p_l2 && entry.level == 256))
    entry.note = "known to differ; errors this small are affected by rounding";
  if ((table == 6 || table == 7) && entry.level == 256)
    entry.note = "known to differ; the printed value follows exactly from that at 128 and a rate "
                 "of two digits";
  if (table == 12 && entry.level == 256 && strcmp(entry.quantity, "lambda1") == 0)
    entry.note = "known to differ by 1.4e-8, whatever the ordering and the eigensolver's tolerance";
  return entry;
}
