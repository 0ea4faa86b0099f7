// Lossy, metallic, open and bent problems through the C interface, on meshes that need no Gmsh.
#include "../support/guides.h"

#include <math.h>
#include <string.h>

static double complex value_at(const m2d_result *result, double x, double y) {
  AUTO m2d_field *field = NULL;
  double complex value[2];
  OK(m2d_result_get_field(result, 0, &field));
  OK(m2d_field_evaluate(field, M2D_VALUE, 1, (double[]){x, y}, (double *)value));
  return value[0];
}

// In a box of 2 by 1 at k = 2 pi, TE10 has n^2 = eps mu - 1 / 16.
TEST(loss_and_gain_in_either_material_keep_their_sign) {
  const double complex fillings[][2] = {{2 + 0.3 * I, 1},  {2 - 0.3 * I, 1}, {2, 1.5 + 0.2 * I},
                                        {2 + 1e-9 * I, 1}, {1 + 30 * I, 1},  {60 + 30 * I, 1}};
  AUTO m2d_mesh *mesh = rectangle_mesh(2, 1);
  AUTO m2d_method *method = method_within(1e-8);
  for (int k = 0; k < COUNT_OF(fillings); k++) {
    const double complex eps = fillings[k][0], mu = fillings[k][1], n = csqrt(eps * mu - 1.0 / 16);
    AUTO m2d_problem *problem = problem_on(mesh);
    OK(m2d_problem_set_material(problem, M2D_EPS, NULL, creal(eps), cimag(eps)));
    OK(m2d_problem_set_material(problem, M2D_MU, NULL, creal(mu), cimag(mu)));
    AUTO m2d_result *result = modes_of(problem, method, 1, 1);
    CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), n, 1e-8);
    CLOSE(cimag(mode_value(result, 0, "n_eff")), cimag(n), 1e-4);
    CLOSE(creal(mode_value(result, 0, "loss")), 20 / log(10) * 2 * PI * cimag(n), 1e-4);
  }
}

static void check_orthonormal(const m2d_result *result, int32_t count) {
  for (int32_t i = 0; i < count; i++)
    for (int32_t j = 0; j <= i; j++)
      NEAR(cabs(mode_overlap(result, i, result, j) - (i == j)), 0, 1e-7);
}

TEST(lossy_modes_are_orthogonal_without_conjugation) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 0.45);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_of("nedelec", NULL, 4);
  OK(m2d_problem_set_material(problem, M2D_EPS, "lower", 2.45, 1));
  AUTO m2d_result *result = modes_of(problem, method, 0.7, 5);
  check_orthonormal(result, 5);
}

TEST(so_are_the_two_copies_of_a_mode_in_an_open_guide) {
  AUTO m2d_problem *problem = open_square(4 + 0.5 * I);
  AUTO m2d_method *method = method_of("nedelec", NULL, 3);
  AUTO m2d_result *result = modes_of(problem, method, 2, 2);
  CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), mode_value(result, 1, "n_eff"), 1e-3);
  check_orthonormal(result, 2);
}

TEST(absorbed_and_scattered_power_make_up_the_extinction) {
  AUTO m2d_method *method = method_within(1e-3);
  for (m2d_polarisation along = M2D_IN_PLANE; along <= M2D_OUT_OF_PLANE; along++) {
    AUTO m2d_problem *problem = open_square(3 + 2 * I);
    AUTO m2d_result *result = NULL;
    OK(m2d_problem_set_polarisation(problem, along));
    OK(m2d_problem_set_plane_wave(problem, 0.4, 2, 1));
    OK(m2d_solve_source(problem, method, 4, 0, &result));
    const double absorbed = creal(mode_value(result, 0, "absorption_width"));
    const double scattered = creal(mode_value(result, 0, "scattering_width"));
    CLOSE(absorbed + scattered, creal(mode_value(result, 0, "extinction_width")), 1e-5);
    BETWEEN(absorbed / scattered, 0.3, 3);
  }
}

