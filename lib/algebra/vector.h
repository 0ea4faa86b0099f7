// Complex vectors and operators on the real PETSc. A real vector costs nothing extra.
#pragma once

#include "core/context.h"
#include <complex.h>

// A rank's part of a vector of unknowns. `imaginary` stays NULL while the vector is real.
struct vector {
  struct arena *arena;
  int32_t count;
  double *real, *imaginary;
};

m2d_status vector_init(struct vector *vector, struct arena *arena, int32_t count);
m2d_status vector_make_complex(struct vector *vector);

static inline double complex vector_get(const struct vector *v, int32_t i) {
  return v->real[i] + (v->imaginary ? v->imaginary[i] * I : 0);
}

static inline m2d_status vector_add(struct vector *v, int32_t i, double complex value) {
  v->real[i] += creal(value);
  if (cimag(value) == 0) return M2D_OK;
  TRY(vector_make_complex(v));
  v->imaginary[i] += cimag(value);
  return M2D_OK;
}

// A copy in the same arena. Local.
m2d_status vector_copy(const struct vector *vector, struct vector *copy);

// The sum of x[i] y[i], without conjugation. Collective.
m2d_status vector_dot(const struct vector *x, const struct vector *y, double complex *product);

// A linear map in real arithmetic. A complex one is `paired`: it takes (Re, -Im) of each entry in
// turn and gives (Re, Im), the form in which a complex symmetric matrix is a real symmetric one.
struct linear_map {
  m2d_status (*apply)(void *user, const double *x, double *y);
  void *user;
  bool paired;
};

// Replaces the vector by its image. Collective.
m2d_status linear_map_apply(struct linear_map map, struct vector *vector);
