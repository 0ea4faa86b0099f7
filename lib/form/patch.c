#include "form/patch.h"

// With fewer cells a batch would mostly compute empty lanes.
enum { LEAST_BATCH = 3 };

int32_t patch_capacity(const struct layout *layout) {
  int32_t size = 0;
  for (int32_t b = 0; b < layout->block_count; b++) size += layout->spaces[b]->elements[1]->size;
  return layout->coupled ? 2 * size : size;
}

static int32_t condensed_functions(const struct layout *layout, const struct element *element) {
  return !layout->condensed ? 0 : element->broken ? element->size : element->interior;
}

int32_t patch_shared_capacity(const struct layout *layout) {
  int32_t size = patch_capacity(layout);
  for (int32_t b = 0; b < layout->block_count; b++)
    size -= condensed_functions(layout, layout->spaces[b]->elements[1]);
  return size;
}

// The patches of a batch are alike, and share their offsets.
m2d_status batch_allocate(struct batch *batch, struct arena *arena, const struct layout *layout) {
  const int64_t capacity = patch_capacity(layout), pairs = 2 * (int64_t)layout->block_count;
  struct patch patch = {.layout = layout, .sides = 1};
  NEW(arena, patch.offset, pairs + 1);
  NEW(arena, patch.interior, pairs);
  NEW(arena, patch.index, LANES * capacity);
  NEW(arena, patch.weight, LANES * capacity);
  for (int32_t l = 0; l < LANES; l++, patch.index += capacity, patch.weight += capacity)
    batch->patches[l] = patch;
  return M2D_OK;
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

static void count_functions(struct patch *patch) {
  const struct layout *layout = patch->layout;
  patch->size = patch->shared = 0;
  for (int32_t s = 0, pair = 0; s < patch->sides; s++)
    for (int32_t b = 0; b < layout->block_count; b++, pair++) {
      const struct element *element = space_element(layout->spaces[b], patch->cell[s]);
      const int32_t shared = element->size - condensed_functions(layout, element);
      patch->interior[pair] = patch->size + shared;
      patch->offset[pair + 1] = patch->size += element->size;
      patch->shared += shared;
    }
}

static bool have_same_elements(const struct layout *layout, int32_t cell, int32_t other) {
  bool same = other >= 0;
  for (int32_t b = 0; same && b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    if (space->tapered || space->elements[0] != space->elements[1])
      same = space_element(space, cell) == space_element(space, other);
  }
  return same;
}

// The cells of later patches lie anywhere in the mesh's arrays, and their vertices too.
static void prefetch_cells(const struct layout *layout, int32_t first) {
  const m2d_mesh *mesh = layout->mesh;
  if (layout->coupled || first + 3 * LANES > layout->patch_count) return;
  const int32_t *next = layout->patches + first + LANES, *later = next + LANES;
  for (int32_t l = 0; l < LANES; l++) {
    __builtin_prefetch(mesh->cell_vertices[later[l]]);
    __builtin_prefetch(mesh->cell_edges[later[l]]);
    __builtin_prefetch(mesh->xy[mesh->cell_vertices[next[l]][0]]);
    __builtin_prefetch(mesh->xy[mesh->cell_vertices[next[l]][2]]);
  }
}

void batch_fill(struct batch *batch, int32_t first, int32_t end) {
  struct patch *leader = &batch->patches[0];
  const struct layout *layout = leader->layout;
  int32_t count = 1;
  leader->number = first;
  locate(leader, layout->patches[first]);
  count_functions(leader);
  if (leader->sides == 1 && leader->size <= MOST_BATCHED_FUNCTIONS)
    while (count < MIN_OF(end - first, LANES) &&
           have_same_elements(layout, leader->cell[0], layout->patches[first + count]))
      count++;
  batch->count = count < LEAST_BATCH ? 1 : count;
  batch->lanes = count < LEAST_BATCH ? 1 : LANES;
  if (batch->count > 1) prefetch_cells(layout, first);
  for (int32_t l = 1; l < batch->count; l++) {
    struct patch *patch = &batch->patches[l];
    patch->number = first + l;
    patch->cell[0] = layout->patches[first + l];
    patch->owned = layout_owns(layout, patch->cell[0]);
    patch->size = leader->size;
    patch->shared = leader->shared;
  }
}

static void list_block(struct batch *batch, int32_t side, int32_t block) {
  const struct patch *leader = &batch->patches[0];
  const m2d_space *space = leader->layout->spaces[block];
  const struct element *element = space_element(space, leader->cell[side]);
  const int32_t first = leader->offset[side * leader->layout->block_count + block],
                size = element->size;
  const int32_t *indices = leader->layout->index[block];
  for (int32_t l = 0; l < batch->count; l++) {
    int32_t *restrict index = batch->patches[l].index + first;
    double *restrict weight = batch->patches[l].weight + first;
    struct cell_entities entities;
    space_cell_entities(space, element, batch->patches[l].cell[side], &entities);
    for (int32_t i = 0; i < size; i++) {
      const int32_t dof = entity_dof(&entities, &element->seats[i], &weight[i]);
      index[i] = indices[dof];
      if (space->weight) weight[i] *= space->weight[dof];
    }
  }
}

void batch_list_functions(struct batch *batch) {
  for (int32_t s = 0; s < batch->patches[0].sides; s++)
    for (int32_t b = 0; b < batch->patches[0].layout->block_count; b++) list_block(batch, s, b);
}

static inline void insert(struct scatter *s, int32_t place, int32_t index, double weight) {
  int32_t at = s->count++;
  for (; at > 0 && s->index[at - 1] > index; at--) {
    s->place[at] = s->place[at - 1];
    s->index[at] = s->index[at - 1];
    s->weight[at] = s->weight[at - 1];
  }
  s->place[at] = place;
  s->index[at] = index;
  s->weight[at] = weight;
}

// Sorts in the free functions from `first` to `end` - 1, whose places start at `place`.
static inline void enter(const struct patch *patch, int32_t first, int32_t end, int32_t place,
                         struct scatter *scatter) {
  struct scatter s = *scatter;
  for (int32_t i = first; i < end; i++, place++)
    if (patch->index[i] >= 0) insert(&s, place, patch->index[i], patch->weight[i]);
  scatter->count = s.count;
}

void patch_scatter(const struct patch *patch, struct scatter *s) {
  const int32_t pairs = patch->sides * patch->layout->block_count;
  s->count = 0;
  s->paired = false;
  for (int32_t k = 0; k < pairs; k++)
    enter(patch, patch->offset[k], patch->interior[k], patch->offset[k], s);
  for (int32_t k = 0; k < pairs; k++)
    enter(patch, patch->interior[k], patch->offset[k + 1], patch->interior[k], s);
}

// Only repeated indices have to be sorted again.
static void make_pairs(struct scatter *s) {
  const int32_t count = 2 * s->count;
  for (int32_t k = count - 1; k >= 0; k--) {
    s->place[k] = 2 * s->place[k / 2] + k % 2;
    s->index[k] = 2 * s->index[k / 2] + k % 2;
    s->weight[k] = s->weight[k / 2];
  }
  for (s->count = 0; s->count < count;)
    insert(s, s->place[s->count], s->index[s->count], s->weight[s->count]);
}

void patch_scatter_skeleton(const struct patch *patch, int32_t width, struct scatter *s) {
  const struct layout *layout = patch->layout;
  s->count = 0;
  s->paired = width == 2;
  for (int32_t k = 0, place = 0; place < patch->shared; k++) {
    enter(patch, patch->offset[k], patch->interior[k], place, s);
    place += patch->interior[k] - patch->offset[k];
  }
  for (int32_t k = 0; layout->condensed && context_of(layout)->size > 1 && k < s->count; k++)
    s->index[k] = layout_skeleton_index(layout, s->index[k]);
  if (s->paired) make_pairs(s);
}

bool patch_gather(const struct patch *patch, struct function *const *functions,
                  double complex *local) {
  const int32_t blocks = patch->layout->block_count;
  bool nonzero = false;
  for (int32_t k = 0; k < patch->sides * blocks; k++) {
    const struct function *f = functions[k % blocks];
    struct cell_coefficients own;
    if (f) function_gather(f, patch->cell[k / blocks], &own);
    for (int32_t i = 0; i < patch->offset[k + 1] - patch->offset[k]; i++, local++) {
      *local = !f ? 0 : own.parts == 1 ? own.values[0][i] : own.values[0][i] + own.values[1][i] * I;
      nonzero |= *local != 0;
    }
  }
  return nonzero;
}
