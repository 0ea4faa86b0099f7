#include "system/hybrid_cells.h"

#include "system/curls.h"

static double *entry_of(struct dense_batch a, int64_t i, int64_t j) {
  return a.values + (i * a.size + j) * a.lanes;
}

// The two cells of an edge run through it in opposite directions.
static void fill_continuity(const struct batch *batch, const struct element *element, int32_t kept,
                            struct dense_batch a) {
  const m2d_mesh *mesh = batch->patches[0].layout->mesh;
  for (int32_t l = 0; l < batch->count; l++)
    for (int32_t i = 0; i < element->size - element->interior; i++)
      entry_of(a, i, kept + i)[l] = entry_of(a, kept + i, i)[l] =
          side_reversed(mesh, batch->patches[l].cell[0], i / element->per_side) ? 1 : -1;
}

static void fill_rest(const struct element *element, const double *factor, struct dense_batch mass,
                      int32_t kept, struct dense_batch a) {
  for (int32_t i = 0; i < element->size; i++) {
    memcpy(entry_of(a, kept + i, kept), entry_of(mass, i, 0),
           (size_t)mass.size * (size_t)a.lanes * sizeof *a.values);
    for (int32_t k = 0, y = kept - element->curl_rank; y < kept; k++, y++) {
      copy_lanes(a.lanes, curl_entry(element, factor, a.lanes, k, i), entry_of(a, y, kept + i));
      copy_lanes(a.lanes, curl_entry(element, factor, a.lanes, k, i), entry_of(a, kept + i, y));
    }
  }
}

m2d_status hybrid_cells_compute(struct assembler *a, struct hybrid_cells *cells) {
  const struct patch *leader = &a->batch.patches[0];
  const struct element *element = space_element(leader->layout->spaces[0], leader->cell[0]);
  const int32_t multipliers = element->size - element->interior,
                kept = multipliers + element->curl_rank;
  const int32_t size = kept + element->size, lanes = a->batch.lanes;
  const int64_t entries = (int64_t)size * size * lanes,
                room = 2 * entries + dense_batch_workspace(size, lanes);
  for (int32_t k = 0; k < 2; k++) {
    TRY(batch_kernel_compute(&a->kernels[k], &a->batch));
    TRY(batch_kernel_require_real(&a->kernels[k]));
  }
  TRY(assembler_reserve(a, entries + room));
  *cells = (struct hybrid_cells){.matrices = {.size = size, .lanes = lanes, .values = a->work},
                                 .multipliers = multipliers,
                                 .curls = element->curl_rank,
                                 .spare = a->work + entries};
  const struct dense_batch bordered = {.size = size, .lanes = lanes, .values = cells->spare};
  double *factor = cells->spare + entries;
  memset(bordered.values, 0, (size_t)entries * sizeof *bordered.values);
  factor_curls(element, batch_matrices(&a->batch, a->kernels[0].real), factor);
  fill_continuity(&a->batch, element, kept, bordered);
  fill_rest(element, factor, batch_matrices(&a->batch, a->kernels[1].real), kept, bordered);
  if (dense_condense_batch(bordered, a->batch.count, kept, cells->matrices.values, factor))
    return M2D_OK;
  return FAIL(context_of(a), M2D_ERROR_SINGULAR,
              "a cell is too thin for the iterative solver; use the direct one");
}
