#include "../support/fixtures.h"

#include <malloc.h>

struct request {
  const char *method;
  enum { MODES, SOURCE, GUIDE } kind;
  double tolerance;
  enum { CLOSED, OPEN, COPPER } walls;
};

// Modes of a lossy strip in a square that is open at the top, or waves in an empty one.
static m2d_status solve_open(struct request request) {
  AUTO m2d_mesh *mesh = NULL;
  AUTO m2d_problem *problem = NULL;
  AUTO m2d_method *method = NULL;
  AUTO m2d_dispersion *glass = NULL;
  AUTO m2d_result *result = NULL;
  TRY(m2d_mesh_create_domain(ctx, "square", 3, M2D_QUADRILATERAL, &mesh));
  TRY(m2d_mesh_add_region(mesh, 9, "core", 3, (int32_t[]){3, 4, 5}));
  TRY(m2d_problem_create(mesh, &problem));
  TRY(m2d_dispersion_create_table(ctx, 2, (double[]){0.5, 3, 0.1, 9, 4, 0.1}, 1, &glass));
  TRY(m2d_problem_set_dispersion(problem, M2D_EPS, "core", glass));
  TRY(m2d_problem_set_wavelength(problem, 1));
  TRY(m2d_problem_set_wall(problem, "top", M2D_OPEN));
  TRY(m2d_method_create(ctx, request.method, &method));
  TRY(request.tolerance > 0 ? m2d_method_set_tolerance(method, request.tolerance)
                            : m2d_method_set_order(method, 3));
  if (request.kind == GUIDE) return m2d_solve_modes(problem, method, 1, 2, &result);
  if (request.kind == MODES) return m2d_solve_eigen(problem, method, 1, &result);
  TRY(m2d_problem_set_material(problem, M2D_EPS, NULL, 1, 0));
  TRY(m2d_problem_set_wall(problem, "boundary", M2D_OPEN));
  TRY(m2d_problem_set_polarisation(problem, M2D_OUT_OF_PLANE));
  TRY(request.tolerance > 0 ? m2d_problem_add_line_current(problem, 0.4, 0.4, 1, 0)
                            : m2d_problem_set_plane_wave(problem, 0, 1, 0));
  return m2d_solve_source(problem, method, 4, 0, &result);
}

// A square copper coax over two wavelengths, or as a cavity.
static m2d_status solve_copper(struct request request) {
  AUTO m2d_mesh *mesh = NULL;
  AUTO m2d_problem *problem = NULL;
  AUTO m2d_method *method = NULL;
  AUTO m2d_sweep *sweep = NULL;
  AUTO m2d_result *first = NULL, *second = NULL;
  TRY(m2d_mesh_create_domain(ctx, "frame", 1, M2D_QUADRILATERAL, &mesh));
  TRY(m2d_problem_create(mesh, &problem));
  TRY(m2d_problem_set_unit(problem, "mm"));
  TRY(m2d_problem_set_wall_conductivity(problem, NULL, 5.8e7));
  TRY(m2d_problem_set_conductivity(problem, NULL, 1e-3));
  TRY(m2d_problem_set_loss_tangent(problem, NULL, 1e-3));
  TRY(m2d_method_create(ctx, request.method, &method));
  TRY(request.tolerance > 0 ? m2d_method_set_tolerance(method, request.tolerance)
                            : m2d_method_set_order(method, 1));
  TRY(m2d_method_set_loss_tolerance(method, 0.5));
  if (request.kind == MODES) return m2d_solve_eigen(problem, method, 1, &first);
  TRY(m2d_problem_add_line(problem, "hole"));
  TRY(m2d_problem_set_voltage_path(problem, 2, (double[]){2, 1, 2.5, 0}));
  TRY(m2d_sweep_create(problem, method, 1, &sweep));
  TRY(m2d_sweep_step(sweep, 30, &first));
  return m2d_sweep_step(sweep, 31, &second);
}

