/* The classical formulation repeats some eigenvalues 2 n + 2 times. Multiplicities are counted by
 * Sylvester's law of inertia, and one eigensolve near each value gives its digits. */
#include "experiments.h"

#include <stdio.h>

enum { DISTINCT = 6 };

/* Anything below this is zero: the lowest eigenvalue of the square is 1. */
static const double zero = 1e-6;

/* The matrices of curl curl u = lambda u. */
static m2d_status create_forms(m2d_mesh *mesh, m2d_form **curl, m2d_form **mass) {
  PAPER_AUTO(space, space);
  PAPER_TRY(m2d_space_create_constrained(mesh, M2D_NEDELEC2, 1, M2D_FIX_TRACE, NULL, &space));
  PAPER_TRY(m2d_form_create(1, &space, curl));
  PAPER_TRY(m2d_form_add(*curl, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
  PAPER_TRY(m2d_form_create(1, &space, mass));
  return m2d_form_add(*mass, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE);
}

/* Steps up from `low`, which has `below` eigenvalues under it, until it has passed another one. The
 * steps are below half the gaps, so the next eigenvalue is the nearest to the target. */
static m2d_status next_target(m2d_form *curl, m2d_form *mass, double low, int64_t below,
                              double *target) {
  const double step = 0.45;
  int64_t count = below;
  for (int k = 1; count == below; k++) {
    *target = low + k * step;
    PAPER_TRY(m2d_form_count_below(curl, mass, *target, &count));
  }
  return M2D_OK;
}

static m2d_status eigenvalue_near(m2d_mesh *mesh, m2d_context *context, double target,
                                  double lambda[2]) {
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_AUTO(result, result);
  PAPER_TRY(m2d_problem_create(mesh, &problem));
  PAPER_TRY(m2d_method_create(context, "gauss", &method));
  PAPER_TRY(m2d_method_set_parameter(method, "formulation", 2));
  PAPER_TRY(m2d_solve_eigen_near(problem, method, 1, target, 0, &result));
  return m2d_result_get_eigenvalue(result, 0, lambda);
}

static void report_count(paper *p, int index, int n, int64_t count) {
  char quantity[32];
  (void)snprintf(quantity, sizeof quantity, "multiplicity%d", index);
  paper_report(p, (paper_entry){quantity, n, (double)count, .tolerance = paper_absolute(0)});
}

static m2d_status distinct_eigenvalues(paper *p, m2d_mesh *mesh, m2d_form *curl, m2d_form *mass,
                                       int n) {
  static const double exact[DISTINCT] = {1, 2, 4, 5, 8, 9};
  double low = zero, target = 0, lambda[2];
  int64_t below = 0, above = 0;
  PAPER_TRY(m2d_form_count_below(curl, mass, low, &above));
  for (int k = 0; k < DISTINCT; k++) {
    char quantity[32];
    PAPER_TRY(next_target(curl, mass, low, above, &target));
    PAPER_TRY(eigenvalue_near(mesh, paper_context(p), target, lambda));
    low = lambda[0] * (1 + 1e-8);
    PAPER_TRY(m2d_form_count_below(curl, mass, lambda[0] * (1 - 1e-8), &below));
    PAPER_TRY(m2d_form_count_below(curl, mass, low, &above));
    (void)snprintf(quantity, sizeof quantity, "lambda%d", k + 1);
    paper_report(p, (paper_entry){quantity, n, lambda[0], paper_relative(1e-10), .rate = true,
                                  .limit = exact[k]});
    report_count(p, k + 1, n, above - below);
  }
  return M2D_OK;
}

static m2d_status kernel(paper *p, m2d_mesh *mesh, m2d_form *curl, m2d_form *mass, int n) {
  (void)mesh;
  int64_t count = 0;
  PAPER_TRY(m2d_form_count_below(curl, mass, zero, &count));
  report_count(p, 0, n, count);
  return M2D_OK;
}

static m2d_status each_level(paper *p, m2d_status (*report)(paper *, m2d_mesh *, m2d_form *,
                                                            m2d_form *, int)) {
  paper_case(p, "square", "Q1Ned2", "classical");
  for (int n = 4; n <= 32; n *= 2) {
    if (!paper_level(p, n, n <= 16)) continue;
    PAPER_AUTO(mesh, mesh);
    PAPER_AUTO(form, curl);
    PAPER_AUTO(form, mass);
    PAPER_TRY(square_mesh(paper_context(p), n, 0, &mesh));
    PAPER_TRY(create_forms(mesh, &curl, &mass));
    PAPER_TRY(report(p, mesh, curl, mass, n));
  }
  return M2D_OK;
}

m2d_status classical_tables(paper *p) {
  if (paper_table(p, "1", "classical formulation: distinct eigenvalues and their multiplicities"))
    PAPER_TRY(each_level(p, distinct_eigenvalues));
  if (paper_table(p, "2", "classical formulation: dimension of the kernel"))
    PAPER_TRY(each_level(p, kernel));
  return M2D_OK;
}
