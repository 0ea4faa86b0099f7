#include "../support/fixtures.h"
#include "core/instructions.h"

static void tensor(double x, double y, double complex *v) {
  v[0] = 2 + x * x + I * y;
  v[1] = 0.3 * x * y;
  v[2] = 3 + y - 0.5 * I;
}

static void swirl(double x, double y, double complex *v) {
  v[0] = 1 + y + x * y;
  v[1] = x * x - y;
}

// Moves only a part of the vertices, so that batches mix affine cells with others.
static void dent(double x[2]) {
  if (x[0] > 0.3) wobble(x);
}

static double complex integral_of(m2d_field *a, m2d_field *weight, m2d_field *b, m2d_mesh *mesh) {
  AUTO m2d_field *flux = NULL, *product = NULL;
  double complex value = 0;
  OK(m2d_field_multiply(weight, a, &flux));
  OK(m2d_field_multiply(flux, b, &product));
  OK(m2d_field_integrate(product, mesh, NULL, (double *)&value));
  return value;
}

// The integral of a field knows nothing of forms, batches or lanes.
static void check_mass(m2d_mesh *mesh, m2d_family family, int32_t order, m2d_field *weight,
                       double tolerance) {
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *form = NULL;
  AUTO m2d_field *exact = field_of(2, swirl), *u = NULL;
  double complex value = 0;
  OK(m2d_space_create(mesh, family, order, &space));
  OK(m2d_space_interpolate(space, exact, &u));
  OK(m2d_form_create(1, &space, &form));
  OK(m2d_form_add(form, M2D_CELLS, 1, weight, 0, M2D_VALUE, 0, M2D_VALUE));
  OK(m2d_form_evaluate(form, &u, &u, (double *)&value));
  NEAR(cabs(value / integral_of(u, weight, u, mesh) - 1), 0, tolerance);
}

TEST(batches_integrate_any_weight_on_any_mixture_of_cells) {
  const m2d_shape shapes[] = {M2D_TRIANGLE, M2D_QUADRILATERAL, MIXED};
  for (int k = 0; k < 2 * COUNT_OF(shapes); k++) {
    AUTO m2d_mesh *grid = domain("checkerboard", 3, shapes[k / 2]);
    AUTO m2d_mesh *mesh = moved(
        grid,
        (struct motion){.scale = 1, .scramble = true, .warp = k % 2 ? dent : NULL, .degree = 2});
    AUTO m2d_problem *problem = problem_on(mesh);
    AUTO m2d_field *varying = field_of(3, tensor), *pieces = NULL, *constants = NULL;
    OK(m2d_problem_set_material(problem, M2D_EPS, "diagonal", 7, 0.5));
    OK(m2d_problem_get_field(problem, "eps", &constants));
    OK(m2d_problem_set_material_field(problem, M2D_EPS, "diagonal", varying));
    OK(m2d_problem_get_field(problem, "eps", &pieces));
    for (int32_t order = 1; order <= 3; order++) {
      instructions_use((enum instructions)((order + k) % ((int)instructions_available() + 1)));
      check_mass(mesh, M2D_NEDELEC1, order, constants, k % 2 ? 1e-6 : 1e-13);
      check_mass(mesh, order == 2 ? M2D_LAGRANGE_VECTOR : M2D_NEDELEC1, order, pieces,
                 k % 2 ? 1e-6 : 1e-13);
    }
  }
}

struct tally {
  int64_t calls, points;
};

// Linear on each region, and different on the two.
static int32_t counted_source(int32_t count, const double *xy, int32_t region, double *values,
                              void *user) {
  struct tally *tally = user;
  tally->calls++;
  tally->points += count;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    assert_int_equal(region, xy[0] * xy[1] > 0 ? 1 : 2);
    values[0] = region - xy[1];
    values[2] = xy[0];
  }
  return 0;
}

enum { BY_CELLS = M2D_NO_DEGREE - 1 };

static m2d_field *solve_counted(m2d_mesh *mesh, int32_t degree, struct tally *tally) {
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 1);
  AUTO m2d_field *f = NULL;
  OK(degree == BY_CELLS ? m2d_field_create_callback(ctx, 2, counted_source, tally, &f)
                        : m2d_field_create_pointwise(ctx, 2, degree, counted_source, tally, &f));
  OK(m2d_problem_set_source(problem, f));
  return solution_of(problem, method, -1);
}

TEST(a_callback_gets_the_points_of_many_cells_and_a_polynomial_few) {
  AUTO m2d_mesh *mesh = domain("checkerboard", 32, M2D_TRIANGLE);
  struct tally any = {0}, linear = {0}, by_cells = {0};
  int64_t cells = 0;
  OK(m2d_mesh_get_count(mesh, M2D_COUNT_CELLS, &cells));
  AUTO m2d_field *a = solve_counted(mesh, M2D_NO_DEGREE, &any),
                 *b = solve_counted(mesh, 1, &linear);
  AUTO m2d_field *c = solve_counted(mesh, BY_CELLS, &by_cells);
  NEAR(error_of(a, c, M2D_NORM_HCURL), 0, 1e-11);
  assert_true(by_cells.calls >= cells); // as version 1.0 promises
  NEAR(error_of(a, b, M2D_NORM_HCURL), 0, 1e-11);
  assert_true(any.points > 50 * any.calls);
  assert_int_equal(linear.points, 3 * cells);
}

RUN_TESTS(CASE(batches_integrate_any_weight_on_any_mixture_of_cells),
          CASE(a_callback_gets_the_points_of_many_cells_and_a_polynomial_few))
