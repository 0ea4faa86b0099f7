#include "system/system.h"

#include "core/parallel.h"
#include "space/constraint.h"

static void finalize(void *self) {
  const m2d_system *system = self;
  release(system->interior);
  release(system->skeleton);
  release(system->layout);
  release(system->form);
}

struct system_assembly {
  m2d_system *system;
  _Atomic bool needs_complex;
};

static m2d_status add_batch(struct assembler *a, void *user) {
  struct system_assembly *attempt = user;
  struct skeleton *skeleton = attempt->system->skeleton;
  struct batch_kernel *kernel = &a->kernels[0];
  const bool paired = skeleton->width == 2;
  struct local_system local;
  if (attempt->needs_complex || skeleton->unstable) return M2D_OK;
  TRY(batch_kernel_compute(kernel, &a->batch));
  if (kernel->is_complex && !paired) attempt->needs_complex = true;
  const double *imaginary = paired && kernel->is_complex ? kernel->imaginary : NULL;
  TRY(local_system_arrange(&local, a, kernel->real, imaginary, 0, 0));
  if (!local_system_condense(&local)) skeleton->unstable = true;
  for (int32_t l = 0; l < a->batch.count; l++) {
    if (paired)
      complex_skeleton_add(skeleton, attempt->system->interior, a, &local, l);
    else
      skeleton_add(skeleton, a, &local, l);
    if (skeleton->extension)
      block_diagonal_set(&attempt->system->inverses, a->batch.patches[l].number,
                         dense_view_of(local.matrices, l, local.shared, local.shared));
  }
  return M2D_OK;
}

static m2d_status create_interior(m2d_system *system) {
  if (!system->layout->condensed) return M2D_OK;
  if (system->skeleton->width == 2)
    return complex_interior_create(system->skeleton, &system->interior);
  return block_diagonal_init(&system->inverses, arena_of(system), system->layout->patch_count,
                             shape_of_inverse, system->skeleton, true);
}

static enum matrix_kind symmetric_kind(const m2d_form *form, struct system_options options,
                                       int32_t width) {
  if (width == 2 || options.inertia) return MATRIX_SYMMETRIC;
  if (options.quasi_definite) return MATRIX_QUASI_DEFINITE;
  return form->definite ? MATRIX_DEFINITE : MATRIX_SYMMETRIC;
}

// Whether a coefficient is complex, or condensation unstable, shows only while assembling.
static m2d_status try_assembly(m2d_system *system, struct system_options options, int32_t width,
                               double trouble[2]) {
  const m2d_form *form = system->form;
  m2d_context *context = context_of(form);
  STOPWATCH(context->assemble_seconds);
  const bool symmetric = form_is_symmetric(form);
  const struct solver_options solver = {.kind = symmetric ? symmetric_kind(form, options, width)
                                                          : MATRIX_GENERAL,
                                        .many_solves = options.many_solves,
                                        .inertia = options.inertia,
                                        .one_cycle = options.one_cycle,
                                        .accuracy = options.accuracy};
  release_slot(&system->interior);
  release_slot(&system->skeleton);
  release_slot(&system->layout);
  arena_release(arena_of(system));
  options.condense &= symmetric;
  const m2d_system *old = options.previous;
  if (old && old->layout->coupled == options.coupled && old->condense == options.condense)
    system->layout = retain(old->layout);
  else
    TRY(layout_create(form->block_count, form->spaces, options.coupled, options.condense,
                      &system->layout));
  system->condense = options.condense;
  TRY(skeleton_create(system->layout, width, &solver, &system->skeleton));
  TRY(create_interior(system));
  struct system_assembly attempt = {.system = system};
  TRY(assembly_run(&(struct assembly){.layout = system->layout,
                                      .forms = {{form, false}},
                                      .unlisted = true,
                                      .visit = add_batch,
                                      .user = &attempt}));
  trouble[0] = attempt.needs_complex;
  trouble[1] = system->skeleton->unstable && !attempt.needs_complex;
  return parallel_max(context, 2, trouble);
}

m2d_status system_create(const m2d_form *form, struct system_options options, m2d_system **out) {
  AUTO m2d_system *system = NULL;
  NEW_OBJECT(context_of(form), system, finalize);
  TRY(form_combine(form, 0, NULL, &system->form));
  if (options.previous) TRY(form_require_same_spaces(form, options.previous->form));
  options.coupled |= form_couples_cells(form);
  int32_t width = options.is_complex ? 2 : 1;
  for (int32_t t = 0; t < system->form->term_count; t++)
    if (cimag(system->form->terms[t].scale) != 0) width = 2;
  for (double trouble[2] = {1, 1}; trouble[0] + trouble[1] > 0;) {
    TRY(try_assembly(system, options, width, trouble));
    if (trouble[0] > 0)
      width = 2;
    else if (trouble[1] > 0)
      options.condense = false;
  }
  NEW(arena_of(system), system->work,
      (int64_t)(system->interior ? 4 : width) * system->layout->skeleton_count);
  if (system->interior) TRY(complex_rows_finish(system->interior->extension));
  TRY(skeleton_factor(system->skeleton, options.previous ? options.previous->skeleton : NULL));
  *out = retain(system);
  return M2D_OK;
}

m2d_status m2d_system_create(m2d_form *form, m2d_system **system) {
  HAND_OUT(form, system);
  return COLLECTIVE_NEW(context_of(form),
                        system_create(form, (struct system_options){.condense = true}, system),
                        system);
}

