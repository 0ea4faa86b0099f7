// Sparse matrices over all unknowns, and the cliques that give their patterns.
#include "form/assemble.h"

struct clique_job {
  struct cliques *cliques;
  bool skeleton;
  int32_t width;
};

static m2d_status add_cliques(struct assembler *a, void *user) {
  const struct clique_job *job = user;
  for (int32_t l = 0; l < a->batch.count; l++) {
    const struct patch *patch = &a->batch.patches[l];
    struct scatter scatter = clique_of(job->cliques, patch->number);
    if (job->skeleton)
      patch_scatter_skeleton(patch, job->width, &scatter);
    else
      patch_scatter(patch, &scatter);
    job->cliques->length[patch->number] = scatter.count;
  }
  return M2D_OK;
}

m2d_status list_cliques(const struct layout *layout, bool skeleton, int32_t width,
                        struct arena *arena, struct cliques *cliques) {
  struct clique_job job = {.cliques = cliques, .skeleton = skeleton, .width = width};
  cliques->count = layout->patch_count;
  cliques->stride = width * (skeleton ? patch_shared_capacity : patch_capacity)(layout);
  NEW(arena, cliques->length, cliques->count);
  const int64_t room = (int64_t)cliques->count * cliques->stride;
  NEW_RAW(arena, cliques->all.place, room);
  NEW_RAW(arena, cliques->all.index, room);
  NEW_RAW(arena, cliques->all.weight, room);
  cliques->all.paired = width == 2;
  return assembly_run(&(struct assembly){.layout = layout, .visit = add_cliques, .user = &job});
}

// Orthogonality makes most entries of a high-order mass matrix zero but for rounding.
static void clear_noise(struct dense_batch batch) {
  const double noise = 1e-28; // the square of an entry, over its two diagonal entries
  const int64_t n = batch.size, lanes = batch.lanes;
  for (int64_t i = 0; i < n; i++)
    for (int64_t j = 0; j < n; j++) {
      double *entry = batch.values + (i * n + j) * lanes;
      const double *a = batch.values + i * (n + 1) * lanes, *b = batch.values + j * (n + 1) * lanes;
      for (int64_t l = 0; l < lanes; l++)
        entry[l] = entry[l] * entry[l] < noise * a[l] * b[l] ? 0 : entry[l];
    }
}

struct matrix_job {
  struct cliques cliques;
  struct matrix *matrix;
};

static m2d_status add_blocks(struct assembler *a, void *user) {
  const struct matrix_job *job = user;
  TRY(batch_kernel_compute(&a->kernels[0], &a->batch));
  TRY(batch_kernel_require_real(&a->kernels[0]));
  const struct dense_batch blocks = batch_matrices(&a->batch, a->kernels[0].real);
  clear_noise(blocks);
  for (int32_t l = 0; l < a->batch.count; l++) {
    const struct scatter clique = clique_of(&job->cliques, a->batch.patches[l].number);
    matrix_add(job->matrix, 1, dense_view_of(blocks, l, 0, 0), &clique, a->ledger);
  }
  return M2D_OK;
}

m2d_status assemble_matrix(const struct layout *layout, const m2d_form *form, bool upper,
                           struct matrix **matrix) {
  m2d_context *context = context_of(layout);
  SCRATCH(scratch, context);
  STOPWATCH(context->assemble_seconds);
  struct matrix_job job = {0};
  TRY(list_cliques(layout, false, 1, &scratch, &job.cliques));
  TRY(matrix_create_coupled(context, layout->first, layout->count, layout->total, upper,
                            &job.cliques, matrix));
  job.matrix = *matrix;
  return assembly_run(&(struct assembly){.layout = layout,
                                         .forms = {{form, false}},
                                         .unlisted = true,
                                         .visit = add_blocks,
                                         .user = &job});
}
