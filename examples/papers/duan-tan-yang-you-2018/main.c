/* Tables 6.1 to 6.15 of Duan, Tan, Yang and You (2018): the method mixed-h1 with the elements
 * CP1-P1, CP2-P1 and P2-P1, on the square, the L-shape and the crack. */
#include "agreement.h"
#include "exact.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Values of the method's parameter "corners". */
enum { CONFORMING = 0, FREE = 1 };
/* The degree of the 7-point rule, which the paper uses for loads and errors alike. */
enum { SEVEN_POINTS = 5 };

/* Three tables, one per element. The paper states neither the diagonals nor the constraint at the
 * origin; these are the choices that reproduce its numbers. */
typedef struct {
  const char *caption;
  domain shape;
  diagonals cuts[3];
  int corners, finest;
  int modes; /* 0 for a source problem */
  double eigenvalues[4];
} experiment;

/* The eigenvalues are those of M. Dauge's benchmark, as the paper quotes them. */
static const experiment experiments[] = {
    {"smooth solution on the square", SQUARE, {RISING, RISING, RISING}, CONFORMING, 256, 0, {0}},
    {"singular solution on the L-shape", LSHAPE, {FALLING, FALLING, FALLING}, FREE, 256, 0, {0}},
    {"singular solution on the crack", CRACK, {RISING, RISING, RISING}, FREE, 256, 0, {0}},
    {"eigenvalues of the L-shape",
     LSHAPE,
     {FALLING, FALLING, ALTERNATING},
     CONFORMING,
     256,
     2,
     {1.47562182408, 3.53403136678}},
    {"eigenvalues of the crack",
     CRACK,
     {RISING, RISING, ALTERNATING},
     CONFORMING,
     128,
     4,
     {1.03407400850, 2.46740110027, 4.04692529140, 9.86960440109}},
};

/* One column of one table. */
typedef struct {
  paper *p;
  const experiment *experiment;
  int table, level;
  m2d_mesh *mesh;
  m2d_problem *problem;
  m2d_method *method;
} column;

static void report(const column *c, const char *quantity, double value, const char *note) {
  const paper_entry entry = {
      .quantity = quantity, .level = c->level, .value = value, .note = note, .rate = true};
  paper_report(c->p, with_agreement(c->table, entry));
}

