// The mesh in flat arrays, and the steps that build one.
#pragma once

#include "core/context.h"
#include "core/tag_map.h"
#include <maxwell2d/mesh.h>

// The highest polynomial degree of a curved edge.
enum { MAX_BEND_DEGREE = 16 };

// How the edges stray from the true geometry, if that is known.
struct stray {
  double distance; // the greatest
  double area;     // a bound on that between the edges and the true curves
};

struct group {
  int32_t dimension, number;
  const char *name;        // never NULL
  int32_t count, *members; // cells or edges, ascending
};

// A curved edge is x(s) = (1 - s) x0 + s x1 + sum over k = 2 to degree of L_k(s) modes[k - 2].
struct bend {
  int32_t degree;
  double (*modes)[2];
};

// Cells run anticlockwise, and side k joins their vertices k and k + 1. An edge runs from its lower
// vertex to its higher one. Vertices of no cell may exist.
struct m2d_mesh {
  struct object object;
  int32_t vertex_count, edge_count, cell_count;
  double (*xy)[2];
  double (*residue)[2];        // NULL, or what xy rounds away: deep grading needs xy + residue
  int32_t (*cell_vertices)[4]; // the last is -1 on a triangle
  int32_t (*cell_edges)[4];
  int32_t (*edge_vertices)[2];
  int32_t (*edge_cells)[2]; // the second is -1 on the boundary
  int32_t *cell_region;     // the number of the cell's first region, or 0
  struct bend *bends;       // NULL, or per edge; degree 0 if straight
  struct stray stray;
  int32_t group_count;
  struct group *groups;
  struct tag_map group_index; // by dimension and number
  int32_t implied_count;
  struct group *implied; // curves that it does not list: see mesh/implied.h
  int64_t cells_id;      // equal for meshes with the same cells, such as a mesh and its cut
  int64_t parent_id;     // cells_id of the mesh that was subdivided, or 0
  int32_t *cell_parent;  // and the cell of it that each cell lies in
  int32_t *edge_start;   // edges from vertex v are edge_start[v] to edge_start[v + 1] - 1
  // Made on first use.
  struct box_tree *_Atomic cell_boxes;
  struct dissection *dissection;
  uint8_t *corner_flags;
};

static inline m2d_shape cell_shape(const m2d_mesh *mesh, int32_t cell) {
  return mesh->cell_vertices[cell][3] < 0 ? M2D_TRIANGLE : M2D_QUADRILATERAL;
}

static inline int32_t next_side(m2d_shape shape, int32_t side) {
  return side + 1 == shape ? 0 : side + 1;
}

// Whether a cell runs through its side against the edge's direction.
static inline bool side_reversed(const m2d_mesh *mesh, int32_t cell, int32_t side) {
  const int32_t *vertices = mesh->cell_vertices[cell];
  return vertices[side] > vertices[next_side(cell_shape(mesh, cell), side)];
}

static inline int32_t side_of_edge(const m2d_mesh *mesh, int32_t cell, int32_t edge) {
  int32_t side = 0;
  while (side < 3 && mesh->cell_edges[cell][side] != edge) side++;
  return side;
}

static inline bool on_boundary(const m2d_mesh *mesh, int32_t edge) {
  return mesh->edge_cells[edge][1] < 0;
}

// The cell across a side, or -1.
static inline int32_t cell_neighbour(const m2d_mesh *mesh, int32_t cell, int32_t side) {
  const int32_t *cells = mesh->edge_cells[mesh->cell_edges[cell][side]];
  return cells[0] == cell ? cells[1] : cells[0];
}

static inline int32_t edge_degree(const m2d_mesh *mesh, int32_t edge) {
  return mesh->bends && mesh->bends[edge].degree ? mesh->bends[edge].degree : 1;
}

// The vector from vertex a to vertex b, accurate however close they are.
static inline void vertex_offset(const m2d_mesh *mesh, int32_t a, int32_t b, double offset[2]) {
  for (int32_t d = 0; d < 2; d++) {
    offset[d] = mesh->xy[b][d] - mesh->xy[a][d];
    if (mesh->residue) offset[d] += mesh->residue[b][d] - mesh->residue[a][d];
  }
}

// To build a mesh: allocate, fill xy and cell_vertices (anticlockwise), connect, then bend edges
// and add groups. Bit k of apart[cell] keeps side k from pairing with another cell's, which a slit
// of one edge needs; `apart` may be NULL.
m2d_status mesh_allocate(m2d_context *context, int64_t vertex_count, int64_t cell_count,
                         m2d_mesh **mesh);
m2d_status mesh_connect(m2d_mesh *mesh, const uint8_t *apart);

// The first edge between two vertices, or -1.
int32_t mesh_find_edge(const m2d_mesh *mesh, int32_t a, int32_t b);

// Cuts the mesh open along the marked edges and at vertices where cells only touch, so that every
// vertex has one fan of cells. Cells and sides keep their numbers. Hands out the mesh itself if
// nothing changes.
m2d_status mesh_cut(m2d_mesh *mesh, const bool *marked, m2d_mesh **cut);

// Numbers the parts that share no edge, from 0 in the order of their first cells.
m2d_status mesh_components(const m2d_mesh *mesh, struct arena *arena, int32_t **cell_component,
                           int32_t *count);

// Numbers the connected chains of the marked edges; -1 at other vertices. NULL marks the boundary.
m2d_status mesh_chains(const m2d_mesh *mesh, const bool *marked, struct arena *arena,
                       int32_t **vertex_chain, int32_t *count);
