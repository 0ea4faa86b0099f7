// The kernels in SSE2, which every x86-64 processor has.
#include "algebra/simd/simd.h"

#if HAVE_X86_KERNELS
#include <emmintrin.h>

#define KERNEL
typedef __m128d pack;
enum { WIDTH = 2 };

static inline pack splat(double x) { return _mm_set1_pd(x); }
static inline pack load(const double *p) { return _mm_loadu_pd(p); }
static inline void store(double *p, pack v) { _mm_storeu_pd(p, v); }
static inline pack fused(pack a, pack b, pack c) { return a * b + c; }
static inline double total(pack v) { return v[0] + v[1]; }
static inline pack magnitude(pack v) { return _mm_andnot_pd(splat(-0.0), v); }

static inline pack load_some(const double *p, int64_t n) {
  return n == WIDTH ? load(p) : _mm_load_sd(p);
}

static inline void store_some(double *p, int64_t n, pack v) {
  if (n == WIDTH)
    store(p, v);
  else
    _mm_store_sd(p, v);
}

#include "algebra/simd/elimination.h"

const struct simd_kernels sse2_kernels = ALL_KERNELS;
#endif
