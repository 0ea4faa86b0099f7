// How singular the field can be at each vertex, from the walls and materials around it.
#pragma once

#include "problem/setting.h"

// The field behaves like r^(exponent - 1). `weight`, at most 1, is small if that is nearly a
// polynomial, and 0 at a regular vertex.
struct singularity {
  double exponent, weight;
  bool metal; // the exponent is the real part of a complex one, since eps changes its sign
};

static inline struct singularity stronger_singularity(struct singularity a, struct singularity b) {
  if (a.weight == 0 || b.weight == 0) return a.weight > 0 ? a : b;
  return (struct singularity){.exponent = fmin(a.exponent, b.exponent),
                              .weight = fmax(a.weight, b.weight),
                              .metal = a.metal || b.metal};
}

// |eps_xx|, Re eps_xy, |eps_yy| and |mu| of a cell, at one of its corners. Local.
m2d_status material_at_corner(const struct setting *s, int32_t cell, int32_t corner,
                              double material[4]);

// One entry per vertex of `mesh`, which has the cells of the setting's mesh but may be uncut. With
// `forced`, data may excite logarithms at corners where modes are smooth. Local.
m2d_status find_singularities(const struct setting *setting, const m2d_mesh *mesh, bool forced,
                              struct arena *arena, struct singularity **vertices);

// With a smaller exponent at a metal's corner, the energy of the field there is as good as
// infinite.
#define CRITICAL_EXPONENT 0.03

// The least exponent at a corner of a metal, or HUGE_VAL. Warns if it is below `needed`. Local.
m2d_status check_metal_corners(const struct setting *setting, double needed, double *exponent);
