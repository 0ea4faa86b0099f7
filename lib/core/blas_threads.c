#include "core/blas_threads.h"

// Null with any other BLAS.
extern int openblas_get_num_threads(void) __attribute__((weak));
extern void openblas_set_num_threads(int count) __attribute__((weak));

static int depth, host_threads;

void blas_serial_begin(void) {
  if (depth++ > 0) return;
  host_threads =
      openblas_get_num_threads && openblas_set_num_threads ? openblas_get_num_threads() : 1;
  if (host_threads > 1) openblas_set_num_threads(1);
}

void blas_serial_end(void) {
  if (--depth == 0 && host_threads > 1) openblas_set_num_threads(host_threads);
}
