// S. C. Brenner, J. Gedicke, L.-Y. Sung, An adaptive P1 finite element method for two-dimensional
// Maxwell's equations, J. Sci. Comput. 55 (2013) 738-754.
//
// The paper prints rates and figures, but no numbers. The expected values here come from an
// independent implementation on the same meshes.
#include "figures.h"

#include <math.h>

struct expected_row {
  enum example example;
  int level;
  double values[QUANTITY_COUNT]; // 0 where there is none
};

static const struct expected_row uniform_rows[] = {
    {SQUARE, 16, {[E_U] = 5.6560e-2, 1.0705e-2, 0.33467, 0.26883, 9.469e-3}},
    {SQUARE, 32, {[E_U] = 2.8321e-2, 2.6932e-3, 0.16890, 6.7472e-2, 2.395e-3}},
    {SQUARE, 64, {[E_U] = 1.4167e-2, 6.7474e-4, 8.4766e-2, 1.6899e-2, 6.005e-4}},
    {LSHAPE, 16, {[E_U] = 0.23930, 0.26550, 0.48365, 0.84217, 6.434e-2}},
    {LSHAPE, 32, {[E_U] = 0.10056, 9.8007e-2, 0.26978, 0.21842, 1.902e-2}},
    {LSHAPE, 64, {[E_U] = 4.7229e-2, 3.6941e-2, 0.15146, 5.7158e-2, 5.680e-3}},
    {LSHAPE, 128, {[E_U] = 2.4830e-2, 1.4161e-2, 8.6462e-2, 1.5211e-2}},
    {LSHAPE, 256, {[E_U] = 1.4183e-2, 5.4939e-3, 5.0391e-2, 4.1388e-3}},
    {FRAME, 8, {[E_U] = 0.492, 4.14e-2, 1.8116, [C_H] = -0.758172}},
    {FRAME, 16, {[E_U] = 0.306, 1.64e-2, 1.1007, [C_H] = -0.763496}},
    {FRAME, 32, {[E_U] = 0.191, 6.56e-3, 0.67653, [C_H] = -0.765433}},
};

static const double converged_c = -0.766610;

static double expected_value(enum example example, int level, enum quantity q) {
  for (size_t k = 0; k < sizeof uniform_rows / sizeof *uniform_rows; k++)
    if (uniform_rows[k].example == example && uniform_rows[k].level == level)
      return uniform_rows[k].values[q];
  return 0;
}

static paper_tolerance uniform_tolerance(enum example example, enum quantity q) {
  if (q == C_H) return paper_absolute(1e-5);
  return paper_relative(q == ETA_DWR ? 0.1 : example == FRAME && q <= E_XI ? 0.02 : 0.01);
}

static m2d_status uniform_table(struct study *study, enum example example) {
  static const char *const tables[EXAMPLE_COUNT][2] = {
      {"1", "Unit square, a = 1, uniform meshes; rates in 1 / N"},
      {"2", "L-shape, a = -1, uniform meshes; rates in 1 / N"},
      {"3", "Frame, a = 1, uniform meshes; rates in 1 / N"}};
  const struct history *h = NULL;
  if (!paper_table(study->paper, tables[example][0], tables[example][1])) return M2D_OK;
  PAPER_TRY(study_history(study, example, UNIFORM, &h));
  paper_case(study->paper, example_names[example], "P1", NULL);
  for (int q = E_U; q < QUANTITY_COUNT; q++)
    for (int k = 0; k < h->count; k++) {
      const int level = (int)h->values[LEVEL][k];
      const double expected = expected_value(example, level, q);
      const bool slow = example == LSHAPE && q == E_U && k == h->count - 1;
      if (isnan(h->values[q][k]) || h->values[NODES][k] < 200) continue;
      paper_report(
          study->paper,
          (paper_entry){.quantity = quantity_names[q],
                        .level = level,
                        .value = h->values[q][k],
                        .note = slow ? "the printed rate 1/3 is not reached on these meshes" : NULL,
                        .expected = expected,
                        .expected_tolerance =
                            expected != 0 ? uniform_tolerance(example, q) : paper_ungated(),
                        .rate = true,
                        .limit = q == C_H ? converged_c : 0,
                        .size = 1 / h->values[NODES][k]});
    }
  return M2D_OK;
}

