#include "mesh/gmsh/draft.h"

#include "mesh/group.h"

#include <stdlib.h>
#include <string.h>

m2d_status draft_group(struct draft *draft, int32_t dimension, int32_t number,
                       struct group **group) {
  int32_t index = tag_map_find(&draft->group_index, dimension_tag(dimension, number));
  if (index < 0) {
    if (draft->group_count == MAX_GROUPS)
      return FAIL(draft->arena->context, M2D_ERROR_LIMIT,
                  "the mesh has more groups than the limit of %d", MAX_GROUPS);
    index = draft->group_count;
    GROW(draft->arena, draft->groups, index);
    TRY(tag_map_insert(draft->arena, &draft->group_index, dimension_tag(dimension, number), index));
    draft->groups[draft->group_count++] =
        (struct group){.dimension = dimension, .number = number, .name = ""};
  }
  *group = &draft->groups[index];
  return M2D_OK;
}

m2d_status draft_add_member(struct draft *draft, struct group *group, int32_t element) {
  GROW(draft->arena, group->members, group->count);
  group->members[group->count++] = element;
  return M2D_OK;
}

static bool is_cell(const struct draft_element *element) {
  return element->kind.shape >= M2D_TRIANGLE;
}

m2d_status draft_find_fold(const struct draft *draft, bool *folded) {
  SCRATCH(scratch, draft->arena->context);
  struct tag_map orientations = {0};
  *folded = false;
  for (int32_t e = 0; e < draft->element_end && !*folded; e++) {
    const struct draft_element *cell = &draft->elements[e];
    if (!is_cell(cell)) continue;
    const double *a = draft->xy[cell->nodes[0]], *b = draft->xy[cell->nodes[1]];
    const double *c = draft->xy[cell->nodes[2]], *d = draft->xy[cell->nodes[3 % cell->kind.shape]];
    const bool anticlockwise = (c[0] - a[0]) * (d[1] - b[1]) > (c[1] - a[1]) * (d[0] - b[0]);
    const int32_t known = tag_map_find(&orientations, cell->entity);
    if (known < 0) TRY(tag_map_insert(&scratch, &orientations, cell->entity, anticlockwise));
    *folded = known >= 0 && known != anticlockwise;
  }
  return M2D_OK;
}

m2d_status draft_split(struct draft *draft, const int32_t *from) {
  struct draft_element *elements = NULL;
  int32_t *twins = NULL, (*nodes)[6] = NULL, end = draft->element_end;
  NEW(draft->arena, elements, 2 * (int64_t)end);
  NEW(draft->arena, twins, end);
  NEW(draft->arena, nodes, end);
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *old = &draft->elements[e];
    elements[e] = *old;
    if (old->kind.shape != M2D_QUADRILATERAL || from[draft->element_cell[e]] < 0) continue;
    int32_t first = 0;
    while (draft->node_vertex[old->nodes[first]] != from[draft->element_cell[e]]) first++;
    for (int32_t k = 0; k < 6; k++) nodes[e][k] = old->nodes[(first + k - k / 3) % 4];
    elements[e].kind = (struct cell_kind){.shape = M2D_TRIANGLE, .order = 1, .size = 3};
    elements[end] = elements[e];
    elements[e].nodes = nodes[e];
    elements[end].nodes = nodes[e] + 3;
    twins[e] = end++;
  }
  draft->elements = elements;
  draft->element_end = end;
  for (struct group *group = draft->groups; group < draft->groups + draft->group_count; group++)
    for (int32_t k = group->count - 1; k >= 0; k--)
      if (twins[group->members[k]]) TRY(draft_add_member(draft, group, twins[group->members[k]]));
  return M2D_OK;
}

// The same for any order of the vertices.
static int64_t vertex_set_hash(const struct draft_element *cell) {
  uint64_t sum = 0;
  for (int32_t k = 0; k < cell->kind.shape; k++) {
    const uint64_t x = (uint64_t)cell->nodes[k] * 0x9e3779b97f4a7c15U;
    sum += (x ^ x >> 29) * 0xbf58476d1ce4e5b9U;
  }
  return (int64_t)(sum >> 1);
}

static bool same_vertices(const struct draft_element *a, const struct draft_element *b) {
  int32_t matches = 0;
  for (int32_t i = 0; i < a->kind.shape; i++)
    for (int32_t j = 0; j < b->kind.shape; j++) matches += a->nodes[i] == b->nodes[j];
  return a->kind.shape == b->kind.shape && matches == a->kind.shape;
}

static m2d_status number_cells(struct draft *draft, bool merge_repeats, int32_t *count) {
  SCRATCH(scratch, draft->arena->context);
  struct tag_map seen = {0};
  NEW(draft->arena, draft->element_cell, draft->element_end);
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *cell = &draft->elements[e];
    draft->element_cell[e] = -1;
    if (!is_cell(cell)) continue;
    const int32_t first = tag_map_find(&seen, vertex_set_hash(cell));
    if (first < 0 && merge_repeats) TRY(tag_map_insert(&scratch, &seen, vertex_set_hash(cell), e));
    const bool repeat = first >= 0 && draft->elements[first].entity != cell->entity &&
                        same_vertices(&draft->elements[first], cell);
    draft->element_cell[e] = repeat ? draft->element_cell[first] : (*count)++;
  }
  return M2D_OK;
}

