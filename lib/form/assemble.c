#include "form/assemble.h"

#include "core/member.h"
#include "core/parallel.h"

struct vector_job {
  struct vector *vector;
  double scale;
  struct function *const *u, *const *v;
  double total[2];
};

// Adds values that lie `step` apart, one for each function of the patch.
static void add_to_rows(const struct patch *patch, const double *values, int64_t step,
                        struct ledger *ledger, double *rows) {
  const int32_t first = patch->layout->first, count = patch->layout->count;
  for (int32_t i = 0; i < patch->size; i++) {
    const int32_t row = patch->index[i] - first;
    if (row >= 0 && row < count)
      ledger_add(ledger, row, &rows[row], patch->weight[i] * values[i * step]);
  }
}

static m2d_status add_to_vector(const struct patch *patch, const double *real,
                                const double *imaginary, int64_t step, struct ledger *ledger,
                                struct vector *vector) {
  add_to_rows(patch, real, step, ledger, vector->real);
  if (!imaginary) return M2D_OK;
  {
    LOCKED;
    TRY(vector_make_complex(vector));
  }
  add_to_rows(patch, imaginary, step, ledger, vector->imaginary);
  return M2D_OK;
}

static m2d_status add_loads(struct assembler *a, void *vector) {
  struct batch_kernel *k = &a->kernels[0];
  TRY(batch_kernel_compute(k, &a->batch));
  for (int32_t l = 0; l < a->batch.count; l++)
    TRY(add_to_vector(&a->batch.patches[l], k->real + l, k->is_complex ? k->imaginary + l : NULL,
                      a->batch.lanes, a->ledger, vector));
  return M2D_OK;
}

m2d_status assemble_load(const struct layout *layout, const m2d_form *form, struct vector *vector) {
  STOPWATCH(context_of(layout)->assemble_seconds);
  return assembly_run(&(struct assembly){
      .layout = layout, .forms = {{form, true}}, .visit = add_loads, .user = vector});
}

// Adds a multiple of one part of a lane's matrix times u. Returns whether that is complex.
static bool add_product(struct dense_view matrix, int64_t n, double complex scale,
                        const double complex *u, double complex *product) {
  bool is_complex = false;
  for (int64_t i = 0; i < n; i++, matrix.values += matrix.row_step) {
    double complex sum = 0;
    for (int64_t j = 0; j < n; j++) sum += matrix.values[j * matrix.column_step] * u[j];
    product[i] += scale * sum;
    is_complex |= cimag(product[i]) != 0;
  }
  return is_complex;
}

// Into the vector or, with test functions, into the total. `local` holds u, v and the product.
static m2d_status add_action(struct assembler *a, int32_t lane, struct vector_job *job,
                             double complex *local) {
  const struct batch_kernel *k = &a->kernels[0];
  const struct patch *patch = &a->batch.patches[lane];
  const int64_t n = patch->size;
  double complex *product = local + 2 * n, total = 0;
  bool is_complex = false;
  memset(product, 0, (size_t)n * sizeof *product);
  for (int32_t part = 0; part <= k->is_complex; part++) {
    const struct dense_batch matrices = batch_matrices(&a->batch, part ? k->imaginary : k->real);
    is_complex = add_product(dense_view_of(matrices, lane, 0, 0), n,
                             job->scale * parts_unit(part, 0), local, product);
  }
  const double *parts = (const double *)product;
  if (!job->v)
    return add_to_vector(patch, parts, is_complex ? parts + 1 : NULL, 2, a->ledger, job->vector);
  for (int64_t i = 0; i < n; i++) total += conj(local[n + i]) * product[i];
  for (int32_t part = 0; part < 2; part++)
    ledger_add(a->ledger, NO_ROW, &job->total[part], part_of(total, part));
  return M2D_OK;
}

// Patches on which u or v vanishes need no matrix.
static m2d_status add_actions(struct assembler *a, void *user) {
  struct vector_job *job = user;
  const int64_t n = a->batch.patches[0].size;
  bool computed = false;
  TRY(assembler_reserve(a, 6 * n));
  double complex *local = (double complex *)a->work;
  for (int32_t l = 0; l < a->batch.count; l++) {
    const struct patch *patch = &a->batch.patches[l];
    if (job->v && !(patch->owned && patch_gather(patch, job->v, local + n))) continue;
    if (!patch_gather(patch, job->u, local)) continue;
    if (!computed) TRY(batch_kernel_compute(&a->kernels[0], &a->batch));
    computed = true;
    TRY(add_action(a, l, job, local));
  }
  return M2D_OK;
}

static m2d_status run_action(const struct layout *layout, const m2d_form *form,
                             struct vector_job *job) {
  STOPWATCH(context_of(layout)->assemble_seconds);
  return assembly_run(&(struct assembly){
      .layout = layout, .forms = {{form, false}}, .visit = add_actions, .user = job});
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
  memcpy(value, job.total, sizeof job.total);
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
