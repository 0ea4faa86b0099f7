#include "../support/fixtures.h"
#include "norm/norm.h"
#include "space/function.h"

static int degree;

static void polynomial(double x, double y, double complex *v) {
  v[0] = pow(0.3 + x - 0.7 * y, degree) + I * pow(y, degree);
}

static void polynomial_pair(double x, double y, double complex *v) {
  polynomial(x, y, v);
  polynomial(-y, x, v + 1);
}

// In the first kind of order degree + 1, but not of lower degree.
static void swirl(double x, double y, double complex *v) {
  v[0] = -y * pow(x + 0.5 * y, degree);
  v[1] = x * pow(x + 0.5 * y, degree);
}

static int order_for(m2d_family family, int wanted) {
  return family < M2D_POWELL_SABIN ? wanted : family - M2D_POWELL_SABIN + 1;
}

static m2d_mesh *mesh_for(m2d_family family, struct motion motion) {
  AUTO m2d_mesh *grid = domain("square", 3, family < M2D_POWELL_SABIN ? MIXED : M2D_TRIANGLE);
  return moved(grid, motion);
}

TEST(interpolation_reproduces_polynomials) {
  for (m2d_family family = M2D_LAGRANGE; family <= M2D_CLOUGH_TOCHER; family++)
    for (int wanted = 1; wanted <= (family % 2 ? 4 : 10); wanted += wanted < 4 ? 1 : 6) {
      const int order = order_for(family, wanted);
      const bool first_kind = family == M2D_NEDELEC1 || family == M2D_DG1;
      AUTO m2d_mesh *mesh = mesh_for(family, (struct motion){.angle = 0.4, .scramble = true});
      AUTO m2d_field *exact = family <= M2D_DISCONTINUOUS
                                  ? field_of(1, polynomial)
                                  : field_of(2, first_kind ? swirl : polynomial_pair);
      AUTO m2d_field *interpolant = NULL;
      AUTO m2d_space *space = NULL;
      degree = order - first_kind;
      OK(m2d_space_create(mesh, family, order, &space));
      OK(m2d_space_interpolate(space, exact, &interpolant));
      double squares[32];
      AUTO m2d_field *error = NULL;
      OK(m2d_field_combine(exact, 1, 0, interpolant, -1, 0, &error));
      OK(m2d_field_cell_norms(error, mesh, M2D_NORM_L2, 2 * order + 2, squares));
      for (int c = 0; c < mesh->cell_count; c++) NEAR(sqrt(squares[c]), 0, 1e-10);
    }
}

static m2d_field *random_function(m2d_space *space) {
  struct function *f = NULL;
  OK(function_create(space, false, &f));
  for (int d = 0; d < space->size; d++) f->real[d] = random_uniform(-1, 1);
  return &f->field;
}

TEST(random_functions_are_conforming) {
  for (m2d_family family = M2D_LAGRANGE; family <= M2D_CLOUGH_TOCHER; family++) {
    const struct motion motion = {
        .scramble = true, .warp = wobble, .degree = family < M2D_POWELL_SABIN ? 3 : 1};
    AUTO m2d_mesh *mesh = mesh_for(family, motion);
    AUTO m2d_space *space = NULL;
    OK(m2d_space_create(mesh, family, order_for(family, 6), &space));
    AUTO m2d_field *f = random_function(space);
    struct plan plan;
    OK(plan_for_field(&plan, mesh, f, 2, 0));
    for (int e = 0; e < mesh->edge_count; e++) {
      double square = 0;
      if (on_boundary(mesh, e)) continue;
      OK(edge_jump_square(&plan, f,
                          space->elements[0]->mapping == MAP_COVARIANT ? M2D_TANGENTIAL : M2D_VALUE,
                          e, &square));
      assert_true(space->elements[0]->broken ? square > 1e-3 : square < 1e-24);
    }
  }
}

