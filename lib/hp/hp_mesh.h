// A mesh for high orders: triangles that are refined where needed, under layers at singular
// vertices.
#pragma once

#include "hp/tolerance.h"
#include "singular/regularity.h"

// All calls are local. Meshes are uncut, so that the problem's walls mean on them what they meant.
struct hp_mesh {
  struct arena arena;
  const struct job *job;
  const struct tolerance_task *task;
  m2d_mesh *triangles;  // as refined so far
  m2d_mesh *isolated;   // and cut so that layers fit
  m2d_mesh *graded;     // with the layers so far
  int32_t vertex_count; // of the first triangles: the only vertices that can be singular
  struct singularity *singular;
  double *size; // of the cells at each of them, before any layer
  int32_t *layers;
  int32_t *origin;     // the isolated triangle that each graded cell lies in
  uint8_t *taper;      // the orders that each graded cell leaves out
  double wave;         // the largest wave number to resolve
  int32_t first_order; // if not 0, small cells far from singular vertices fall below it too
};

// Refines until no cell holds more than about one mode below the task's eigenvalue `resolve`, or
// passes close by a singular vertex.
m2d_status hp_mesh_init(struct hp_mesh *hp, const struct job *job,
                        const struct tolerance_task *task);
void hp_mesh_release(struct hp_mesh *hp);

// The triangle that a graded cell lies in.
int32_t hp_mesh_triangle(const struct hp_mesh *hp, int32_t cell);

// Lets the cells of a fine mesh keep only the order that matches the layers at this one. No lower
// order may be used afterwards, since theirs would then not rise with it.
m2d_status hp_mesh_taper_bulk(struct hp_mesh *hp, int32_t order);

// About what the layers leave of the energy at order p, times 10^p.
double hp_mesh_amplitude(const struct hp_mesh *hp);

// Adds layers until each vertex should leave a relative error in energy below `target` at this
// order. `left` receives the error expected where the depth forbids that.
m2d_status hp_mesh_grade(struct hp_mesh *hp, int32_t order, double target, double *left);

// Refines the marked triangles, and drops all layers.
m2d_status hp_mesh_refine(struct hp_mesh *hp, const uint8_t *marked);
