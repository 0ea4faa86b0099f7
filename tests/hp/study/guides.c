// Waveguides with known modes: a loaded rectangle, a step-index fibre, and a checkerboard.
#include "trial.h"

#include <stdio.h>

enum { ROOM = 600, MOST_MODES = 5 };

// The values are the effective indices, negated so that they ascend.
static void solve_and_judge(struct trial *trial, m2d_problem *problem, double wavelength,
                            int32_t count, double target, int32_t listed, const double *exact,
                            double uncertainty) {
  AUTO m2d_sweep *sweep = NULL;
  AUTO m2d_result *result = NULL;
  double values[MOST_MODES + 1] = {0};
  OK(m2d_sweep_create(problem, trial->method, count, &sweep));
  if (target > 0) OK(m2d_sweep_set_target(sweep, target));
  const m2d_status status = m2d_sweep_step(sweep, wavelength, &result);
  record_run(trial, status, result);
  for (int32_t k = 0; result && k < count; k++) {
    OK(m2d_result_get_named_value(result, k, "n_eff", values + k));
    values[k] = values[k + 1] - values[k];
  }
  if (result)
    judge_values(trial, result, values, target > 0 ? -target : exact[0] - 1, listed, exact,
                 uncertainty);
}

// Modes have no E along the grading, or no H. The eigenvalue is -beta^2 - across^2.
struct slab {
  const struct grading *grading;
  double k;
  bool magnetic;
};

static void slab_coefficients(const void *user, double x, double values[3]) {
  const struct slab *s = user;
  const struct layer m = material_at(s->grading, x);
  values[0] = values[2] = 1 / (s->magnetic ? m.eps[0] : m.mu);
  values[1] = -s->k * s->k * (s->magnetic ? m.mu : m.eps[0]);
}

// Down to beta^2 = -depth.
static int32_t list_slab_modes(const struct grading *g, double k, double height, double depth,
                               double *indices) {
  double top = 0, values[ROOM];
  int32_t count = 0;
  for (int32_t i = 0; i < g->layers; i++)
    top = fmax(top, k * k * g->materials[i].eps[0] * g->materials[i].mu *
                        (1 + g->height * (g->variation >= GRADED)));
  for (int32_t kind = 0; kind < 2; kind++) {
    const struct slab slab = {g, k, kind};
    struct sturm s = {.coefficients = slab_coefficients,
                      .user = &slab,
                      .floor = -top - depth,
                      .fixed = {!kind, !kind}};
    add_breaks(g, &s);
    const int32_t found = sturm_solve(&s, sqrt(top + depth) * g->length, depth, ROOM, values);
    for (int32_t i = 0; i < found; i++)
      for (int32_t n = kind; values[i] + pow(n * M_PI / height, 2) < depth; n++) {
        const double beta2 = -values[i] - pow(n * M_PI / height, 2);
        assert_true(count < ROOM);
        indices[count++] = -copysign(sqrt(fabs(beta2)), beta2) / k;
      }
  }
  sort_ascending(count, indices);
  return count;
}

void try_loaded_guide(struct trial *trial) {
  const double length = log_uniform(0.1, 30), height = length * log_uniform(0.3, 1.2);
  struct grading grading = draw_grading(length, false);
  grading.height = fmin(grading.height, 10);
  const struct placement placement = {&grading, .angle = random_below(2) * random_uniform(0, 3)};
  AUTO m2d_mesh *mesh = layered_rectangle(&placement, height);
  AUTO m2d_problem *problem = problem_on(mesh);
  const double k = log_uniform(1, 4) / length;
  double exact[ROOM];
  apply_grading(problem, &placement);
  int32_t listed = list_slab_modes(&grading, k, height, 100 / (length * height), exact),
          propagating = 0;
  while (propagating < listed && exact[propagating] < -0.3) propagating++;
  int32_t count = 1 + random_below(MOST_MODES);
  const double target = propagating > count + 2 && random_below(2)
                            ? -random_uniform(exact[0], exact[MIN_OF(propagating - count, 30)])
                            : 0;
  // Near cut-off the estimate is not relative to the index.
  for (int32_t i = 0; target == 0 && i < count; i++)
    if (fabs(exact[i]) < 0.3) count = MAX_OF(i, 1);
  (void)snprintf(trial->description, sizeof trial->description, "loaded guide, %s, %d near %g",
                 variation_name(&grading), count, target);
  solve_and_judge(trial, problem, 2 * M_PI / k, count, target, listed, exact, 3e-11);
}

