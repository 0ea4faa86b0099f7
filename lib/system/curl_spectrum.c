// The spectrum of curl-curl without its kernel.
//
// Cell by cell, K = C^T C, where C gives the curl in an orthonormal basis. The symmetric operator
//   T = I - C (K + s M)^-1 C^T
// acts on curls, so it never sees a gradient. Its eigenvalues are s / (lambda + s), and 1 for the
// constant on each component that conductors enclose, which is subtracted. The mode of an
// eigenvector y is (K + s M)^-1 C^T y. Condensing the bordered cell matrix [K + sM, C^T; C, I]
// turns T into W - B S^-1 B^T, with S on the skeleton and W block diagonal.
#include "algebra/dense.h"
#include "algebra/eigensolver.h"
#include "core/parallel.h"
#include "system/curls.h"
#include "system/hybrid.h"
#include "system/missed_curls.h"
#include "system/skeleton.h"
#include "system/spectrum.h"

#include <float.h>

struct curl_operator {
  struct arena arena;
  const struct pencil *pencil; // K and M
  double s;
  struct skeleton *skeleton;
  struct block_rows *border;         // B
  struct block_diagonal local, lift; // W, and the interior's response to a curl
  int32_t size;                      // this rank's curls
  double *constant;                  // the curl 1 in their basis
  struct curl_constants constants;
  double *load, *solution;
};

static void release_operator(struct curl_operator *t) {
  release(t->border);
  release(t->skeleton);
  arena_release(&t->arena);
}

static void fill_border(const struct patch *patch, const double *curl,
                        const struct local_system *local) {
  const int64_t lanes = local->matrices.lanes, size = local->matrices.size;
  double *a = local->matrices.values;
  for (int32_t i = 0; i < patch->size; i++) {
    const int64_t j = i < local->shared ? i : i + local->border;
    for (int64_t k = 0, y = local->shared; k < local->border; k++, y++) {
      const double *entry = curl + (k * (patch->size + 1) + i) * lanes;
      copy_lanes(lanes, entry, a + (y * size + j) * lanes);
      copy_lanes(lanes, entry, a + (j * size + y) * lanes);
    }
  }
  for (int64_t y = local->shared; y < local->shared + local->border; y++)
    for (int64_t l = 0; l < lanes; l++) a[y * (size + 1) * lanes + l] = 1;
}

static void store_blocks(const struct curl_operator *t, const struct assembler *a,
                         const struct local_system *local, int32_t lane) {
  const struct patch *patch = &a->batch.patches[lane];
  const int64_t shared = local->shared, rank = local->border, width = patch->size + 1;
  const struct scatter clique = clique_of(&t->skeleton->cliques, patch->number);
  double *constant = t->constant + block_place_of(&t->border->blocks, patch->number).row;
  for (int64_t k = 0; k < rank; k++)
    constant[k] = a->work[((k + 1) * width - 1) * a->batch.lanes + lane];
  block_rows_set(t->border, patch->number, dense_view_of(local->matrices, lane, shared, 0), NULL,
                 &clique);
  if (!patch->layout->condensed) return;
  block_diagonal_set(&t->local, patch->number,
                     dense_view_of(local->matrices, lane, shared, shared));
  block_diagonal_set(&t->lift, patch->number,
                     dense_view_of(local->matrices, lane, shared + rank, shared));
}

// mass = K + s M. In a cell so small that rounding takes the mass away, a gradient would get any
// pivot, even one far below rounding. A little more on the diagonal keeps it out of that cell.
static void shift_stiffness(struct dense_batch stiffness, double s, double *restrict mass) {
  const double least_share = 16 * DBL_EPSILON;
  const int64_t lanes = stiffness.lanes, n = stiffness.size;
  const double *restrict k = stiffness.values;
  for (int64_t i = 0; i < n * n * lanes; i++) mass[i] *= s;
  for (int64_t diagonal = 0; diagonal < n * n * lanes; diagonal += (n + 1) * lanes)
    for (int64_t i = diagonal; i < diagonal + lanes; i++)
      mass[i] = fabs(mass[i]) < least_share * k[i] ? least_share * k[i] : mass[i];
  for (int64_t i = 0; i < n * n * lanes; i++) mass[i] += k[i];
}

