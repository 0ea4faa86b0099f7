// Where an adaptive run spends its time: bench-adapt [UNKNOWNS], a million by default.
// The Hodge method at order 1 with eta_R, for f = (1 - y, x + y) and omega^2 = -1 on the L-shape.
#include <maxwell2d.h>
#include <stdio.h>
#include <stdlib.h>

static void check(m2d_status status) {
  if (status == M2D_OK) return;
  (void)fprintf(stderr, "bench-adapt: %s\n", m2d_context_message(NULL));
  exit(1);
}

static int32_t source(int32_t count, const double *xy, int32_t region, double *f, void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < count; k++, xy += 2, f += 4) {
    f[0] = 1 - xy[1];
    f[2] = xy[0] + xy[1];
  }
  return 0;
}

static void print_row(const char *name, const m2d_adapt *adapt) {
  enum { PHASES = 4 };
  double sums[PHASES] = {0}, total = 0, value = 0, unknowns = 0, last_solve = 0;
  int32_t steps = 0;
  check(m2d_adapt_get_step_count(adapt, &steps));
  for (int32_t k = 0; k < PHASES * steps; k++) {
    check(m2d_adapt_get_history(adapt, k / PHASES, M2D_HISTORY_SOLVE_SECONDS + k % PHASES, &value));
    sums[k % PHASES] += value;
    total += value;
  }
  check(m2d_adapt_get_history(adapt, steps - 1, M2D_HISTORY_UNKNOWNS, &unknowns));
  check(m2d_adapt_get_history(adapt, steps - 1, M2D_HISTORY_SOLVE_SECONDS, &last_solve));
  printf("| %s | %d | %.0f | %.2f | %.2f | %.2f | %.2f | %.0f%% | %.1f |\n", name, steps, unknowns,
         sums[0], sums[1], sums[2], sums[3], 100 * (1 - sums[0] / total), total / last_solve);
}

int main(int argc, char **argv) {
  m2d_context *context = NULL;
  m2d_mesh *mesh = NULL;
  m2d_field *f = NULL;
  m2d_problem *problem = NULL;
  m2d_method *method = NULL;
  m2d_adapt *adapt = NULL;
  check(m2d_context_create(&context));
  check(m2d_mesh_create_domain(context, "lshape", 2, M2D_TRIANGLE, &mesh));
  check(m2d_field_create_callback(context, 2, source, NULL, &f));
  check(m2d_problem_create(mesh, &problem));
  check(m2d_problem_set_source(problem, f));
  check(m2d_method_create(context, "hodge", &method));
  check(m2d_adapt_create(context, &adapt));
  check(m2d_adapt_set_stop(adapt, M2D_STOP_UNKNOWNS, argc > 1 ? strtod(argv[1], NULL) : 1e6));
  puts("| Solution | Steps | Unknowns | Solve (s) | Estimate (s) | Mark (s) | Refine (s) | "
       "Not solving | Run / last solve |\n| --- | --: | --: | --: | --: | --: | --: | --: | --: |");
  for (int32_t divergence_free = 0; divergence_free < 2; divergence_free++) {
    m2d_result *result = NULL;
    check(m2d_method_set_parameter(method, "divergence_free", divergence_free));
    check(m2d_adapt_solve_source(adapt, problem, method, -1, 0, &result));
    print_row(divergence_free ? "divergence-free" : "full", adapt);
    m2d_result_destroy(&result);
  }
  m2d_adapt_destroy(&adapt);
  m2d_method_destroy(&method);
  m2d_problem_destroy(&problem);
  m2d_field_destroy(&f);
  m2d_mesh_destroy(&mesh);
  m2d_context_destroy(&context);
  return 0;
}
