// Finite element functions: fields with one coefficient per basis function, on every rank.
#pragma once

#include "space/space.h"

struct function {
  m2d_field field;
  m2d_space *space;
  double *real, *imaginary; // the latter is NULL if the function is real
};

// The coefficients of a cell's shape functions: real parts, then imaginary ones.
struct cell_coefficients {
  int32_t count, parts;
  double values[2][MAX_FUNCTIONS];
};
void function_gather(const struct function *function, int32_t cell,
                     struct cell_coefficients *local);

// The zero function.
m2d_status function_create(m2d_space *space, bool is_complex, struct function **function);

// NULL if the field is of another kind.
struct function *function_of(m2d_field *field);

static inline double complex function_get(const struct function *f, int32_t dof) {
  return f->real[dof] + (f->imaginary ? f->imaginary[dof] * I : 0);
}

static inline void function_set(struct function *f, int32_t dof, double complex value) {
  f->real[dof] = creal(value);
  if (f->imaginary) f->imaginary[dof] = cimag(value);
}

// Makes the function real if its imaginary part is zero.
void function_drop_zero_part(struct function *function);

// The sum of factors[k] terms[k], of at least one function, all of one space. It is a function
// again, and so costs no more to sample than one of them.
m2d_status function_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                        m2d_field **sum);

void function_keep_real_part(struct function *function);
