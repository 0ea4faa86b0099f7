/* Two methods that the library lacks, composed from its spaces and forms. Both seek a continuous
 * vector u without curl or divergence, given its tangential trace on the boundary of the L-shape.
 *
 * The plain curl-div form is
 *     (curl u, curl v) + (div u, div v) = 0.
 * It converges, but to the wrong field: the true one is unbounded at the corner, and no continuous
 * fields approach it in this energy. The weighted regularisation repairs that with a weight w that
 * vanishes at the corner (equation 3.2 of Duan, Tan, Yang and You, 2018):
 *     (curl u, curl v) + (w div u, div v) + (grad p, v) = 0,    (u, grad q) = 0. */
#include <math.h>
#include <maxwell2d.h>
#include <stdio.h>

#define TRY(call)                                                                                  \
  do {                                                                                             \
    m2d_status failure = (call);                                                                   \
    if (failure) return failure;                                                                   \
  } while (0)

/* A handle that is destroyed on leaving its block (GCC and Clang). */
/* NOLINTNEXTLINE(bugprone-macro-parentheses) */
#define HANDLE(type, name) __attribute__((cleanup(m2d_##type##_destroy))) m2d_##type *name = NULL

enum { U, P };

/* The solution: grad (r^(2/3) sin(2 theta / 3)). Values are complex, so every other one is set. */
static int32_t singular_field(int32_t count, const double *xy, int32_t region, double *values,
                              void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < count; k++, xy += 2, values += 4) {
    const double r = hypot(xy[0], xy[1]), theta = M_PI - atan2(xy[1], -xy[0]);
    values[0] = -2 * sin(theta / 3) / (3 * cbrt(r));
    values[2] = 2 * cos(theta / 3) / (3 * cbrt(r));
  }
  return 0;
}

/* w = r^(2 gamma), where this corner needs 1/3 < gamma <= 1. */
static int32_t corner_weight(int32_t count, const double *xy, int32_t region, double *values,
                             void *user) {
  (void)region, (void)user;
  for (int32_t k = 0; k < 2 * count; k += 2) values[k] = pow(hypot(xy[k], xy[k + 1]), 2 * 0.95);
  return 0;
}

/* The plain form if `weight` is NULL. The caller owns `*form`. */
static m2d_status compose(m2d_mesh *mesh, m2d_field *weight, m2d_form **form) {
  HANDLE(space, vectors);
  HANDLE(space, scalars);
  TRY(m2d_space_create_constrained(mesh, M2D_LAGRANGE_VECTOR, 4, M2D_FIX_TRACE, NULL, &vectors));
  TRY(m2d_space_create_constrained(mesh, M2D_LAGRANGE, 1, M2D_FIX_TRACE, NULL, &scalars));
  TRY(m2d_form_create(weight ? 2 : 1, (m2d_space *[]){[U] = vectors, [P] = scalars}, form));
  TRY(m2d_form_add(*form, M2D_CELLS, 1, NULL, U, M2D_CURL, U, M2D_CURL));
  TRY(m2d_form_add(*form, M2D_CELLS, 1, weight, U, M2D_DIV, U, M2D_DIV));
  if (!weight) return M2D_OK;
  TRY(m2d_form_add(*form, M2D_CELLS, 1, NULL, P, M2D_GRAD, U, M2D_VALUE));
  return m2d_form_add(*form, M2D_CELLS, 1, NULL, U, M2D_VALUE, P, M2D_GRAD);
}

static m2d_status solve(m2d_mesh *mesh, m2d_field *weight, m2d_field *exact, double *error) {
  HANDLE(form, form);
  HANDLE(system, system);
  m2d_field *walls[2] = {[U] = exact}, *solution[2] = {NULL, NULL};
  TRY(compose(mesh, weight, &form));
  TRY(m2d_system_create(form, &system));
  TRY(m2d_system_solve(system, NULL, walls, solution));
  const m2d_status status = m2d_field_error(solution[U], exact, M2D_NORM_L2, error);
  m2d_field_destroy(&solution[U]);
  m2d_field_destroy(&solution[P]);
  return status;
}

/* Leaves the errors on the finest mesh. */
static m2d_status compare(m2d_context *context, double *plain, double *weighted) {
  HANDLE(field, exact);
  HANDLE(field, weight);
  TRY(m2d_field_create_callback(context, 2, singular_field, NULL, &exact));
  TRY(m2d_field_create_callback(context, 1, corner_weight, NULL, &weight));
  puts("L2 errors on the L-shape\n1/h   plain  weighted");
  for (int32_t n = 2; n <= 16; n *= 2) {
    HANDLE(mesh, mesh);
    TRY(m2d_mesh_create_domain(context, "lshape", n, M2D_TRIANGLE, &mesh));
    TRY(solve(mesh, NULL, exact, plain));
    TRY(solve(mesh, weight, exact, weighted));
    printf("%3d  %6.4f  %8.4f\n", n, *plain, *weighted);
  }
  return M2D_OK;
}

int main(void) {
  HANDLE(context, context);
  double plain = 0, weighted = 0;
  if (m2d_context_create(&context) || compare(context, &plain, &weighted)) {
    (void)fprintf(stderr, "%s\n", m2d_context_message(context));
    return 1;
  }
  return plain > 0.5 && weighted < plain / 8 ? 0 : 1; /* one has stalled, the other has not */
}
