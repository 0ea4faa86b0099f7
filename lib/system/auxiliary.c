#include "system/auxiliary.h"

#include "core/parallel.h"

#include <string.h>

static void finalize(void *self) { release(((struct multigrid *)self)->gradient); }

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
  *out = retain(m);
  return M2D_OK;
}
