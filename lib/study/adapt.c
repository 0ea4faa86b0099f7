// The loop solve, estimate, mark, refine.
#include "core/parallel.h"
#include "method/estimator.h"
#include "study/estimate.h"

enum { STOP_RULES = M2D_STOP_STEPS + 1, HISTORY_ITEMS = M2D_HISTORY_REFINE_SECONDS + 1 };

struct m2d_adapt {
  struct object object;
  m2d_estimator estimator;
  double theta, stop[STOP_RULES];
  m2d_adapt_callback callback;
  void *user;
  bool running;
  int32_t steps;
  double (*history)[HISTORY_ITEMS];
};

// One call: for `count` modes near re + i im, or for the source problem at that omega^2.
struct adapt_call {
  m2d_adapt *adapt;
  enum study study;
  const m2d_method *method;
  int32_t count;
  double re, im;
  bool finished, missed; // the latter if a limit came before the tolerance
  double tolerance;
};

m2d_status m2d_adapt_create(m2d_context *context, m2d_adapt **adapt) {
  HAND_OUT(context, adapt);
  NEW_OBJECT(context, *adapt, NULL);
  (*adapt)->theta = 0.5; // marks the cells that hold half of the squared estimate
  (*adapt)->stop[M2D_STOP_UNKNOWNS] = 100000; // these two end a loop that is given no other rule
  (*adapt)->stop[M2D_STOP_STEPS] = 100;
  return M2D_OK;
}

void m2d_adapt_destroy(m2d_adapt **adapt) { release_slot(adapt); }

m2d_status m2d_adapt_set_estimator(m2d_adapt *adapt, m2d_estimator estimator) {
  NOT_NULL(NULL, adapt);
  IN_RANGE(context_of(adapt), estimator, M2D_ETA_DEFAULT, M2D_ETA_DWR);
  adapt->estimator = estimator;
  return M2D_OK;
}

m2d_status m2d_adapt_set_theta(m2d_adapt *adapt, double theta) {
  NOT_NULL(NULL, adapt);
  REQUIRE(context_of(adapt), theta > 0 && theta <= 1, "theta must be above 0 and at most 1, not %g",
          theta);
  adapt->theta = theta;
  return M2D_OK;
}

m2d_status m2d_adapt_set_stop(m2d_adapt *adapt, m2d_stop rule, double value) {
  NOT_NULL(NULL, adapt);
  IN_RANGE(context_of(adapt), rule, 0, STOP_RULES - 1);
  IN_RANGE(context_of(adapt), value, 0, HUGE_VAL);
  adapt->stop[rule] = value;
  return M2D_OK;
}

m2d_status m2d_adapt_set_callback(m2d_adapt *adapt, m2d_adapt_callback callback, void *user) {
  NOT_NULL(NULL, adapt);
  adapt->callback = callback;
  adapt->user = user;
  return M2D_OK;
}

m2d_status m2d_adapt_get_step_count(const m2d_adapt *adapt, int32_t *steps) {
  NOT_NULL(NULL, adapt);
  NOT_NULL(context_of(adapt), steps);
  *steps = adapt->steps;
  return M2D_OK;
}

m2d_status m2d_adapt_get_history(const m2d_adapt *adapt, int32_t step, m2d_history what,
                                 double *value) {
  NOT_NULL(NULL, adapt);
  NOT_NULL(context_of(adapt), value);
  IN_RANGE(context_of(adapt), step, 0, adapt->steps - 1);
  IN_RANGE(context_of(adapt), what, 0, HISTORY_ITEMS - 1);
  *value = adapt->history[step][what];
  return M2D_OK;
}

