#include "mesh/extrude.h"

#include <string.h>

// The sides of a ring cell. Side 0 is the window's side, run backwards.
enum { TAIL_SIDE = 1, OUTER_SIDE = 2, HEAD_SIDE = 3 };

// A vertex of the window's boundary.
struct post {
  int32_t leaving, reaching; // its two boundary edges
  // The first of the vertices that stand on it, for the edge that leaves and the one that reaches
  // it. They differ at a corner, whose block of further vertices follows them.
  int32_t columns[2], block;
};

struct builder {
  struct extrusion *out;
  const bool *open;
  const struct ring_plan *plan;
  struct post *posts;
  int32_t cell_count;
};

static void finalize(void *self) {
  const struct extrusion *e = self;
  release(e->mesh);
  release(e->window);
}

static bool is_corner(const struct builder *b, int32_t v) {
  const struct post *post = &b->posts[v];
  double first[2], second[2];
  if (b->plan->rim.round || !b->open[post->leaving] || !b->open[post->reaching]) return false;
  rim_direction(&b->plan->rim, b->out->window, post->reaching, v, first);
  rim_direction(&b->plan->rim, b->out->window, post->leaving, v, second);
  return first[0] * second[0] + first[1] * second[1] < 0.5;
}

static m2d_status number_vertices(struct builder *b, struct arena *arena, int64_t *vertices,
                                  int64_t *cells) {
  const m2d_mesh *window = b->out->window;
  const int64_t rings = b->plan->count;
  int32_t ends[2];
  NEW(arena, b->posts, window->vertex_count);
  for (int32_t e = 0; e < window->edge_count; e++) {
    if (!on_boundary(window, e)) continue;
    boundary_ends(window, e, ends);
    b->posts[ends[0]].leaving = b->posts[ends[1]].reaching = e;
  }
  for (int32_t k = 0; k < 2 * window->edge_count; k++) {
    const int32_t v = window->edge_vertices[k / 2][k % 2];
    struct post *post = &b->posts[v];
    *cells += b->open[k / 2] && k % 2 ? rings : 0;
    if (!b->open[k / 2] || post->columns[0] > 0) continue;
    const bool corner = is_corner(b, v);
    post->columns[0] = (int32_t)*vertices;
    post->columns[1] = (int32_t)(*vertices + corner * rings);
    post->block = corner ? (int32_t)(*vertices + 2 * rings) : 0;
    *vertices += corner ? rings * (rings + 2) : rings;
    *cells += corner * rings * rings;
  }
  return M2D_OK;
}

// Of one ring, beyond an open edge at one of its vertices.
static struct ring_span span_of(const struct builder *b, int32_t edge, int32_t v, int32_t ring) {
  const struct ring_plan *plan = b->plan;
  struct ring_span span = {.near = ring ? plan->depths[ring - 1] : 0, .far = plan->depths[ring]};
  rim_direction(&plan->rim, b->out->window, edge, v, span.direction);
  const double room = (plan->barrier - b->out->window->xy[v][0]) * span.direction[0];
  span.barred = room > 0 && faces_barrier(&plan->rim, span.direction);
  if (!span.barred) return span;
  span.near *= room / (room + span.near);
  span.far *= room / (room + span.far);
  return span;
}

// The vertex beyond v after i rings of the edge that reaches it, and j of the one that leaves it.
static int32_t vertex_at(const struct builder *b, int32_t v, int32_t i, int32_t j) {
  const struct post *post = &b->posts[v];
  if (i > 0 && j > 0) return post->block + (i - 1) * b->plan->count + j - 1;
  return i > 0 ? post->columns[1] + i - 1 : j > 0 ? post->columns[0] + j - 1 : v;
}

static void place(const struct builder *b, int32_t vertex, int32_t v, const struct ring_span *first,
                  const struct ring_span *second) {
  for (int32_t d = 0; d < 2; d++)
    b->out->mesh->xy[vertex][d] = b->out->window->xy[v][d] + first->far * first->direction[d] +
                                  (second ? second->far * second->direction[d] : 0);
}

static void add_cell(struct builder *b, struct ring_cell cell, int32_t edge,
                     const int32_t vertices[4]) {
  const m2d_mesh *window = b->out->window;
  cell.cell = window->edge_cells[edge][0];
  cell.side = side_of_edge(window, cell.cell, edge);
  b->out->cells[b->cell_count - window->cell_count] = cell;
  memcpy(b->out->mesh->cell_vertices[b->cell_count++], vertices, 4 * sizeof *vertices);
}

static void add_corner(struct builder *b, int32_t v) {
  const struct post *post = &b->posts[v];
  for (int32_t i = 0; i < b->plan->count; i++)
    for (int32_t j = 0; j < b->plan->count; j++) {
      const struct ring_cell cell = {
          .ring = MAX_OF(i, j),
          .corner = true,
          .spans = {span_of(b, post->reaching, v, i), span_of(b, post->leaving, v, j)}};
      place(b, vertex_at(b, v, i + 1, j + 1), v, &cell.spans[0], &cell.spans[1]);
      add_cell(b, cell, post->reaching,
               (const int32_t[]){vertex_at(b, v, i, j), vertex_at(b, v, i + 1, j),
                                 vertex_at(b, v, i + 1, j + 1), vertex_at(b, v, i, j + 1)});
    }
}