static m2d_status seven_point_norm(m2d_field *field, m2d_mesh *mesh, m2d_norm norm, double *value) {
  int64_t cells = 0;
  PAPER_TRY(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  double *squares = calloc((size_t)cells, sizeof *squares), sum = 0;
  if (!squares) return M2D_ERROR_MEMORY;
  const m2d_status status = m2d_field_cell_norms(field, mesh, norm, SEVEN_POINTS, squares);
  for (int64_t k = 0; k < cells; k++) sum += squares[k];
  free(squares);
  *value = sqrt(sum);
  return status;
}

static m2d_status report_field(const column *c, m2d_field *u, const exact_solution *exact) {
  PAPER_AUTO(field, error);
  double l2 = 0, curl = 0;
  PAPER_TRY(m2d_field_combine(u, 1, 0, exact->u, -1, 0, &error));
  PAPER_TRY(seven_point_norm(error, c->mesh, M2D_NORM_L2, &l2));
  PAPER_TRY(seven_point_norm(error, c->mesh, M2D_NORM_CURL, &curl));
  report(c, "u_hcurl_rel", hypot(l2, curl) / exact->hcurl, NULL);
  if (c->table == 5) {
    report(c, "u_l2_rel_7pt", l2 / exact->l2, NULL);
    PAPER_TRY(m2d_field_error(u, exact->u, M2D_NORM_L2, &l2));
  }
  report(c, "u_l2_rel", l2 / exact->l2, NULL);
  return M2D_OK;
}

/* The exact multiplier is zero. */
static m2d_status report_multiplier(const column *c, m2d_field *p, const exact_solution *exact) {
  const bool relative = c->table == 6 || c->table == 7;
  double l2 = 0, h1 = 0;
  PAPER_TRY(m2d_field_norm(p, M2D_NORM_L2, &l2));
  PAPER_TRY(m2d_field_norm(p, M2D_NORM_H1, &h1));
  report(c, "p_l2", l2, NULL);
  report(c, "p_h1", relative ? h1 / exact->l2 : h1,
         relative ? "labelled absolute in the paper, but divided by the norm of u" : NULL);
  return M2D_OK;
}

static m2d_status solve_source(const column *c) {
  __attribute__((cleanup(exact_destroy))) exact_solution exact = {0};
  PAPER_AUTO(result, result);
  PAPER_AUTO(field, u);
  PAPER_AUTO(field, p);
  PAPER_TRY(exact_create(paper_context(c->p), c->experiment->shape, &exact));
  PAPER_TRY(m2d_problem_set_source(c->problem, exact.f));
  PAPER_TRY(m2d_problem_set_divergence(c->problem, exact.g));
  PAPER_TRY(m2d_method_set_parameter(c->method, "quadrature", SEVEN_POINTS));
  PAPER_TRY(m2d_solve_source(c->problem, c->method, 0, 0, &result));
  PAPER_TRY(m2d_result_get_field(result, 0, &u));
  PAPER_TRY(m2d_result_get_named_field(result, 0, "p", &p));
  PAPER_TRY(report_field(c, u, &exact));
  return report_multiplier(c, p, &exact);
}

/* The error row follows from the eigenvalue, which is the one held to a tolerance. */
static void report_eigenvalue(const column *c, int k, double value) {
  const double exact = c->experiment->eigenvalues[k];
  char name[32];
  (void)snprintf(name, sizeof name, "lambda%d", k + 1);
  const paper_entry entry = {.quantity = name, .level = c->level, .value = value};
  paper_report(c->p, with_agreement(c->table, entry));
  (void)snprintf(name, sizeof name, "lambda%d_rel_err", k + 1);
  paper_report(c->p, (paper_entry){.quantity = name,
                                   .level = c->level,
                                   .value = fabs(value - exact) / exact,
                                   .rate = true});
}

static m2d_status solve_eigen(const column *c) {
  PAPER_AUTO(result, result);
  const int count = c->experiment->modes;
  const double second = c->experiment->eigenvalues[1];
  double values[4][2] = {{0}};
  /* The crack's fourth eigenvalue is double: compute both copies and report the lower. */
  PAPER_TRY(m2d_solve_eigen(c->problem, c->method, count + (count == 4), &result));
  for (int k = 0; k < count; k++) PAPER_TRY(m2d_result_get_eigenvalue(result, k, values[k]));
  /* Rows follow the modes, and on a coarse mesh the singular one can lie above the second. */
  const bool swapped = fabs(values[0][0] - second) < fabs(values[1][0] - second);
  for (int k = 0; k < count; k++) report_eigenvalue(c, k, values[swapped && k < 2 ? 1 - k : k][0]);
  return M2D_OK;
}

static m2d_status run_column(column c) {
  static const char *const elements[] = {"cp1", "cp2", "p2"};
  const experiment *e = c.experiment;
  const int element = (c.table - 1) % 3;
  PAPER_AUTO(mesh, mesh);
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_TRY(grid_create(paper_context(c.p), e->shape, e->cuts[element], c.level, &mesh));
  PAPER_TRY(m2d_problem_create(mesh, &problem));
  PAPER_TRY(m2d_method_create(paper_context(c.p), "mixed-h1", &method));
  PAPER_TRY(m2d_method_set_element(method, elements[element]));
  PAPER_TRY(m2d_method_set_parameter(method, "length", 1));
  PAPER_TRY(m2d_method_set_parameter(method, "corners", e->corners));
  c.mesh = mesh;
  c.problem = problem;
  c.method = method;
  return e->modes ? solve_eigen(&c) : solve_source(&c);
}

static m2d_status run(paper *p) {
  static const char *const pairs[] = {"CP1-P1", "CP2-P1", "P2-P1"};
  static const char *const domains[] = {
      [SQUARE] = "square", [LSHAPE] = "lshape", [CRACK] = "crack"};
  for (int table = 1; table <= 15; table++) {
    const experiment *e = &experiments[(table - 1) / 3];
    char name[16];
    (void)snprintf(name, sizeof name, "6.%d", table);
    if (!paper_table(p, name, e->caption)) continue;
    paper_case(p, domains[e->shape], pairs[(table - 1) % 3], NULL);
    for (int n = 16; n <= e->finest; n *= 2)
      if (paper_level(p, n, n <= 32))
        PAPER_TRY(run_column((column){.p = p, .experiment = e, .table = table, .level = n}));
  }
  return M2D_OK;
}

int main(int argc, char **argv) {
  return paper_main(argc, argv, "Duan, Tan, Yang, You (2018): mixed H1-conforming elements", run);
}
