/* Nkemzi, Nkeck 2020: the predictor-corrector method on a trapezoid and an L-shape, tables 1 to 7.
 * "Expected" values come from an independent implementation of the method. */
#include "experiment.h"

#include <math.h>

enum { LEVELS = 6, FIRST_GATED = 3 };

/* Several tables show the same runs. */
typedef struct {
  paper *paper;
  outcome outcomes[EXPERIMENTS][DIRECT + 1][LEVELS + 1];
} study;

/* One column of a table: its experiment and number of corrections, at the current level. */
typedef struct {
  study *study;
  experiment which;
  int n, level;
  const outcome *out;
} cursor;

static m2d_status fetch(const cursor *c, int level, const outcome **out) {
  outcome *slot = &c->study->outcomes[c->which][c->n][level];
  *out = slot;
  return slot->field ? M2D_OK
                     : experiment_run(paper_context(c->study->paper), c->which, c->n, level, slot);
}

/* Reports an error with its rate, which at the last level must reach `order`. */
static void report_error(const cursor *c, paper_entry entry, const char *rate_name, double order) {
  paper *p = c->study->paper;
  entry.level = c->level;
  entry.rate = true;
  entry.size = ldexp(1, -c->level);
  if (c->level < FIRST_GATED && !entry.note && c->n != DIRECT && c->which != UNIFORM_SOURCE)
    entry.note = "the source is too steep for these meshes: the value depends on the quadrature";
  if (c->level < FIRST_GATED || c->n == DIRECT) entry.tolerance = paper_ungated();
  paper_report(p, entry);
  const double rate = paper_rate(p, entry.quantity, c->level);
  if (c->level == LEVELS && c->n >= 3 && !isnan(rate))
    paper_report(p, (paper_entry){.quantity = rate_name,
                                  .level = c->level,
                                  .value = rate,
                                  .tolerance = paper_range(order, INFINITY)});
}

static paper_entry trapezoid_entry(const cursor *c, const char *quantity, double value,
                                   double tolerance) {
  return (paper_entry){.quantity = quantity,
                       .value = value,
                       .tolerance = c->n == 1 ? paper_ungated() : paper_relative(tolerance)};
}

static m2d_status table_1(const cursor *c) {
  paper_entry entry = trapezoid_entry(c, "err_L2", c->out->l2, 5e-3);
  if (c->n == 1 && c->level >= FIRST_GATED)
    entry.note = "not reproduced: one correction is as good as three here, and the printed level 6 "
                 "repeats level 5 of n=3";
  report_error(c, entry, "order_L2", 1.9);
  return M2D_OK;
}

static m2d_status table_2(const cursor *c) {
  paper_entry entry = trapezoid_entry(c, "err_H0", c->out->energy, 5e-4);
  if (c->n == 1 && (c->level == 3 || c->level == 4))
    entry.note = "not reproduced: one correction is as good as three here";
  report_error(c, entry, "order_H0", 0.95);
  return M2D_OK;
}

static m2d_status table_3(const cursor *c) {
  paper *p = c->study->paper;
  report_error(c, trapezoid_entry(c, "err_gamma", c->out->gamma_error[0], 5e-3), "order_gamma",
               1.9);
  if (c->n != 1) return M2D_OK;
  paper_case(p, "trapezoid", "P1", "all");
  paper_report(p, (paper_entry){.quantity = "nodes",
                                .level = c->level,
                                .value = c->out->nodes,
                                .tolerance = paper_absolute(0)});
  return M2D_OK;
}

/* `expected` holds the levels 3 to 6 of n = 3. */
static paper_entry lshape_entry(const cursor *c, const char *quantity, double value,
                                const double expected[4]) {
  paper_entry entry = {.quantity = quantity, .value = value};
  if (c->level < FIRST_GATED) return entry;
  if (c->n == 2)
    entry.note = "not reproduced: two corrections come much nearer to three than printed";
  if (c->n != 3) return entry;
  entry.tolerance = paper_relative(0.03);
  entry.expected = expected[c->level - FIRST_GATED];
  entry.expected_tolerance = paper_relative(0.01);
  return entry;
}

static m2d_status table_4(const cursor *c) {
  static const double first[] = {1.3929, 0.53542, 0.14019, 0.035358},
                      second[] = {0.18476, 0.060751, 0.015768, 0.0040115};
  paper_entry entry = lshape_entry(c, "err_gamma2", c->out->gamma_error[1], second);
  entry.note = NULL;
  report_error(c, lshape_entry(c, "err_gamma1", c->out->gamma_error[0], first), "order_gamma1",
               1.9);
  report_error(c, entry, "order_gamma2", 1.9);
  return M2D_OK;
}