void m2d_system_destroy(m2d_system **system) { release_slot(system); }

m2d_status system_solve_real(m2d_system *system, const double *b, double *x) {
  struct skeleton *s = system->skeleton;
  if (system->interior)
    return complex_skeleton_solve(s, system->interior, (double complex *)system->work, 1,
                                  (const double complex *)b, (double complex *)x);
  if (!s->extension) return solver_solve(s->solver, b, x);
  return skeleton_solve_condensed(s, s->extension, &system->inverses, system->work, b, x);
}

m2d_status system_solve_complex(m2d_system *system, double complex *b, double complex *x) {
  const int64_t n = system->layout->count;
  if (system->skeleton->width == 2) {
    for (int64_t i = 0; i < n; i++) b[i] = conj(b[i]);
    return system_solve_real(system, (double *)b, (double *)x);
  }
  double *loads = (double *)x, *solutions = (double *)b; // each holds two real vectors
  for (int64_t i = 0; i < n; i++) {
    loads[i] = creal(b[i]);
    loads[n + i] = cimag(b[i]);
  }
  for (int64_t part = 0; part < 2; part++)
    TRY(system_solve_real(system, loads + part * n, solutions + part * n));
  for (int64_t i = 0; i < n; i++) x[i] = solutions[i] + I * solutions[n + i];
  return M2D_OK;
}

m2d_status system_solve_complex_block(m2d_system *system, int32_t count, double complex *b,
                                      double complex *x) {
  SCRATCH(scratch, context_of(system));
  const int64_t n = system->layout->count;
  double complex *work = NULL;
  for (int64_t k = 0; !system->interior && k < count; k++)
    TRY(system_solve_complex(system, b + k * n, x + k * n));
  if (!system->interior) return M2D_OK;
  NEW_RAW(&scratch, work, 2 * (int64_t)count * system->layout->skeleton_count);
  for (int64_t i = 0; i < count * n; i++) b[i] = conj(b[i]);
  return complex_skeleton_solve(system->skeleton, system->interior, work, count, b, x);
}

static m2d_status apply_inverse(void *system, const double *b, double *x) {
  return system_solve_real(system, b, x);
}

m2d_status system_solve_vector(m2d_system *system, struct vector *v) {
  STOPWATCH(context_of(system)->solve_seconds);
  const struct linear_map inverse = {
      .apply = apply_inverse, .user = system, .paired = system->skeleton->width == 2};
  TRY(progress(context_of(system), "solving", -1));
  return linear_map_apply(inverse, v);
}

static m2d_status require_finite(m2d_context *context, const struct vector *v) {
  for (int32_t i = 0; i < v->count; i++)
    if (!isfinite(v->real[i] + (v->imaginary ? v->imaginary[i] : 0)))
      return FAIL(context, M2D_ERROR_SINGULAR,
                  "the solution overflows; the problem is singular or its data too large");
  return M2D_OK;
}

// A load on interior edges needs their patches; the numbering must stay the system's.
static m2d_status add_load(m2d_system *system, const m2d_form *load, struct vector *vector) {
  TRY(form_require_same_spaces(system->form, load));
  REQUIRE(context_of(system), system->layout->coupled || !form_couples_cells(load),
          "a load on interior edges must be part of the form when its system is created");
  return assemble_load(system->layout, load, vector);
}

m2d_status system_solve_with_points(m2d_system *system, m2d_form *load, m2d_field *const *walls,
                                    int32_t count, const struct point_load *points,
                                    m2d_field **solution) {
  const struct layout *layout = system->layout;
  m2d_context *context = context_of(system);
  SCRATCH(scratch, context);
  AUTO struct field_list *keep = NULL;
  struct function **lifts = NULL;
  struct vector vector;
  bool lifted = false;
  TRY(field_list_create(context, layout->block_count, &keep));
  NEW(&scratch, lifts, layout->block_count);
  for (int32_t b = 0; walls && b < layout->block_count; b++) {
    if (!walls[b]) continue;
    const m2d_status status = prescribe(layout->spaces[b], walls[b], &lifts[b]);
    keep->items[b] = (m2d_field *)lifts[b];
    TRY(status);
    lifted = true;
  }
  TRY(vector_init(&vector, &scratch, layout->count));
  if (load) TRY(add_load(system, load, &vector));
  for (int32_t k = 0; k < count; k++) {
    const int32_t index = layout->index[0][points[k].dof], row = index - layout->first;
    if (index >= 0 && row >= 0 && row < layout->count)
      TRY(vector_add(&vector, row, points[k].value));
  }
  if (lifted) TRY(assemble_action(layout, system->form, -1, lifts, &vector));
  TRY(system_solve_vector(system, &vector));
  TRY(require_finite(context, &vector));
  return layout_functions(layout, vector.real, vector.imaginary, lifts, solution);
}

m2d_status m2d_system_solve(m2d_system *system, m2d_form *load, m2d_field *const *walls,
                            m2d_field **solution) {
  NOT_NULL(NULL, system);
  NOT_NULL(context_of(system), solution);
  for (int32_t b = 0; b < system->layout->block_count; b++) solution[b] = NULL;
  const m2d_status status = COLLECTIVE(
      context_of(system), system_solve_with_points(system, load, walls, 0, NULL, solution));
  for (int32_t b = 0; status != M2D_OK && b < system->layout->block_count; b++)
    release_slot(&solution[b]);
  return status;
}
