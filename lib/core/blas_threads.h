// Keeps OpenBLAS on one thread while the library works, and gives the host its setting back.
#pragma once

// OpenBLAS starts its threads even for the matrix of one cell, where they cost more than they save,
// and the fronts of a factor in two dimensions are small too. Pairs may nest.
void blas_serial_begin(void);
void blas_serial_end(void);
