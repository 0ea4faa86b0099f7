#include "space/layout.h"

#include "core/parallel.h"
#include "space/numbering.h"

#include <string.h>

static void finalize(void *self) {
  const struct layout *layout = self;
  for (int32_t b = 0; b < layout->block_count; b++) release(layout->spaces[b]);
}

static bool is_own(const struct layout *layout, int32_t index) {
  return index >= layout->first && index < layout->first + layout->count;
}

static bool has_own(const struct layout *layout, int32_t block, int32_t first, int32_t count) {
  bool own = false;
  for (int32_t d = first; d < first + count; d++) own |= is_own(layout, layout->index[block][d]);
  return own;
}

// Marks the cells in which a block has unknowns of this rank.
static void mark_cells(const struct layout *layout, int32_t block, bool *marked) {
  const m2d_space *space = layout->spaces[block];
  const m2d_mesh *mesh = layout->mesh;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!has_own(layout, block, space->first_edge_dof + e * space->per_edge, space->per_edge))
      continue;
    marked[mesh->edge_cells[e][0]] = true;
    if (!on_boundary(mesh, e)) marked[mesh->edge_cells[e][1]] = true;
  }
  for (int32_t c = 0; space->per_vertex && c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      marked[c] |=
          has_own(layout, block, space->per_vertex * mesh->cell_vertices[c][k], space->per_vertex);
  for (int32_t c = 0; layout->coupled && c < mesh->cell_count; c++)
    marked[c] |= has_own(layout, block, space->first_cell_dof[c], space_interior(space, c));
}

// A rank computes every patch that has a row of its own, so assembly needs no communication.
static m2d_status list_patches(struct layout *layout) {
  const m2d_mesh *mesh = layout->mesh;
  const bool alone = context_of(layout)->size == 1;
  layout->patches = layout->dissection->order;
  layout->patch_count = mesh->cell_count;
  if (alone && !layout->coupled) return M2D_OK;
  SCRATCH(scratch, context_of(layout));
  bool *concerned = NULL;
  int32_t *patches = NULL, listed = 0;
  int64_t count = 0;
  NEW(&scratch, concerned, mesh->cell_count);
  for (int32_t b = 0; !alone && b < layout->block_count; b++) mark_cells(layout, b, concerned);
  for (int32_t c = 0; c < mesh->cell_count; c++) count += concerned[c] |= layout_owns(layout, c);
  NEW(arena_of(layout), patches, layout->coupled ? 5 * count : count);
  for (int32_t i = 0; i < mesh->cell_count; i++) {
    const int32_t cell = layout->dissection->order[i];
    if (!concerned[cell]) continue;
    patches[listed++] = cell;
    for (int32_t k = 0; layout->coupled && k < cell_shape(mesh, cell); k++) {
      const int32_t neighbour = cell_neighbour(mesh, cell, k);
      if (neighbour >= 0 && (neighbour > cell || !concerned[neighbour]))
        patches[listed++] = ~mesh->cell_edges[cell][k];
    }
  }
  layout->patches = patches;
  layout->patch_count = listed;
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
  TRY(layout_number(layout));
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

int32_t layout_rows_before(const struct layout *layout, int32_t k) {
  while (layout->patches[k] < 0) k--; // an edge follows its cell
  const int32_t start = layout->node_start[layout->dissection->cell_leaf[layout->patches[k]]];
  return MIN_OF(MAX_OF(start - layout->first, 0), layout->skeleton_count);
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

// With a width of 2, each real part is followed by its imaginary one.
static void gather(const struct layout *layout, m2d_field *const *functions, int64_t width,
                   double *unknowns) {
  for (int32_t b = 0; b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    const struct function *f = function_of(functions[b]);
    for (int32_t d = 0; d < space->size; d++) {
      const int32_t own = layout->index[b][d] - layout->first;
      const double weight = space->weight ? space->weight[d] : 1;
      if (layout->index[b][d] < 0 || own < 0 || own >= layout->count) continue;
      unknowns[width * own] = f->real[d] / weight;
      if (width == 2) unknowns[width * own + 1] = f->imaginary ? f->imaginary[d] / weight : 0;
    }
  }
}

void layout_unknowns(const struct layout *layout, m2d_field *const *functions, double *unknowns) {
  gather(layout, functions, 1, unknowns);
}

void layout_complex_unknowns(const struct layout *layout, m2d_field *const *functions,
                             double complex *unknowns) {
  gather(layout, functions, 2, (double *)unknowns);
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
