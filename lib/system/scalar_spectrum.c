#include "system/scalar_spectrum.h"

#include "algebra/preconditioned.h"
#include "form/form_matrix.h"
#include "system/system.h"

struct scalar_pencil {
  m2d_system *cycle;
  struct form_matrix *shifted, *mass;
};

static void release_pencil(struct scalar_pencil *p) {
  release(p->mass);
  release(p->shifted);
  release(p->cycle);
}

static m2d_status multiply_shifted(void *user, const double *x, double *y) {
  return form_matrix_multiply(((struct scalar_pencil *)user)->shifted, x, y);
}

static m2d_status multiply_mass(void *user, const double *x, double *y) {
  return form_matrix_multiply(((struct scalar_pencil *)user)->mass, x, y);
}

static m2d_status precondition(void *user, const double *x, double *y) {
  return system_solve_real(((struct scalar_pencil *)user)->cycle, x, y);
}

static m2d_status prepare(const struct pencil *pencil, double shift, struct scalar_pencil *p) {
  AUTO m2d_form *form = NULL;
  TRY(form_combine(pencil->a, -shift, pencil->b, &form));
  const struct system_options options = {
      .condense = true, .one_cycle = true, .coupled = form_couples_cells(form)};
  TRY(system_create(form, options, &p->cycle));
  TRY(form_matrix_create(p->cycle->layout, form, &p->shifted));
  return form_matrix_create(p->cycle->layout, pencil->b, &p->mass);
}

m2d_status scalar_spectrum(const struct pencil *pencil, int32_t count, double shift,
                           m2d_spectrum **spectrum) {
  m2d_context *context = context_of(pencil->a);
  const int32_t zeros = pencil->null_count;
  if (pencil->a->block_count > 1 || pencil->a->spaces[0]->elements[0]->family != M2D_LAGRANGE ||
      !form_is_symmetric(pencil->a) ||
      !preconditioning_suits(form_unknowns(pencil->a), count + zeros))
    return M2D_OK;
  SCRATCH(scratch, context);
  struct scalar_pencil p __attribute__((cleanup(release_pencil))) = {0};
  struct eigenpairs pairs;
  TRY(prepare(pencil, shift, &p));
  STOPWATCH(context->solve_seconds);
  const struct layout *layout = p.cycle->layout;
  const struct definite_pencil definite = {.context = context,
                                           .size = layout->count,
                                           .a = multiply_shifted,
                                           .b = multiply_mass,
                                           .precondition = precondition,
                                           .user = &p};
  TRY(eigen_lowest(&definite, count + zeros, &scratch, &pairs));
  if (pairs.count > 0) TRY(spectrum_allocate(layout, count, spectrum));
  for (int64_t k = zeros; k < pairs.count; k++)
    TRY(spectrum_add(*spectrum, layout, pairs.values[k] + shift, pairs.real + k * layout->count,
                     NULL));
  return M2D_OK;
}
