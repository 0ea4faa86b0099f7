#include "form/assemble.h"

#include "core/parallel.h"

static m2d_status scatter(const struct patch *patch, int32_t i, double complex value,
                          struct vector *vector) {
  const int32_t row = patch->slot[i] < 0 ? -1 : patch->index[patch->slot[i]] - patch->layout->first;
  if (row < 0 || row >= vector->count) return M2D_OK;
  return vector_add(vector, row, patch->weight[i] * value);
}

struct vector_job {
  struct kernel kernel;
  struct vector *vector;
  double scale;
  struct function *const *u, *const *v;
  double complex *local_u, *local_v, total;
};

static m2d_status add_load(const struct patch *patch, void *user) {
  struct vector_job *job = user;
  const struct kernel *k = &job->kernel;
  TRY(kernel_compute(&job->kernel, patch));
  for (int32_t i = 0; i < patch->size; i++)
    TRY(scatter(patch, i, k->real[i] + (k->is_complex ? k->imaginary[i] * I : 0), job->vector));
  return M2D_OK;
}

m2d_status assemble_load(const struct layout *layout, const m2d_form *form, struct vector *vector) {
  SCRATCH(scratch, context_of(layout));
  STOPWATCH(context_of(layout)->assemble_seconds);
  struct vector_job job = {.vector = vector};
  TRY(kernel_init(&job.kernel, &scratch, form, layout, true));
  return patch_loop(layout, add_load, &job);
}

static double complex row_times(const struct kernel *k, int64_t n, int64_t i,
                                const double complex *u) {
  double complex sum = 0;
  for (int64_t j = 0; j < n; j++) sum += k->real[i * n + j] * u[j];
  for (int64_t j = 0; k->is_complex && j < n; j++) sum += k->imaginary[i * n + j] * I * u[j];
  return sum;
}

// Into the vector or, with test functions, into the total.
static m2d_status add_action(const struct patch *patch, void *user) {
  struct vector_job *job = user;
  if (job->v && !(patch->owned && patch_gather(patch, job->v, job->local_v))) return M2D_OK;
  if (!patch_gather(patch, job->u, job->local_u)) return M2D_OK;
  TRY(kernel_compute(&job->kernel, patch));
  for (int32_t i = 0; i < patch->size; i++) {
    const double complex value = job->scale * row_times(&job->kernel, patch->size, i, job->local_u);
    if (job->v)
      job->total += conj(job->local_v[i]) * value;
    else
      TRY(scatter(patch, i, value, job->vector));
  }
  return M2D_OK;
}

static m2d_status run_action(const struct layout *layout, const m2d_form *form,
                             struct vector_job *job) {
  SCRATCH(scratch, context_of(layout));
  STOPWATCH(context_of(layout)->assemble_seconds);
  NEW(&scratch, job->local_u, patch_capacity(layout));
  NEW(&scratch, job->local_v, patch_capacity(layout));
  TRY(kernel_init(&job->kernel, &scratch, form, layout, false));
  return patch_loop(layout, add_action, job);
}

m2d_status assemble_action(const struct layout *layout, const m2d_form *form, double scale,
                           struct function *const *u, struct vector *vector) {
  return run_action(layout, form, &(struct vector_job){.vector = vector, .scale = scale, .u = u});
}

// Whether two spaces number the same basis functions alike. Their constraints may differ.
static bool same_basis(const m2d_space *a, const m2d_space *b) {
  return a == b ||
         (a->mesh == b->mesh && a->elements[0] == b->elements[0] && !a->tapered && !b->tapered);
}

static m2d_status list_functions(const m2d_form *form, m2d_field *const *fields,
                                 struct arena *arena, struct function *const **out) {
  struct function **functions = NULL;
  NEW(arena, functions, form->block_count);
  for (int32_t b = 0; b < form->block_count; b++) {
    functions[b] = function_of(fields[b]);
    REQUIRE(context_of(form),
            !fields[b] || (functions[b] && same_basis(functions[b]->space, form->spaces[b])),
            "the field for block %d is not a function of its space; interpolate it first", b);
  }
  *out = functions;
  return M2D_OK;
}

