#include "study.h"

#include <math.h>
#include <stdlib.h>

const char *const quantity_names[QUANTITY_COUNT] = {"1/h",   "N",       "unknowns", "e_u", "e_xi",
                                                    "eta_R", "eta_reg", "eta_DWR",  "eta", "c_h"};

void study_release(struct study *study) {
  for (int example = 0; example < EXAMPLE_COUNT; example++)
    for (int run = 0; run < RUN_COUNT; run++)
      m2d_field_destroy(&study->histories[example][run].shown);
  m2d_result_destroy(&study->converged);
}

// The paper's method gives the divergence-free solution.
static m2d_status create_method(m2d_context *context, bool edges, m2d_method **method) {
  PAPER_TRY(m2d_method_create(context, edges ? "nedelec" : "hodge", method));
  return edges ? M2D_OK : m2d_method_set_parameter(*method, "divergence_free", 1);
}

m2d_status solve_accurately(m2d_context *context, bool materials, const char *name,
                            m2d_result **result) {
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_TRY(example_graded_frame(context, materials, &problem));
  PAPER_TRY(name ? m2d_method_create(context, name, &method)
                 : create_method(context, false, &method));
  PAPER_TRY(m2d_method_set_order(method, 5));
  return m2d_solve_source(problem, method, example_omega2(FRAME), 0, result);
}

m2d_status study_converged(struct study *study) {
  if (study->converged) return M2D_OK;
  return solve_accurately(paper_context(study->paper), false, NULL, &study->converged);
}

static int32_t sample_field(int32_t count, const double *xy, int32_t region, double *values,
                            void *field) {
  (void)region;
  return m2d_field_evaluate(field, M2D_VALUE, count, xy, values);
}

// One history while it is computed.
struct recorder {
  struct history *history;
  enum example example;
  enum run run;
  double nodes;    // at which an adaptive run ends
  bool all_errors; // the tables need none on the coarsest meshes
  m2d_field *exact, *converged;
  m2d_status status;
};

// As a callback, the converged field gets the graded quadrature that its corners need.
static m2d_status find_exact(struct study *study, struct recorder *r) {
  m2d_context *context = paper_context(study->paper);
  if (r->example != FRAME) return example_solution(context, r->example, &r->exact);
  PAPER_TRY(study_converged(study));
  PAPER_TRY(m2d_result_get_field(study->converged, 0, &r->converged));
  return m2d_field_create_callback(context, 2, sample_field, r->converged, &r->exact);
}

