// Forced fields in closed form, at real and complex frequencies and materials.
#include "trial.h"

#include <stdio.h>

enum kind { WAVE, BUMP, CORNER, SKIN, KINDS };

struct exact {
  enum kind kind;
  double complex omega2, eps, mu, k;
  double direction, slowness;              // of a wave; it needs a source unless the latter is 1
  double centre[2], width, height, charge; // of a bump: its curl and its gradient part
  double order;                            // of a corner
  double complex conductor;                // the eps of x > 1/2, for a skin
  int32_t half_waves;                      // across it
};

// E, its curl, and the source.
struct state {
  double complex e[2], curl, f[2];
};

// E = Curl psi, for psi = exp(i q . x).
static void add_wave(const struct exact *s, const double *x, struct state *v) {
  const double complex q = s->k * s->slowness, c = q * cos(s->direction), d = q * sin(s->direction);
  const double complex psi = cexp(I * (c * x[0] + d * x[1])) / cabs(q),
                       e[2] = {I * d * psi, -I * c * psi};
  v->curl += q * q * psi;
  for (int32_t k = 0; k < 2; k++) {
    v->e[k] += e[k];
    v->f[k] += (q * q - s->k * s->k) / s->mu * e[k];
  }
}

// E = height Curl g + charge grad g, for a Gaussian g.
static void add_bump(const struct exact *s, const double *x, struct state *v) {
  const double dx = x[0] - s->centre[0], dy = x[1] - s->centre[1], a = 1 / (s->width * s->width),
               r2 = dx * dx + dy * dy;
  const double g = s->width * exp(-a * r2), slope = -2 * a * g,
               third = 8 * a * a * (a * r2 - 2) * g;
  const double e[2] = {slope * (s->height * dy + s->charge * dx),
                       slope * (s->charge * dy - s->height * dx)};
  v->curl += s->height * 4 * a * (1 - a * r2) * g;
  for (int32_t k = 0; k < 2; k++) {
    v->e[k] += e[k];
    v->f[k] += s->height * third * (k ? -dx : dy) / s->mu - s->omega2 * s->eps * e[k];
  }
}

// E = Curl psi, for psi = J_nu(k r) cos(nu theta), by the power series.
static void add_corner(const struct exact *s, const double *x, struct state *v) {
  const double r = hypot(x[0], x[1]), theta = M_PI - atan2(x[1], -x[0]), nu = s->order;
  double complex term = pow(r, nu), value = 0, slope = 0;
  for (int32_t m = 0; m < 30; m++, term *= -s->k * s->k * r * r / (4 * m * (m + nu))) {
    value += term;
    slope += (2 * m + nu) * term / r;
  }
  const double complex radial = -nu * value / r * sin(nu * theta),
                       around = -slope * cos(nu * theta);
  v->e[0] += radial * cos(theta) - around * sin(theta);
  v->e[1] += radial * sin(theta) + around * cos(theta);
  v->curl += s->k * s->k * value * cos(nu * theta);
}

// A wave in a parallel-plate guide meets a conductor at x = 1/2. E = Curl H / (omega^2 eps).
static void add_skin(const struct exact *s, const double *x, int32_t region, struct state *v) {
  const double across = s->half_waves * M_PI, t = x[0] - 0.5;
  const double complex k1 = csqrt(s->k * s->k - across * across),
                       k2 = csqrt(s->omega2 * s->conductor * s->mu - across * across);
  const double complex reflection =
      (k1 / s->eps - k2 / s->conductor) / (k1 / s->eps + k2 / s->conductor);
  const double complex h = region == 1 ? cexp(I * k1 * t) + reflection * cexp(-I * k1 * t)
                                       : (1 + reflection) * cexp(I * k2 * t);
  const double complex slope =
      region == 1 ? I * k1 * (cexp(I * k1 * t) - reflection * cexp(-I * k1 * t)) : I * k2 * h;
  const double complex scale = 1 / (s->omega2 * (region == 1 ? s->eps : s->conductor));
  v->e[0] -= scale * across * h * sin(across * x[1]);
  v->e[1] -= scale * slope * cos(across * x[1]);
  v->curl += s->mu * h * cos(across * x[1]);
}

enum part { FIELD, CURL, SOURCE, PARTS };
struct view {
  const struct exact *exact;
  enum part part;
};

static int32_t evaluate(int32_t count, const double *xy, int32_t region, double *values,
                        void *user) {
  const struct view *view = user;
  const struct exact *s = view->exact;
  double complex *out = (double complex *)values;
  for (int32_t k = 0; k < count; k++, xy += 2) {
    struct state v = {0};
    if (s->kind <= BUMP) add_wave(s, xy, &v);
    if (s->kind == BUMP) add_bump(s, xy, &v);
    if (s->kind == CORNER) add_corner(s, xy, &v);
    if (s->kind == SKIN) add_skin(s, xy, region, &v);
    for (int32_t c = 0; c < (view->part == CURL ? 1 : 2); c++)
      *out++ = view->part == CURL ? v.curl : view->part == FIELD ? v.e[c] : v.f[c];
  }
  return 0;
}