// The derivative of the value is a difference quotient, so it checks the pullback on curved cells.
TEST(derivatives_hold_on_curved_cells) {
  const m2d_family families[] = {M2D_LAGRANGE, M2D_NEDELEC2, M2D_LAGRANGE_VECTOR};
  for (int k = 0; k < 3; k++) {
    AUTO m2d_mesh *mesh =
        mesh_for(families[k], (struct motion){.scramble = true, .warp = wobble, .degree = 3});
    AUTO m2d_space *space = NULL;
    OK(m2d_space_create(mesh, families[k], 3, &space));
    AUTO m2d_field *f = random_function(space), *value = NULL;
    OK(m2d_field_derive(f, M2D_VALUE, &value));
    NEAR(error_of(f, value, M2D_NORM_GRAD) / norm_of(f, M2D_NORM_GRAD), 0, 1e-8);
    NEAR(error_of(f, value, M2D_NORM_CURL) / norm_of(f, M2D_NORM_CURL), 0, 1e-8);
    if (k > 0) NEAR(error_of(f, value, M2D_NORM_DIV) / norm_of(f, M2D_NORM_DIV), 0, 1e-8);
  }
}

TEST(transfer_to_a_refined_mesh_is_exact) {
  for (m2d_family family = M2D_LAGRANGE; family <= M2D_LAGRANGE_VECTOR; family++) {
    AUTO m2d_mesh *coarse = mesh_for(family, (struct motion){.scramble = true, .warp = wobble}),
                  *fine = NULL;
    AUTO m2d_space *from = NULL, *to = NULL;
    OK(m2d_mesh_refine(coarse, 1 + family % 2, &fine));
    OK(m2d_space_create(coarse, family, 3, &from));
    OK(m2d_space_create(fine, family, 3, &to));
    AUTO m2d_field *f = random_function(from), *transferred = NULL;
    OK(m2d_space_interpolate(to, f, &transferred));
    NEAR(error_of(transferred, f, M2D_NORM_L2) / norm_of(f, M2D_NORM_L2), 0, 1e-11);
  }
}

static int64_t unknowns(const char *name, m2d_family family, m2d_constraint constraint) {
  AUTO m2d_mesh *grid = domain(name, 2, M2D_TRIANGLE),
                *mesh = moved(grid, (struct motion){.angle = 1, .scramble = true});
  AUTO m2d_space *space = NULL;
  int64_t count = 0;
  OK(m2d_space_create_constrained(mesh, family, 1, constraint, NULL, &space));
  OK(m2d_space_get_size(space, NULL, &count));
  return count;
}

TEST(constraints_leave_the_right_unknowns) {
  assert_int_equal(unknowns("frame", M2D_LAGRANGE, M2D_FIX_TRACE), 24);
  assert_int_equal(unknowns("frame", M2D_LAGRANGE, M2D_FIX_FLOATING), 25);
  // The L-shape has 5 inner vertices and 10 on straight walls; the slit 7 and 13, and its tip.
  assert_int_equal(unknowns("lshape", M2D_LAGRANGE_VECTOR, M2D_FIX_TRACE), 20);
  assert_int_equal(unknowns("lshape", M2D_LAGRANGE_VECTOR, M2D_FIX_TRACE_FREE_CORNERS), 22);
  assert_int_equal(unknowns("slit", M2D_LAGRANGE_VECTOR, M2D_FIX_TRACE), 28);
  assert_int_equal(unknowns("slit", M2D_LAGRANGE_VECTOR, M2D_FIX_TRACE_FREE_CORNERS), 29);
  assert_int_equal(unknowns("slit", M2D_LAGRANGE_VECTOR, M2D_FIX_TRACE_PINNED_CORNERS), 27);
}

RUN_TESTS(CASE(interpolation_reproduces_polynomials), CASE(random_functions_are_conforming),
          CASE(derivatives_hold_on_curved_cells), CASE(transfer_to_a_refined_mesh_is_exact),
          CASE(constraints_leave_the_right_unknowns))