static m2d_status add_batch(struct assembler *a, void *user) {
  const struct curl_operator *t = user;
  const struct patch *leader = &a->batch.patches[0];
  const struct element *element = space_element(leader->layout->spaces[0], leader->cell[0]);
  struct batch_kernel *stiffness = &a->kernels[0], *mass = &a->kernels[1];
  struct local_system local;
  for (struct batch_kernel *k = stiffness; k <= mass; k++) {
    TRY(batch_kernel_compute(k, &a->batch));
    TRY(batch_kernel_require_real(k));
  }
  shift_stiffness(batch_matrices(&a->batch, stiffness->real), t->s, mass->real);
  TRY(local_system_arrange(&local, a, mass->real, NULL, element->curl_rank,
                           curl_factor_size(element, a->batch.lanes)));
  factor_curls(element, batch_matrices(&a->batch, stiffness->real), a->work);
  fill_border(leader, a->work, &local);
  if (!local_system_condense(&local)) t->skeleton->unstable = true;
  for (int32_t l = 0; l < a->batch.count; l++) {
    skeleton_add(t->skeleton, a, &local, l);
    if (a->batch.patches[l].owned) store_blocks(t, a, &local, l);
  }
  return M2D_OK;
}

static struct block_shape shape_of_lift(const void *skeleton, int32_t k) {
  return (struct block_shape){.rows = skeleton_interior(skeleton, k),
                              .columns = skeleton_curls(skeleton, k)};
}

static m2d_status reserve(struct curl_operator *t) {
  const struct layout *layout = t->skeleton->layout;
  TRY(skeleton_create_rows(t->skeleton, skeleton_curls, &t->border));
  t->size = t->border->blocks.rows;
  if (layout->condensed) {
    TRY(block_diagonal_init(&t->local, &t->arena, layout->patch_count, shape_of_curls, t->skeleton,
                            true));
    TRY(block_diagonal_init(&t->lift, &t->arena, layout->patch_count, shape_of_lift, t->skeleton,
                            false));
  }
  NEW(&t->arena, t->constant, t->size);
  NEW(&t->arena, t->load, layout->skeleton_count);
  NEW(&t->arena, t->solution, layout->count);
  return M2D_OK;
}

static m2d_status assemble(struct curl_operator *t, bool condense, double *unstable) {
  m2d_context *context = t->arena.context;
  STOPWATCH(context->assemble_seconds);
  AUTO struct layout *layout = NULL;
  const struct solver_options options = {.kind = t->s > 0 ? MATRIX_DEFINITE : MATRIX_SYMMETRIC,
                                         .many_solves = true};
  TRY(layout_create(1, t->pencil->b->spaces, false, condense, &layout));
  TRY(skeleton_create(layout, 1, &options, &t->skeleton));
  TRY(reserve(t));
  TRY(assembly_run(&(struct assembly){.layout = layout,
                                      .forms = {{t->pencil->a, false}, {t->pencil->b, false}},
                                      .unlisted = true,
                                      .visit = add_batch,
                                      .user = t}));
  *unstable = t->skeleton->unstable;
  return parallel_max(context, 1, unstable);
}

static m2d_status find_constants(struct curl_operator *t) {
  const struct layout *layout = t->skeleton->layout;
  TRY(constants_begin(layout->spaces[0], t->constant, &t->arena, &t->constants));
  for (int32_t k = 0; k < layout->patch_count; k++)
    TRY(constants_append(&t->constants, layout->patches[k], skeleton_curls(t->skeleton, k)));
  return constants_end(&t->constants);
}

static m2d_status solve_skeleton(struct curl_operator *t, const double *y) {
  TRY(block_rows_multiply_transpose(t->border, y, t->load));
  return solver_solve(t->skeleton->solver, t->load, t->solution);
}

static m2d_status apply(void *user, const double *x, double *y) {
  struct curl_operator *t = user;
  TRY(solve_skeleton(t, x));
  TRY(block_rows_multiply(t->border, t->solution, y));
  if (t->skeleton->extension)
    block_diagonal_subtract(&t->local, x, y);
  else
    for (int32_t i = 0; i < t->size; i++) y[i] = x[i] - y[i];
  return constants_subtract(&t->constants, x, y);
}

// C (K + s M)^-1 M u, for a mixture u of the models.
static m2d_status start(void *user, int32_t run, double *y) {
  struct curl_operator *t = user;
  const struct layout *layout = t->skeleton->layout;
  const double *interior = t->solution + layout->skeleton_count;
  TRY(pencil_start_load(t->pencil, layout, run, t->solution));
  if (layout->condensed)
    TRY(block_rows_multiply_transpose(t->skeleton->extension, interior, t->load));
  for (int32_t i = 0; i < layout->skeleton_count; i++)
    t->load[i] = t->solution[i] - (layout->condensed ? t->load[i] : 0);
  TRY(solver_solve(t->skeleton->solver, t->load, t->solution));
  TRY(block_rows_multiply(t->border, t->solution, y));
  block_diagonal_add_transposed(&t->lift, interior, y);
  return M2D_OK;
}

