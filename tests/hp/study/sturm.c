#include "sturm.h"

#include "../../support/check.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DEGREE = 14, POINTS = DEGREE + 8, MOST_ELEMENTS = 400 };
static const double element_phase = 5, layer_ratio = 0.25;

void sturm_add_break(struct sturm *s, double x) {
  int32_t at = 0;
  while (at < s->count && s->breaks[at] < x - 1e-12) at++;
  if (s->count >= 2 && (at == 0 || at == s->count || s->breaks[at] < x + 1e-12)) return;
  assert_true(s->count < MOST_BREAKS);
  memmove(s->breaks + at + 1, s->breaks + at, (size_t)(s->count++ - at) * sizeof x);
  s->breaks[at] = x;
}

static void legendre(int32_t degree, double t, double *values) {
  values[0] = 1;
  values[1] = t;
  for (int32_t n = 2; n <= degree; n++)
    values[n] = ((2 * n - 1) * t * values[n - 1] - (n - 1) * values[n - 2]) / n;
}

static void gauss_point(int32_t q, double *t, double *weight) {
  double p[POINTS + 1], slope = 1;
  *t = cos(M_PI * (q + 0.75) / (POINTS + 0.5));
  for (int32_t step = 0; step < 6; step++) {
    legendre(POINTS, *t, p);
    slope = POINTS * (*t * p[POINTS] - p[POINTS - 1]) / (*t * *t - 1);
    *t -= p[POINTS] / slope;
  }
  *weight = 2 / ((1 - *t * *t) * slope * slope);
}

struct elements {
  int32_t count, degrees[MOST_ELEMENTS], first[MOST_ELEMENTS + 1];
  double ends[MOST_ELEMENTS + 1];
};

static void add_element(struct elements *e, double end, int32_t degree) {
  assert_true(e->count < MOST_ELEMENTS);
  e->degrees[e->count] = degree;
  e->first[e->count + 1] = e->first[e->count] + degree;
  e->ends[++e->count] = end;
}

// Towards a singular end, each layer holds so much less energy that it needs a lower degree.
static void add_layers(struct elements *e, double end, double exponent) {
  const double digits = -2 * exponent * log10(layer_ratio);
  for (int32_t layer = (int32_t)ceil(14 / digits); layer > 0; layer--)
    add_element(e, end * pow(layer_ratio, layer),
                (int32_t)fmax(DEGREE + 2 - 0.9 * digits * (layer - 1), 2));
}

static void list_elements(const struct sturm *s, double phase, struct elements *e) {
  const double length = s->breaks[s->count - 1] - s->breaks[0];
  *e = (struct elements){.ends[0] = s->breaks[0]};
  for (int32_t k = 0; k + 1 < s->count; k++) {
    const double width = s->breaks[k + 1] - s->breaks[k];
    const int32_t pieces = 1 + (int32_t)(phase * width / length / element_phase);
    if (k == 0 && s->exponent > 0) add_layers(e, width / pieces, s->exponent);
    for (int32_t i = 1; i <= pieces; i++)
      add_element(e, s->breaks[k] + width * i / pieces,
                  DEGREE + 4 * (k == 0 && i <= 2 && s->exponent > 0));
  }
}

// The shape functions are the left hat, the integrated Legendre polynomials, and the right hat.
static void assemble(const struct sturm *s, const struct elements *e, int64_t n, double *a,
                     double *b) {
  for (int32_t q = 0; q < POINTS; q++) {
    double t = 0, weight = 0, p[POINTS], u[POINTS], slope[POINTS], c[3];
    gauss_point(q, &t, &weight);
    legendre(POINTS - 1, t, p);
    for (int32_t k = 0; k < e->count; k++) {
      const int32_t degree = e->degrees[k];
      const double half = (e->ends[k + 1] - e->ends[k]) / 2;
      s->coefficients(s->user, e->ends[k] + half * (1 + t), c);
      u[0] = (1 - t) / 2, slope[0] = -0.5, u[degree] = (1 + t) / 2, slope[degree] = 0.5;
      for (int32_t i = 1; i < degree; i++)
        u[i] = (p[i + 1] - p[i - 1]) / (2 * i + 1), slope[i] = p[i];
      for (int32_t i = 0; i <= degree; i++)
        for (int32_t j = 0; j <= degree; j++) {
          const int64_t at = (e->first[k] + i) * n + e->first[k] + j;
          a[at] += weight * (c[0] * slope[i] * slope[j] / half +
                             (c[1] - s->floor * c[2]) * u[i] * u[j] * half);
          b[at] += weight * c[2] * u[i] * u[j] * half;
        }
    }
  }
}

// The inverse problem has the lowest eigenvalues as its largest, which keep their digits.
int32_t sturm_solve(const struct sturm *s, double phase, double ceiling, int32_t room,
                    double *values) {
  struct elements e;
  list_elements(s, phase, &e);
  const int64_t n = e.first[e.count] + 1;
  double *a = calloc((size_t)(2 * n * n + n), sizeof *a), *b = a + n * n, *inverses = b + n * n;
  assert_non_null(a);
  assemble(s, &e, n, a, b);
  const int64_t skipped = s->fixed[0] * (n + 1);
  const int32_t free_count = (int32_t)n - s->fixed[0] - s->fixed[1];
  assert_int_equal(LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'N', 'U', free_count, b + skipped, (int32_t)n,
                                 a + skipped, (int32_t)n, inverses),
                   0);
  int32_t count = 0;
  for (int32_t k = free_count - 1; k >= 0 && inverses[k] * (ceiling - s->floor) > 1; k--) {
    assert_true(count < room);
    values[count++] = s->floor + 1 / inverses[k];
  }
  free(a);
  return count;
}
