// The state of a search: triangles with an order each, and layers at the singular vertices. A
// level's mesh follows from these.
#pragma once

#include "hp/task.h"
#include "singular/regularity.h"

// Order 2 is the least that follows a curved cell and has two shells to compare.
enum { LOWEST_ORDER = 2, HIGHEST_ORDER = 16 };

// The rings of an absorbing layer are told by their depth, so that they keep their orders when the
// layer gains others.
enum { RING_SLOTS = 16 };

struct hp_triangle {
  // If it has layers, the outermost holds most of the smooth field and has `order`. The next one
  // has `inner_order`, and from there the order falls.
  int32_t order, inner_order;
  double density; // of the energy on the last level, per area and in units of the goal
  bool surveyed;  // its data hide nothing narrow
  uint8_t ring_orders[RING_SLOTS]; // the least of the layer's cells beyond it
};

// All calls are local. Meshes are uncut, so that the problem's walls mean on them what they meant.
struct hp_mesh {
  struct arena arena;
  const struct job *job;
  const struct tolerance_task *task;
  m2d_mesh *triangles;
  struct setting *setting; // on the triangles
  struct hp_triangle *cells;
  int32_t vertex_count; // of the first triangles: the only vertices that can be singular
  struct singularity *singular;
  int32_t *layers;
  int32_t deepenings, thinnings; // of the absorbing layer,
  double ring_unknowns;          // and about its unknowns on the last level
  // Made by hp_mesh_grade().
  m2d_mesh *graded;
  int32_t *origin;         // the triangle that each graded cell lies in
  int32_t *orders, *rings; // of the graded cells; the latter count the layers from outside
  int32_t top_order;
};

m2d_status hp_mesh_init(struct hp_mesh *hp, const struct job *job,
                        const struct tolerance_task *task);
void hp_mesh_release(struct hp_mesh *hp);

// After the materials of the job's problem have changed.
m2d_status hp_mesh_renew(struct hp_mesh *hp);

// Halves the marked edges, and as many more as keeps the triangles in shape. Children inherit.
m2d_status hp_mesh_cut(struct hp_mesh *hp, const bool *edges);
// Cuts each edge at its place, unless that is 0, and joins the cuts.
m2d_status hp_mesh_cut_at(struct hp_mesh *hp, const double *places);
// Halves the longer sides of the marked triangles, so that thin ones do not get thinner.
m2d_status hp_mesh_refine(struct hp_mesh *hp, const bool *triangles);

// Makes the graded mesh and its orders. It may cut triangles, so that the layers fit.
m2d_status hp_mesh_grade(struct hp_mesh *hp);

// The singular vertex at a corner of a triangle or a graded cell, or -1.
static inline int32_t singular_corner(const struct hp_mesh *hp, const m2d_mesh *mesh, int32_t cell,
                                      int32_t corner) {
  const int32_t v = mesh->cell_vertices[cell][corner];
  return v < hp->vertex_count && hp->singular[v].weight > 0 ? v : -1;
}

// The corner of a triangle that has some of these layers, or -1.
static inline int32_t layered_corner(const struct hp_mesh *hp, const int32_t *layers,
                                     int32_t cell) {
  for (int32_t k = 0; k < 3; k++) {
    const int32_t v = hp->triangles->cell_vertices[cell][k];
    if (v < hp->vertex_count && layers[v] > 0) return v;
  }
  return -1;
}

// The order in a layer of a triangle around a vertex; the outermost is layer 0.
int32_t layer_order(const struct hp_mesh *hp, int32_t vertex, const struct hp_triangle *triangle,
                    int32_t layer);

// The most layers that the solver stands in a triangle.
int32_t most_layers(const struct hp_mesh *hp, int32_t triangle);

// The share of a singular field's energy that lies within one more layer: GRADING_RATIO^(2a).
double layer_share(const struct hp_mesh *hp, int32_t vertex);

// About the unknowns of one triangle, and of the graded mesh.
static inline double order_unknowns(const struct hp_mesh *hp, int32_t order) {
  return hp->task->density * order * (order + 0.5);
}
double hp_mesh_unknowns(const struct hp_mesh *hp);
