#include "../support/fixtures.h"

static double power, centre[2];

static void singular(double x, double y, double complex *v) {
  v[0] = pow(hypot(x - centre[0], y - centre[1]), power);
}

// The integral of r^a over the unit square at a corner, by polar coordinates and a Gauss rule.
static double corner_integral(double a) {
  double t[30], w[30], sum = 0;
  gauss_points(30, t, w);
  for (int k = 0; k < 30; k++) sum += w[k] * pow(cos(t[k] * PI / 4), -a - 2);
  return sum * PI / 2 / (a + 2);
}

TEST(singular_corners_are_integrated_accurately) {
  const struct {
    const char *name;
    double squares, power;
  } cases[] = {{"lshape", 3, -1.0 / 3}, {"slit", 4, -0.5}, {"checkerboard", 4, -0.61}};
  for (int k = 0; k < 3 * 2; k++) {
    centre[0] = 10 * (k % 2);
    centre[1] = -4 * (k % 2);
    power = cases[k / 2].power;
    AUTO m2d_mesh *grid = domain(cases[k / 2].name, 2, MIXED);
    AUTO m2d_mesh *mesh = moved(
        grid, (struct motion){.angle = 0.3, .shift = {centre[0], centre[1]}, .scramble = true});
    AUTO m2d_field *f = field_of(1, singular), *zero = NULL;
    OK(m2d_field_create_cellwise(mesh, (double[32]){0}, &zero));
    CLOSE(error_of(zero, f, M2D_NORM_L2), sqrt(cases[k / 2].squares * corner_integral(2 * power)),
          1e-6);
  }
}

static void scalar(double x, double y, double complex *v) { v[0] = x * x * y + I * y; }
static void vector(double x, double y, double complex *v) {
  v[0] = x * y;
  v[1] = x * x;
}
static void tensor(double x, double y, double complex *v) {
  v[0] = 1 + x;
  v[1] = x * y;
  v[2] = 2;
}

static double complex integral_of(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                                  const char *region) {
  AUTO m2d_field *derived = NULL;
  double complex values[6];
  OK(m2d_field_derive(field, op, &derived));
  OK(m2d_field_integrate(derived, mesh, region, (double *)values));
  return values[0];
}

TEST(expressions_obey_the_product_rule) {
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_field *p = field_of(1, scalar), *u = field_of(2, vector), *t = field_of(3, tensor);
  AUTO m2d_field *pu = NULL, *tu = NULL, *uu = NULL;
  OK(m2d_field_multiply(u, p, &pu));
  OK(m2d_field_multiply(t, u, &tu));
  OK(m2d_field_multiply(u, u, &uu));
  NEAR(cabs(integral_of(pu, M2D_CURL, mesh, NULL) - (0.25 + 0 * I)), 0, 1e-9);
  NEAR(cabs(integral_of(tu, M2D_DIV, mesh, NULL) - (1.5 + 1.0 / 3)), 0, 1e-9);
  NEAR(cabs(integral_of(uu, M2D_VALUE, mesh, NULL) - (1.0 / 9 + 0.2)), 0, 1e-13);
}

TEST(integrals_respect_regions) {
  AUTO m2d_mesh *mesh = domain("checkerboard", 1, M2D_TRIANGLE);
  AUTO m2d_field *u = field_of(2, vector);
  NEAR(creal(integral_of(u, M2D_VALUE, mesh, "diagonal")), 0.5, 1e-13);
  NEAR(creal(integral_of(u, M2D_VALUE, mesh, "2")), -0.5, 1e-13);
  double values[4];
  FAILS(m2d_field_integrate(u, mesh, "core", values), M2D_ERROR_NOT_FOUND, "'antidiagonal' (2)");
}

TEST(a_callback_has_a_norm_on_a_mesh) {
  AUTO m2d_mesh *mesh = domain("square", 2, MIXED);
  AUTO m2d_field *u = field_of(2, vector);
  AUTO m2d_space *space = NULL;
  AUTO m2d_field *coarse = NULL;
  double norm = 0;
  OK(m2d_field_norm_on(u, mesh, M2D_NORM_L2, &norm));
  CLOSE(norm, sqrt(1.0 / 9 + 1.0 / 5), 1e-13);
  FAILS(m2d_field_norm(u, M2D_NORM_L2, &norm), M2D_ERROR_ARGUMENT, "m2d_field_norm_on");
  OK(m2d_space_create(mesh, M2D_NEDELEC1, 1, &space));
  OK(m2d_space_interpolate(space, u, &coarse));
  CLOSE(error_of(u, coarse, M2D_NORM_L2), error_of(coarse, u, M2D_NORM_L2), 1e-14);
}

RUN_TESTS(CASE(a_callback_has_a_norm_on_a_mesh), CASE(singular_corners_are_integrated_accurately),
          CASE(expressions_obey_the_product_rule), CASE(integrals_respect_regions))