static m2d_status solve_and_estimate(const struct adapt_call *call, m2d_problem *problem,
                                     double *indicators, m2d_result **result) {
  m2d_adapt *adapt = call->adapt;
  GROW(arena_of(adapt), adapt->history, adapt->steps);
  double *row = adapt->history[adapt->steps];
  for (int32_t k = 0; k < HISTORY_ITEMS; k++) row[k] = 0;
  {
    STOPWATCH(row[M2D_HISTORY_SOLVE_SECONDS]);
    TRY(call->study == STUDY_CAVITY
            ? m2d_solve_eigen_near(problem, call->method, call->count, call->re, call->im, result)
            : m2d_solve_source(problem, call->method, call->re, call->im, result));
  }
  STOPWATCH(row[M2D_HISTORY_ESTIMATE_SECONDS]);
  TRY(m2d_estimate_error(problem, *result, adapt->estimator, indicators,
                         &row[M2D_HISTORY_ESTIMATE]));
  row[M2D_HISTORY_CELLS] = problem->mesh->cell_count;
  row[M2D_HISTORY_UNKNOWNS] = (double)(*result)->unknowns;
  adapt->steps++;
  return M2D_OK;
}

// Calls the user's callback. If it asks to stop on any rank, all stop.
static m2d_status consult(struct adapt_call *call, m2d_problem *problem, const m2d_result *result,
                          const double *indicators) {
  const m2d_adapt *adapt = call->adapt;
  m2d_context *context = context_of(adapt);
  const int32_t step = adapt->steps - 1;
  if (!adapt->callback) return M2D_OK;
  TRY(checkpoint(context));
  const int32_t saved = callback_begin(context);
  const int32_t code = adapt->callback(step, problem, result, indicators,
                                       adapt->history[step][M2D_HISTORY_ESTIMATE], adapt->user);
  callback_end(context, saved);
  if (code < 0)
    return FAIL(context, M2D_ERROR_CALLBACK,
                "the callback of the adaptive loop returned %d at step %d", code, step);
  double stop = code;
  TRY(parallel_max(context, 1, &stop));
  call->finished = stop > 0;
  return M2D_OK;
}

static m2d_status apply_stopping_rules(struct adapt_call *call, m2d_problem *problem,
                                       const m2d_result *result) {
  const m2d_adapt *adapt = call->adapt;
  const double *stop = adapt->stop, *row = adapt->history[adapt->steps - 1];
  double norm = 0;
  if (stop[M2D_STOP_RELATIVE] > 0) TRY(estimated_norm(problem, result, adapt->estimator, &norm));
  call->tolerance = fmax(stop[M2D_STOP_ESTIMATE], stop[M2D_STOP_RELATIVE] * norm);
  const bool met = row[M2D_HISTORY_ESTIMATE] <= call->tolerance;
  const bool spent =
      row[M2D_HISTORY_UNKNOWNS] >= stop[M2D_STOP_UNKNOWNS] || adapt->steps >= stop[M2D_STOP_STEPS];
  call->finished = met || spent;
  call->missed = spent && !met && stop[M2D_STOP_ESTIMATE] + stop[M2D_STOP_RELATIVE] > 0;
  return M2D_OK;
}

// Symmetric cells have indicators that differ by rounding alone, and differently on each number of
// ranks. Keeping about five digits makes them ties, which marking breaks the same way everywhere.
static void round_indicators(int32_t count, double *indicators) {
  const int bits = 17;
  for (int32_t c = 0; c < count; c++) {
    int exponent = 0;
    const double mantissa = frexp(indicators[c], &exponent);
    indicators[c] = ldexp(rint(ldexp(mantissa, bits)), exponent - bits);
  }
}

static m2d_status mark_and_refine(m2d_adapt *adapt, const m2d_problem *problem, double *indicators,
                                  m2d_problem **next) {
  const int32_t count = problem->mesh->cell_count;
  double *row = adapt->history[adapt->steps - 1];
  SCRATCH(scratch, context_of(adapt));
  AUTO m2d_mesh *refined = NULL;
  uint8_t *marked = NULL;
  {
    STOPWATCH(row[M2D_HISTORY_MARK_SECONDS]);
    NEW(&scratch, marked, count);
    round_indicators(count, indicators);
    TRY(m2d_mark_cells(context_of(adapt), count, indicators, adapt->theta, marked));
    for (int32_t c = 0; c < count; c++) row[M2D_HISTORY_MARKED] += marked[c];
  }
  STOPWATCH(row[M2D_HISTORY_REFINE_SECONDS]);
  TRY(m2d_mesh_refine_marked(problem->mesh, marked, &refined));
  return m2d_problem_copy(problem, refined, next);
}

