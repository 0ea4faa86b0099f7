// Lossy walls and lines through the C interface, mostly on plates, whose fields are known.
#include "../support/guides.h"

#include "core/units.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const double copper = 5.8e7 * VACUUM_IMPEDANCE * 1e-3; // per mm

static double complex wall_impedance(double complex omega) {
  return (1 - I) * csqrt(omega / (2 * copper));
}

// Hx = cos(q (y - 1/2)) has q tan(q / 2) = -i k Z on both plates.
static double complex plate_index(double k, double complex z) {
  double complex q2 = -2 * I * k * z;
  for (int32_t step = 0; step < 50; step++) q2 = -I * k * z * csqrt(q2) / ctan(csqrt(q2) / 2);
  return csqrt(1 - q2 / (k * k));
}

static double matrix_entry(const m2d_result *result, m2d_line_matrix matrix) {
  double value = 0;
  OK(m2d_result_get_line_matrix(result, matrix, &value, NULL));
  return value;
}

TEST(lossy_plates_have_the_exact_index_at_any_frequency) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_within(1e-9);
  for (int32_t step = 0; step < 3; step++) {
    const double wavelength = 3 * pow(300, step), k = 2 * PI / wavelength;
    AUTO m2d_result *result = modes_of(problem, method, wavelength, 1);
    double share = 0, error = 0;
    CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), plate_index(k, wall_impedance(k)), 1e-9);
    OK(m2d_result_get_loss_share(result, 0, 1, "top", &share, &error));
    NEAR(share, 0.5, error);
    CLOSE(matrix_entry(result, M2D_LINE_R), 1e3 * VACUUM_IMPEDANCE * creal(wall_impedance(k)),
          1e-3);
  }
}

TEST(a_reactive_wall_slows_the_wave_without_loss) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_of("auto", NULL, 8);
  OK(m2d_problem_set_surface_impedance(problem, NULL, 0, -0.3 * VACUUM_IMPEDANCE));
  AUTO m2d_result *result = modes_of(problem, method, 20, 1);
  CLOSE_COMPLEX(mode_value(result, 0, "n_eff"), plate_index(2 * PI / 20, -0.3 * I), 1e-10);
  NEAR(cimag(mode_value(result, 0, "n_eff")), 0, 0);
  NEAR(matrix_entry(result, M2D_LINE_R), 0, 0);
}

// A plate that is fed from one side has the surface impedance Z coth(gamma t).
TEST(a_meshed_plate_has_the_exact_resistance) {
  const double thickness = 0.05;
  AUTO m2d_problem *problem = parallel_plates(thickness);
  AUTO m2d_method *method = method_within(1e-7);
  for (int32_t step = 0; step < 3; step++) {
    const double wavelength = 3e3 * pow(1e3, step), k = 2 * PI / wavelength;
    const double complex z = wall_impedance(k) / ctanh(wall_impedance(k) * copper * thickness);
    AUTO m2d_result *result = modes_of(problem, method, wavelength, 1);
    CLOSE(matrix_entry(result, M2D_LINE_R), 1e3 * VACUUM_IMPEDANCE * creal(z) / 2, 1e-5);
    CLOSE(matrix_entry(result, M2D_LINE_C), 2 / (VACUUM_IMPEDANCE * SPEED_OF_LIGHT), 1e-6);
  }
}

// The bend's weights cancel along a wall at one radius only.
TEST(bent_lossy_plates_do_not_depend_on_the_arc_that_is_measured) {
  AUTO m2d_method *method = method_of("auto", NULL, 7);
  double complex orders[2];
  for (int32_t k = 0; k < 2; k++) {
    AUTO m2d_mesh *mesh = grid_mesh(2, (double[]){-k, 1 - k, 2 - k}, 1, (double[]){0, 1});
    AUTO m2d_problem *problem = problem_on(mesh);
    OK(m2d_problem_set_surface_impedance(problem, NULL, 2, -2));
    OK(m2d_problem_set_bend(problem, 3 + k));
    AUTO m2d_result *result = modes_of(problem, method, 2.5, 1);
    orders[k] = (3 + k) * mode_value(result, 0, "beta");
  }
  CLOSE_COMPLEX(orders[0], orders[1], 1e-9);
}

TEST(the_modes_of_a_copper_box_each_have_their_own_wall_impedance) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_within(1e-9);
  AUTO m2d_result *result = NULL;
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_solve_eigen(problem, method, 3, &result));
  for (int32_t m = 0; m < 3; m++) {
    // Ez = cos(m pi x / 2) cos(q (y - 1/2)), with cot(q / 2) = i Z q / omega.
    double complex q = PI, omega = hypot(PI, m * PI / 2);
    for (int32_t step = 0; step < 10; step++) {
      q = PI - 2 * catan(I * wall_impedance(omega) * q / omega);
      omega = csqrt(q * q + m * m * PI * PI / 4);
    }
    CLOSE_COMPLEX(mode_value(result, m, "omega"), omega, 1e-9);
    CLOSE(cimag(mode_value(result, m, "omega")), cimag(omega), 1e-4);
  }
}

