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
#include "system/missed_curls.h"
#include "system/skeleton.h"
#include "system/spectrum.h"

#include <string.h>

struct curl_operator {
  struct arena arena;
  const struct pencil *pencil; // K and M
  double s;
  struct skeleton *skeleton;
  struct block_rows *border;         // B
  struct block_diagonal local, lift; // W, and the interior's response to a curl
  int32_t size;                      // this rank's curls
  struct curl_constants constants;
  double *load, *solution;
};

static void release_operator(struct curl_operator *t) {
  release(t->border);
  release(t->skeleton);
  arena_release(&t->arena);
}

struct curl_assembly {
  struct curl_operator *t;
  struct kernel stiffness, mass;
  double *curl, *reduced, *bordered;
};

// Cholesky's method on the rows of K whose functions have independent curls. The extra last column
// starts as the circulation, which only the first of them has, and so ends as the constant.
static void factor_curl(const struct element *element, const double *stiffness, double *curl) {
  const int64_t n = element->size, width = n + 1;
  for (int64_t i = 0; i < element->curl_rank; i++) {
    const int64_t pivot = element->curl_basis[i];
    double *row = curl + i * width;
    memcpy(row, stiffness + pivot * n, (size_t)n * sizeof *row);
    row[n] = i == 0;
    add_rows(-1, (int32_t)i, (int32_t)width, curl, (int32_t)width, curl + pivot, (int32_t)width,
             row);
    const double scale = 1 / sqrt(row[pivot]);
    for (int64_t j = 0; j < width; j++) row[j] *= scale;
  }
}

// In the order skeleton, curls, interior.
static void fill_bordered(const struct curl_assembly *a, const struct patch *patch, int64_t rank) {
  const int64_t m = patch->count, shared = patch->skeleton, size = m + rank;
  memset(a->bordered, 0, (size_t)(size * size) * sizeof *a->bordered);
  for (int64_t i = 0; i < m; i++) {
    double *row = a->bordered + (i < shared ? i : i + rank) * size;
    for (int64_t j = 0; j < m; j++) row[j < shared ? j : j + rank] = a->reduced[i * m + j];
  }
  for (int64_t k = 0, y = shared; k < rank; k++, y++) {
    a->bordered[y * size + y] = 1;
    for (int64_t i = 0; i < patch->size; i++) {
      if (patch->slot[i] < 0) continue;
      const int64_t j = patch->slot[i] < shared ? patch->slot[i] : patch->slot[i] + rank;
      a->bordered[y * size + j] = a->bordered[j * size + y] =
          patch->weight[i] * a->curl[k * (patch->size + 1) + i];
    }
  }
}

static void store_blocks(const struct curl_assembly *a, const struct patch *patch, int32_t rank) {
  struct curl_operator *t = a->t;
  const int32_t shared = patch->skeleton, size = patch->count + rank;
  const double *rows = a->bordered + (int64_t)shared * size;
  skeleton_append_rows(t->skeleton, rank, rows, size, t->border);
  if (!patch->layout->condensed) return;
  block_diagonal_append(&t->local, rank, rank, rows + shared, size);
  block_diagonal_append(&t->lift, patch->count - shared, rank, rows + (int64_t)rank * size + shared,
                        size);
}

static m2d_status add_cell(const struct patch *patch, void *user) {
  struct curl_assembly *a = user;
  const struct element *element = space_element(patch->layout->spaces[0], patch->cell[0]);
  TRY(kernel_compute(&a->stiffness, patch));
  TRY(kernel_compute(&a->mass, patch));
  TRY(kernel_require_real(a->mass.is_complex ? &a->mass : &a->stiffness));
  factor_curl(element, a->stiffness.real, a->curl);
  for (int32_t k = 0; k < patch->size * patch->size; k++)
    a->stiffness.real[k] += a->t->s * a->mass.real[k];
  patch_reduce(patch, a->stiffness.real, NULL, a->reduced, patch->count);
  fill_bordered(a, patch, element->curl_rank);
  skeleton_add(a->t->skeleton, patch, a->bordered, element->curl_rank, false);
  if (!patch->owned) return M2D_OK;
  TRY(constants_append(&a->t->constants, patch->cell[0], element->curl_rank, a->curl + patch->size,
                       patch->size + 1));
  store_blocks(a, patch, element->curl_rank);
  return M2D_OK;
}

// The curls of patch k, or 0 unless this rank owns it.
static int32_t owned_curls(const struct skeleton *skeleton, int32_t k) {
  const struct layout *layout = skeleton->layout;
  const int32_t cell = layout->patches[k];
  return layout_owns(layout, cell) ? space_element(layout->spaces[0], cell)->curl_rank : 0;
}

