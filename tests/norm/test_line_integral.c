#include "../support/guides.h"

static double complex potential(const double x[2]) { return sin(x[0]) * cexp(I * x[1]); }

static void gradient(double x, double y, double complex *v) {
  v[0] = cos(x) * cexp(I * y);
  v[1] = I * sin(x) * cexp(I * y);
}

// Its circulation around a loop is the area inside, and its flux twice that.
static void swirl(double x, double y, double complex *v) {
  v[0] = x - y / 2;
  v[1] = y + x / 2;
}

static double complex on_path(m2d_field *field, m2d_operator op, m2d_mesh *mesh, int32_t count,
                              const double *xy) {
  double complex integral[2];
  OK(m2d_field_integrate_path(field, op, mesh, count, xy, (double *)integral));
  return integral[0];
}

static double complex on_curve(m2d_field *field, m2d_operator op, m2d_mesh *mesh,
                               const char *name) {
  double complex integral[2];
  OK(m2d_field_integrate_curve(field, op, mesh, name, (double *)integral));
  return integral[0];
}

// The gradient of a discrete function jumps from cell to cell, so every crossing must be found.
TEST(a_gradient_integrates_to_the_difference_on_curved_cells) {
  AUTO m2d_mesh *plain = domain("checkerboard", 3, MIXED);
  AUTO m2d_mesh *mesh =
      moved(plain, (struct motion){.scale = 1, .scramble = true, .warp = wobble, .degree = 3});
  AUTO m2d_field *smooth = field_of(1, gradient), *function = NULL, *slope = NULL;
  AUTO m2d_space *space = NULL;
  OK(m2d_space_create(mesh, M2D_LAGRANGE, 2, &space));
  OK(m2d_space_interpolate(space, smooth, &function));
  OK(m2d_field_derive(function, M2D_GRAD, &slope));
  for (int32_t trial = 0; trial < 30; trial++) {
    double xy[6];
    double complex values[3];
    // Whole numbers lead along edges and through vertices.
    for (int32_t k = 0; k < 6; k++) xy[k] = trial % 2 ? random_uniform(-1, 1) : random_below(3) - 1;
    if (xy[0] == xy[2] && xy[1] == xy[3]) continue;
    OK(m2d_field_evaluate(function, M2D_VALUE, 3, xy, (double *)values));
    NEAR(cabs(on_path(slope, M2D_TANGENTIAL, mesh, 3, xy) - values[2] + values[0]), 0, 1e-10);
  }
}

TEST(what_lies_outside_counts_as_zero) {
  AUTO m2d_mesh *mesh = domain("frame", 1, M2D_TRIANGLE);
  AUTO m2d_field *field = field_of(2, gradient);
  const double stops[4][2] = {{0, 2.5}, {1, 2.5}, {3, 2.5}, {4, 2.5}};
  double integral[4];
  CLOSE_COMPLEX(
      on_path(field, M2D_TANGENTIAL, mesh, 2, (double[]){-1, 2.5, 7, 2.5}),
      potential(stops[1]) - potential(stops[0]) + potential(stops[3]) - potential(stops[2]), 1e-12);
  FAILS(m2d_field_integrate_path(field, M2D_VALUE, mesh, 2, (double[]){2, 2, 2, 2.5}, integral),
        M2D_ERROR_NOT_FOUND, "outside the mesh");
  FAILS(m2d_field_integrate_path(field, M2D_CURL, mesh, 2, *stops, integral), M2D_ERROR_ARGUMENT,
        "tangential");
}

TEST(curves_have_their_directions_whatever_the_numbering) {
  const double lines[] = {0, 1, 2, 3, 4};
  AUTO m2d_mesh *grid = grid_mesh(4, lines, 4, lines);
  AUTO m2d_field *field = field_of(2, swirl), *slope = field_of(2, gradient);
  const int32_t loop[] = {6, 7, 7, 8, 8, 13, 13, 12, 12, 11, 11, 6}, branch[] = {6, 7, 7, 8, 7, 12};
  double integral[2];
  OK(m2d_mesh_add_curve(grid, 21, "loop", 6, loop));
  OK(m2d_mesh_add_curve(grid, 22, "branch", 3, branch));
  name_edges(grid, "upright", (double[]){2, 1, 2, 3});
  for (int32_t trial = 0; trial < 4; trial++) {
    AUTO m2d_mesh *mesh = moved(grid, (struct motion){.scale = 1, .scramble = true});
    CLOSE_COMPLEX(on_curve(field, M2D_TANGENTIAL, mesh, "loop"), 2, 1e-13);
    CLOSE_COMPLEX(on_curve(field, M2D_NORMAL, mesh, "loop"), 4, 1e-13);
    CLOSE_COMPLEX(on_curve(field, M2D_TANGENTIAL, mesh, "boundary"), 16, 1e-13);
    CLOSE_COMPLEX(on_curve(field, M2D_VALUE, mesh, "upright"), 2, 1e-13);
    CLOSE_COMPLEX(on_curve(slope, M2D_TANGENTIAL, mesh, "upright"),
                  potential((double[]){2, 3}) - potential((double[]){2, 1}), 1e-12);
    FAILS(m2d_field_integrate_curve(field, M2D_NORMAL, mesh, "branch", integral),
          M2D_ERROR_UNSUPPORTED, "branches");
  }
}

RUN_TESTS(CASE(a_gradient_integrates_to_the_difference_on_curved_cells),
          CASE(what_lies_outside_counts_as_zero),
          CASE(curves_have_their_directions_whatever_the_numbering))
