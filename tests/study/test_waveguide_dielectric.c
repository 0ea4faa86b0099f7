// Propagation constants of dielectric guides against exact equations and published values.
#include "../support/guides.h"
#include "../support/mesh_files.h"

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
  AUTO m2d_method *method = method_of("nedelec", NULL, 4);
  OK(m2d_problem_set_material(problem, M2D_EPS, "core", 20, 0));
  AUTO m2d_result *pairs = modes_of(problem, method, 6.2, 5),
                  *real = modes_of(problem, method, 5.8, 5);
  const double complex n = csqrt(0.862307071938 + 1.854588784068 * I);
  int32_t forward = 0, mirrored = 0, backward = 0;
  for (int32_t i = 0; i < 5; i++) {
    m2d_mode_kind kind = -1;
    OK(m2d_mode_get_kind(pairs, i, &kind));
    forward += kind == M2D_MODE_COMPLEX && cabs(mode_value(pairs, i, "n_eff") / n - 1) < 1e-3;
    mirrored +=
        kind == M2D_MODE_COMPLEX && cabs(mode_value(pairs, i, "n_eff") / conj(n) + 1) < 1e-3;
    backward += cabs(mode_value(real, i, "n_eff") / sqrt(0.361571328376) - 1) < 1e-3 &&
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

// Its right half, with a slab of 0.5.
TEST(the_rib) {
  AUTO m2d_mesh *mesh =
      grid_mesh(3, (double[]){0, 1.5, 3, 9}, 5, (double[]){-10, -3, 0, 0.5, 1, 3});
  name_cells(mesh, "substrate", (double[]){-9, -10, 9, 0});
  name_cells(mesh, "slab", (double[]){-9, 0, 9, 0.5});
  name_cells(mesh, "rib", (double[]){-1.5, 0, 1.5, 1});
  AUTO m2d_problem *problem = problem_on(mesh);
  OK(m2d_problem_set_material(problem, M2D_EPS, "substrate", 3.40 * 3.40, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS, "slab", 3.44 * 3.44, 0));
  OK(m2d_problem_set_material(problem, M2D_EPS, "rib", 3.44 * 3.44, 0));
  OK(m2d_problem_set_wall(problem, NULL, M2D_PMC));
  OK(m2d_problem_set_wall(problem, "left", M2D_PEC));
  NEAR(fundamental(problem, 1.15, 1e-5), 3.413132, 5e-6);
}

RUN_TESTS(GMSH_CASE(the_step_index_fibre),
          GMSH_CASE(a_loaded_round_guide_has_complex_and_backward_modes), CASE(the_corner_problems),
          CASE(the_rib))