static m2d_status reserve(struct curl_operator *t) {
  const struct layout *layout = t->skeleton->layout;
  int64_t local = 0, lift = 0;
  for (int32_t k = 0; k < layout->patch_count; k++) {
    const int64_t rank = owned_curls(t->skeleton, k);
    t->size += (int32_t)rank;
    local += rank * rank;
    lift += rank * skeleton_interior(t->skeleton, k);
  }
  TRY(skeleton_create_rows(t->skeleton, owned_curls, &t->border));
  if (layout->condensed) {
    TRY(block_diagonal_reserve(&t->arena, layout->patch_count, local, &t->local));
    TRY(block_diagonal_reserve(&t->arena, layout->patch_count, lift, &t->lift));
  }
  TRY(constants_begin(layout->spaces[0], t->size, &t->arena, &t->constants));
  NEW(&t->arena, t->load, layout->skeleton_count);
  NEW(&t->arena, t->solution, layout->count);
  return M2D_OK;
}

static m2d_status assemble(struct curl_operator *t, bool condense, double *unstable) {
  m2d_context *context = t->arena.context;
  SCRATCH(scratch, context);
  STOPWATCH(context->assemble_seconds);
  AUTO struct layout *layout = NULL;
  const struct solver_options options = {.kind = t->s > 0 ? MATRIX_DEFINITE : MATRIX_SYMMETRIC,
                                         .many_solves = true};
  TRY(layout_create(1, t->pencil->b->spaces, false, condense, &layout));
  const int64_t n = patch_capacity(layout);
  TRY(skeleton_create(layout, 1, (int32_t)n, &options, &t->skeleton));
  TRY(reserve(t));
  struct curl_assembly a = {.t = t};
  TRY(kernel_init(&a.stiffness, &scratch, t->pencil->a, layout, false));
  TRY(kernel_init(&a.mass, &scratch, t->pencil->b, layout, false));
  NEW(&scratch, a.curl, n * (n + 1));
  NEW(&scratch, a.reduced, n * n);
  NEW(&scratch, a.bordered, 4 * n * n);
  TRY(patch_loop(layout, add_cell, &a));
  *unstable = t->skeleton->unstable;
  TRY(parallel_max(context, 1, unstable));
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

// The mode u has C u = (1 - theta) y and |C u|^2 = lambda (M u, u).
static m2d_status add_mode(struct curl_operator *t, double theta, const double *y,
                           m2d_spectrum *spectrum) {
  const struct layout *layout = t->skeleton->layout;
  const double value = t->s * (1 - theta) / theta;
  double *interior = t->solution + layout->skeleton_count;
  TRY(solve_skeleton(t, y));
  if (layout->condensed) TRY(block_rows_multiply(t->skeleton->extension, t->solution, interior));
  block_diagonal_subtract(&t->lift, y, interior);
  const double scale = theta != 1 ? sqrt(fabs(value)) / (1 - theta) : 1;
  for (int32_t i = 0; i < layout->count; i++) t->solution[i] *= scale;
  return spectrum_add(spectrum, layout, value, t->solution, NULL);
}

static m2d_status find_modes(struct curl_operator *t, int32_t count, m2d_spectrum **spectrum) {
  m2d_context *context = t->arena.context;
  TRY(skeleton_factor(t->skeleton, NULL));
  STOPWATCH(context->solve_seconds);
  TRY(block_rows_finish(t->border));
  double rank = t->size;
  TRY(parallel_sum(context, 1, &rank));
  rank -= t->constants.closed;
  const struct eigenproblem problem = {
      .context = context,
      .size = t->size,
      .rank = (int64_t)rank,
      .apply = apply,
      .user = t,
      .symmetric = true,
      .hints = {.accuracy = t->pencil->hints.accuracy, .impatient = t->pencil->hints.impatient}};
  struct eigenpairs pairs = {0};
  int32_t zeros = 0; // T has the eigenvalue 1 for each strip
  TRY(count_strips(t->pencil->b->spaces[0], &zeros));
  if (rank > 0)
    TRY(eigen_dominant(&problem, (int32_t)fmin(count + zeros, rank), &t->arena, &pairs));
  TRY(spectrum_allocate(t->skeleton->layout, pairs.count, spectrum));
  if (pairs.stalled_at != 0) (*spectrum)->stalled_at = t->s / pairs.stalled_at - t->s;
  for (int64_t k = 0; k < pairs.count; k++)
    if (!spectrum_skips_zero(t->s / pairs.values[k] - t->s, -t->s, &zeros))
      TRY(add_mode(t, creal(pairs.values[k]), pairs.real + k * t->size, *spectrum));
  return M2D_OK;
}

static m2d_status solve(const struct pencil *pencil, int32_t count, double shift,
                        m2d_spectrum **spectrum) {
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
