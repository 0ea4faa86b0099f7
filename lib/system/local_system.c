#include "system/local_system.h"

// Functions that follow each other in both orders.
struct stretch {
  int64_t first, count, place;
};

// The shared functions of each block are stretch 2 b, and its interior ones stretch 2 b + 1.
static struct stretch stretch_of(const struct patch *patch, int32_t border, int32_t k) {
  const int32_t pair = k / 2, first = k % 2 ? patch->interior[pair] : patch->offset[pair];
  int32_t shared_before = 0;
  for (int32_t b = 0; b < pair + k % 2; b++) shared_before += patch->interior[b] - patch->offset[b];
  return (struct stretch){
      .first = first,
      .count = (k % 2 ? patch->offset[pair + 1] : patch->interior[pair]) - first,
      .place = k % 2 ? patch->shared + border + first - shared_before : shared_before};
}

static void copy_block(struct dense_batch from, struct stretch rows, struct stretch columns,
                       struct dense_batch to) {
  const int64_t lanes = from.lanes;
  for (int64_t i = 0; i < rows.count; i++)
    memcpy(to.values + ((rows.place + i) * to.size + columns.place) * lanes,
           from.values + ((rows.first + i) * from.size + columns.first) * lanes,
           (size_t)(columns.count * lanes) * sizeof *to.values);
}

static void pair_block(struct dense_batch from, const double *imaginary, struct stretch rows,
                       struct stretch columns, const struct local_system *local) {
  const struct dense_batch to = local->matrices;
  const int64_t lanes = from.lanes;
  for (int64_t i = 0; i < rows.count; i++) {
    const int64_t first = ((rows.first + i) * from.size + columns.first) * lanes;
    double *restrict upper = to.values + 2 * ((rows.place + i) * to.size + columns.place) * lanes;
    double *restrict lower = upper + to.size * lanes;
    for (int64_t j = 0; j < columns.count * lanes; j += lanes)
      for (int64_t l = 0; l < lanes; l++) {
        const double complex z =
            local->phases[l] * (from.values[first + j + l] + imaginary[first + j + l] * I);
        upper[2 * j + l] = creal(z);
        lower[2 * j + lanes + l] = -creal(z);
        upper[2 * j + lanes + l] = lower[2 * j + l] = -cimag(z);
      }
  }
}

// The real parts of the diagonal are the pivots. This is the eighth root of 1 that makes the least
// of them the largest share of its entry.
static double complex choose_phase(struct dense_batch real, const double *imaginary, int32_t lane) {
  const double half_root = 0.7071067811865476, good_enough = 0.25; // a squared share
  const double complex phases[] = {1, I, half_root * (1 + I), half_root * (1 - I)};
  double best = -1;
  double complex chosen = 1;
  for (int32_t k = 0; k < COUNT_OF(phases) && best < good_enough; k++) {
    double least = 1;
    for (int64_t i = 0; i < real.size; i++) {
      const int64_t at = i * (real.size + 1) * real.lanes + lane;
      const double complex z = phases[k] * (real.values[at] + imaginary[at] * I);
      if (z != 0) least = fmin(least, pow(creal(z) / cabs(z), 2));
    }
    if (least > best) chosen = phases[k];
    best = fmax(best, least);
  }
  return chosen;
}

// The work holds the spare doubles, the arranged matrices, the condensed ones, and their workspace.
m2d_status local_system_arrange(struct local_system *local, struct assembler *a, double *real,
                                const double *imaginary, int32_t border, int64_t spare) {
  const struct patch *patch = &a->batch.patches[0];
  const struct dense_batch from = batch_matrices(&a->batch, real);
  const int32_t width = imaginary ? 2 : 1, size = width * patch->size + border;
  const int32_t stretches = 2 * patch->sides * patch->layout->block_count;
  const int64_t entries = (int64_t)size * size * from.lanes;
  TRY(assembler_reserve(a, spare + 2 * entries + dense_batch_workspace(size, from.lanes)));
  *local = (struct local_system){.matrices = from,
                                 .shared = width * patch->shared,
                                 .border = border,
                                 .paired = imaginary != NULL,
                                 .count = a->batch.count,
                                 .work = a->work + spare + entries};
  for (int32_t l = 0; imaginary && l < from.lanes; l++) {
    local->phases[l] = patch->shared < patch->size ? choose_phase(from, imaginary, l) : 1;
    local->turned |= local->phases[l] != 1;
  }
  if (size == from.size && (stretches == 2 || patch->shared == size)) return M2D_OK;
  local->matrices =
      (struct dense_batch){.size = size, .lanes = from.lanes, .values = a->work + spare};
  if (border > 0) memset(local->matrices.values, 0, (size_t)entries * sizeof *real);
  for (int32_t i = 0; i < stretches; i++)
    for (int32_t j = 0; j < stretches; j++) {
      const struct stretch rows = stretch_of(patch, border, i),
                           columns = stretch_of(patch, border, j);
      if (imaginary)
        pair_block(from, imaginary, rows, columns, local);
      else
        copy_block(from, rows, columns, local->matrices);
    }
  return M2D_OK;
}

// Takes the phases out of the block on the diagonal that ends before row `end`. The pairs of an
// inverse hold conjugates, so the same product serves both blocks.
static void turn_back(const struct local_system *local, int64_t first, int64_t end, bool whole) {
  const struct dense_batch a = local->matrices;
  for (int64_t i = first; i < end; i += 2)
    for (int64_t j = first; j < (whole ? end : i + 1); j += 2)
      for (int64_t l = 0; l < a.lanes; l++) {
        double *upper = a.values + (i * a.size + j) * a.lanes + l,
               *lower = upper + (int64_t)a.size * a.lanes;
        const double complex z = local->phases[l] * (upper[0] + lower[0] * I);
        upper[0] = creal(z);
        lower[a.lanes] = -creal(z);
        upper[a.lanes] = lower[0] = cimag(z);
      }
}

bool local_system_condense(struct local_system *local) {
  const struct dense_batch a = local->matrices;
  const int32_t kept = local->shared + local->border;
  if (kept == a.size) return true;
  local->matrices.values = local->work;
  if (!dense_condense_batch(a, local->count, kept, local->work,
                            local->work + (int64_t)a.size * a.size * a.lanes))
    return false;
  if (!local->turned) return true;
  turn_back(local, 0, kept, true);
  turn_back(local, kept, a.size, false);
  return true;
}
