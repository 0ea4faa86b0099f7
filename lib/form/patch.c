#include "form/patch.h"

#include <string.h>

int32_t patch_capacity(const struct layout *layout) {
  int32_t size = 0;
  for (int32_t b = 0; b < layout->block_count; b++) size += layout->spaces[b]->elements[1]->size;
  return layout->coupled ? 2 * size : size;
}

static void locate(struct patch *patch, int32_t code) {
  const m2d_mesh *mesh = patch->layout->mesh;
  patch->sides = code < 0 ? 2 : 1;
  patch->cell[0] = code;
  for (int32_t s = 0; code < 0 && s < 2; s++) {
    patch->cell[s] = mesh->edge_cells[~code][s];
    patch->side[s] = side_of_edge(mesh, patch->cell[s], ~code);
  }
  patch->owned = layout_owns(patch->layout, patch->cell[0]);
}

// Where `index` stands among the first `count` slots, or would be inserted.
static int32_t find_slot(const struct patch *patch, int32_t count, int32_t index) {
  while (count > 0 && patch->index[count - 1] >= index) count--;
  return count;
}

static void insert_slot(struct patch *patch, int32_t index) {
  const int32_t at = find_slot(patch, patch->skeleton, index);
  if (at < patch->skeleton && patch->index[at] == index) return;
  for (int32_t k = patch->skeleton++; k > at; k--) patch->index[k] = patch->index[k - 1];
  patch->index[at] = index;
}

// Until fill() numbers the slots, slot[i] holds the function's index, or -index - 2 if interior.
static void list_functions(struct patch *patch, int32_t cell, int32_t block) {
  const struct layout *layout = patch->layout;
  const m2d_space *space = layout->spaces[block];
  const int32_t first = patch->size;
  patch->size += space_cell_dofs(space, cell, patch->dof + first, patch->sign + first);
  const int32_t shared_end = patch->size - (layout->condensed ? space_interior(space, cell) : 0);
  for (int32_t i = first; i < patch->size; i++) {
    const int32_t index = layout->index[block][patch->dof[i]];
    patch->weight[i] =
        space->weight ? patch->sign[i] * space->weight[patch->dof[i]] : patch->sign[i];
    patch->slot[i] = i < shared_end ? index : -index - 2;
    if (i < shared_end && index >= 0) insert_slot(patch, index);
  }
}

static void fill(struct patch *patch, int32_t code) {
  const int32_t blocks = patch->layout->block_count;
  locate(patch, code);
  patch->size = patch->skeleton = 0;
  for (int32_t s = 0; s < patch->sides; s++)
    for (int32_t b = 0; b < blocks; b++) {
      patch->offset[s * blocks + b] = patch->size;
      list_functions(patch, patch->cell[s], b);
    }
  patch->offset[(int64_t)patch->sides * blocks] = patch->size;
  patch->count = patch->skeleton;
  for (int32_t i = 0; i < patch->size; i++)
    if (patch->slot[i] >= 0)
      patch->slot[i] = find_slot(patch, patch->skeleton, patch->slot[i]);
    else if (patch->slot[i] < -1) {
      patch->index[patch->count] = -patch->slot[i] - 2;
      patch->slot[i] = patch->count++;
    }
}

m2d_status patch_loop(const struct layout *layout, patch_visitor visit, void *user) {
  m2d_context *context = context_of(layout);
  SCRATCH(scratch, context);
  const int32_t capacity = patch_capacity(layout);
  enum { REPORT_WORK = 2000000, PATCH_WORK = 100 }; // in entries: per report; a patch's overhead
  const int32_t report_every = 1 + REPORT_WORK / (capacity * capacity + PATCH_WORK);
  struct patch patch = {.layout = layout};
  NEW(&scratch, patch.offset, 2 * layout->block_count + 1);
  NEW(&scratch, patch.dof, capacity);
  NEW(&scratch, patch.slot, capacity);
  NEW(&scratch, patch.sign, capacity);
  NEW(&scratch, patch.weight, capacity);
  NEW(&scratch, patch.index, capacity);
  for (int32_t k = 0; k < layout->patch_count; k++) {
    if (k % report_every == 0)
      TRY(progress(context, "assembling", (double)k / layout->patch_count));
    fill(&patch, layout->patches[k]);
    TRY(visit(&patch, user));
  }
  return M2D_OK;
}

void patch_reduce(const struct patch *patch, const double *real, const double *imaginary,
                  double *reduced, int32_t stride) {
  const int64_t n = patch->size, width = imaginary ? 2 : 1;
  for (int64_t i = 0; i < width * patch->count; i++)
    memset(reduced + i * stride, 0, (size_t)(width * patch->count) * sizeof *reduced);
  for (int64_t i = 0; i < n; i++) {
    if (patch->slot[i] < 0) continue;
    double *row = reduced + width * patch->slot[i] * stride;
    for (int64_t j = 0; j < n; j++) {
      if (patch->slot[j] < 0) continue;
      const double weight = patch->weight[i] * patch->weight[j];
      double *entry = row + width * patch->slot[j];
      entry[0] += weight * real[i * n + j];
      if (!imaginary) continue;
      entry[1] = entry[stride] -= weight * imaginary[i * n + j];
      entry[stride + 1] = -entry[0];
    }
  }
}

bool patch_gather(const struct patch *patch, struct function *const *functions,
                  double complex *local) {
  const int32_t blocks = patch->layout->block_count;
  bool nonzero = false;
  for (int32_t k = 0; k < patch->sides * blocks; k++)
    for (int32_t i = patch->offset[k]; i < patch->offset[k + 1]; i++) {
      const struct function *f = functions[k % blocks];
      local[i] = f ? patch->sign[i] * function_get(f, patch->dof[i]) : 0;
      nonzero |= local[i] != 0;
    }
  return nonzero;
}
