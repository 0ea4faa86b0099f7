// Governs the threads of OpenBLAS and OpenMP while the library works, and gives the host its
// settings back.
#pragma once

#include <stdint.h>

// OpenBLAS starts its threads even for the matrix of one cell, where they cost more than they save.
// Pairs may nest.
void blas_serial_begin(void);
void blas_serial_end(void);

// Until the end of the scope, the BLAS has so many threads, and OpenMP starts none. CHOLMOD would
// start four, whatever the machine, for loops that are too short to gain from them. Only within the
// pair above.
#define FACTORING_THREADS(count)                                                                   \
  const int openmp_levels __attribute__((cleanup(factoring_end), unused)) = factoring_begin(count)

int factoring_begin(int32_t threads);
void factoring_end(const int *openmp_levels);
