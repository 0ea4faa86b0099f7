/* Tables 1 to 3 of Bonito and Guermond (2011): the method lagrange with P1 and P2 on the L-shape.
 * The authors' meshes are not available, so the values on Gmsh's agree only roughly. */
#include "paper.h"

#include <math.h>
#include <stdio.h>

enum { LEVELS = 5, MODES = 5 };

/* M. Dauge's benchmark, as the paper quotes it. */
static const double eigenvalues[MODES] = {1.47562182408, 3.53403136678, M_PI *M_PI, M_PI *M_PI,
                                          11.3894793979};

/* One element and one alpha on one mesh, whose nominal size is 1 / level. */
typedef struct {
  paper *p;
  int order, level;
  double alpha;
  m2d_problem *problem;
  m2d_method *method;
} column;

/* G = grad (r^(2/3) sin(2 theta / 3)) */
static int32_t singular_field(int32_t count, const double *xy, int32_t region, double *values,
                              void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    const double theta = atan2(xy[1], xy[0]) + (xy[1] < 0 ? 2 * M_PI : 0);
    const double size = 2 / (3 * cbrt(hypot(xy[0], xy[1])));
    values[0] = -size * sin(theta / 3);
    values[2] = size * cos(theta / 3);
  }
  return 0;
}

static m2d_status solve_source(const column *c) {
  static const double norm_of_g = 1.354357;
  PAPER_AUTO(field, exact);
  PAPER_AUTO(field, field);
  PAPER_AUTO(result, result);
  double error = 0;
  PAPER_TRY(m2d_field_create_callback(paper_context(c->p), 2, singular_field, NULL, &exact));
  PAPER_TRY(m2d_problem_set_tangential(c->problem, NULL, exact));
  PAPER_TRY(m2d_solve_source(c->problem, c->method, 0, 0, &result));
  PAPER_TRY(m2d_result_get_field(result, 0, &field));
  PAPER_TRY(m2d_field_error(field, exact, M2D_NORM_L2, &error));
  paper_report(c->p, (paper_entry){.quantity = "u_l2_rel",
                                   .level = c->level,
                                   .value = error / norm_of_g,
                                   .tolerance = paper_relative(c->order == 1 ? 0.1 : 0.2),
                                   .rate = true});
  return M2D_OK;
}

/* How near eigenvalue k and its error must come to the printed ones. */
static void set_tolerances(const column *c, int k, bool spurious, paper_entry *value,
                           paper_entry *error) {
  const bool table2 = c->alpha > 0.8;
  if (spurious) {
    value->tolerance = paper_relative(0.05);
    value->note = "flagged as spurious; the paper takes it for physical";
    error->rate = false;
  } else if (k == 0) {
    value->tolerance = paper_relative(table2 ? 0.01 : 0.03);
    error->tolerance = paper_relative(table2 ? 0.3 : 0.25);
  } else {
    value->tolerance = paper_relative(k == 1 ? 5e-3 : 5e-4);
    error->tolerance = paper_factor(2);
  }
  if (c->order == 2 && c->level >= 40 && (k == 2 || k == 3)) {
    error->tolerance = paper_at_most(1);
    error->note = "the printed error is that of the authors' eigensolver";
  }
}

static m2d_status report_mode(const column *c, const m2d_result *result, int k) {
  char names[2][32];
  double lambda[2];
  int32_t spurious = 0;
  PAPER_TRY(m2d_result_get_eigenvalue(result, k, lambda));
  PAPER_TRY(m2d_result_get_suspect(result, k, &spurious, NULL));
  (void)snprintf(names[0], sizeof names[0], "lambda%d", k + 1);
  (void)snprintf(names[1], sizeof names[1], "lambda%d_rel_err", k + 1);
  paper_entry value = {.quantity = names[0], .level = c->level, .value = lambda[0]};
  paper_entry error = {.quantity = names[1], .level = c->level, .rate = true};
  error.value = 2 * fabs(lambda[0] - eigenvalues[k]) / (lambda[0] + eigenvalues[k]);
  set_tolerances(c, k, spurious, &value, &error);
  if (isnan(paper_printed(c->p, names[0], c->level))) {
    value.tolerance = error.tolerance = paper_ungated();
    value.note = "the authors could not compute it";
    error.note = NULL;
  }
  paper_report(c->p, value);
  paper_report(c->p, error);
  return M2D_OK;
}

static m2d_status solve_eigen(const column *c, int count) {
  PAPER_AUTO(result, result);
  PAPER_TRY(m2d_solve_eigen(c->problem, c->method, count, &result));
  for (int k = 0; k < count; k++) PAPER_TRY(report_mode(c, result, k));
  return M2D_OK;
}

/* With no modes, the source problem. */
static m2d_status run_column(column c, m2d_mesh *mesh, int modes) {
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_TRY(m2d_problem_create(mesh, &problem));
  PAPER_TRY(m2d_method_create(paper_context(c.p), "lagrange", &method));
  PAPER_TRY(m2d_method_set_order(method, c.order));
  PAPER_TRY(m2d_method_set_parameter(method, "alpha", c.alpha));
  PAPER_TRY(m2d_method_set_parameter(method, "length", 1));
  c.problem = problem;
  c.method = method;
  return modes ? solve_eigen(&c, modes) : solve_source(&c);
}

/* `meshes` keeps the mesh of each level for the next series. */
static m2d_status run_series(paper *p, m2d_mesh **meshes, double alpha, int modes) {
  static const double lshape[] = {0, 0, 1, 0, 1, 1, -1, 1, -1, -1, 0, -1};
  for (int order = 1; order <= 2; order++) {
    paper_case(p, "lshape", order == 1 ? "P1" : "P2", "alpha=%g", alpha);
    for (int k = 0, level = 10; k < LEVELS; k++, level *= 2) {
      if (!paper_level(p, level, level <= 20)) continue;
      if (!meshes[k])
        PAPER_TRY(m2d_mesh_create_polygon(paper_context(p), 1, (int32_t[]){6}, lshape, 1.0 / level,
                                          &meshes[k]));
      PAPER_TRY(run_column((column){.p = p, .order = order, .level = level, .alpha = alpha},
                           meshes[k], modes));
    }
  }
  return M2D_OK;
}

static m2d_status run_tables(paper *p, m2d_mesh **meshes) {
  if (paper_table(p, "1", "singular field with its tangential trace given")) {
    PAPER_TRY(run_series(p, meshes, 0.75, 0));
    PAPER_TRY(run_series(p, meshes, 1, 0));
  }
  if (paper_table(p, "2", "first eigenvalue")) PAPER_TRY(run_series(p, meshes, 0.9, 1));
  if (paper_table(p, "3", "five lowest eigenvalues")) PAPER_TRY(run_series(p, meshes, 0.7, MODES));
  return M2D_OK;
}

static m2d_status run(paper *p) {
  m2d_mesh *meshes[LEVELS] = {NULL};
  const m2d_status status = run_tables(p, meshes);
  for (int k = 0; k < LEVELS; k++) m2d_mesh_destroy(&meshes[k]);
  return status;
}

int main(int argc, char **argv) {
  return paper_main(argc, argv, "Bonito, Guermond (2011): Lagrange elements with H^-alpha control",
                    run);
}