// An estimator may want a dual problem solved while the method still holds its factor.
static m2d_status copy_method(const struct adapt_call *call, m2d_method **copy) {
  TRY(method_for_study(call->method, call->study, copy));
  const struct estimator *estimator = find_estimator((*copy)->kind, call->adapt->estimator);
  if (!estimator || !estimator->helped_by) return M2D_OK;
  return m2d_method_set_parameter(*copy, estimator->helped_by, 1);
}

static m2d_status loop(struct adapt_call *call, m2d_problem *first, m2d_result **out) {
  AUTO m2d_problem *problem = retain(first);
  AUTO m2d_method *method = NULL;
  TRY(copy_method(call, &method));
  call->method = method;
  call->adapt->steps = 0;
  arena_free(arena_of(call->adapt), call->adapt->history);
  call->adapt->history = NULL;
  m2d_context *context = context_of(first);
  const int32_t earlier = context->warning_count;
  for (;;) {
    SCRATCH(scratch, context);
    AUTO m2d_result *result = NULL;
    double *indicators = NULL;
    NEW(&scratch, indicators, problem->mesh->cell_count);
    TRY(solve_and_estimate(call, problem, indicators, &result));
    TRY(consult(call, problem, result, indicators));
    if (!call->finished) TRY(apply_stopping_rules(call, problem, result));
    if (call->finished) {
      result->given_id = first->mesh->cells_id;
      *out = retain(result);
      return M2D_OK;
    }
    // The warnings about this mesh do not apply to the next.
    context->warning_count = MIN_OF(context->warning_count, earlier);
    AUTO m2d_problem *coarse = problem;
    problem = NULL;
    TRY(mark_and_refine(call->adapt, coarse, indicators, &problem));
  }
}

static m2d_status start(m2d_adapt *given, struct adapt_call call, m2d_problem *problem,
                        m2d_result **result) {
  AUTO m2d_adapt *adapt = call.adapt = retain(given);
  m2d_context *context = context_of(adapt);
  NOT_NULL(context, problem);
  NOT_NULL(context, call.method);
  REQUIRE(context, context_of(problem) == context && context_of(call.method) == context,
          "the loop, the problem and the method belong to different contexts");
  REQUIRE(
      context, call.method->goal.tolerance == 0,
      "a method with a tolerance chooses its own meshes; give it an order for the adaptive loop");
  REQUIRE(context, !adapt->running,
          "this loop is running already; create another for the callback");
  adapt->running = true;
  const m2d_status status = COLLECTIVE_NEW(context, loop(&call, problem, result), result);
  adapt->running = false;
  if (status != M2D_OK || !call.missed) return status;
  const double *row = adapt->history[adapt->steps - 1];
  return FAIL(
      context, M2D_ERROR_ACCURACY,
      "the estimate is %.3g, not %.3g, after %d steps with up to %.0f unknowns; raise these "
      "limits or the order",
      row[M2D_HISTORY_ESTIMATE], call.tolerance, adapt->steps, row[M2D_HISTORY_UNKNOWNS]);
}

m2d_status m2d_adapt_solve_source(m2d_adapt *adapt, m2d_problem *problem, const m2d_method *method,
                                  double re, double im, m2d_result **result) {
  HAND_OUT(adapt, result);
  const struct adapt_call call = {.study = STUDY_SOURCE, .method = method, .re = re, .im = im};
  return start(adapt, call, problem, result);
}

m2d_status m2d_adapt_solve_eigen(m2d_adapt *adapt, m2d_problem *problem, const m2d_method *method,
                                 int32_t count, double re, double im, m2d_result **result) {
  HAND_OUT(adapt, result);
  IN_RANGE(context_of(adapt), count, 1, INT32_MAX);
  const struct adapt_call call = {
      .study = STUDY_CAVITY, .method = method, .count = count, .re = re, .im = im};
  return start(adapt, call, problem, result);
}
