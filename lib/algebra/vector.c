#include "algebra/vector.h"

#include "core/parallel.h"

#include <string.h>

m2d_status vector_init(struct vector *vector, struct arena *arena, int32_t count) {
  *vector = (struct vector){.arena = arena, .count = count};
  NEW(arena, vector->real, count);
  return M2D_OK;
}

m2d_status vector_make_complex(struct vector *vector) {
  if (!vector->imaginary) NEW(vector->arena, vector->imaginary, vector->count);
  return M2D_OK;
}

m2d_status vector_copy(const struct vector *vector, struct vector *copy) {
  TRY(vector_init(copy, vector->arena, vector->count));
  for (int32_t i = 0; i < vector->count; i++) TRY(vector_add(copy, i, vector_get(vector, i)));
  return M2D_OK;
}

m2d_status vector_dot(const struct vector *x, const struct vector *y, double complex *product) {
  *product = 0;
  for (int32_t i = 0; i < x->count; i++) *product += vector_get(x, i) * vector_get(y, i);
  return parallel_sum(x->arena->context, 2, (double *)product);
}

static m2d_status apply_to_pairs(struct linear_map map, struct vector *v, struct arena *arena) {
  double(*x)[2] = NULL, (*y)[2] = NULL;
  NEW(arena, x, v->count);
  NEW(arena, y, v->count);
  TRY(vector_make_complex(v));
  for (int32_t i = 0; i < v->count; i++) {
    x[i][0] = v->real[i];
    x[i][1] = -v->imaginary[i];
  }
  TRY(map.apply(map.user, x[0], y[0]));
  for (int32_t i = 0; i < v->count; i++) {
    v->real[i] = y[i][0];
    v->imaginary[i] = y[i][1];
  }
  return M2D_OK;
}

// A real map takes the two parts one after the other, on all ranks if any has an imaginary part.
m2d_status linear_map_apply(struct linear_map map, struct vector *v) {
  SCRATCH(scratch, v->arena->context);
  if (map.paired) return apply_to_pairs(map, v, &scratch);
  double is_complex = v->imaginary != NULL, *x = NULL;
  TRY(parallel_max(scratch.context, 1, &is_complex));
  if (is_complex > 0) TRY(vector_make_complex(v));
  NEW(&scratch, x, v->count);
  double *const parts[2] = {v->real, v->imaginary};
  for (int32_t k = 0; k < 2 && parts[k]; k++) {
    memcpy(x, parts[k], (size_t)v->count * sizeof *x);
    TRY(map.apply(map.user, x, parts[k]));
  }
  return M2D_OK;
}