static m2d_status table_5(const cursor *c) {
  static const double l2[] = {1.7873, 0.65447, 0.16978, 0.042659},
                      energy[] = {45.028, 27.054, 13.890, 7.0020};
  paper_entry entry = lshape_entry(c, "err_L2", c->out->l2, l2);
  if (c->n == 3 && c->level >= 5) {
    entry.tolerance = paper_relative(0.15);
    entry.note = "the printed value is about a tenth smaller, for no known reason";
  }
  report_error(c, entry, "order_L2", 1.9);
  report_error(c, lshape_entry(c, "err_H0", c->out->energy, energy), "order_H0", 0.95);
  return M2D_OK;
}

static m2d_status table_6(const cursor *c) {
  const bool gated = c->level >= 4 && c->n != DIRECT;
  paper_report(c->study->paper,
               (paper_entry){.quantity = "gamma1",
                             .level = c->level,
                             .value = c->out->gamma[0],
                             .tolerance = paper_range(-1e-5, 1e-5),
                             .note = c->n == DIRECT
                                         ? NULL
                                         : "zero by symmetry: the printed values are noise"});
  paper_report(c->study->paper,
               (paper_entry){.quantity = "gamma2",
                             .level = c->level,
                             .value = c->out->gamma[1],
                             .tolerance = gated ? paper_absolute(2e-5) : paper_ungated()});
  return M2D_OK;
}

static m2d_status table_7(const cursor *c) {
  static const double l2[] = {3.22e-2, 8.20e-3, 2.05e-3, 5.11e-4, 1.27e-4},
                      energy[] = {0.255, 0.128, 0.0643, 0.0322, 0.0161};
  if (c->level == 1) return M2D_OK;
  const outcome *coarser = NULL;
  paper_entry first = {.quantity = "diff_L2",
                       .expected = l2[c->level - 2],
                       .expected_tolerance = paper_relative(0.03)};
  paper_entry second = {.quantity = "diff_H0",
                        .expected = energy[c->level - 2],
                        .expected_tolerance = paper_relative(0.03)};
  if (c->n != DIRECT) {
    first.note = "not reproduced: the true differences are twice the printed ones";
    second.note = "not reproduced: linear elements have order 1 in energy; the printed 1.9 fits "
                  "differences at the coarse nodes";
  }
  PAPER_TRY(fetch(c, c->level - 1, &coarser));
  PAPER_TRY(distance(c->out->field, coarser->field, &first.value, &second.value));
  report_error(c, first, "order_L2", 1.9);
  report_error(c, second, "order_H0", 0.95);
  return M2D_OK;
}

typedef struct {
  const char *name, *caption;
  experiment which;
  int fewest; /* corrections */
  m2d_status (*report)(const cursor *c);
} table;

static const table tables[] = {
    {"1", "Trapezoid, error in L2", TRAPEZOID, 0, table_1},
    {"2", "Trapezoid, error in the energy norm", TRAPEZOID, 0, table_2},
    {"3", "Trapezoid, error of the coefficient 16/3", TRAPEZOID, 1, table_3},
    {"4", "L-shape, errors of the coefficients 8/3 and -sqrt(2)/2", LSHAPE, 2, table_4},
    {"5", "L-shape, errors in L2 and in the energy norm", LSHAPE, 2, table_5},
    {"6", "L-shape with f = (1,1), coefficients", UNIFORM_SOURCE, 2, table_6},
    {"7", "L-shape with f = (1,1), differences between levels", UNIFORM_SOURCE, 2, table_7}};

static m2d_status run_table(study *s, const table *t) {
  const char *domain = t->which == TRAPEZOID ? "trapezoid" : "lshape";
  for (cursor c = {s, t->which, t->fewest, 0, NULL}; c.n <= DIRECT; c.n++)
    for (c.level = 1; c.level <= LEVELS; c.level++) {
      if (!paper_level(s->paper, c.level, c.level < LEVELS - 1 || c.n == 3)) continue;
      if (c.n == DIRECT)
        paper_case(s->paper, domain, "P1", "direct");
      else
        paper_case(s->paper, domain, "P1", "n=%d", c.n);
      PAPER_TRY(fetch(&c, c.level, &c.out));
      PAPER_TRY(t->report(&c));
    }
  return M2D_OK;
}

static m2d_status run(paper *p) {
  study s = {.paper = p};
  m2d_status status = M2D_OK;
  for (size_t k = 0; k < sizeof tables / sizeof *tables && !status; k++)
    if (paper_table(p, tables[k].name, tables[k].caption)) status = run_table(&s, &tables[k]);
  for (int which = 0; which < EXPERIMENTS; which++)
    for (int n = 0; n <= DIRECT; n++)
      for (int level = 1; level <= LEVELS; level++)
        m2d_field_destroy(&s.outcomes[which][n][level].field);
  return status;
}

int main(int argc, char **argv) {
  return paper_main(argc, argv, "Nkemzi, Nkeck 2020: a predictor-corrector method in polygons",
                    run);
}
