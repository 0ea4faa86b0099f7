// Propagation constants against closed forms and published values, each through a tolerance.
#include "../support/guides.h"
#include "../support/mesh_files.h"

#include <stdlib.h>

static int descending(const void *a, const void *b) {
  return (*(const double *)a < *(const double *)b) - (*(const double *)a > *(const double *)b);
}

// The modes have these n_eff^2, in any order, to the tolerance and to their own estimates.
static void check_spectrum(m2d_problem *problem, double wavelength, double tolerance, int32_t count,
                           double *squares, int32_t known) {
  AUTO m2d_method *method = method_within(tolerance);
  AUTO m2d_result *result = modes_of(problem, method, wavelength, count);
  qsort(squares, (size_t)known, sizeof *squares, descending);
  for (int32_t i = 0; i < count; i++) {
    m2d_mode_kind kind = -1;
    double error = 1;
    OK(m2d_result_get_error(result, i, &error));
    OK(m2d_mode_get_kind(result, i, &kind));
    BETWEEN(error, 0, tolerance);
    CLOSE_COMPLEX(mode_value(result, i, "n_eff"), csqrt(squares[i]), error + 1e-13);
    assert_int_equal(kind, squares[i] > 0 ? M2D_MODE_PROPAGATING : M2D_MODE_EVANESCENT);
  }
}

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

// Two circles about the origin; the disk inside the first is the region "core", or a hole.
static m2d_problem *concentric(double inner, double outer, bool filled) {
  AUTO m2d_mesh *mesh = NULL;
  OK(run_script(0, &mesh,
                "r[] = {%.17g, %.17g}; Point(9) = {0, 0, 0};\n"
                "For k In {0:1}\n"
                "For i In {1:4}\n"
                "Point(4*k+i) = {r[k] * Cos(i*Pi/2), r[k] * Sin(i*Pi/2), 0, 0.7 * r[k]};\n"
                "EndFor\n"
                "For i In {1:4}\n Circle(4*k+i) = {4*k+i, 9, 4*k+i%%4+1};\n EndFor\n"
                "Curve Loop(k+1) = {4*k+1:4*k+4};\n"
                "EndFor\n"
                "Plane Surface(2) = {2, 1}; Physical Surface(\"ring\") = {2};\n%s\n",
                inner, outer,
                filled ? "Plane Surface(1) = {1}; Physical Surface(\"core\") = {1};" : ""));
  return problem_on(mesh);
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

// The field falls by e^-17 from the core to the wall.
TEST(the_step_index_fibre) {
  const double he11 = pow(2.68401932160916, 2);
  AUTO m2d_problem *problem = concentric(0.6, 2.2, true);
  OK(m2d_problem_set_material(problem, M2D_EPS, "core", 8, 0));
  check_spectrum(problem, 1.5, 1e-8, 2, (double[]){he11, he11}, 2);
}

// A rod of eps = 20 and half the radius in a round guide. The values are roots of its exact
// equation for one period around the axis, so each is double.
TEST(a_loaded_round_guide_has_complex_and_backward_modes) {
  AUTO m2d_problem *problem = concentric(0.5, 1, true);
  AUTO m2d_method *method = method_of("nedelec", NULL, 6);
  OK(m2d_problem_set_material(problem, M2D_EPS, "core", 20, 0));
  AUTO m2d_result *pairs = modes_of(problem, method, 6.2, 5),
                  *real = modes_of(problem, method, 5.8, 5);
  const double complex n = csqrt(0.862307071938 + 1.854588784068 * I);
  int32_t forward = 0, mirrored = 0, backward = 0;
  for (int32_t i = 0; i < 5; i++) {
    m2d_mode_kind kind = -1;
    OK(m2d_mode_get_kind(pairs, i, &kind));
    forward += kind == M2D_MODE_COMPLEX && cabs(mode_value(pairs, i, "n_eff") / n - 1) < 1e-5;
    mirrored +=
        kind == M2D_MODE_COMPLEX && cabs(mode_value(pairs, i, "n_eff") / conj(n) + 1) < 1e-5;
    backward += cabs(mode_value(real, i, "n_eff") / sqrt(0.361571328376) - 1) < 1e-5 &&
                creal(mode_value(real, i, "group_index")) < 0;
    for (int32_t j = 0; j <= i; j++)
      NEAR(cabs(mode_overlap(pairs, i, pairs, j) - (i == j)), 0, 1e-8);
  }
  assert_true(forward == 2 && mirrored == 2 && backward == 2);
}

static double fundamental(m2d_problem *problem, double wavelength, double tolerance) {
  AUTO m2d_method *method = method_within(tolerance);
  AUTO m2d_result *result = modes_of(problem, method, wavelength, 1);
  return creal(mode_value(result, 0, "n_eff"));
}

// Hadley, J. Lightwave Technol. 20 (2002), as quoted in femwell; so is the rib.
TEST(the_corner_problems) {
  AUTO m2d_problem *problem = corner_problem(1);
  NEAR(fundamental(problem, 1.5, 1e-7), 1.27627404, 2e-8);
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2.25, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS, "corner", 1, 0));
  OK(m2d_problem_set_wall(problem, "right", M2D_PMC));
  OK(m2d_problem_set_wall(problem, "top", M2D_PEC));
  NEAR(fundamental(problem, 1.5, 1e-7), 1.387926425, 2e-8);
}

// Its right half.
TEST(the_rib) {
  const double slabs[] = {0.1, 0.5}, published[] = {3.412126, 3.413132};
  for (int k = 0; k < 2; k++) {
    AUTO m2d_mesh *mesh =
        grid_mesh(3, (double[]){0, 1.5, 3, 9}, 5, (double[]){-10, -3, 0, slabs[k], 1, 3});
    name_cells(mesh, "substrate", (double[]){-9, -10, 9, 0});
    name_cells(mesh, "slab", (double[]){-9, 0, 9, slabs[k]});
    name_cells(mesh, "rib", (double[]){-1.5, 0, 1.5, 1});
    AUTO m2d_problem *problem = problem_on(mesh);
    OK(m2d_problem_set_material(problem, M2D_EPS, "substrate", 3.40 * 3.40, 0));
    OK(m2d_problem_set_material(problem, M2D_EPS, "slab", 3.44 * 3.44, 0));
    OK(m2d_problem_set_material(problem, M2D_EPS, "rib", 3.44 * 3.44, 0));
    OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
    OK(m2d_problem_set_wall(problem, "left", M2D_PEC));
    NEAR(fundamental(problem, 1.15, 1e-5), published[k], 5e-6);
  }
}

RUN_TESTS(CASE(the_hollow_rectangle_on_both_sides_of_cut_off),
          CASE(a_filling_with_its_optic_axis_along_the_guide),
          CASE(a_filling_with_its_optic_axis_across_the_guide), CASE(the_half_filled_guide),
          GMSH_CASE(the_coaxial_line), GMSH_CASE(the_step_index_fibre),
          GMSH_CASE(a_loaded_round_guide_has_complex_and_backward_modes), CASE(the_corner_problems),
          CASE(the_rib))