// K_n(x) is the integral of exp(-x cosh t) cosh(n t), for which the trapezoidal rule is exact.
static double bessel_k(int32_t n, double x) {
  const double step = 0.05;
  double sum = exp(-x) / 2;
  for (int32_t i = 1; i < 200; i++) sum += exp(-x * cosh(i * step)) * cosh(n * i * step);
  return sum * step;
}

// The equation of the hybrid modes of order 1, on the branch of HE, for a core of radius 1.
static double fibre_equation(double k, double core, double cladding, double u) {
  const double w = sqrt(k * k * (core - cladding) - u * u), square = core - u * u / (k * k);
  const double outside = -bessel_k(0, w) / (w * bessel_k(1, w)) - 1 / (w * w),
               mixing = 1 / (u * u) + 1 / (w * w);
  const double root =
      sqrt(pow((core - cladding) / (2 * core) * outside, 2) + square / core * mixing * mixing);
  return j0(u) / (u * j1(u)) - 1 / (u * u) + (core + cladding) / (2 * core) * outside + root;
}

void try_fibre(struct trial *trial) {
  const double cladding = 2.085, core = cladding * (1 + log_uniform(0.005, 4));
  const double v = random_uniform(2, 6) + (core > 2 * cladding), k = v / sqrt(core - cladding);
  double low = 0.5, high = fmin(2.4048, v - 1e-9);
  for (int32_t step = 0; step < 60; step++)
    *(fibre_equation(k, core, cladding, (low + high) / 2) > 0 ? &low : &high) = (low + high) / 2;
  const double index = sqrt(core - low * low / (k * k)), window = 1 + 16 / sqrt(v * v - low * low);
  char script[256];
  (void)snprintf(script, sizeof script,
                 "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, %g};\n"
                 "BooleanFragments{Surface{1, 2}; Delete;}{}\nPhysical Surface(1) = {1}; Physical "
                 "Surface(2) = {2};\n",
                 window);
  AUTO m2d_mesh *mesh = mesh_of_script(script);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "1", core, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS, "2", cladding, 0));
  (void)snprintf(trial->description, sizeof trial->description, "fibre, core %.4g, V %.3g", core,
                 v);
  solve_and_judge(trial, problem, 2 * M_PI / k, 1 + random_below(2), 0, 3,
                  (double[]){-index, -index, -1}, 1e-12);
}

// By Keller's duality, a checkerboard between plates has the geometric mean of its materials.
void try_duality(struct trial *trial) {
  const double eps = random_below(3) ? log_uniform(0.1, 12) : 1,
               mu = eps == 1 || random_below(2) ? log_uniform(0.1, 12) : 1;
  AUTO m2d_mesh *mesh =
      domain("checkerboard", 1 + random_below(2), random_below(2) ? M2D_TRIANGLE : MIXED);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", eps, 0));
  OK(m2d_problem_set_material(problem, M2D_MU, "diagonal", mu, 0));
  OK(m2d_problem_set_wall(problem, "left", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "right", M2D_PMC));
  (void)snprintf(trial->description, sizeof trial->description, "checkerboard, eps %.3g, mu %.3g",
                 eps, mu);
  solve_and_judge(trial, problem, 1e8, 1, 0, 2, (double[]){-pow(eps * mu, 0.25), 0}, 1e-13);
}