static void report_range(paper *p, const char *quantity, int level, double value, double low,
                         double high) {
  paper_report(p, (paper_entry){.quantity = quantity,
                                .level = level,
                                .value = value,
                                .tolerance = paper_range(low, high)});
}

static void report_near(paper *p, const char *quantity, int level, double value, double expected,
                        paper_tolerance tolerance) {
  paper_report(p, (paper_entry){.quantity = quantity,
                                .level = level,
                                .value = value,
                                .expected = expected,
                                .expected_tolerance = tolerance});
}

// Estimate over error, on each mesh with more than 4000 nodes. The level is the step.
static void report_effectivity(paper *p, const struct history *h, enum quantity eta, double low,
                               double high) {
  for (int k = 0; k < h->count; k++) {
    const double e_u = h->values[E_U][k], e_xi = h->values[E_XI][k];
    const double error = eta == ETA_R ? e_u : eta == ETA_EDGE ? hypot(e_u, e_xi) : e_xi;
    if (h->values[NODES][k] > 4000)
      report_range(p, "effectivity", k, h->values[eta][k] / error, low, high);
  }
}

static m2d_status adaptive_case(struct study *study, enum example example, enum run run) {
  paper *p = study->paper;
  const enum quantity eta = ETA_R + (run - BY_ETA_R);
  const struct history *h = NULL;
  PAPER_TRY(study_history(study, example, run, &h));
  const int last = h->count - 1;
  paper_case(p, example_names[example], "P1", "%s", quantity_names[eta]);
  paper_report(p, (paper_entry){.quantity = "N", .level = last, .value = h->values[NODES][last]});
  report_range(p, "slope of e_xi", last, history_slope(h, E_XI), -1.2, -0.9);
  if (run == BY_ETA_DWR)
    report_effectivity(p, h, eta, example == SQUARE ? 0.7 : 0.25, example == SQUARE ? 1 : 0.6);
  if (run != BY_ETA_R) return M2D_OK;
  report_range(p, "slope of e_u", last, history_slope(h, E_U), -0.85, -0.45);
  report_range(p, "slope of eta_R", last, history_slope(h, ETA_R), -0.55, -0.45);
  report_effectivity(p, h, eta, 3.5, 6.5);
  for (int k = 0; example == FRAME && k <= last; k++)
    if (h->values[NODES][k] > 7500)
      report_near(p, "c_h", k, h->values[C_H][k], converged_c, paper_absolute(5e-4));
  return M2D_OK;
}

static m2d_status adaptive_table(struct study *study) {
  if (!paper_table(study->paper, "adaptive",
                   "Adaptive meshes by step, theta = 0.5; slopes in N, from 500 nodes on"))
    return M2D_OK;
  for (int example = 0; example < EXAMPLE_COUNT; example++)
    for (int run = BY_ETA_R; run <= BY_ETA_DWR; run++)
      if (example != FRAME || run != BY_ETA_REG) PAPER_TRY(adaptive_case(study, example, run));
  return M2D_OK;
}

// The error times the root of the unknowns in the last step, which compares methods at equal size.
static double cost_of(const struct history *h) {
  return h->values[E_U][h->count - 1] * sqrt(h->values[UNKNOWNS][h->count - 1]);
}

static m2d_status edge_table(struct study *study) {
  paper *p = study->paper;
  const struct history *h = NULL, *hodge = NULL;
  if (!paper_table(p, "edge",
                   "Lowest-order edge elements: uniform on the square, adaptive on the L-shape"))
    return M2D_OK;
  PAPER_TRY(study_history(study, SQUARE, EDGE_UNIFORM, &h));
  paper_case(p, "square", "Ned1", NULL);
  for (int k = 0; k < h->count; k++) {
    const double e_u = h->values[E_U][k], e_xi = h->values[E_XI][k];
    if (h->values[LEVEL][k] != 64) continue;
    report_near(p, "e_u", 64, e_u, 1.4169e-2, paper_relative(0.01));
    report_near(p, "e_xi", 64, e_xi, 2.8029e-2, paper_relative(0.01));
    report_near(p, "effectivity", 64, h->values[ETA_EDGE][k] / hypot(e_u, e_xi), 8.1,
                paper_relative(0.02));
  }
  PAPER_TRY(study_history(study, LSHAPE, EDGE_ADAPTIVE, &h));
  PAPER_TRY(study_history(study, LSHAPE, BY_ETA_R, &hodge));
  paper_case(p, "lshape", "Ned1", "adaptive");
  report_range(p, "slope of e_u", h->count - 1, history_slope(h, E_U), -0.6, -0.45);
  report_range(p, "slope of e_xi", h->count - 1, history_slope(h, E_XI), -0.6, -0.45);
  report_effectivity(p, h, ETA_EDGE, 6.4, 7.1);
  report_range(p, "e_u / Hodge's", h->count - 1, cost_of(h) / cost_of(hodge), 1, 2);
  return M2D_OK;
}