TEST(a_line_current_radiates_hankels_function) {
  AUTO m2d_problem *problem = open_square(1);
  AUTO m2d_method *method = method_within(1e-4);
  AUTO m2d_result *result = NULL;
  double complex far = 0;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_problem_add_line_current(problem, 0.2, 0.1, 0, 4));
  OK(m2d_solve_source(problem, method, 9, 0, &result));
  CLOSE_COMPLEX(value_at(result, 0.8, -0.7), -j0(3) - I * y0(3), 1e-4);
  OK(m2d_result_get_far_field(result, 1, (double[]){0}, (double *)&far, NULL));
  CLOSE_COMPLEX(far, 4 * I * cexp(-0.6 * I), 1e-4);
}

// Against the roots of the equation in Bessel functions of complex order.
TEST(a_bend_loses_the_same_to_either_side) {
  AUTO m2d_problem *problem = open_slab();
  AUTO m2d_method *method = method_within(1e-6);
  for (int side = -1; side <= 1; side += 2) {
    OK(m2d_problem_set_bend(problem, 10 * side));
    AUTO m2d_result *result = modes_of(problem, method, 1.55, 1);
    CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), 1.644786068164 + 2.150571021e-3 * I, 1e-6);
  }
}

TEST(a_loss_too_small_to_resolve_is_never_gain) {
  AUTO m2d_problem *problem = open_slab();
  AUTO m2d_method *method = method_within(1e-6), *fixed = method_of("nedelec", NULL, 3);
  double error = 0;
  int32_t resolved = 1;
  OK(m2d_problem_set_bend(problem, 200));
  for (int k = 0; k < 2; k++) {
    AUTO m2d_result *result = modes_of(problem, k ? fixed : method, 1.55, 1);
    OK(m2d_result_get_loss_estimate(result, 0, &error, &resolved));
    assert_int_equal(resolved, 0);
    assert_true(error > 0 && cimag(mode_value(result, 0, "n_eff")) == 0);
  }
}

static int32_t plasma(int32_t count, const double *xy, int32_t region, double wavelength,
                      double *values, void *user) {
  (void)xy, (void)region, (void)user;
  for (int64_t k = 0; k < count; k++) values[2 * k] = 3 - wavelength * wavelength / 2;
  return 0;
}

// n^2 = 3 - 9 wavelength^2 / 16, so that the group index is 3 / n.
TEST(sweeps_follow_a_dispersive_material) {
  AUTO m2d_mesh *mesh = rectangle_mesh(2, 1);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-9);
  AUTO m2d_dispersion *material = NULL;
  AUTO m2d_sweep *sweep = NULL;
  double slope[2], error = 0;
  OK(m2d_dispersion_create_callback(ctx, 1, 0, plasma, NULL, &material));
  OK(m2d_problem_set_dispersion(problem, M2D_EPS, NULL, material));
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int step = 0; step < 5; step++) {
    const double wavelength = 0.96 + 0.02 * step, n = sqrt(3 - 9 * wavelength * wavelength / 16);
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, wavelength, &result));
    CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), n, 1e-9);
    CLOSE_COMPLEX(mode_value(result, 0, "group_index"), 3 / n, 1e-8);
  }
  OK(m2d_sweep_get_dispersion(sweep, 2, 0, slope, &error));
  NEAR(slope[0], 27.0 / 16 / pow(39.0 / 16, 1.5), error);
  assert_true(error < 1e-4);
}

// Steps that are projected on earlier ones, and one beyond the reach of their factor.
TEST(a_lossy_sweep_agrees_with_single_solves) {
  AUTO m2d_problem *problem = open_slab();
  AUTO m2d_method *method = method_within(1e-7);
  AUTO m2d_sweep *sweep = NULL;
  const double wavelengths[] = {1.5, 1.52, 1.6, 1.55, 0.9};
  OK(m2d_problem_set_bend(problem, 20));
  OK(m2d_problem_set_index(problem, "core", 1.7, 1e-6));
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int k = 0; k < COUNT_OF(wavelengths); k++) {
    AUTO m2d_result *step = NULL, *single = modes_of(problem, method, wavelengths[k], 1);
    OK(m2d_sweep_step(sweep, wavelengths[k], &step));
    CLOSE_COMPLEX(mode_value(step, 0, "n_eff"), mode_value(single, 0, "n_eff"), 2e-7);
    CLOSE(creal(mode_value(step, 0, "loss")), creal(mode_value(single, 0, "loss")), 2e-3);
  }
}

