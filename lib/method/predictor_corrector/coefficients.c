// The equations gamma = gamma^0 + T gamma for the singular coefficients. All calls are local.
#include "method/predictor_corrector/parts.h"

#include "algebra/dense_complex.h"
#include "maxwell/resonance.h"

#include <string.h>

// A singular mode is no mode of the nodal elements: it shows only in I - T.
static m2d_status check_margin(const struct job *job, double margin) {
  if (!(margin > at_resonance))
    return FAIL(job->context, M2D_ERROR_SINGULAR,
                "omega^2 = %.12g is a resonance of the discrete problem: the singular coefficients "
                "have no unique values; change the frequency or add loss",
                creal(job->omega2));
  if (margin < near_resonance)
    warn(job->context,
         "the singular coefficients are ill determined (margin %.1e), as near a resonance, so the "
         "field depends strongly on the mesh",
         margin);
  return M2D_OK;
}

m2d_status coefficients_solve(const struct job *job, const struct coupling *coupling,
                              struct amplitudes *amplitudes) {
  const int32_t n = coupling->corners->term_count;
  SCRATCH(scratch, job->context);
  double complex *matrix = NULL, *gamma = amplitudes->singular;
  double *scales = NULL, margin = 0;
  // The size of each singular field at the rim of its sector makes gamma a field strength.
  NEW(&scratch, scales, n);
  for (int32_t m = 0; m < n; m++) {
    const struct corner *corner = corner_of_term(coupling->corners, m);
    scales[m] = pow(corner->radius, corner->exponents[m - corner->first_term] - 1);
  }
  NEW(&scratch, matrix, (int64_t)n * n);
  for (int32_t i = 0; i < n; i++) {
    gamma[i] = scales[i] * coupling->predicted[i];
    for (int32_t m = 0; m < n; m++)
      matrix[i * n + m] = (i == m) - scales[i] * coupling->response[m * n + i] / scales[m];
  }
  TRY(complex_solve(job->context, n, matrix, gamma, &margin));
  TRY(check_margin(job, margin));
  for (int32_t m = 0; m < n; m++) amplitudes->regular[m] = gamma[m] /= scales[m];
  return spectral_radius(job->context, n, coupling->response, &amplitudes->contraction);
}

m2d_status coefficients_iterate(const struct job *job, const struct coupling *coupling,
                                int32_t steps, struct amplitudes *amplitudes) {
  const int32_t n = coupling->corners->term_count;
  double complex *gamma = amplitudes->singular, *previous = amplitudes->regular;
  TRY(spectral_radius(job->context, n, coupling->response, &amplitudes->contraction));
  const double factor = amplitudes->contraction;
  const double notable = 1e-3; // more of the prediction's error is worth a warning
  if (steps > 0 && !(factor < 1))
    return FAIL(
        job->context, M2D_ERROR_CONVERGENCE,
        "the predictor-corrector iteration diverges: each step multiplies the error by %.3g; leave "
        "the parameter corrections unset to solve for the coefficients directly",
        factor);
  if (n > 0 && pow(factor, steps) > notable)
    warn(job->context,
         "%d corrections leave about %.2g%% of the error of the prediction, however fine the mesh; "
         "leave the parameter corrections unset to solve for the coefficients directly",
         steps, 100 * pow(factor, steps));
  if (steps > 0) memcpy(gamma, coupling->predicted, (size_t)n * sizeof *gamma);
  for (int32_t step = 0; step < steps; step++) {
    memcpy(previous, gamma, (size_t)n * sizeof *gamma);
    for (int32_t i = 0; i < n; i++) {
      gamma[i] = coupling->predicted[i];
      for (int32_t m = 0; m < n; m++) gamma[i] += coupling->response[m * n + i] * previous[m];
    }
  }
  return M2D_OK;
}