// The mode u has C u = (1 - theta) y and |C u|^2 = lambda (M u, u). Its skeleton is given.
static m2d_status add_mode(struct curl_operator *t, double theta, const double *y,
                           const double *skeleton, m2d_spectrum *spectrum) {
  const struct layout *layout = t->skeleton->layout;
  const double value = t->s * (1 - theta) / theta;
  double *interior = t->solution + layout->skeleton_count;
  memcpy(t->solution, skeleton, (size_t)layout->skeleton_count * sizeof *skeleton);
  if (layout->condensed) TRY(block_rows_multiply(t->skeleton->extension, t->solution, interior));
  block_diagonal_subtract(&t->lift, y, interior);
  const double scale = theta != 1 ? sqrt(fabs(value)) / (1 - theta) : 1;
  for (int32_t i = 0; i < layout->count; i++) t->solution[i] *= scale;
  return spectrum_add(spectrum, layout, value, t->solution, NULL);
}

// Adds the modes of `count` pairs from `first` on, but for the known zeros.
static m2d_status add_modes(struct curl_operator *t, const struct eigenpairs *pairs, int64_t first,
                            int32_t count, int32_t *zeros, m2d_spectrum *spectrum) {
  const int64_t n = t->skeleton->layout->skeleton_count;
  const double *y = pairs->real + first * t->size;
  SCRATCH(scratch, t->arena.context);
  double *loads = NULL;
  NEW(&scratch, loads, 2 * n * count);
  double *skeletons = loads + n * count;
  for (int64_t k = 0; k < count; k++)
    TRY(block_rows_multiply_transpose(t->border, y + k * t->size, loads + k * n));
  TRY(solver_solve_block(t->skeleton->solver, count, loads, skeletons));
  for (int64_t k = 0; k < count; k++) {
    const double theta = creal(pairs->values[first + k]);
    if (!spectrum_skips_zero(t->s / theta - t->s, -t->s, zeros))
      TRY(add_mode(t, theta, y + k * t->size, skeletons + k * n, spectrum));
  }
  return M2D_OK;
}

static struct eigen_hints hints_for(const struct curl_operator *t) {
  const struct eigen_hints *given = &t->pencil->hints;
  const bool fenced = given->frontier > 0 && given->frontier > -t->s;
  return (struct eigen_hints){.accuracy = given->accuracy,
                              .impatient = given->impatient,
                              .frontier = fenced ? fabs(t->s) / (given->frontier + t->s) : 0};
}

static m2d_status find_modes(struct curl_operator *t, int32_t count, m2d_spectrum **spectrum) {
  m2d_context *context = t->arena.context;
  TRY(skeleton_factor(t->skeleton, NULL));
  STOPWATCH(context->solve_seconds);
  TRY(block_rows_finish(t->border));
  TRY(find_constants(t));
  double rank = t->size;
  TRY(parallel_sum(context, 1, &rank));
  rank -= t->constants.closed;
  const struct eigenproblem problem = {.context = context,
                                       .size = t->size,
                                       .rank = (int64_t)rank,
                                       .apply = apply,
                                       .user = t,
                                       .symmetric = true,
                                       .start = t->pencil->models ? start : NULL,
                                       .hints = hints_for(t)};
  struct eigenpairs pairs = {0};
  int32_t zeros = 0; // T has the eigenvalue 1 for each strip
  TRY(count_strips(t->pencil->b->spaces[0], &zeros));
  if (rank > 0)
    TRY(eigen_dominant(&problem, (int32_t)fmin(count + zeros, rank), &t->arena, &pairs));
  TRY(spectrum_allocate(t->skeleton->layout, pairs.count, spectrum));
  if (pairs.stalled_at != 0) (*spectrum)->stalled_at = t->s / pairs.stalled_at - t->s;
  for (int32_t k = 0; k < pairs.count; k += SOLVER_BLOCK)
    TRY(add_modes(t, &pairs, k, MIN_OF(pairs.count - k, SOLVER_BLOCK), &zeros, *spectrum));
  return M2D_OK;
}

static m2d_status solve(const struct pencil *pencil, int32_t count, double shift,
                        m2d_spectrum **spectrum) {
  if (pencil_takes_preconditioner(pencil, shift))
    TRY(hybrid_spectrum(pencil, count, shift, spectrum));
  if (*spectrum) return M2D_OK;
  for (bool condense = true;; condense = false) {
    struct curl_operator t __attribute__((cleanup(release_operator))) = {
        .arena.context = context_of(pencil->a), .pencil = pencil, .s = -shift};
    double unstable = 0;
    TRY(assemble(&t, condense, &unstable));
    if (unstable == 0) return find_modes(&t, count, spectrum);
  }
}

m2d_status curl_spectrum(const m2d_form *stiffness, const m2d_form *mass,
                         struct spectrum_request request, m2d_spectrum **spectrum) {
  return spectrum_search((struct pencil){.a = stiffness, .b = mass}, solve, request, spectrum);
}