// Vertices come first, in the order of their tags, and the nodes on sides after them.
static m2d_status number_nodes(struct draft *draft, struct arena *arena, int32_t **numbers,
                               struct cell_arrays *arrays) {
  enum { UNUSED, ON_SIDE, VERTEX };
  uint8_t *roles = NULL;
  double(*xy)[2] = NULL;
  NEW(arena, roles, draft->node_end);
  NEW(arena, xy, draft->node_end);
  NEW(arena, *numbers, draft->node_end);
  NEW(draft->arena, draft->node_vertex, draft->node_end);
  for (int32_t e = 0; e < draft->element_end; e++) {
    const struct draft_element *cell = &draft->elements[e];
    for (int32_t k = 0; is_cell(cell) && k < cell->kind.size; k++)
      if (roles[cell->nodes[k]] != VERTEX)
        roles[cell->nodes[k]] = k < cell->kind.shape ? VERTEX : ON_SIDE;
  }
  for (int32_t role = VERTEX; role > UNUSED; role--)
    for (int32_t n = 0; n < draft->node_end; n++) {
      if (roles[n] != role) continue;
      memcpy(xy[arrays->node_count], draft->xy[n], sizeof *xy);
      (*numbers)[n] = arrays->node_count++;
    }
  for (int32_t n = 0; n < draft->node_end; n++)
    draft->node_vertex[n] = roles[n] == VERTEX ? (*numbers)[n] : -1;
  arrays->xy = (const double(*)[2])xy;
  return M2D_OK;
}

m2d_status draft_build_cells(struct draft *draft, bool merge_repeats, m2d_mesh **mesh) {
  SCRATCH(scratch, draft->arena->context);
  struct cell_arrays arrays = {0};
  struct cell_kind *kinds = NULL;
  int32_t *numbers = NULL, *nodes = NULL;
  int64_t size = 0;
  TRY(number_cells(draft, merge_repeats, &arrays.cell_count));
  if (arrays.cell_count == 0)
    return FAIL(scratch.context, M2D_ERROR_MESH, "the mesh has no 2D cells");
  TRY(number_nodes(draft, &scratch, &numbers, &arrays));
  for (int32_t e = 0; e < draft->element_end; e++) size += draft->elements[e].kind.size;
  NEW(&scratch, kinds, arrays.cell_count);
  NEW(&scratch, nodes, size);
  arrays.kinds = kinds;
  arrays.nodes = nodes;
  for (int32_t e = 0, c = 0; e < draft->element_end; e++) {
    if (draft->element_cell[e] != c) continue;
    const struct draft_element *cell = &draft->elements[e];
    kinds[c++] = cell->kind;
    for (int32_t k = 0; k < cell->kind.size; k++) *nodes++ = numbers[cell->nodes[k]];
  }
  return mesh_from_arrays(scratch.context, &arrays, mesh);
}

int32_t draft_find_edge(const struct draft *draft, const m2d_mesh *mesh, int32_t element) {
  const int32_t *nodes = draft->elements[element].nodes;
  return mesh_find_edge(mesh, draft->node_vertex[nodes[0]], draft->node_vertex[nodes[1]]);
}

// Regions first, then by number.
static int compare_groups(const void *first, const void *second) {
  const struct group *a = first, *b = second;
  if (a->dimension != b->dimension) return b->dimension - a->dimension;
  return (a->number > b->number) - (a->number < b->number);
}

m2d_status draft_build_groups(struct draft *draft, struct notes *notes, m2d_mesh *mesh) {
  const struct group *stray = NULL;
  if (draft->axes[1] == 2)
    note(notes, "the mesh lies in the %cz plane, so its %c is taken as x and its z as y",
         "xy"[draft->axes[0]], "xy"[draft->axes[0]]);
  if (draft->group_count == 0) return M2D_OK;
  qsort(draft->groups, (size_t)draft->group_count, sizeof *draft->groups, compare_groups);
  for (struct group *group = draft->groups; group < draft->groups + draft->group_count; group++) {
    int32_t count = 0;
    for (int32_t k = 0; k < group->count; k++) {
      const int32_t element = group->members[k];
      const int32_t member = group->dimension == 2 ? draft->element_cell[element]
                                                   : draft_find_edge(draft, mesh, element);
      if (member >= 0) group->members[count++] = member;
    }
    if (count < group->count) stray = group;
    if (count > 0)
      TRY(mesh_add_group(mesh, group->dimension, group->number, group->name, count,
                         group->members));
  }
  if (stray)
    note(notes,
         "curve %d ('%.100s') has lines that are no edges of cells, which are ignored; embed the "
         "curve in its surface (Curve{...} In Surface{...} in Gmsh)",
         stray->number, stray->name);
  return M2D_OK;
}
