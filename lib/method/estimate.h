// The estimators, as sums of residuals. All calls are collective.
#ifndef M2D_METHOD_ADAPT_ESTIMATE_H
#define M2D_METHOD_ADAPT_ESTIMATE_H

#include "method/method.h"
#include "norm/residual.h"
#include <maxwell2d/adapt.h>

// One field of a result, and the data of its equation. A mode has no source, divergence or
// tangential data, and these are NULL wherever they are zero.
struct subject {
  const struct setting *setting;
  const m2d_result *result;
  m2d_field *field; // the vector in the plane
  int32_t index, order;
  double complex omega2;
  m2d_field *source, *divergence, *tangential;
};

// x - scale y, where either may be NULL for zero; NULL if both are. Local.
m2d_status difference(m2d_field *x, double complex scale, m2d_field *y, m2d_field **field);

// The residual of div (eps E) = -div f / omega^2, or of div (eps E) = g at omega^2 = 0, in the
// cells, across edges and on magnetic walls. With `flat`, eps E is constant on each cell.
m2d_status add_gauss_residual(struct indicators *indicators, const struct subject *subject,
                              m2d_field *e, bool flat, double scale);

m2d_status add_eta_r(struct indicators *indicators, const struct subject *subject);
m2d_status add_eta_reg(struct indicators *indicators, const struct subject *subject);
m2d_status add_eta_dwr(struct indicators *indicators, const struct subject *subject);

// The norm of the result in which an estimator measures the error.
m2d_status estimated_norm(m2d_problem *problem, const m2d_result *result, m2d_estimator estimator,
                          double *norm);

#endif
