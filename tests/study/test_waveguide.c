// Propagation constants of metal guides against closed forms, each through a tolerance.
#include "../support/guides.h"
#include "../support/mesh_files.h"

static const double a = 22.86, b = 10.16;

// (m pi / side / k0)^2
static double term(int m, double side, double wavelength) {
  return pow(m * wavelength / (2 * side), 2);
}

TEST(the_hollow_rectangle_on_both_sides_of_cut_off) {
  AUTO m2d_mesh *mesh = rectangle_mesh(a, b);
  AUTO m2d_problem *problem = problem_on(mesh);
  const double cut_off = 2 / hypot(1 / a, 1 / b); // of TE11 and TM11
  const double wavelengths[] = {0.999 * cut_off, 1.001 * cut_off, 1e9};
  for (int32_t w = 0; w < COUNT_OF(wavelengths); w++) {
    double squares[50];
    int32_t known = 0;
    for (int k = 1; k < 25; k++)
      for (int copy = 0; copy < (k / 5 && k % 5 ? 2 : 1); copy++)
        squares[known++] = 1 - term(k / 5, a, wavelengths[w]) - term(k % 5, b, wavelengths[w]);
    check_spectrum(problem, wavelengths[w], 1e-9, 5, squares, known);
  }
}

TEST(a_filling_with_its_optic_axis_along_the_guide) {
  const double across = 2.2, along = 3.9, mu = 1.3, wavelength = 30;
  AUTO m2d_mesh *mesh = rectangle_mesh(a, b);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, across, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS_AXIAL, NULL, along, 0));
  OK(m2d_problem_set_material(problem, M2D_MU, NULL, mu, 0));
  double squares[50];
  int32_t known = 0;
  for (int k = 1; k < 25; k++) {
    const double cut_off = term(k / 5, a, wavelength) + term(k % 5, b, wavelength);
    squares[known++] = across * mu - cut_off;
    if (k / 5 && k % 5) squares[known++] = across * mu - across / along * cut_off;
  }
  check_spectrum(problem, wavelength, 1e-9, 5, squares, known);
}

// The optic axis is that of b. Guide and tensor are turned together.
TEST(a_filling_with_its_optic_axis_across_the_guide) {
  const double ordinary = 2.2, extraordinary = 3.9, wavelength = 30, angle = 0.6;
  const double excess = extraordinary - ordinary, s = sin(angle), c = cos(angle);
  AUTO m2d_mesh *upright = rectangle_mesh(a, b),
                *mesh = moved(upright, (struct motion){.angle = angle});
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_field *eps = NULL;
  OK(m2d_field_create_constant(
      ctx, 3,
      (double[]){ordinary + excess * s * s, 0, -excess * s * c, 0, ordinary + excess * c * c, 0},
      &eps));
  OK(m2d_problem_set_material_field(problem, M2D_EPS, NULL, eps));
  OK(m2d_problem_set_material(problem, M2D_EPS_AXIAL, NULL, ordinary, 0));
  double squares[50];
  int32_t known = 0;
  for (int k = 1; k < 25; k++) {
    const double x = term(k / 5, a, wavelength), y = term(k % 5, b, wavelength);
    if (k % 5) squares[known++] = ordinary - x - y;
    if (k / 5) squares[known++] = extraordinary - x - extraordinary / ordinary * y;
  }
  check_spectrum(problem, wavelength, 1e-9, 5, squares, known);
}

TEST(the_half_filled_guide) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 0.45);
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "lower", 2.45, 0));
  check_spectrum(problem, 2.25, 1e-9, 1, (double[]){pow(0.4658719860474, 2)}, 1);
}

// The cut-off of TE11 between the radii 1 and 2.3 is a root of J1'(k) Y1'(2.3 k) - J1'(2.3 k)
// Y1'(k).
static double coaxial_cut_off(void) {
  double low = 0.4, high = 0.9;
  for (int step = 0; step < 60; step++) {
    const double k = (low + high) / 2, r = 2.3 * k;
    const double value =
        (j0(k) - j1(k) / k) * (y0(r) - y1(r) / r) - (j0(r) - j1(r) / r) * (y0(k) - y1(k) / k);
    *(value > 0 ? &high : &low) = k;
  }
  return low;
}

TEST(the_coaxial_line) {
  AUTO m2d_problem *problem = concentric(1, 2.3, false);
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2.1, 0));
  const double te11 = 2.1 - pow(coaxial_cut_off() * 9 / (2 * PI), 2);
  check_spectrum(problem, 9, 1e-9, 3, (double[]){2.1, te11, te11}, 3);
}

RUN_TESTS(CASE(the_hollow_rectangle_on_both_sides_of_cut_off),
          CASE(a_filling_with_its_optic_axis_along_the_guide),
          CASE(a_filling_with_its_optic_axis_across_the_guide), CASE(the_half_filled_guide),
          GMSH_CASE(the_coaxial_line))
