#include "experiment.h"

#include "solution.h"

#include <math.h>

static const expansion *expansion_of(experiment which) {
  return which == TRAPEZOID ? &trapezoid_solution : &lshape_solution;
}

typedef struct {
  const expansion *u;
  quantity what;
} formula;

static int32_t callback(int32_t count, const double *xy, int32_t region, double *values,
                        void *user) {
  const formula *f = user;
  (void)region;
  for (ptrdiff_t k = 0; k < count; k++)
    evaluate(f->u, f->what, xy + 2 * k, values + k * (f->what == CURL ? 2 : 4));
  return 0;
}

static m2d_status create_field(m2d_context *context, experiment which, quantity what,
                               m2d_field **field) {
  static formula formulas[EXPERIMENTS][SOURCE + 1];
  if (which == UNIFORM_SOURCE)
    return m2d_field_create_constant(context, 2, (double[]){1, 0, 1, 0}, field);
  formulas[which][what] = (formula){expansion_of(which), what};
  return m2d_field_create_callback(context, what == CURL ? 1 : 2, callback, &formulas[which][what],
                                   field);
}

static m2d_status create_exact(m2d_context *context, experiment which, m2d_field **exact) {
  PAPER_AUTO(field, value);
  PAPER_AUTO(field, curl);
  PAPER_AUTO(field, zero);
  PAPER_AUTO(field, with_curl);
  PAPER_TRY(create_field(context, which, FIELD, &value));
  PAPER_TRY(create_field(context, which, CURL, &curl));
  PAPER_TRY(m2d_field_create_constant(context, 1, (double[]){0, 0}, &zero));
  PAPER_TRY(m2d_field_with_derivative(value, M2D_CURL, curl, &with_curl));
  return m2d_field_with_derivative(with_curl, M2D_DIV, zero, exact);
}

/* Level l is the paper's coarsest mesh, of spacing 1/2, refined l - 1 times; these have spacing 1.
 */
static m2d_status create_mesh(m2d_context *context, experiment which, int level, m2d_mesh **mesh) {
  static const double xy[] = {0, 0, 1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1};
  static const int32_t sizes[] = {3, 3, 3, 3, 3, 3}, trapezoid[] = {0, 1, 3, 1, 2, 3, 0, 3, 4},
                       lshape[] = {0, 1, 3, 1, 2, 3, 0, 3, 5, 3, 4, 5, 0, 5, 7, 5, 6, 7};
  PAPER_AUTO(mesh, coarse);
  PAPER_TRY(which == TRAPEZOID ? m2d_mesh_create(context, 5, xy, 3, sizes, trapezoid, &coarse)
                               : m2d_mesh_create(context, 8, xy, 6, sizes, lshape, &coarse));
  return m2d_mesh_refine(coarse, level, mesh);
}

/* The tables need the cut-off to fall from r = 1/3 to 2/3, and a fine rule for the steep source. */
static m2d_status create_method(m2d_context *context, int corrections, int level,
                                m2d_method **method) {
  PAPER_TRY(m2d_method_create(context, "predictor-corrector", method));
  PAPER_TRY(m2d_method_set_parameter(*method, "cutoff", 1.0 / 3));
  PAPER_TRY(m2d_method_set_parameter(*method, "quadrature",
                                     level <= 3   ? 60
                                     : level == 4 ? 30
                                                  : 10));
  return corrections == DIRECT ? M2D_OK
                               : m2d_method_set_parameter(*method, "corrections", corrections);
}

m2d_status distance(m2d_field *a, m2d_field *b, double *l2, double *energy) {
  double curl = 0, div = 0;
  PAPER_TRY(m2d_field_error(a, b, M2D_NORM_L2, l2));
  PAPER_TRY(m2d_field_error(a, b, M2D_NORM_CURL, &curl));
  PAPER_TRY(m2d_field_error(a, b, M2D_NORM_DIV, &div));
  *energy = sqrt(*l2 * *l2 + curl * curl + div * div);
  return M2D_OK;
}

static m2d_status measure(m2d_context *context, experiment which, const m2d_result *result,
                          outcome *out) {
  PAPER_AUTO(field, exact);
  for (int l = 0; l < expansion_of(which)->count; l++) {
    double gamma[2];
    PAPER_TRY(m2d_result_get_named_value(result, 0, l ? "gamma2" : "gamma1", gamma));
    out->gamma[l] = gamma[0];
    out->gamma_error[l] = fabs(gamma[0] - expansion_of(which)->gamma[l]);
  }
  PAPER_TRY(m2d_result_get_field(result, 0, &out->field));
  if (which == UNIFORM_SOURCE) return M2D_OK;
  PAPER_TRY(create_exact(context, which, &exact));
  return distance(out->field, exact, &out->l2, &out->energy);
}

m2d_status experiment_run(m2d_context *context, experiment which, int corrections, int level,
                          outcome *out) {
  PAPER_AUTO(mesh, mesh);
  PAPER_AUTO(field, source);
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_AUTO(result, result);
  int64_t nodes = 0;
  PAPER_TRY(create_mesh(context, which, level, &mesh));
  PAPER_TRY(m2d_mesh_get_count(mesh, M2D_COUNT_VERTICES, &nodes));
  out->nodes = (double)nodes;
  PAPER_TRY(create_field(context, which, SOURCE, &source));
  PAPER_TRY(m2d_problem_create(mesh, &problem));
  PAPER_TRY(m2d_problem_set_source(problem, source));
  PAPER_TRY(create_method(context, corrections, level, &method));
  PAPER_TRY(m2d_solve_source(problem, method, -1, 0, &result));
  return measure(context, which, result, out);
}