static struct exact draw_exact(void) {
  struct exact s = {.kind = (enum kind)random_below(KINDS),
                    .eps = log_uniform(1, 5),
                    .mu = random_below(2) ? 1 : 2};
  if (random_below(3) == 0) s.eps *= 1 + I * log_uniform(1e-3, 0.5);
  s.omega2 = log_uniform(0.05, s.kind == CORNER ? 20 : 400) / creal(s.eps * s.mu);
  if (s.kind == WAVE && random_below(3) == 0) // near a resonance of the square
    s.omega2 = M_PI * M_PI * (double[]){1, 2, 5, 13}[random_below(4)] *
               (1 + log_uniform(2e-4, 3e-2)) / creal(s.eps * s.mu);
  s.k = csqrt(s.omega2 * s.eps * s.mu);
  s.direction = random_uniform(0, 6);
  s.slowness = s.kind == WAVE && random_below(2) ? 1 : random_uniform(0.3, 1.5);
  for (int32_t d = 0; d < 2; d++) s.centre[d] = random_uniform(0.05, 0.95);
  s.width = log_uniform(0.002, 0.1);
  s.height = random_below(2) * log_uniform(0.01, 3);
  s.charge = random_uniform(0.5, 3);
  s.order = random_below(2) ? 2.0 / 3 : 0.5;
  s.conductor = 1 + I * log_uniform(1e2, 1e8) / s.omega2;
  s.half_waves = random_below(2);
  return s;
}

static m2d_mesh *mesh_for(const struct exact *s) {
  static const struct grading halves = {.length = 1, .layers = 2, .ends = {0.5, 1}};
  if (s->kind == CORNER)
    return domain(s->order == 0.5 ? "slit" : "lshape", 1 + random_below(2), M2D_TRIANGLE);
  return layered_rectangle(&(struct placement){&halves}, 1);
}

// The tolerance is for E and for its curl; a part below a hundredth of the other counts as that.
static double relative_error(const m2d_result *result, m2d_field *exact, double diameter) {
  AUTO m2d_field *field = NULL;
  OK(m2d_result_get_field(result, 0, &field));
  const double value = norm_of(field, M2D_NORM_L2), curl = norm_of(field, M2D_NORM_CURL),
               length = diameter / 3;
  return fmax(error_of(field, exact, M2D_NORM_L2) / fmax(value, length * curl / 100),
              error_of(field, exact, M2D_NORM_CURL) / fmax(curl, value / length / 100));
}

void try_source(struct trial *trial) {
  static const char *const names[] = {"wave", "bump", "corner", "skin"};
  const struct exact s = draw_exact();
  const struct view views[PARTS] = {{&s, FIELD}, {&s, CURL}, {&s, SOURCE}};
  AUTO m2d_mesh *mesh = mesh_for(&s);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *value = NULL, *curl = NULL, *source = NULL, *exact = NULL;
  AUTO m2d_result *result = NULL;
  double estimate = 0;
  OK(m2d_field_create_callback(ctx, 2, evaluate, (void *)&views[FIELD], &value));
  OK(m2d_field_create_callback(ctx, 1, evaluate, (void *)&views[CURL], &curl));
  OK(m2d_field_create_callback(ctx, 2, evaluate, (void *)&views[SOURCE], &source));
  OK(m2d_field_with_derivative(value, M2D_CURL, curl, &exact));
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, creal(s.eps), cimag(s.eps)));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, creal(s.mu), 0));
  if (s.kind == SKIN)
    OK(m2d_problem_set_material(problem, M2D_EPS, "2", creal(s.conductor), cimag(s.conductor)));
  if (s.kind <= BUMP && s.slowness != 1) OK(m2d_problem_set_source(problem, source));
  OK(m2d_problem_set_tangential(problem, NULL, value));
  if (s.kind == CORNER)
    OK(m2d_problem_set_wall(problem, s.order == 0.5 ? "slit" : "notch", M2D_PEC));
  (void)snprintf(trial->description, sizeof trial->description,
                 "source, %s, k %.3g%+.2gi, width %.2g", names[s.kind], creal(s.k), cimag(s.k),
                 s.kind == SKIN ? 1 / cabs(csqrt(s.omega2 * s.conductor)) : s.width);
  const m2d_status status = m2d_solve_source(problem, trial->method, creal(s.omega2), 0, &result);
  record_run(trial, status, result);
  if (!result) return;
  OK(m2d_result_get_error_estimate(result, 0, &estimate));
  record_error(trial, relative_error(result, exact, sqrt(2) * (s.kind == CORNER ? 2 : 1)),
               estimate);
}
