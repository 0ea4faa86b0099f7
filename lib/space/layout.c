#include "space/layout.h"

#include "core/parallel.h"

#include <string.h>

static void finalize(void *self) {
  const struct layout *layout = self;
  for (int32_t b = 0; b < layout->block_count; b++) release(layout->spaces[b]);
}

// The dissection node that a cell's unknowns must not lie below. Where cells couple across edges,
// those on one side of each cut join its separator.
static int32_t reach_of(const struct layout *layout, int32_t cell) {
  const struct dissection *d = layout->dissection;
  int32_t node = d->cell_leaf[cell];
  for (int32_t k = 0; layout->coupled && k < cell_shape(layout->mesh, cell); k++) {
    const int32_t neighbour = cell_neighbour(layout->mesh, cell, k);
    if (neighbour >= 0 && d->cell_leaf[neighbour] > d->cell_leaf[cell])
      node = common_ancestor(d, node, d->cell_leaf[neighbour]);
  }
  return node;
}

// Puts each skeleton unknown of a block on the lowest node above all its cells; others get -1.
static void place_unknowns(const struct layout *layout, const m2d_space *space, int32_t *nodes) {
  int32_t dofs[MAX_FUNCTIONS];
  double signs[MAX_FUNCTIONS];
  memset(nodes, -1, (size_t)space->unknown_count * sizeof *nodes);
  for (int32_t c = 0; c < layout->mesh->cell_count; c++) {
    const int32_t reach = reach_of(layout, c), size = space_cell_dofs(space, c, dofs, signs);
    for (int32_t i = 0; i < size - (layout->condensed ? space_interior(space, c) : 0); i++) {
      const int32_t u = space->unknown[dofs[i]];
      if (u >= 0)
        nodes[u] = nodes[u] < 0 ? reach : common_ancestor(layout->dissection, nodes[u], reach);
    }
  }
}

// Turns the count of each node into its first index.
static void deal_ranges(struct layout *layout, int32_t *next) {
  const struct dissection *d = layout->dissection;
  const m2d_context *context = context_of(layout);
  for (int32_t node = 0; node < d->node_count; node++)
    layout->skeleton_starts[d->node_rank[node] + 1] += next[node];
  for (int32_t b = 0; layout->condensed && b < layout->block_count; b++)
    for (int32_t c = 0; c < layout->mesh->cell_count; c++)
      layout->starts[cell_rank(d, c) + 1] += space_interior(layout->spaces[b], c);
  for (int32_t r = 0; r < context->size; r++) {
    layout->starts[r + 1] += layout->starts[r] + layout->skeleton_starts[r + 1];
    layout->skeleton_starts[r + 1] += layout->skeleton_starts[r];
  }
  for (int32_t node = 0, before = 0; node < d->node_count; node++) {
    const int32_t count = next[node], r = d->node_rank[node];
    next[node] = before + layout->starts[r] - layout->skeleton_starts[r];
    before += count;
  }
  layout->first = layout->starts[context->rank];
  layout->count = layout->starts[context->rank + 1] - layout->first;
  layout->skeleton_count =
      layout->skeleton_starts[context->rank + 1] - layout->skeleton_starts[context->rank];
}

static void number_interiors(struct layout *layout) {
  for (int32_t k = 0, rank = -1, next = 0; k < layout->mesh->cell_count; k++) {
    const int32_t cell = layout->dissection->order[k], r = cell_rank(layout->dissection, cell);
    if (r != rank)
      next = layout->starts[r] + layout->skeleton_starts[r + 1] - layout->skeleton_starts[r];
    rank = r;
    for (int32_t b = 0; b < layout->block_count; b++) {
      const int32_t *range = &layout->spaces[b]->first_cell_dof[cell];
      for (int32_t d = range[0]; d < range[1]; d++) layout->index[b][d] = next++;
    }
  }
}

static m2d_status number_unknowns(struct layout *layout) {
  SCRATCH(scratch, context_of(layout));
  int32_t **nodes = NULL, *next = NULL;
  NEW(&scratch, nodes, layout->block_count);
  NEW(&scratch, next, layout->dissection->node_count);
  for (int32_t b = 0; b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    NEW(&scratch, nodes[b], space->unknown_count);
    place_unknowns(layout, space, nodes[b]);
    for (int32_t u = 0; u < space->unknown_count; u++)
      if (nodes[b][u] >= 0) next[nodes[b][u]]++;
  }
  deal_ranges(layout, next);
  for (int32_t b = 0; b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    NEW(arena_of(layout), layout->index[b], space->size);
    for (int32_t u = 0; u < space->unknown_count; u++)
      if (nodes[b][u] >= 0) nodes[b][u] = next[nodes[b][u]]++;
    for (int32_t d = 0; d < space->size; d++)
      layout->index[b][d] = space->unknown[d] < 0 ? -1 : nodes[b][space->unknown[d]];
  }
  if (layout->condensed) number_interiors(layout);
  return M2D_OK;
}

static bool concerns_rank(const struct layout *layout, int32_t cell) {
  if (layout_owns(layout, cell)) return true;
  // A shared unknown goes to the last of its cells' ranks, or to a later one.
  if (cell_rank(layout->dissection, cell) > context_of(layout)->rank) return false;
  int32_t dofs[MAX_FUNCTIONS];
  double signs[MAX_FUNCTIONS];
  for (int32_t b = 0; b < layout->block_count; b++)
    for (int32_t i = space_cell_dofs(layout->spaces[b], cell, dofs, signs) - 1; i >= 0; i--) {
      const int32_t index = layout->index[b][dofs[i]];
      if (index >= layout->first && index < layout->first + layout->count) return true;
    }
  return false;
}