static void add_column(struct builder *b, int32_t edge) {
  int32_t ends[2];
  boundary_ends(b->out->window, edge, ends);
  const int32_t tail = ends[0], head = ends[1];
  for (int32_t r = 0; r < b->plan->count; r++) {
    const struct ring_span at_tail = span_of(b, edge, tail, r), at_head = span_of(b, edge, head, r);
    place(b, vertex_at(b, tail, 0, r + 1), tail, &at_tail, NULL);
    place(b, vertex_at(b, head, r + 1, 0), head, &at_head, NULL);
    add_cell(b, (struct ring_cell){.ring = r, .spans[1] = at_head}, edge,
             (const int32_t[]){vertex_at(b, head, r, 0), vertex_at(b, tail, 0, r),
                               vertex_at(b, tail, 0, r + 1), vertex_at(b, head, r + 1, 0)});
  }
  if (b->posts[head].block > 0) add_corner(b, head);
}

static m2d_status connect(const struct builder *b) {
  const m2d_mesh *window = b->out->window;
  SCRATCH(scratch, context_of(window));
  uint8_t *apart = NULL;
  NEW(&scratch, apart, b->cell_count);
  for (int32_t c = 0; c < window->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(window, c); k++) {
      const int32_t e = window->cell_edges[c][k];
      if (on_boundary(window, e) && !b->open[e]) apart[c] |= (uint8_t)(1U << k);
    }
  return mesh_connect(b->out->mesh, apart);
}

// A ring of a round rim is the rim itself, magnified.
static m2d_status trace_ring_cell(const struct builder *b, int32_t c) {
  const m2d_mesh *window = b->out->window;
  m2d_mesh *mesh = b->out->mesh;
  const struct ring_cell *cell = ring_cell_of(b->out, c);
  const int32_t edge = window->cell_edges[cell->cell][cell->side], *sides = mesh->cell_edges[c];
  int32_t ends[2];
  if (cell->corner) return M2D_OK;
  boundary_ends(window, edge, ends);
  if (on_boundary(mesh, sides[TAIL_SIDE]))
    b->out->walls[sides[TAIL_SIDE]] = b->posts[ends[0]].reaching;
  if (on_boundary(mesh, sides[HEAD_SIDE]))
    b->out->walls[sides[HEAD_SIDE]] = b->posts[ends[1]].leaving;
  if (edge_degree(window, edge) == 1) return M2D_OK;
  return mesh_copy_bend(&window->bends[edge],
                        side_reversed(window, cell->cell, cell->side) !=
                            side_reversed(mesh, c, OUTER_SIDE),
                        1 + cell->spans[1].far / b->plan->rim.radius, mesh, sides[OUTER_SIDE]);
}

static m2d_status trace_edges(const struct builder *b) {
  const m2d_mesh *window = b->out->window;
  m2d_mesh *mesh = b->out->mesh;
  NEW(arena_of(b->out), b->out->walls, mesh->edge_count);
  memset(b->out->walls, -1, (size_t)mesh->edge_count * sizeof *b->out->walls);
  for (int32_t e = 0; e < window->edge_count; e++) {
    const int32_t cell = window->edge_cells[e][0];
    const int32_t own = mesh->cell_edges[cell][side_of_edge(window, cell, e)];
    if (on_boundary(mesh, own)) b->out->walls[own] = e;
    if (edge_degree(window, e) > 1) TRY(mesh_copy_bend(&window->bends[e], false, 1, mesh, own));
  }
  for (int32_t c = window->cell_count; c < mesh->cell_count; c++) TRY(trace_ring_cell(b, c));
  return M2D_OK;
}

static m2d_status copy_window(const m2d_mesh *window, m2d_mesh *mesh) {
  memcpy(mesh->xy, window->xy, (size_t)window->vertex_count * sizeof *mesh->xy);
  memcpy(mesh->cell_vertices, window->cell_vertices,
         (size_t)window->cell_count * sizeof *mesh->cell_vertices);
  mesh->stray = window->stray;
  if (!window->residue) return M2D_OK;
  NEW(arena_of(mesh), mesh->residue, mesh->vertex_count);
  memcpy(mesh->residue, window->residue, (size_t)window->vertex_count * sizeof *mesh->residue);
  return M2D_OK;
}

m2d_status mesh_extrude(m2d_mesh *window, const bool *open, const struct ring_plan *plan,
                        struct extrusion **out) {
  SCRATCH(scratch, context_of(window));
  AUTO struct extrusion *extrusion = NULL;
  int64_t vertices = window->vertex_count, cells = window->cell_count;
  NEW_OBJECT(scratch.context, extrusion, finalize);
  extrusion->window = retain(window);
  extrusion->rim = plan->rim;
  extrusion->rings = plan->count;
  struct builder b = {
      .out = extrusion, .open = open, .plan = plan, .cell_count = window->cell_count};
  TRY(number_vertices(&b, &scratch, &vertices, &cells));
  TRY(mesh_allocate(scratch.context, vertices, cells, &extrusion->mesh));
  NEW(arena_of(extrusion), extrusion->cells, cells - window->cell_count);
  TRY(copy_window(window, extrusion->mesh));
  for (int32_t e = 0; e < window->edge_count; e++)
    if (open[e]) add_column(&b, e);
  TRY(connect(&b));
  TRY(trace_edges(&b));
  *out = retain(extrusion);
  return M2D_OK;
}
