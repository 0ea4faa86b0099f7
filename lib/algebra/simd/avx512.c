// The kernels in AVX-512.
#include "algebra/simd/simd.h"

#if HAVE_X86_KERNELS
#include <immintrin.h>

#define KERNEL __attribute__((target("avx512f,fma")))
typedef __m512d pack;
enum { WIDTH = 8 };

KERNEL static inline pack splat(double x) { return _mm512_set1_pd(x); }
KERNEL static inline pack load(const double *p) { return _mm512_loadu_pd(p); }
KERNEL static inline void store(double *p, pack v) { _mm512_storeu_pd(p, v); }
KERNEL static inline pack fused(pack a, pack b, pack c) { return _mm512_fmadd_pd(a, b, c); }
KERNEL static inline double total(pack v) { return _mm512_reduce_add_pd(v); }
KERNEL static inline pack magnitude(pack v) { return _mm512_abs_pd(v); }

static inline __mmask8 first_of(int64_t n) { return (__mmask8)((1U << n) - 1); }

KERNEL static inline pack load_some(const double *p, int64_t n) {
  return _mm512_maskz_loadu_pd(first_of(n), p);
}

KERNEL static inline void store_some(double *p, int64_t n, pack v) {
  _mm512_mask_storeu_pd(p, first_of(n), v);
}

#include "algebra/simd/elimination.h"

const struct simd_kernels avx512_kernels = ALL_KERNELS;
#endif
