#include "system/complex_skeleton.h"

static void finalize(void *self) {
  const struct complex_interior *interior = self;
  release(interior->extension);
  release(interior->inverses);
}

static struct block_shape shape_of_extension(const void *user, int32_t k) {
  const struct skeleton *s = user;
  const int32_t rows = skeleton_interior(s, k);
  return (struct block_shape){.rows = rows, .columns = rows > 0 ? s->cliques.length[k] / 2 : 0};
}

m2d_status complex_interior_create(const struct skeleton *s, struct complex_interior **out) {
  const struct layout *layout = s->layout;
  AUTO struct complex_interior *interior = NULL;
  NEW_OBJECT(context_of(s), interior, finalize);
  TRY(complex_rows_create(context_of(s), s->matrix->first_row / 2, layout->skeleton_count,
                          layout->patch_count, shape_of_extension, s, &interior->extension));
  TRY(complex_diagonal_create(context_of(s), layout->patch_count, shape_of_inverse, s,
                              &interior->inverses));
  NEW(arena_of(interior), interior->load, layout->count - layout->skeleton_count);
  *out = retain(interior);
  return M2D_OK;
}

// Of a clique in pairs, one function of each pair: at its place among the complex unknowns, but
// still with the index of its real or its imaginary part.
static void select_part(const struct scatter *pairs, int32_t part, struct scatter *s) {
  s->count = 0;
  s->paired = true;
  for (int32_t k = 0; k < pairs->count; k++)
    if (pairs->index[k] % 2 == part)
      scatter_append(s, pairs->place[k] / 2, pairs->index[k], pairs->weight[k]);
}

// In both blocks that condensation leaves below the skeleton, a pair begins with the column
// (re, im).
static struct complex_view complex_view_of(const struct local_system *local, int32_t lane,
                                           int64_t row, int64_t column) {
  struct complex_view view = {.real = dense_view_of(local->matrices, lane, row, column)};
  if (!local->paired) return view;
  view.imaginary = dense_view_of(local->matrices, lane, row + 1, column);
  view.real.row_step = view.imaginary.row_step *= 2;
  view.real.column_step = view.imaginary.column_step *= 2;
  return view;
}

void complex_skeleton_add(const struct skeleton *s, const struct complex_interior *interior,
                          struct assembler *a, const struct local_system *local, int32_t lane) {
  const struct patch *patch = &a->batch.patches[lane];
  const struct scatter clique = clique_of(&s->cliques, patch->number);
  const struct dense_view shared = dense_view_of(local->matrices, lane, 0, 0);
  struct scatter *half = &a->scatters[0];
  if (local->paired) matrix_add(s->matrix, 1, shared, &clique, a->ledger);
  for (int32_t part = 0; !local->paired && part < 2; part++) {
    select_part(&clique, part, half);
    matrix_add(s->matrix, part ? -1 : 1, shared, half, a->ledger);
  }
  if (!patch->owned || local->shared == local->matrices.size) return;
  select_part(&clique, 0, half);
  for (int32_t k = 0; k < half->count; k++) half->index[k] /= 2;
  complex_rows_set(interior->extension, patch->number,
                   complex_view_of(local, lane, local->shared, 0), NULL, half);
  complex_diagonal_set(interior->inverses, patch->number,
                       complex_view_of(local, lane, local->shared, local->shared));
}

static void take_load(const struct layout *layout, const double complex *b,
                      const struct complex_interior *interior) {
  for (int32_t i = layout->skeleton_count; i < layout->count; i++)
    interior->load[i - layout->skeleton_count] = conj(b[i]);
}

m2d_status complex_skeleton_solve(const struct skeleton *s, struct complex_interior *interior,
                                  double complex *work, int32_t count, const double complex *b,
                                  double complex *x) {
  const int64_t n = s->layout->skeleton_count, size = s->layout->count;
  double complex *solutions = work + count * n;
  for (int64_t k = 0; k < count; k++) {
    take_load(s->layout, b + k * size, interior);
    TRY(complex_rows_multiply_transpose(interior->extension, interior->load, work + k * n));
    for (int64_t i = 0; i < n; i++) work[k * n + i] = b[k * size + i] - conj(work[k * n + i]);
  }
  TRY(solver_solve_block(s->solver, count, (const double *)work, (double *)solutions));
  for (int64_t k = 0; k < count; k++, b += size, x += size) {
    memcpy(x, solutions + k * n, (size_t)n * sizeof *x);
    if (count > 1) take_load(s->layout, b, interior);
    TRY(complex_rows_multiply(interior->extension, x, x + n));
    complex_diagonal_subtract(interior->inverses, interior->load, x + n);
  }
  return M2D_OK;
}
