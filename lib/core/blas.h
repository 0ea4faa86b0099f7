// Governs the threads of OpenBLAS and OpenMP while the library works, and gives the host its
// settings back.
#pragma once

// OpenBLAS starts its threads even for the matrix of one cell, where they cost more than they save.
// Nor do the narrow fronts of a plane mesh's factor gain from them. Pairs may nest.
void blas_serial_begin(void);
void blas_serial_end(void);

// Until the end of the scope, OpenMP starts no threads. CHOLMOD would start four, whatever the
// machine, for loops that are too short to gain from them.
#define WITHOUT_OPENMP                                                                             \
  const int openmp_levels __attribute__((cleanup(openmp_resume), unused)) = openmp_suspend()

int openmp_suspend(void);
void openmp_resume(const int *levels);