// In a square box, n^2 = eps - wavelength^2 / 4 twice.
TEST(copies_keep_their_polarisation_through_a_lossy_sweep) {
  AUTO m2d_mesh *mesh = rectangle_mesh(1, 1);
  AUTO m2d_problem *problem = problem_on(mesh);
  AUTO m2d_method *method = method_within(1e-6);
  AUTO m2d_sweep *sweep = NULL;
  OK(m2d_problem_set_material(problem, M2D_EPS, NULL, 2, 0.1));
  OK(m2d_sweep_create(problem, method, 2, &sweep));
  for (int step = 0; step < 4; step++) {
    const double wavelength = 1 + 0.05 * step;
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, wavelength, &result));
    for (int k = 0; k < 2; k++) {
      CLOSE_COMPLEX(mode_value(result, k, "n_eff"),
                    csqrt(2 + 0.1 * I - wavelength * wavelength / 4), 1e-6);
      NEAR(creal(mode_value(result, k, "continuity")), 1, 1e-3);
    }
  }
}

TEST(a_critical_corner_of_a_metal_is_reported) {
  AUTO m2d_problem *problem = open_square(-2);
  AUTO m2d_method *method = method_within(1e-3), *fixed = method_of("auto", NULL, 2);
  AUTO m2d_result *result = NULL, *rough = NULL;
  int32_t suspect = 0;
  OK(m2d_problem_set_plane_wave(problem, 0, 1, 0));
  FAILS(m2d_solve_source(problem, method, 1, 0, &result), M2D_ERROR_ACCURACY, "round that corner");
  OK(m2d_solve_source(problem, fixed, 1, 0, &rough));
  OK(m2d_result_get_suspect(rough, 0, &suspect, NULL));
  assert_int_equal(suspect, 1);
  assert_non_null(strstr(m2d_context_next_warning(ctx), "round"));
}

TEST(what_cannot_be_continued_is_refused) {
  AUTO m2d_mesh *mesh = domain("lshape", 1, M2D_TRIANGLE);
  AUTO m2d_problem *notched = problem_on(mesh), *slab = open_slab();
  AUTO m2d_method *method = method_within(1e-3);
  m2d_result *result = NULL;
  OK(m2d_problem_set_wall(notched, "boundary", M2D_OPEN));
  FAILS(m2d_solve_eigen(notched, method, 1, &result), M2D_ERROR_UNSUPPORTED, "lies beyond it");
  OK(m2d_problem_set_plane_wave(slab, 0, 1, 0));
  FAILS(m2d_solve_source(slab, method, 4, 0, &result), M2D_ERROR_UNSUPPORTED, "cannot come in");
  OK(m2d_problem_set_bend(slab, 0.8));
  FAILS(m2d_solve_modes(slab, method, 1, 1.55, &result), M2D_ERROR_UNSUPPORTED, "axis of the bend");
  FAILS(m2d_solve_eigen(slab, method, 1, &result), M2D_ERROR_UNSUPPORTED, "can be bent");
  assert_null(result);
}

RUN_TESTS(CASE(loss_and_gain_in_either_material_keep_their_sign),
          CASE(lossy_modes_are_orthogonal_without_conjugation),
          CASE(so_are_the_two_copies_of_a_mode_in_an_open_guide),
          CASE(absorbed_and_scattered_power_make_up_the_extinction),
          CASE(a_line_current_radiates_hankels_function),
          CASE(a_bend_loses_the_same_to_either_side),
          CASE(a_loss_too_small_to_resolve_is_never_gain),
          CASE(sweeps_follow_a_dispersive_material), CASE(a_lossy_sweep_agrees_with_single_solves),
          CASE(copies_keep_their_polarisation_through_a_lossy_sweep),
          CASE(a_critical_corner_of_a_metal_is_reported), CASE(what_cannot_be_continued_is_refused))
