// The kernels in plain C, for any processor. The compiler may still use its default vectors.
#include <math.h>
#include <stdint.h>

#define KERNEL
typedef double pack;
enum { WIDTH = 1 };

static inline pack splat(double x) { return x; }
static inline pack load(const double *p) { return *p; }
static inline void store(double *p, pack v) { *p = v; }
static inline pack fused(pack a, pack b, pack c) { return a * b + c; }
static inline double total(pack v) { return v; }
static inline pack magnitude(pack v) { return fabs(v); }

static inline pack load_some(const double *p, int64_t n) {
  (void)n;
  return *p;
}

static inline void store_some(double *p, int64_t n, pack v) {
  (void)n;
  *p = v;
}

#include "algebra/simd/elimination.h"

const struct simd_kernels plain_kernels = ALL_KERNELS;