TEST(a_driven_wall_absorbs_as_its_impedance_says) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_within(1e-8);
  AUTO m2d_field *one = NULL;
  double complex value = 0;
  OK(m2d_field_create_constant(ctx, 1, (double[]){1, 0}, &one));
  OK(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  OK(m2d_problem_set_axial_source(problem, NULL, one));
  OK(m2d_problem_set_wall_conductivity(problem, NULL, 1e4));
  AUTO m2d_field *field = solution_of(problem, method, 4);
  OK(m2d_field_evaluate(field, M2D_VALUE, 1, (double[]){0.7, 0.5}, (double *)&value));
  const double complex z = wall_impedance(2) * sqrt(5.8e3);
  CLOSE_COMPLEX(value, (1 / (cos(1) - I * z * sin(1)) - 1) / 4, 1e-7);
}

TEST(a_pair_is_even_and_odd_whatever_the_count) {
  AUTO m2d_problem *problem = coupled_strips(4);
  AUTO m2d_method *method = method_of("auto", NULL, 2);
  OK(m2d_problem_add_line(problem, NULL));
  FAILS(m2d_problem_add_line(problem, "left"), M2D_ERROR_ARGUMENT, "among the lines");
  AUTO m2d_result *one = modes_of(problem, method, 100, 1),
                  *two = modes_of(problem, method, 100, 2);
  double complex z = 0, currents[2];
  double values[4], error = 0;
  int32_t count = 0;
  OK(m2d_result_get_count(one, &count));
  assert_int_equal(count, 1);
  for (m2d_pair_drive drive = M2D_PAIR_EVEN; drive <= M2D_PAIR_ODD; drive++) {
    OK(m2d_result_get_pair_impedance(one, 1, 0, drive, (double *)&z, &error));
    CLOSE_COMPLEX(z, mode_value(two, drive, "impedance"), 1e-8);
    for (int32_t line = 0; line < 2; line++)
      OK(m2d_result_get_line_current(two, drive, line, (double *)&currents[line], NULL));
    CLOSE_COMPLEX(currents[0], (drive ? -1 : 1) * currents[1], 1e-7);
    CLOSE_COMPLEX(z * currents[0] * currents[0], 1, 1e-7); // half of one watt on each
  }
  assert_true(isinf(error));
  FAILS(m2d_result_get_line_matrix(one, M2D_LINE_C, values, NULL), M2D_ERROR_NOT_FOUND, "unit");
  FAILS(m2d_result_get_impedance_estimate(one, 0, "impedance", &error), M2D_ERROR_NOT_FOUND,
        "tolerance");
}

TEST(modes_that_are_not_the_lines_give_no_matrices) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_of("auto", NULL, 4);
  AUTO m2d_sweep *sweep = NULL;
  AUTO m2d_result *result = NULL;
  double value = 0;
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  FAILS(m2d_sweep_write_touchstone(sweep, "none.s2p", 1, 50), M2D_ERROR_NOT_FOUND, "no step");
  OK(m2d_sweep_set_target(sweep, 0.6));
  OK(m2d_sweep_step(sweep, 3, &result));
  FAILS(m2d_result_get_line_matrix(result, M2D_LINE_L, &value, NULL), M2D_ERROR_NOT_FOUND,
        "not all those of the lines");
  FAILS(m2d_sweep_write_touchstone(sweep, "none.s2p", 1, 50), M2D_ERROR_NOT_FOUND, "not all");
}

TEST(a_matched_line_only_delays_and_damps) {
  AUTO m2d_problem *problem = parallel_plates(0);
  AUTO m2d_method *method = method_within(1e-6);
  AUTO m2d_sweep *sweep = NULL;
  double complex beta = 0;
  char line[512];
  double numbers[9] = {0};
  int32_t rows = 0;
  OK(m2d_problem_set_voltage_path(problem, 2, (double[]){1, 1, 0.5, 0}));
  OK(m2d_sweep_create(problem, method, 1, &sweep));
  for (int32_t k = 0; k < 4; k++) {
    AUTO m2d_result *result = NULL;
    OK(m2d_sweep_step(sweep, k == 0 ? 30 : 36 - 3 * k, &result)); // 30 comes twice
    beta = mode_value(result, 0, "beta");
    CLOSE_COMPLEX(mode_value(result, 0, "impedance_vi"), mode_value(result, 0, "impedance"), 1e-3);
  }
  OK(m2d_sweep_write_touchstone(sweep, "plates.s2p", 100, VACUUM_IMPEDANCE / 2));
  FILE *file = fopen("plates.s2p", "r");
  assert_non_null(file);
  while (fgets(line, sizeof line, file)) {
    char *rest = line;
    for (int32_t k = 0; k < 9; k++) numbers[k] = strtod(rest, &rest);
    rows += !strchr("!#", *line);
  }
  (void)fclose(file);
  assert_int_equal(rows, 3);
  CLOSE(numbers[0], SPEED_OF_LIGHT / 0.027, 1e-12);
  CLOSE_COMPLEX(numbers[3] - numbers[4] * I, cexp(100 * I * beta), 1e-6);
  NEAR(hypot(numbers[1], numbers[2]), 0, 1e-3);
}

RUN_TESTS(CASE(lossy_plates_have_the_exact_index_at_any_frequency),
          CASE(a_reactive_wall_slows_the_wave_without_loss),
          CASE(a_meshed_plate_has_the_exact_resistance),
          CASE(bent_lossy_plates_do_not_depend_on_the_arc_that_is_measured),
          CASE(the_modes_of_a_copper_box_each_have_their_own_wall_impedance),
          CASE(a_driven_wall_absorbs_as_its_impedance_says),
          CASE(a_pair_is_even_and_odd_whatever_the_count),
          CASE(modes_that_are_not_the_lines_give_no_matrices),
          CASE(a_matched_line_only_delays_and_damps))
