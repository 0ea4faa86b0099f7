// Small dense matrices, stored by rows, and their static condensation.
#pragma once

#include "core/context.h"

// Shorter rows are added by a plain loop, which spares them the overhead of a call of the BLAS.
enum { BLAS_ENTRIES = 48 };

// Adds sign * factors[k * step] times row k, for `count` rows of this `width`, to another row.
void add_rows(double sign, int32_t count, int32_t width, const double *rows, int32_t stride,
              const double *factors, int32_t step, double *target);

// Adds the sum of factors[k] matrices[k] to a block whose rows lie `stride` apart.
void add_combination(int32_t count, const double *factors, const double *const *matrices,
                     int64_t rows, int64_t columns, double *target, int64_t stride);

// Doubles of workspace that dense_condense() needs for a matrix of this size.
int64_t dense_workspace(int32_t size);

// Eliminates the rows and columns after the first `kept` of a = [A B; C D], leaving
// [A - B D^-1 C, B; D^-1 C, D^-1], the last block only with `invert`. Returns false if D is
// singular or so nearly that the elimination would lose digits.
bool dense_condense(double *a, int32_t size, int32_t kept, bool invert, double *work);
