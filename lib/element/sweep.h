// Quadrature points of a cell or a side, handed out in batches with their geometry.
#pragma once

#include "element/quadrature.h"
#include "mesh/geometry.h"
#include "mesh/split.h"

enum { BATCH = 64 }; // points sampled per call; bounds the arrays that live on the stack

// Points of one cell.
struct points {
  const m2d_mesh *mesh;
  const struct cell_map *map;
  int32_t cell, side; // side is -1 unless the points were taken along a side
  int32_t count;
  bool inside;             // none lies on the cell's boundary
  const struct rule *rule; // if not NULL, these are its points from `first` on
  int32_t first;
  // NULL, or the cell of each point. Such a pool has only the positions frame[].x, lies inside its
  // cells and has no map. Only pointwise fields take it.
  const int32_t *cells;
  double xi[BATCH][2];
  double weight[BATCH]; // with the element of area or length
  struct frame frame[BATCH];
  double s[BATCH], normal[BATCH][2]; // on a side: the edge's parameter, the outward normal
};

// Starts an empty batch of arbitrary points.
void points_begin(struct points *points, const m2d_mesh *mesh, const struct cell_map *map,
                  int32_t cell);
void points_add(struct points *points, const double xi[2], double weight);
// Adds the point at the edge's parameter s of the side `points->side`.
void points_add_on_side(struct points *points, double s, double weight);

// How to integrate over the cells of a mesh.
struct plan {
  const m2d_mesh *mesh;
  struct rule_book *book;
  int32_t degree;
  bool fixed; // the degree does not rise on cells that are not affine
  bool lean;  // on curved cells it need only keep ahead of the discretisation's error
  enum split_kind split;
  const uint8_t *corners; // NULL, or where to grade the rule
  int32_t layers;
};

// With `graded`, cells at corners get rules that integrate powers r^a, a > -2, of the distance.
m2d_status plan_init(struct plan *plan, m2d_mesh *mesh, int32_t degree, enum split_kind split,
                     bool graded);
// One rule of this degree on every cell or piece.
m2d_status plan_init_fixed(struct plan *plan, m2d_mesh *mesh, int32_t degree,
                           enum split_kind split);

// Usage: TRY(sweep_cell(&sweep, &plan, cell)); while (sweep_next(&sweep)) use(&sweep.at);
struct sweep {
  struct points at;
  struct cell_map map;
  const struct rule *rule, *radial;
  struct split split;

  int32_t piece_count; // 0 if `rule` covers the whole cell or side
  int32_t layers[8];   // per piece: towards its first corner, or 0
  int32_t piece, next;
};

m2d_status sweep_cell(struct sweep *sweep, const struct plan *plan, int32_t cell);
// Runs in the edge's direction, so that the sweeps from both cells of an edge match.
m2d_status sweep_side(struct sweep *sweep, const struct plan *plan, int32_t cell, int32_t side);
bool sweep_next(struct sweep *sweep);
