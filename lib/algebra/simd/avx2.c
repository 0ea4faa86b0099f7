// The kernels in AVX2 with fused multiplication and addition.
#include "algebra/simd/simd.h"

#if HAVE_X86_KERNELS
#include <immintrin.h>

#define KERNEL __attribute__((target("avx2,fma")))
typedef __m256d pack;
enum { WIDTH = 4 };

KERNEL static inline pack splat(double x) { return _mm256_set1_pd(x); }
KERNEL static inline pack load(const double *p) { return _mm256_loadu_pd(p); }
KERNEL static inline void store(double *p, pack v) { _mm256_storeu_pd(p, v); }
KERNEL static inline pack fused(pack a, pack b, pack c) { return _mm256_fmadd_pd(a, b, c); }
KERNEL static inline double total(pack v) { return (v[0] + v[2]) + (v[1] + v[3]); }
KERNEL static inline pack magnitude(pack v) { return _mm256_andnot_pd(splat(-0.0), v); }

KERNEL static inline __m256i first_of(int64_t n) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(n), _mm256_setr_epi64x(0, 1, 2, 3));
}

KERNEL static inline pack load_some(const double *p, int64_t n) {
  return n == WIDTH ? load(p) : _mm256_maskload_pd(p, first_of(n));
}

KERNEL static inline void store_some(double *p, int64_t n, pack v) {
  if (n == WIDTH)
    store(p, v);
  else
    _mm256_maskstore_pd(p, first_of(n), v);
}

#include "algebra/simd/elimination.h"

const struct simd_kernels avx2_kernels = ALL_KERNELS;
#endif
