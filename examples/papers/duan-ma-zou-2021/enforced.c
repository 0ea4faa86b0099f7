/* The method with Gauss's law enforced, with the reference scales 1 that the paper implies. */
#include "experiments.h"

#include <stdio.h>
#include <string.h>

enum { LEVELS = 5, MODES = 10, DELTAS = 4 }; /* level k has n = 4 << k */

static const double square[MODES] = {1, 1, 2, 4, 4, 5, 5, 8, 9, 9};
static const double lshape[] = {1.47562182408}, crack[] = {1.03407400850};
static const double checkerboard[MODES] = {
    3.31754876342,  3.36632415726,  6.18638956249,  13.92632333103, 15.08299096123,
    15.77886590819, 18.64329693686, 25.79753111031, 29.85240067684, 30.53785871253};

/* The method as defined, from an independent implementation, where the paper's digits differ. */
static const double on_trapezoids[DELTAS][LEVELS][MODES] = {{
    {1.08880083, 1.24057746, 2.32856143, 5.44336879, 6.24142487, 6.79323948, 6.95721122,
     10.69553785, 13.42538120, 14.59274315},
    {1.01659387, 1.09644229, 2.09243210, 4.26786101, 4.49756513, 5.30697911, 5.48947830, 8.60063109,
     10.36603943, 10.56021147},
    {1.00372901, 1.03001626, 2.02769460},
    {1.00090458, 1.00803529, 2.00738717},
}};
static const double on_crack[DELTAS][LEVELS][MODES] = {
    {{1.2945217345}, {1.1739501125}, {1.1082759575}, {1.0726862966}},
    {{1.3873386764}, {1.2557275699}, {1.1716931362}, {1.1178845586}},
    {{1.6557222579}, {1.5456205433}, {1.4520372366}, {1.3707026972}},
    {{2.0806807309}, {2.1268351547}, {2.1717509308}, {2.2126667606}},
};

struct experiment {
  const char *table, *caption, *domain;
  const double *exact;
  int modes, delta_count;
  double deltas[DELTAS];
  double tolerances[LEVELS]; /* relative; 0 where the table has no such level */
  bool seminorm;             /* table 9, whose few digits call for absolute tolerances */
  const double (*independent)[LEVELS][MODES];
  const char *notes[LEVELS];
};

#define SLANTED "not reproducible: the paper weighs slanted edges by 9/13"
#define MILDER "not reproducible: the paper's mesh seems less distorted"
#define HIGHER "not reproducible: the paper lies 0.06 h^(3 - 2 delta) higher"

// clang-format off
static const struct experiment experiments[] = {
    {"3", "square, square cells", "square", square, MODES, 1, {0},
     .tolerances = {1e-9, 1e-9, 1e-9, 1e-9}},
    {"4", "square, trapezoidal cells", "square_trapezoids", square, MODES, 1, {0},
     .tolerances = {4e-2, 4e-3, 2e-2, 7e-3},
     .independent = on_trapezoids, .notes = {SLANTED, SLANTED, MILDER, MILDER}},
    {"5", "checkerboard, eps = 0.5 and 1", "checkerboard", checkerboard, MODES, 2, {0.3, 0.7},
     .tolerances = {1e-9, 1e-9, 1e-9, 1e-6}},
    {"6", "checkerboard, other values of delta", "checkerboard", checkerboard, MODES, 2, {0, 0.8},
     .tolerances = {1e-9, 1e-9, 1e-9, 1e-6}},
    {"7", "L-shape", "lshape", lshape, 1, 4, {0, 0.1, 0.3, 0.5},
     .tolerances = {1e-10, 1e-10, 1e-10, 1e-7}},
    {"8", "cracked square", "crack", crack, 1, 4, {0, 0.1, 0.3, 0.5},
     .tolerances = {2e-3, 5e-4, 1.2e-4, 3e-5},
     .independent = on_crack, .notes = {HIGHER, HIGHER, HIGHER, HIGHER}},
    {"9", "L-shape, Gauss's law of the first mode", "lshape", lshape, 1, 4, {0, 0.1, 0.3, 0.5},
     .tolerances = {1e-5, 1e-5, 1e-5, 1e-5, 1e-5}, .seminorm = true},
};
// clang-format on

static bool on(const struct experiment *e, const char *domain) {
  return strcmp(e->domain, domain) == 0;
}

