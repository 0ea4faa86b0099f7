// The voltages of the modes are those that give, with their currents, the power of every mixture
// (Williams, Hayden and Marks, IEEE Trans. MTT 45, 1997). With V and I as matrices,
//   series = -i V beta I^-1,    shunt = -i I beta V^-1.
#include "study/line/network.h"

#include "algebra/square.h"

#include <stdlib.h>

static m2d_status scale_columns(struct square a, const double complex *factors,
                                double complex scale, struct square *scaled) {
  TRY(square_create(a.arena, a.size, scaled));
  for (int32_t k = 0; k < a.size * a.size; k++)
    scaled->entries[k] = scale * a.entries[k] * factors[k % a.size];
  return M2D_OK;
}

// scale a diag(factors) b^-1
static m2d_status transfer(struct square a, const double complex *factors, double complex scale,
                           struct square b, struct square *result) {
  struct square scaled, inverse;
  TRY(scale_columns(a, factors, scale, &scaled));
  TRY(square_invert(b, &inverse));
  return square_multiply(scaled, inverse, result);
}

static m2d_status find_voltages(struct arena *arena, const struct modal_data *m,
                                struct square currents, struct square *voltages) {
  const int32_t n = m->count;
  struct square inverse;
  TRY(square_invert(currents, &inverse));
  TRY(square_create(arena, n, voltages));
  for (int32_t k = 0; k < n * n; k++)
    for (int32_t a = 0; a < n; a++) {
      const double complex weight = inverse.entries[a * n + k / n];
      voltages->entries[k] +=
          conj(weight) * m->window[a * n + k % n] + weight * m->layer[a * n + k % n];
    }
  return M2D_OK;
}

// Conjugation leaves the matrices a little unsymmetric, which moves their modes only by its square.
// Then the lines' part: incidence^T a incidence.
static m2d_status on_lines(struct square a, const struct terminals *t, struct square *reduced) {
  const int32_t n = a.size, lines = t->count;
  TRY(square_create(a.arena, lines, reduced));
  for (int32_t k = 0; k < n * n; k++) {
    const double complex entry = (a.entries[k] + a.entries[k % n * n + k / n]) / 2;
    for (int32_t i = 0; i < lines; i++)
      for (int32_t j = 0; t->incidence[k / n * lines + i] != 0 && j < lines; j++)
        reduced->entries[i * lines + j] +=
            t->incidence[k / n * lines + i] * entry * t->incidence[k % n * lines + j];
  }
  return M2D_OK;
}

static m2d_status keep(struct network *network, struct square a, bool reactive,
                       double complex **entries) {
  const int32_t n = a.size;
  NEW(arena_of(network), *entries, (int64_t)n * n);
  for (int32_t k = 0; k < n * n; k++) {
    const double complex entry = (a.entries[k] + a.entries[k % n * n + k / n]) / 2;
    (*entries)[k] = reactive ? cimag(entry) * I : entry;
  }
  return M2D_OK;
}

// The lines' own modes, which go as exp(-gamma z).
struct waves {
  double complex *gammas;
  struct square currents, voltages;
};

static m2d_status find_waves(const struct network *network, struct arena *arena, struct waves *w) {
  const int32_t n = network->count;
  const struct square series = {arena, n, network->series}, shunt = {arena, n, network->shunt};
  struct square product, drops;
  double complex *inverses = NULL;
  NEW(arena, w->gammas, n);
  NEW(arena, inverses, n);
  TRY(square_multiply(shunt, series, &product));
  TRY(square_eigenpairs(product, w->gammas, &w->currents));
  for (int32_t m = 0; m < n; m++) {
    w->gammas[m] = -I * csqrt(-w->gammas[m]);
    inverses[m] = 1 / w->gammas[m];
  }
  TRY(square_multiply(series, w->currents, &drops));
  return scale_columns(drops, inverses, 1, &w->voltages);
}

static int descending(const void *a, const void *b) {
  const double x = creal(*(const double complex *)a), y = creal(*(const double complex *)b);
  return (x < y) - (x > y);
}

static m2d_status find_impedance(struct network *network, bool lossless, struct arena *arena) {
  struct waves waves;
  struct square inverse, impedance;
  TRY(find_waves(network, arena, &waves));
  TRY(square_invert(waves.currents, &inverse));
  TRY(square_multiply(waves.voltages, inverse, &impedance));
  TRY(keep(network, impedance, false, &network->impedance));
  for (int32_t k = 0; lossless && k < network->count * network->count; k++)
    network->impedance[k] = creal(network->impedance[k]);
  NEW(arena_of(network), network->betas, network->count);
  for (int32_t m = 0; m < network->count; m++)
    network->betas[m] = lossless ? creal(I * waves.gammas[m]) : I * waves.gammas[m];
  qsort(network->betas, (size_t)network->count, sizeof *network->betas, descending);
  return M2D_OK;
}

m2d_status network_create(m2d_context *context, const struct modal_data *m,
                          const struct terminals *terminals, struct network **out) {
  SCRATCH(scratch, context);
  AUTO struct network *network = NULL;
  const struct square currents = {&scratch, m->count, (double complex *)m->currents};
  struct square voltages, whole, inverse, reduced, series, shunt;
  NEW_OBJECT(context, network, NULL);
  network->count = terminals->count;
  TRY(find_voltages(&scratch, m, currents, &voltages));
  TRY(transfer(currents, m->betas, -I, voltages, &whole));
  TRY(on_lines(whole, terminals, &shunt));
  // The ground has no voltage, so it is the inverse of the series impedance that is cut down.
  TRY(transfer(voltages, m->betas, -I, currents, &whole));
  TRY(square_invert(whole, &inverse));
  TRY(on_lines(inverse, terminals, &reduced));
  TRY(square_invert(reduced, &series));
  TRY(keep(network, series, m->lossless, &network->series));
  TRY(keep(network, shunt, m->lossless, &network->shunt));
  TRY(find_impedance(network, m->lossless, &scratch));
  *out = retain(network);
  return M2D_OK;
}

// The reflection at one end if the other is driven alike, or with the opposite `sign`.
static m2d_status reflect(const struct waves *w, double length, double reference, double sign,
                          struct square *reflection) {
  const int32_t n = w->currents.size;
  struct square leaving, arriving, inverse;
  TRY(square_create(w->currents.arena, n, &leaving));
  TRY(square_create(w->currents.arena, n, &arriving));
  for (int32_t k = 0; k < n * n; k++) {
    const double complex echo = sign * cexp(-w->gammas[k % n] * length);
    const double complex voltage = w->voltages.entries[k] * (1 + echo);
    const double complex drop = reference * w->currents.entries[k] * (1 - echo);
    leaving.entries[k] = voltage - drop;
    arriving.entries[k] = voltage + drop;
  }
  TRY(square_invert(arriving, &inverse));
  return square_multiply(leaving, inverse, reflection);
}

m2d_status network_scattering(const struct network *network, double length, double reference,
                              double complex *scattering) {
  SCRATCH(scratch, context_of(network));
  const int32_t n = network->count;
  struct waves waves;
  struct square even, odd;
  TRY(find_waves(network, &scratch, &waves));
  TRY(reflect(&waves, length, reference, 1, &even));
  TRY(reflect(&waves, length, reference, -1, &odd));
  for (int32_t i = 0; i < 2 * n; i++)
    for (int32_t j = 0; j < 2 * n; j++) {
      const int32_t k = i % n * n + j % n;
      scattering[i * 2 * n + j] =
          (even.entries[k] + (i / n == j / n ? 1 : -1) * odd.entries[k]) / 2;
    }
  return M2D_OK;
}
