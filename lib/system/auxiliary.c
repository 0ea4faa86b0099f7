#include "system/auxiliary.h"

#include "core/parallel.h"

#include <string.h>

static void finalize(void *self) {
  const struct multigrid *m = self;
  release(m->gradient);
  release(m->prolongation);
}

// For each of this rank's skeleton rows, its vertex or edge if it is of the lowest order, else -1.
static m2d_status find_lowest(const struct layout *layout, struct arena *arena, int32_t **entity) {
  const m2d_space *space = layout->spaces[0];
  const int32_t count = space->per_vertex ? layout->mesh->vertex_count : layout->mesh->edge_count;
  NEW(arena, *entity, layout->skeleton_count);
  memset(*entity, -1, (size_t)layout->skeleton_count * sizeof **entity);
  for (int32_t k = 0; k < count; k++) {
    const int32_t row =
        layout->index[0][space->per_vertex ? k : k * space->per_edge] - layout->first;
    if (row >= 0 && row < layout->skeleton_count) (*entity)[row] = k;
  }
  return M2D_OK;
}

static m2d_status add_gradient(const struct layout *layout, const int32_t *edges,
                               struct multigrid *m) {
  m2d_mesh *mesh = layout->mesh;
  AUTO m2d_space *hats = NULL;
  AUTO struct layout *vertices = NULL;
  TRY(m2d_space_create(mesh, M2D_LAGRANGE, 1, &hats));
  TRY(layout_create(1, &hats, false, false, &vertices));
  TRY(matrix_create(context_of(m), m->lowest_count, vertices->count, 2 * (int64_t)m->lowest_count,
                    &m->gradient));
  for (int32_t d = 0; d < 2; d++) NEW(arena_of(m), m->chords[d], m->lowest_count);
  for (int32_t row = 0, r = 0; row < layout->skeleton_count; row++) {
    if (edges[row] < 0) continue;
    const int32_t *ends = mesh->edge_vertices[edges[row]], *index = vertices->index[0];
    const int32_t swap = index[ends[0]] > index[ends[1]];
    double chord[2];
    vertex_offset(mesh, ends[0], ends[1], chord);
    for (int32_t k = 0; k < 2; k++) {
      m->gradient->column[2 * r + k] = index[ends[k ^ swap]];
      m->gradient->value[2 * r + k] = k ^ swap ? 1 : -1;
      m->chords[k][r] = chord[k];
    }
    r++;
    m->gradient->start[r] = 2 * r;
  }
  return matrix_finish(m->gradient);
}

// The vertex functions are among those of a hierarchical basis.
static m2d_status add_injection(const struct layout *layout, const int32_t *vertices,
                                struct multigrid *m) {
  TRY(matrix_create(context_of(m), layout->skeleton_count, m->lowest_count, m->lowest_count,
                    &m->prolongation));
  SCRATCH(scratch, context_of(m));
  double *counts = NULL;
  NEW(&scratch, counts, context_of(m)->size);
  counts[context_of(m)->rank] = m->lowest_count;
  TRY(parallel_sum(context_of(m), context_of(m)->size, counts));
  int32_t first = 0;
  for (int32_t rank = 0; rank < context_of(m)->rank; rank++) first += (int32_t)counts[rank];
  for (int32_t row = 0, n = 0; row < layout->skeleton_count; row++) {
    if (vertices[row] >= 0) {
      m->prolongation->column[n] = first + n;
      m->prolongation->value[n++] = 1;
    }
    m->prolongation->start[row + 1] = n;
  }
  return matrix_finish(m->prolongation);
}

m2d_status multigrid_create(const struct layout *layout, struct multigrid **out) {
  m2d_context *context = context_of(layout);
  const struct element *element = layout->spaces[0]->elements[0];
  if (layout->block_count > 1 || element->broken || element->mapping == MAP_NODAL) return M2D_OK;
  SCRATCH(scratch, context);
  AUTO struct multigrid *m = NULL;
  int32_t *entity = NULL;
  NEW_OBJECT(context, m, finalize);
  NEW(arena_of(m), m->lowest, layout->skeleton_count);
  TRY(find_lowest(layout, &scratch, &entity));
  for (int32_t row = 0; row < layout->skeleton_count; row++)
    if (entity[row] >= 0)
      m->lowest[m->lowest_count++] = layout->skeleton_starts[context->rank] + row;
  double counts[2] = {m->lowest_count, layout->skeleton_count - m->lowest_count};
  TRY(parallel_max(context, 2, counts));
  if (counts[0] == 0) return M2D_OK;
  m->has_higher = counts[1] > 0;
  if (element->mapping == MAP_COVARIANT) TRY(add_gradient(layout, entity, m));
  if (element->mapping == MAP_SCALAR && m->has_higher) TRY(add_injection(layout, entity, m));
  *out = retain(m);
  return M2D_OK;
}

// A linear function has two moments on an edge: its mean, and a sixth of its rise.
static void fill_prolongation(const struct layout *layout, const int32_t *dofs,
                              const int32_t *index, struct matrix *p) {
  static const double moments[2][2] = {{0.5, 0.5}, {-1.0 / 6, 1.0 / 6}};
  const int32_t per_edge = layout->spaces[0]->per_edge;
  for (int32_t row = 0, n = 0; row < p->rows; row++) {
    const int32_t *ends = layout->mesh->edge_vertices[dofs[row] / per_edge];
    const int32_t moment = dofs[row] % per_edge, swap = index[ends[0]] > index[ends[1]];
    for (int32_t k = 0; k < 2 && moment < 2; k++) {
      if (index[ends[k ^ swap]] < 0) continue;
      p->column[n] = index[ends[k ^ swap]];
      p->value[n++] = moments[moment][k ^ swap];
    }
    p->start[row + 1] = n;
  }
}

m2d_status multigrid_create_for_traces(const struct layout *layout, m2d_space *hats,
                                       struct multigrid **out) {
  m2d_context *context = context_of(layout);
  const int32_t rows = layout->skeleton_count;
  SCRATCH(scratch, context);
  AUTO struct multigrid *m = NULL;
  AUTO struct layout *vertices = NULL;
  int32_t *dofs = NULL;
  NEW_OBJECT(context, m, finalize);
  NEW(&scratch, dofs, rows);
  for (int32_t d = 0; d < layout->mesh->edge_count * layout->spaces[0]->per_edge; d++) {
    const int32_t row = layout->index[0][d] - layout->first;
    if (row >= 0 && row < rows) dofs[row] = d;
  }
  TRY(layout_create(1, &hats, false, false, &vertices));
  TRY(matrix_create(context, rows, vertices->count, 2 * (int64_t)rows, &m->prolongation));
  fill_prolongation(layout, dofs, vertices->index[0], m->prolongation);
  TRY(matrix_finish(m->prolongation));
  *out = retain(m);
  return M2D_OK;
}