static m2d_status create_and_solve(struct request request) {
  if (request.walls != CLOSED) return (request.walls == OPEN ? solve_open : solve_copper)(request);
  AUTO m2d_mesh *mesh = NULL;
  AUTO m2d_problem *problem = NULL;
  AUTO m2d_method *method = NULL;
  AUTO m2d_field *f = NULL;
  AUTO m2d_result *result = NULL;
  TRY(m2d_mesh_create_domain(ctx, "lshape", request.tolerance > 0 ? 1 : 2, M2D_TRIANGLE, &mesh));
  TRY(m2d_problem_create(mesh, &problem));
  TRY(m2d_field_create_constant(ctx, 2, (double[]){1, 0, 2, 0}, &f));
  TRY(m2d_problem_set_source(problem, f));
  TRY(m2d_method_create(ctx, request.method, &method));
  if (request.tolerance > 0) TRY(m2d_method_set_tolerance(method, request.tolerance));
  if (request.kind == GUIDE) return m2d_solve_modes(problem, method, 1, 1, &result);
  if (request.kind == MODES) return m2d_solve_eigen(problem, method, 1, &result);
  return m2d_solve_source(problem, method, -1, 0, &result);
}

// The first solve fills the context's caches, which are all that may stay allocated.
static void fail_each_allocation(struct request request) {
  OK(create_and_solve(request));
  const int64_t live = allocation_live_count();
  // A lossy problem has too many to try them all.
  for (int64_t k = 0;; k += 1 + (request.walls != CLOSED) * (k / 100 + random_below(8))) {
    allocation_fail_after(k);
    const m2d_status status = create_and_solve(request);
    const bool reached = allocation_fail_after(-1) < 0;
    assert_int_equal(allocation_live_count(), live);
    if (!reached) break;
    FAILS(status, M2D_ERROR_MEMORY, "out of memory");
  }
}

static const struct request requests[] = {
    {"nedelec", MODES},          {"nedelec", SOURCE},
    {"nedelec", GUIDE},          {"gauss", MODES},
    {"mixed-h1", SOURCE},        {"lagrange", SOURCE},
    {"hodge", SOURCE},           {"predictor-corrector", SOURCE},
    {"auto", MODES, 0.1},        {"auto", GUIDE, 0, OPEN},
    {"auto", MODES, 0.1, OPEN},  {"auto", SOURCE, 0, OPEN},
    {"auto", SOURCE, 0.1, OPEN}, {"auto", GUIDE, 0.1, COPPER},
    {"auto", MODES, 0, COPPER}};

TEST(every_allocation_of_every_method_may_fail) {
  for (int k = 0; k < COUNT_OF(requests); k++) fail_each_allocation(requests[k]);
}

static int32_t count_down(const char *stage, double fraction, void *calls_left) {
  (void)stage, (void)fraction;
  return (*(int *)calls_left)-- == 0;
}

TEST(every_method_can_be_cancelled_at_any_stage) {
  for (int k = 0; k < COUNT_OF(requests); k++) {
    OK(m2d_context_set_progress(ctx, NULL, NULL));
    OK(create_and_solve(requests[k]));
    const int64_t live = allocation_live_count();
    for (int calls = 0;; calls += 1 + calls / 8) {
      int calls_left = calls;
      OK(m2d_context_set_progress(ctx, count_down, &calls_left));
      const m2d_status status = create_and_solve(requests[k]);
      assert_int_equal(allocation_live_count(), live);
      if (calls > 0 && calls_left >= 0) break;
      FAILS(status, M2D_ERROR_CANCELLED, "cancelled while");
    }
  }
}

// This counts what PETSc, SLEPc and MPI hold too. A leak of one small block per cycle would show.
TEST(a_thousand_cycles_do_not_grow_memory) {
  size_t settled = 0;
  for (int cycle = -20; cycle < 1000; cycle++) {
    if (cycle == 0) settled = mallinfo2().uordblks;
    m2d_context_destroy(&ctx);
    OK(m2d_context_create(&ctx));
    OK(create_and_solve((struct request){"nedelec", cycle % 2 ? MODES : SOURCE}));
  }
  assert_true(mallinfo2().uordblks < settled + 30000);
}

RUN_TESTS(CASE(every_allocation_of_every_method_may_fail),
          CASE(every_method_can_be_cancelled_at_any_stage),
          CASE(a_thousand_cycles_do_not_grow_memory))