static m2d_status create_problem(m2d_context *context, const struct experiment *e, int n,
                                 m2d_problem **problem) {
  PAPER_AUTO(mesh, mesh);
  if (e->exact == square)
    PAPER_TRY(square_mesh(context, n, on(e, "square") ? 0 : 1.0 / 3, &mesh));
  else
    PAPER_TRY(m2d_mesh_create_domain(context, on(e, "crack") ? "slit" : e->domain, n,
                                     M2D_QUADRILATERAL, &mesh));
  PAPER_TRY(m2d_problem_create(mesh, problem));
  if (!on(e, "checkerboard")) return M2D_OK;
  return m2d_problem_set_material(*problem, M2D_EPS, "diagonal", 0.5, 0);
}

static m2d_status create_method(m2d_context *context, const struct experiment *e, double delta,
                                m2d_method **method) {
  PAPER_TRY(m2d_method_create(context, "gauss", method));
  PAPER_TRY(m2d_method_set_element(*method, "nedelec2"));
  PAPER_TRY(m2d_method_set_parameter(*method, "delta", delta));
  PAPER_TRY(m2d_method_set_parameter(*method, "length", 1));
  PAPER_TRY(m2d_method_set_parameter(*method, "eps_ref", 1));
  PAPER_TRY(m2d_method_set_parameter(*method, "mu_ref", 1));
  /* The integrands on trapezoids are rational: 8 points in each direction. */
  return m2d_method_set_parameter(*method, "quadrature", on(e, "square_trapezoids") ? 15 : 0);
}

static m2d_status report_mode(paper *p, const struct experiment *e, int d, int level,
                              const m2d_result *result, int k) {
  char quantity[32], note[160];
  double lambda[2], spurious[2], indicator = 0;
  int32_t suspect = 0;
  PAPER_TRY(m2d_result_get_eigenvalue(result, k, lambda));
  PAPER_TRY(m2d_result_get_suspect(result, k, &suspect, &indicator));
  PAPER_TRY(m2d_result_get_named_value(result, k, "spurious", spurious));
  (void)snprintf(quantity, sizeof quantity, "lambda%d", k + 1);
  const char *flag = spurious[0] != 0 ? "spurious" : "suspect";
  const int length = suspect ? snprintf(note, sizeof note, "%s (rho = %.1f) ", flag, indicator) : 0;
  (void)snprintf(note + length, sizeof note - length, "%s", e->notes[level] ? e->notes[level] : "");
  const double expected = e->independent ? e->independent[d][level][k] : 0;
  paper_report(p,
               (paper_entry){quantity, 4 << level, lambda[0],
                             (e->seminorm ? paper_absolute : paper_relative)(e->tolerances[level]),
                             note, expected, expected > 0 ? paper_relative(1e-8) : paper_ungated(),
                             .rate = true, .limit = e->exact[k]});
  return M2D_OK;
}

static m2d_status run_level(paper *p, const struct experiment *e, int d, int level) {
  PAPER_AUTO(problem, problem);
  PAPER_AUTO(method, method);
  PAPER_AUTO(result, result);
  PAPER_TRY(create_problem(paper_context(p), e, 4 << level, &problem));
  PAPER_TRY(create_method(paper_context(p), e, e->deltas[d], &method));
  PAPER_TRY(m2d_solve_eigen(problem, method, e->modes, &result));
  for (int k = 0; k < e->modes; k++) PAPER_TRY(report_mode(p, e, d, level, result, k));
  if (!e->seminorm) return M2D_OK;
  double seminorm[2];
  PAPER_TRY(m2d_result_get_named_value(result, 0, "gauss_seminorm", seminorm));
  paper_report(p, (paper_entry){"gauss_seminorm", 4 << level, seminorm[0], paper_absolute(1e-4),
                                .rate = true});
  return M2D_OK;
}

static m2d_status run_experiment(paper *p, const struct experiment *e) {
  for (int d = 0; d < e->delta_count; d++) {
    paper_case(p, e->domain, "Q1Ned2/Q1", "delta=%g", e->deltas[d]);
    for (int level = 0; level < LEVELS && e->tolerances[level] > 0; level++)
      if (paper_level(p, 4 << level, level <= 2)) PAPER_TRY(run_level(p, e, d, level));
  }
  return M2D_OK;
}

m2d_status gauss_tables(paper *p) {
  for (size_t i = 0; i < sizeof experiments / sizeof *experiments; i++)
    if (paper_table(p, experiments[i].table, experiments[i].caption))
      PAPER_TRY(run_experiment(p, &experiments[i]));
  return M2D_OK;
}