// A rank computes every patch that has a row of its own, so assembly needs no communication.
static m2d_status list_patches(struct layout *layout) {
  const m2d_mesh *mesh = layout->mesh;
  SCRATCH(scratch, context_of(layout));
  bool *concerned = NULL;
  int64_t count = 0;
  NEW(&scratch, concerned, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) count += concerned[c] = concerns_rank(layout, c);
  NEW(arena_of(layout), layout->patches, layout->coupled ? 5 * count : count);
  for (int32_t i = 0; i < mesh->cell_count; i++) {
    const int32_t cell = layout->dissection->order[i];
    if (!concerned[cell]) continue;
    layout->patches[layout->patch_count++] = cell;
    for (int32_t k = 0; layout->coupled && k < cell_shape(mesh, cell); k++) {
      const int32_t neighbour = cell_neighbour(mesh, cell, k);
      if (neighbour >= 0 && (neighbour > cell || !concerned[neighbour]))
        layout->patches[layout->patch_count++] = ~mesh->cell_edges[cell][k];
    }
  }
  return M2D_OK;
}

m2d_status layout_create(int32_t block_count, m2d_space *const *spaces, bool coupled, bool condense,
                         struct layout **out) {
  m2d_context *context = context_of(spaces[0]);
  AUTO struct layout *layout = NULL;
  NEW_OBJECT(context, layout, finalize);
  layout->mesh = spaces[0]->mesh;
  layout->coupled = coupled;
  NEW(arena_of(layout), layout->spaces, block_count);
  NEW(arena_of(layout), layout->index, block_count);
  NEW(arena_of(layout), layout->starts, context->size + 1);
  NEW(arena_of(layout), layout->skeleton_starts, context->size + 1);
  int64_t total = 0;
  for (; layout->block_count < block_count; layout->block_count++) {
    const m2d_space *space = layout->spaces[layout->block_count] =
        retain(spaces[layout->block_count]);
    layout->condensed |= condense && !coupled && space->first_cell_dof[0] < space->size;
    total += space->unknown_count;
  }
  if (total > MAX_UNKNOWNS)
    return FAIL(context, M2D_ERROR_LIMIT, "%.3g unknowns overflow PETSc's 32-bit indices",
                (double)total);
  layout->total = (int32_t)total;
  TRY(mesh_dissection(layout->mesh, &layout->dissection));
  TRY(number_unknowns(layout));
  TRY(list_patches(layout));
  *out = retain(layout);
  return M2D_OK;
}

int32_t layout_skeleton_index(const struct layout *layout, int32_t index) {
  int32_t rank = context_of(layout)->rank;
  while (index < layout->starts[rank]) rank--;
  while (index >= layout->starts[rank + 1]) rank++;
  return index - layout->starts[rank] + layout->skeleton_starts[rank];
}

// Small meshes, and geometrically graded ones, are left to the solver's minimum degree ordering.
bool layout_is_ordered(const struct layout *layout) {
  enum { SMALL_MESH = 2000 }; // cells
  return layout->mesh->cell_count > SMALL_MESH && !layout->mesh->residue;
}

static void spread(const struct layout *layout, int32_t block, const double *unknowns,
                   const double *lift, double *values) {
  const m2d_space *space = layout->spaces[block];
  for (int32_t d = 0; d < space->size; d++) {
    const int32_t index = layout->index[block][d];
    if (lift) values[d] = lift[d];
    if (index >= 0 && unknowns)
      values[d] += (space->weight ? space->weight[d] : 1) * unknowns[index];
  }
}

static m2d_status gather_all(const struct layout *layout, struct arena *arena,
                             const double **values) {
  double *all = NULL;
  if (!*values || context_of(layout)->size == 1) return M2D_OK;
  NEW(arena, all, layout->total);
  memcpy(all + layout->first, *values, (size_t)layout->count * sizeof *all);
  *values = all;
  return parallel_complete(context_of(layout), layout->starts, all);
}

void layout_unknowns(const struct layout *layout, m2d_field *const *functions, double *unknowns) {
  for (int32_t b = 0; b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    for (int32_t d = 0; d < space->size; d++) {
      const int32_t own = layout->index[b][d] - layout->first;
      if (layout->index[b][d] >= 0 && own >= 0 && own < layout->count)
        unknowns[own] = function_of(functions[b])->real[d] / (space->weight ? space->weight[d] : 1);
    }
  }
}

m2d_status layout_functions(const struct layout *layout, const double *real,
                            const double *imaginary, struct function *const *lifts,
                            m2d_field **functions) {
  SCRATCH(scratch, context_of(layout));
  TRY(gather_all(layout, &scratch, &real));
  TRY(gather_all(layout, &scratch, &imaginary));
  for (int32_t b = 0; b < layout->block_count; b++) {
    const struct function *lift = lifts ? lifts[b] : NULL;
    struct function *f = NULL;
    TRY(function_create(layout->spaces[b], imaginary || (lift && lift->imaginary), &f));
    functions[b] = &f->field;
    spread(layout, b, real, lift ? lift->real : NULL, f->real);
    if (f->imaginary) spread(layout, b, imaginary, lift ? lift->imaginary : NULL, f->imaginary);
  }
  return M2D_OK;
}