static m2d_status evaluate(m2d_form *form, m2d_field *const *u, m2d_field *const *v,
                           double value[2]) {
  SCRATCH(scratch, context_of(form));
  AUTO struct layout *layout = NULL;
  struct vector_job job = {.scale = 1};
  TRY(list_functions(form, u, &scratch, &job.u));
  TRY(list_functions(form, v, &scratch, &job.v));
  TRY(layout_create(form->block_count, form->spaces, form_couples_cells(form), false, &layout));
  TRY(run_action(layout, form, &job));
  value[0] = creal(job.total);
  value[1] = cimag(job.total);
  return parallel_sum(context_of(form), 2, value);
}

m2d_status m2d_form_evaluate(m2d_form *form, m2d_field *const *u, m2d_field *const *v,
                             double value[2]) {
  NOT_NULL(NULL, form);
  m2d_context *context = context_of(form);
  NOT_NULL(context, u);
  NOT_NULL(context, v);
  NOT_NULL(context, value);
  return COLLECTIVE(context, evaluate(form, u, v, value));
}

struct clique_job {
  struct cliques *cliques;
  bool skeleton;
  int32_t width;
};

static m2d_status add_clique(const struct patch *patch, void *user) {
  const struct clique_job *job = user;
  struct cliques *cliques = job->cliques;
  const bool renumber = job->skeleton && patch->layout->condensed;
  int64_t end = cliques->start[cliques->count];
  for (int32_t i = 0; i < (job->skeleton ? patch->skeleton : patch->count); i++) {
    const int32_t index =
        renumber ? layout_skeleton_index(patch->layout, patch->index[i]) : patch->index[i];
    for (int32_t part = 0; part < job->width; part++)
      cliques->index[end++] = job->width * index + part;
  }
  cliques->start[++cliques->count] = end;
  return M2D_OK;
}

m2d_status list_cliques(const struct layout *layout, bool skeleton, int32_t width,
                        struct arena *arena, struct cliques *cliques) {
  *cliques = (struct cliques){0};
  NEW(arena, cliques->start, layout->patch_count + 1);
  NEW(arena, cliques->index, (int64_t)layout->patch_count * patch_capacity(layout) * width);
  struct clique_job job = {.cliques = cliques, .skeleton = skeleton, .width = width};
  return patch_loop(layout, add_clique, &job);
}

m2d_status kernel_require_real(const struct kernel *kernel) {
  if (!kernel->is_complex) return M2D_OK;
  return FAIL(context_of(kernel->form), M2D_ERROR_UNSUPPORTED,
              "a coefficient is complex, which only source problems allow; use lossless materials");
}

struct matrix_job {
  struct kernel kernel;
  struct matrix *matrix;
  double *reduced;
};

// Orthogonality makes most entries of a high-order mass matrix zero but for rounding.
static void clear_noise(double *block, int64_t n) {
  const double noise = 1e-28; // the square of an entry, over its two diagonal entries
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < n; j++)
      if (block[i * n + j] * block[i * n + j] < noise * block[i * n + i] * block[j * n + j])
        block[i * n + j] = 0;
}

static m2d_status add_block(const struct patch *patch, void *user) {
  struct matrix_job *job = user;
  TRY(kernel_compute(&job->kernel, patch));
  TRY(kernel_require_real(&job->kernel));
  patch_reduce(patch, job->kernel.real, NULL, job->reduced, patch->count);
  clear_noise(job->reduced, patch->count);
  matrix_add(job->matrix, patch->count, patch->index, job->reduced, patch->count);
  return M2D_OK;
}

m2d_status assemble_matrix(const struct layout *layout, const m2d_form *form, bool upper,
                           struct matrix **matrix) {
  m2d_context *context = context_of(layout);
  SCRATCH(scratch, context);
  STOPWATCH(context->assemble_seconds);
  const int64_t capacity = patch_capacity(layout);
  struct cliques cliques;
  TRY(list_cliques(layout, false, 1, &scratch, &cliques));
  TRY(matrix_create_coupled(context, layout->first, layout->count, layout->total, upper, &cliques,
                            matrix));
  struct matrix_job job = {.matrix = *matrix};
  NEW(&scratch, job.reduced, capacity * capacity);
  TRY(kernel_init(&job.kernel, &scratch, form, layout, false));
  return patch_loop(layout, add_block, &job);
}