// The expected values have seven digits.
static m2d_status report_norm(paper *p, const char *name, m2d_field *field, m2d_norm norm,
                              double expected) {
  double value = 0;
  PAPER_TRY(m2d_field_norm(field, norm, &value));
  report_near(p, name, 5, value, expected, paper_relative(1e-6));
  return M2D_OK;
}

static m2d_status report_converged(paper *p, const m2d_result *result, double c, double norm,
                                   double curl_norm) {
  PAPER_AUTO(field, u);
  double value[2];
  PAPER_TRY(m2d_result_get_named_value(result, 0, "c1", value));
  report_near(p, "c", 5, value[0], c, paper_absolute(1e-6));
  PAPER_TRY(m2d_result_get_field(result, 0, &u));
  PAPER_TRY(report_norm(p, "|u|", u, M2D_NORM_L2, norm));
  return report_norm(p, "|curl u|", u, M2D_NORM_CURL, curl_norm);
}

// The full solution exceeds the divergence-free one by grad q / a, which is orthogonal to that.
static m2d_status report_full(struct study *study, const char *method) {
  paper *p = study->paper;
  PAPER_AUTO(result, full);
  PAPER_AUTO(field, e);
  PAPER_AUTO(field, u);
  double whole = 0, part = 0;
  PAPER_TRY(solve_accurately(paper_context(p), false, method, &full));
  PAPER_TRY(m2d_result_get_field(full, 0, &e));
  PAPER_TRY(m2d_result_get_field(study->converged, 0, &u));
  PAPER_TRY(m2d_field_norm(e, M2D_NORM_L2, &whole));
  PAPER_TRY(m2d_field_norm(u, M2D_NORM_L2, &part));
  paper_case(p, "frame", method, "full");
  report_near(p, "|E|", 5, whole, 6.66508, paper_relative(1e-6));
  report_near(p, "|grad q|", 5, sqrt(whole * whole - part * part), 2.850084, paper_relative(1e-6));
  return M2D_OK;
}

static m2d_status converged_table(struct study *study) {
  paper *p = study->paper;
  PAPER_AUTO(field, harmonic);
  PAPER_AUTO(result, layered);
  if (!paper_table(p, "converged", "Frame, order 5 on a graded mesh")) return M2D_OK;
  PAPER_TRY(study_converged(study));
  paper_case(p, "frame", "hodge", "divergence-free");
  PAPER_TRY(report_converged(p, study->converged, converged_c, 6.024977, 3.773052));
  PAPER_TRY(m2d_result_get_named_field(study->converged, 0, "harmonic1", &harmonic));
  PAPER_TRY(report_norm(p, "|grad H|", harmonic, M2D_NORM_GRAD, sqrt(10.234093)));
  PAPER_TRY(report_full(study, "hodge"));
  PAPER_TRY(report_full(study, "nedelec"));
  PAPER_TRY(solve_accurately(paper_context(p), true, NULL, &layered));
  paper_case(p, "frame", "hodge", "materials");
  return report_converged(p, layered, -0.306644, 4.274533, 4.317132);
}

static m2d_status run(paper *p) {
  struct study study __attribute__((cleanup(study_release))) = {.paper = p};
  for (int example = 0; example < EXAMPLE_COUNT; example++)
    PAPER_TRY(uniform_table(&study, example));
  PAPER_TRY(adaptive_table(&study));
  PAPER_TRY(edge_table(&study));
  PAPER_TRY(converged_table(&study));
  return draw_figures(&study);
}

int main(int argc, char **argv) {
  return paper_main(argc, argv, "Brenner, Gedicke, Sung (2013)", run);
}