// By a rule that is exact for the leading term, unless a singular corner holds much of the error.
static m2d_status measure(const struct recorder *r, m2d_field *u, m2d_mesh *mesh, m2d_norm norm,
                          double *error) {
  if (norm == M2D_NORM_L2 && (r->example == LSHAPE || (r->example == FRAME && r->run == UNIFORM)))
    return m2d_field_error(u, r->exact, norm, error);
  PAPER_AUTO(field, difference);
  int64_t cells = 0;
  PAPER_TRY(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  PAPER_TRY(m2d_field_combine(u, 1, 0, r->converged ? r->converged : r->exact, -1, 0, &difference));
  double *squares = calloc((size_t)cells, sizeof *squares), sum = 0;
  const m2d_status status =
      squares ? m2d_field_cell_norms(difference, mesh, norm, norm == M2D_NORM_L2 ? 2 : 4, squares)
              : M2D_ERROR_MEMORY;
  for (int64_t c = 0; squares && c < cells; c++) sum += squares[c];
  free(squares);
  *error = sqrt(sum);
  return status;
}

static m2d_status record(struct recorder *r, const m2d_result *result) {
  struct history *h = r->history;
  PAPER_AUTO(mesh, mesh);
  PAPER_AUTO(field, u);
  int64_t nodes = 0, unknowns = 0;
  double c[2] = {NAN, NAN};
  const int k = h->count++;
  for (int q = 0; q < QUANTITY_COUNT; q++) h->values[q][k] = NAN;
  PAPER_TRY(m2d_result_get_mesh(result, &mesh));
  PAPER_TRY(m2d_mesh_get_count(mesh, M2D_COUNT_VERTICES, &nodes));
  PAPER_TRY(m2d_result_get_unknowns(result, &unknowns));
  PAPER_TRY(m2d_result_get_field(result, 0, &u));
  const bool wanted = r->all_errors || nodes > 200;
  if (wanted && r->run != BY_ETA_REG && r->run != BY_ETA_DWR)
    PAPER_TRY(measure(r, u, mesh, M2D_NORM_L2, &h->values[E_U][k]));
  if (wanted) PAPER_TRY(measure(r, u, mesh, M2D_NORM_CURL, &h->values[E_XI][k]));
  if (r->example == FRAME) PAPER_TRY(m2d_result_get_named_value(result, 0, "c1", c));
  h->values[NODES][k] = (double)nodes;
  h->values[UNKNOWNS][k] = (double)(r->run >= EDGE_UNIFORM ? unknowns : 2 * nodes);
  h->values[C_H][k] = c[0];
  if (nodes > (r->run == UNIFORM ? 3500 : 2500)) return M2D_OK;
  m2d_field_destroy(&h->shown);
  return m2d_result_get_field(result, 0, &h->shown);
}

static const m2d_estimator estimators[QUANTITY_COUNT] = {[ETA_R] = M2D_ETA_R,
                                                         [ETA_REG] = M2D_ETA_REG,
                                                         [ETA_DWR] = M2D_ETA_DWR,
                                                         [ETA_EDGE] = M2D_ETA_RESIDUAL};

static m2d_status solve_uniformly(m2d_context *context, struct recorder *r,
                                  const m2d_method *method, int n) {
  struct history *h = r->history;
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(result, result);
  PAPER_TRY(example_problem(context, r->example, n, &problem));
  PAPER_TRY(m2d_solve_source(problem, method, example_omega2(r->example), 0, &result));
  PAPER_TRY(record(r, result));
  h->values[LEVEL][h->count - 1] = n;
  for (int q = ETA_R; q <= ETA_EDGE; q++)
    if ((q == ETA_EDGE) == (r->run == EDGE_UNIFORM))
      PAPER_TRY(
          m2d_estimate_error(problem, result, estimators[q], NULL, &h->values[q][h->count - 1]));
  return M2D_OK;
}

static m2d_status run_uniform(paper *p, struct recorder *r, m2d_method *method) {
  static const int coarse[EXAMPLE_COUNT] = {64, 64, 32}, full[EXAMPLE_COUNT] = {256, 256, 64};
  if (r->run == UNIFORM) PAPER_TRY(m2d_method_set_parameter(method, "dual_weight", 1));
  for (int n = paper_plotting(p) ? 2 : 8; n <= full[r->example]; n *= 2)
    if (paper_level(p, n, n <= coarse[r->example]))
      PAPER_TRY(solve_uniformly(paper_context(p), r, method, n));
  return M2D_OK;
}

static enum quantity estimate_of(enum run run) {
  return run == EDGE_ADAPTIVE ? ETA_EDGE : ETA_R + (run - BY_ETA_R);
}

static int32_t record_step(int32_t step, m2d_problem *problem, const m2d_result *result,
                           const double *indicators, double estimate, void *user) {
  struct recorder *r = user;
  (void)problem, (void)indicators;
  r->status = record(r, result);
  r->history->values[estimate_of(r->run)][step] = estimate;
  return r->status != M2D_OK || r->history->values[NODES][step] >= r->nodes;
}

static m2d_status run_adaptive(paper *p, struct recorder *r, const m2d_method *method) {
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(adapt, adapt);
  PAPER_AUTO(result, result);
  r->nodes = paper_full(p) ? 1e5 : 1e4;
  PAPER_TRY(example_problem(paper_context(p), r->example, 2, &problem));
  PAPER_TRY(m2d_adapt_create(paper_context(p), &adapt));
  PAPER_TRY(m2d_adapt_set_estimator(adapt, estimators[estimate_of(r->run)]));
  PAPER_TRY(m2d_adapt_set_stop(adapt, M2D_STOP_UNKNOWNS, HUGE_VAL));
  PAPER_TRY(m2d_adapt_set_stop(adapt, M2D_STOP_STEPS, MAX_STEPS));
  PAPER_TRY(m2d_adapt_set_callback(adapt, record_step, r));
  PAPER_TRY(m2d_adapt_solve_source(adapt, problem, method, example_omega2(r->example), 0, &result));
  return r->status;
}

static void release_recorder(struct recorder *r) {
  m2d_field_destroy(&r->exact);
  m2d_field_destroy(&r->converged);
}

m2d_status study_history(struct study *study, enum example example, enum run run,
                         const struct history **history) {
  struct recorder r
      __attribute__((cleanup(release_recorder))) = {.history = &study->histories[example][run],
                                                    .example = example,
                                                    .run = run,
                                                    .all_errors = paper_plotting(study->paper)};
  PAPER_AUTO(method, method);
  *history = r.history;
  if (r.history->done) return M2D_OK;
  r.history->done = true;
  PAPER_TRY(find_exact(study, &r));
  PAPER_TRY(create_method(paper_context(study->paper), run >= EDGE_UNIFORM, &method));
  if (run == UNIFORM || run == EDGE_UNIFORM) return run_uniform(study->paper, &r, method);
  return run_adaptive(study->paper, &r, method);
}

double history_slope(const struct history *h, enum quantity quantity) {
  double n = 0, sx = 0, sy = 0, sxx = 0, sxy = 0;
  for (int k = 0; k < h->count; k++) {
    if (h->values[NODES][k] < 500) continue;
    const double x = log(h->values[NODES][k]), y = log(h->values[quantity][k]);
    n += 1;
    sx += x;
    sy += y;
    sxx += x * x;
    sxy += x * y;
  }
  return (n * sxy - sx * sy) / (n * sxx - sx * sx);
}
