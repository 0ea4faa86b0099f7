// The estimate against a much tighter run, on seeded polygons with holes, inclusions, thin gaps and
// mixed walls. M2D_POLYGONS=FIRST:END chooses the seeds, and prints a line for each.
#include "../support/fixtures.h"
#include "mesh/mesh.h"

#include <stdio.h>
#include <stdlib.h>

enum { MODES = 4 };

struct polygon {
  int32_t loops, sizes[2], count;
  double xy[32][2];
};

// Every ray from the centre meets the loop once, so that its sides do not cross.
static void add_star(struct polygon *p, int32_t size, double inner, double outer) {
  for (int32_t k = 0; k < size; k++) {
    const double angle = 2 * PI * (k + random_uniform(-0.3, 0.3)) / size,
                 radius = random_uniform(inner, outer);
    p->xy[p->count][0] = radius * cos(angle);
    p->xy[p->count++][1] = radius * sin(angle);
  }
  p->sizes[p->loops++] = size;
}

// Draws the hole's first vertex out along its ray, until `gap` of the way to the outer loop is
// left.
static void pinch(struct polygon *p, double gap) {
  double *v = p->xy[p->sizes[0]], reach = HUGE_VAL;
  for (int32_t k = 0; k < p->sizes[0]; k++) {
    const double *a = p->xy[k], *b = p->xy[(k + 1) % p->sizes[0]];
    const double from = a[0] * v[1] - a[1] * v[0], to = v[0] * b[1] - v[1] * b[0];
    if (from >= 0 && to >= 0) reach = (a[0] * b[1] - a[1] * b[0]) / (from + to);
  }
  v[0] *= reach * (1 - gap);
  v[1] *= reach * (1 - gap);
}

static m2d_mesh *random_mesh(struct polygon *p) {
  m2d_mesh *mesh = NULL;
  *p = (struct polygon){0};
  add_star(p, 5 + random_below(3), 0.5, 1.3);
  if (random_below(3) > 0) {
    add_star(p, 4, 0.1, 0.2);
    struct polygon pinched = *p;
    pinch(&pinched, pow(10, random_uniform(-3, -1)));
    const bool thin = random_below(2);
    if (thin && m2d_mesh_create_polygon(ctx, 2, pinched.sizes, pinched.xy[0], 0, &mesh) == M2D_OK)
      return mesh;
  }
  const m2d_status status = m2d_mesh_create_polygon(ctx, p->loops, p->sizes, p->xy[0], 0, &mesh);
  if (status == M2D_ERROR_UNSUPPORTED) skip();
  OK(status);
  return mesh;
}

// A cell and some of its neighbours.
static void add_inclusion(m2d_mesh *mesh, m2d_problem *problem) {
  int32_t cells[4] = {random_below(mesh->cell_count)}, count = 1;
  for (int32_t k = 0; k < 3; k++)
    if (cell_neighbour(mesh, cells[0], k) >= 0 && random_below(2))
      cells[count++] = cell_neighbour(mesh, cells[0], k);
  OK(m2d_mesh_add_region(mesh, 99, "inclusion", count, cells));
  const double eps = pow(10, random_uniform(-1, 1.3)),
               stretch = random_below(2) ? 1 : random_uniform(1, 3);
  AUTO m2d_field *tensor = NULL;
  OK(m2d_field_create_constant(
      ctx, 3, (double[]){eps * stretch, 0, 0.3 * eps * (stretch - 1), 0, eps, 0}, &tensor));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, "inclusion", tensor));
  OK(m2d_problem_set_material(problem, M2D_MU, "inclusion", random_below(2) ? 1 : 3, 0));
}

static m2d_problem *random_problem(void) {
  struct polygon polygon;
  AUTO m2d_mesh *mesh = random_mesh(&polygon);
  m2d_problem *problem = problem_on(mesh);
  if (random_below(2)) add_inclusion(mesh, problem);
  for (int32_t k = 0, mixed = random_below(2); mixed && k < polygon.count; k++) {
    char side[16];
    (void)snprintf(side, sizeof side, "side%d", k);
    if (random_below(3) == 0) OK(m2d_problem_set_wall(problem, side, M2D_PMC));
  }
  return problem;
}

struct run {
  double values[MODES], errors[MODES], seconds;
  m2d_status status;
};

static struct run solve(m2d_problem *problem, const char *name, double tolerance) {
  AUTO m2d_method *method = method_of(name, NULL, 0);
  AUTO m2d_result *result = NULL;
  struct run run = {0};
  OK(m2d_method_set_tolerance(method, tolerance));
  run.status = m2d_solve_eigen(problem, method, MODES, &result);
  if (run.status != M2D_ERROR_ACCURACY) OK(run.status);
  OK(m2d_result_get_seconds(result, M2D_PHASE_TOTAL, &run.seconds));
  for (int32_t k = 0; k < MODES; k++) {
    double value[2];
    OK(m2d_result_get_eigenvalue(result, k, value));
    OK(m2d_result_get_error_estimate(result, k, &run.errors[k]));
    run.values[k] = value[0];
  }
  return run;
}

static void try_seed(long seed, bool verbose) {
  random_seed((uint64_t)seed);
  const double tolerance = pow(10, -3.0 - (double)(seed % 7));
  AUTO m2d_problem *problem = random_problem();
  const struct run run = solve(problem, "auto", tolerance),
                   tight = solve(problem, "auto", tolerance / 50);
  const struct run edges = solve(problem, "nedelec", 1e-3);
  double worst = 0, effectivity = 0;
  OK(run.status);
  for (int32_t k = 0; k < MODES; k++) {
    const double error = fabs(run.values[k] / tight.values[k] - 1);
    assert_true(tight.errors[k] < tolerance / 10);
    assert_true(error + tight.errors[k] <= tolerance && run.errors[k] <= tolerance);
    assert_true(error <= 3 * run.errors[k]);
    CLOSE(edges.values[k], tight.values[k], edges.errors[k] + tight.errors[k]);
    worst = fmax(worst, error / tolerance);
    effectivity = fmax(effectivity, error / run.errors[k]);
  }
  if (verbose)
    printf("seed %ld: tolerance %.0e, error/tolerance %.1e, error/estimate %.1e, %.2f s\n", seed,
           tolerance, worst, effectivity, run.seconds);
  (void)fflush(stdout);
}

TEST(the_error_stays_within_tolerance_and_estimate) {
  char *range = getenv("M2D_POLYGONS");
  const long first = range ? strtol(range, &range, 10) : 0,
             end = range && *range ? strtol(range + 1, NULL, 10) : 3;
  for (long seed = first; seed < end; seed++) try_seed(seed, range != NULL);
}

RUN_TESTS(CASE(the_error_stays_within_tolerance_and_estimate))
