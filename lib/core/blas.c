#include "core/blas.h"

#include <maxwell2d/core.h>

// Null with any other BLAS, or without OpenMP.
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));
extern char *openblas_get_corename(void) __attribute__((weak));
extern int omp_get_max_active_levels(void) __attribute__((weak));
extern void omp_set_max_active_levels(int levels) __attribute__((weak));

static int depth, host_threads;

const char *m2d_blas_kernels(void) {
  return openblas_get_corename ? openblas_get_corename() : "unknown";
}

static int blas_threads(void) { return openblas_get_num_threads ? openblas_get_num_threads() : 1; }

static void set_blas_threads(int count) {
  if (openblas_set_num_threads && count != blas_threads()) openblas_set_num_threads(count);
}

void blas_serial_begin(void) {
  if (depth++ > 0) return;
  host_threads = blas_threads();
  set_blas_threads(1);
}

void blas_serial_end(void) {
  if (--depth == 0) set_blas_threads(host_threads);
}

int openmp_suspend(void) {
  const int levels = omp_get_max_active_levels ? omp_get_max_active_levels() : 0;
  if (omp_set_max_active_levels) omp_set_max_active_levels(0);
  return levels;
}

void openmp_resume(const int *levels) {
  if (omp_set_max_active_levels) omp_set_max_active_levels(*levels);
}
