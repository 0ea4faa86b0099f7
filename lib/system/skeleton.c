#include "system/skeleton.h"

#include "algebra/dense.h"
#include "algebra/packages.h"
#include "system/auxiliary.h"

static void finalize(void *self) {
  const struct skeleton *s = self;
  release(s->solver);
  release(s->options.multigrid);
  release(s->matrix);
  release(s->extension);
  release(s->layout);
}

int32_t skeleton_interior(const struct skeleton *s, int32_t k) {
  const struct layout *layout = s->layout;
  if (!layout->condensed || !layout_owns(layout, layout->patches[k])) return 0;
  int32_t count = 0;
  for (int32_t b = 0; b < layout->block_count; b++)
    count += space_interior(layout->spaces[b], layout->patches[k]);
  return count;
}

struct row_counter {
  const struct skeleton *skeleton;
  int32_t (*rows)(const struct skeleton *, int32_t);
};

static struct block_shape shape_of_rows(const void *user, int32_t k) {
  const struct row_counter *c = user;
  const int32_t rows = c->rows(c->skeleton, k);
  return (struct block_shape){.rows = rows,
                              .columns = rows > 0 ? c->skeleton->cliques.length[k] : 0};
}

m2d_status skeleton_create_rows(const struct skeleton *s,
                                int32_t (*rows)(const struct skeleton *, int32_t),
                                struct block_rows **matrix) {
  return block_rows_create(context_of(s), s->matrix->first_row, s->matrix->rows,
                           s->layout->patch_count, shape_of_rows, &(struct row_counter){s, rows},
                           matrix);
}

static m2d_status choose_iteration(struct skeleton *s) {
  const struct layout *layout = s->layout;
  enum { QUIET_SIZE = 1000 }; // unknowns, up to which factoring is too cheap to warn of
  const bool definite = s->options.kind == MATRIX_DEFINITE;
  const bool lacks_hypre = definite && layout->spaces[0]->elements[0]->mapping == MAP_COVARIANT &&
                           !has_package(PACKAGE_HYPRE);
  if (definite && !lacks_hypre) TRY(multigrid_create(layout, &s->options.multigrid));
  if (!s->options.multigrid && layout->skeleton_starts[context_of(s)->size] > QUIET_SIZE)
    warn(context_of(s), "the iterative solver %s; this one is factored instead",
         lacks_hypre ? "needs hypre for a system of edge elements, and this PETSc lacks it"
                     : "takes only definite systems of edge elements or scalars");
  return M2D_OK;
}

static m2d_status begin(struct layout *layout, int32_t width, const struct solver_options *options,
                        struct skeleton **s) {
  NEW_OBJECT(context_of(layout), *s, finalize);
  (*s)->layout = retain(layout);
  (*s)->width = width;
  (*s)->options = *options;
  (*s)->options.paired = width == 2;
  (*s)->options.ordered = layout_is_ordered(layout);
  return M2D_OK;
}

static m2d_status create_matrix(struct skeleton *s) {
  m2d_context *context = context_of(s);
  const int32_t *starts = s->layout->skeleton_starts, width = s->width;
  TRY(list_cliques(s->layout, true, width, arena_of(s), &s->cliques));
  return matrix_create_coupled(context, width * starts[context->rank],
                               width * s->layout->skeleton_count, width * starts[context->size],
                               solver_takes_upper(&s->options), &s->cliques, &s->matrix);
}

m2d_status skeleton_create(struct layout *layout, int32_t width,
                           const struct solver_options *options, struct skeleton **out) {
  AUTO struct skeleton *s = NULL;
  TRY(begin(layout, width, options, &s));
  if (context_of(s)->solver == M2D_SOLVER_ITERATIVE) TRY(choose_iteration(s));
  TRY(create_matrix(s));
  if (layout->condensed && width == 1)
    TRY(skeleton_create_rows(s, skeleton_interior, &s->extension));
  *out = retain(s);
  return M2D_OK;
}

m2d_status skeleton_create_for_traces(struct layout *layout, m2d_space *hats,
                                      struct skeleton **out) {
  AUTO struct skeleton *s = NULL;
  TRY(begin(layout, 1, &(struct solver_options){.kind = MATRIX_DEFINITE, .one_cycle = true}, &s));
  TRY(multigrid_create_for_traces(layout, hats, &s->options.multigrid));
  TRY(create_matrix(s));
  *out = retain(s);
  return M2D_OK;
}

int32_t skeleton_curls(const struct skeleton *skeleton, int32_t k) {
  const struct layout *layout = skeleton->layout;
  const int32_t cell = layout->patches[k];
  return layout_owns(layout, cell) ? space_element(layout->spaces[0], cell)->curl_rank : 0;
}

struct block_shape shape_of_inverse(const void *skeleton, int32_t k) {
  const int32_t size = skeleton_interior(skeleton, k);
  return (struct block_shape){.rows = size, .columns = size};
}

struct block_shape shape_of_curls(const void *skeleton, int32_t k) {
  const int32_t curls = skeleton_curls(skeleton, k);
  return (struct block_shape){.rows = curls, .columns = curls};
}

m2d_status skeleton_solve_condensed(const struct skeleton *s, struct block_rows *extension,
                                    const struct block_diagonal *inverses, double *work,
                                    const double *b, double *x) {
  const int32_t n = extension->owned;
  TRY(block_rows_multiply_transpose(extension, b + n, work));
  for (int32_t i = 0; i < n; i++) work[i] = b[i] - work[i];
  TRY(solver_solve(s->solver, work, x));
  TRY(block_rows_multiply(extension, x, x + n));
  block_diagonal_subtract(inverses, b + n, x + n);
  return M2D_OK;
}

void skeleton_add(const struct skeleton *s, struct assembler *a, const struct local_system *local,
                  int32_t lane) {
  const struct patch *patch = &a->batch.patches[lane];
  const int32_t kept = local->shared + local->border;
  const struct scatter clique = clique_of(&s->cliques, patch->number);
  matrix_add(s->matrix, 1, dense_view_of(local->matrices, lane, 0, 0), &clique, a->ledger);
  if (patch->owned && kept < local->matrices.size)
    block_rows_set(s->extension, patch->number, dense_view_of(local->matrices, lane, kept, 0), NULL,
                   &clique);
}

m2d_status skeleton_factor(struct skeleton *s, struct skeleton *previous) {
  STOPWATCH(context_of(s)->solve_seconds);
  arena_release(arena_of(s));
  s->cliques = (struct cliques){0};
  if (s->extension) TRY(block_rows_finish(s->extension));
  const bool alike = previous && previous->solver && previous->layout == s->layout &&
                     previous->width == s->width && previous->options.kind == s->options.kind &&
                     !previous->options.multigrid && !s->options.multigrid;
  if (!alike) return solver_create(s->matrix, &s->options, &s->solver);
  s->solver = previous->solver;
  previous->solver = NULL;
  TRY(solver_update(s->solver, s->matrix));
  release_slot(&s->matrix);
  return M2D_OK;
}
