// Each unknown of the skeleton goes to the lowest node of the dissection above all its cells. The
// nodes are then numbered in their order.
#include "space/numbering.h"

#include <string.h>

// The node of each cell, edge and vertex.
struct places {
  const int32_t *cells, *edges;
  int32_t *vertices;
};

static int32_t join(const struct dissection *d, int32_t known, int32_t node) {
  return known < 0 ? node : common_ancestor(d, known, node);
}

// Where cells couple across edges, those on one side of each cut join its separator.
static m2d_status place_coupled(const struct layout *layout, struct arena *arena,
                                struct places *places) {
  const struct dissection *d = layout->dissection;
  const m2d_mesh *mesh = layout->mesh;
  int32_t *cells = NULL, *edges = NULL;
  NEW(arena, cells, mesh->cell_count);
  NEW(arena, edges, mesh->edge_count);
  memcpy(cells, d->cell_leaf, (size_t)mesh->cell_count * sizeof *cells);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *pair = mesh->edge_cells[e];
    if (pair[1] < 0) continue;
    int32_t *earlier = &cells[pair[d->cell_leaf[pair[1]] < d->cell_leaf[pair[0]]]];
    *earlier = common_ancestor(d, *earlier, d->edge_node[e]);
  }
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *pair = mesh->edge_cells[e];
    edges[e] = common_ancestor(d, cells[pair[0]], cells[pair[pair[1] >= 0]]);
  }
  places->cells = cells;
  places->edges = edges;
  return M2D_OK;
}

static m2d_status place_vertices(const struct layout *layout, struct arena *arena,
                                 struct places *places) {
  const m2d_mesh *mesh = layout->mesh;
  NEW(arena, places->vertices, mesh->vertex_count);
  memset(places->vertices, -1, (size_t)mesh->vertex_count * sizeof *places->vertices);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    for (int32_t end = 0; end < 2; end++) {
      int32_t *node = &places->vertices[mesh->edge_vertices[e][end]];
      *node = join(layout->dissection, *node, places->edges[e]);
    }
  return M2D_OK;
}

// The degrees of freedom on the skeleton come first, and so do their unknowns.
static int32_t skeleton_dofs(const struct layout *layout, const m2d_space *space) {
  return layout->condensed ? space->first_cell_dof[0] : space->size;
}

static void place_range(const struct layout *layout, const int32_t *unknown, int32_t count,
                        int32_t node, int32_t *nodes) {
  for (int32_t k = 0; k < count; k++)
    if (unknown[k] >= 0) nodes[unknown[k]] = join(layout->dissection, nodes[unknown[k]], node);
}

// Finds the node of each unknown of a block, or -1.
static void place_unknowns(const struct layout *layout, const m2d_space *space,
                           const struct places *places, int32_t *nodes) {
  const m2d_mesh *mesh = layout->mesh;
  const int32_t *on_edges = space->unknown + space->first_edge_dof;
  memset(nodes, -1, (size_t)skeleton_dofs(layout, space) * sizeof *nodes);
  for (int64_t v = 0; space->per_vertex && v < mesh->vertex_count; v++)
    place_range(layout, space->unknown + v * space->per_vertex, space->per_vertex,
                places->vertices[v], nodes);
  for (int64_t e = 0; e < mesh->edge_count; e++)
    place_range(layout, on_edges + e * space->per_edge, space->per_edge, places->edges[e], nodes);
  const bool in_cells = skeleton_dofs(layout, space) > space->first_cell_dof[0];
  for (int32_t c = 0; in_cells && c < mesh->cell_count; c++)
    place_range(layout, space->unknown + space->first_cell_dof[c], space_interior(space, c),
                places->cells[c], nodes);
}

// Turns the count of each node into the index after its last.
static void deal_ranges(struct layout *layout, int32_t *counts) {
  const struct dissection *d = layout->dissection;
  const m2d_context *context = context_of(layout);
  for (int32_t node = 0, sum = 0; node < d->node_count; node++)
    layout->skeleton_starts[d->node_rank[node] + 1] = counts[node] = sum += counts[node];
  for (int32_t b = 0; layout->condensed && b < layout->block_count; b++)
    for (int32_t c = 0; c < layout->mesh->cell_count; c++)
      layout->starts[cell_rank(d, c) + 1] += space_interior(layout->spaces[b], c);
  for (int32_t r = 0; r < context->size; r++) {
    layout->skeleton_starts[r + 1] =
        MAX_OF(layout->skeleton_starts[r + 1], layout->skeleton_starts[r]);
    layout->starts[r + 1] +=
        layout->starts[r] + layout->skeleton_starts[r + 1] - layout->skeleton_starts[r];
  }
  for (int32_t node = 0; layout->condensed && node < d->node_count; node++)
    counts[node] +=
        layout->starts[d->node_rank[node]] - layout->skeleton_starts[d->node_rank[node]];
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

// Each node is filled from its end, which leaves its start. A degree of freedom never has a higher
// unknown than its own number, so the indices can take the place of the nodes.
static void number_skeleton(struct layout *layout, int32_t block) {
  const m2d_space *space = layout->spaces[block];
  int32_t *index = layout->index[block];
  for (int32_t u = skeleton_dofs(layout, space) - 1; u >= 0; u--)
    if (index[u] >= 0) index[u] = --layout->node_start[index[u]];
  for (int32_t d = skeleton_dofs(layout, space) - 1; d >= 0; d--)
    index[d] = space->unknown[d] < 0 ? -1 : index[space->unknown[d]];
}

m2d_status layout_number(struct layout *layout) {
  const struct dissection *d = layout->dissection;
  SCRATCH(scratch, context_of(layout));
  struct places places = {.cells = d->cell_leaf, .edges = d->edge_node};
  if (layout->coupled) TRY(place_coupled(layout, &scratch, &places));
  NEW(arena_of(layout), layout->node_start, d->node_count);
  for (int32_t b = 0; b < layout->block_count; b++) {
    const m2d_space *space = layout->spaces[b];
    if (space->per_vertex && !places.vertices) TRY(place_vertices(layout, &scratch, &places));
    NEW_RAW(arena_of(layout), layout->index[b], space->size);
    place_unknowns(layout, space, &places, layout->index[b]);
    for (int32_t u = 0; u < skeleton_dofs(layout, space); u++)
      if (layout->index[b][u] >= 0) layout->node_start[layout->index[b][u]]++;
  }
  deal_ranges(layout, layout->node_start);
  for (int32_t b = layout->block_count - 1; b >= 0; b--) number_skeleton(layout, b);
  if (layout->condensed) number_interiors(layout);
  return M2D_OK;
}
