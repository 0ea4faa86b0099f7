// The estimators, as sums of residuals. All calls are collective.
#pragma once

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

struct estimator {
  const char *name;
  m2d_estimator id;
  // These add the squares of the estimate, and of the norm whose error it follows.
  m2d_status (*add)(struct indicators *indicators, const struct subject *subject);
  m2d_status (*add_norm)(struct indicators *indicators, const struct subject *subject);
  bool for_modes;        // else it is for source problems only
  bool linear;           // it sums residuals with their signs
  const char *helped_by; // NULL, or a parameter with which the method prepares for it
};

// The estimators of a method, the default first; the table ends with a NULL name.
const struct estimator *estimators_of(const struct method_kind *kind);
// One of those, or NULL.
const struct estimator *find_estimator(const struct method_kind *kind, m2d_estimator id);

// h^power |op field|^2 with the scale and the material of `weights`, by a rule of this degree.
struct residual residual_of(struct residual weights, m2d_field *field, m2d_operator op,
                            int32_t power, int32_t degree);

// Adds scale |field|^2 / stiffness; the latter may be NULL.
m2d_status add_square(struct indicators *indicators, const struct subject *subject,
                      m2d_field *field, double scale, m2d_field *stiffness);

// x - scale y, where either may be NULL for zero; NULL if both are. Local.
m2d_status difference(m2d_field *x, double complex scale, m2d_field *y, m2d_field **field);

// The residual of div (eps E) = -div f / omega^2, or of div (eps E) = g at omega^2 = 0, in the
// cells, across edges and on magnetic walls. With `flat`, eps E is constant on each cell.
m2d_status add_gauss_residual(struct indicators *indicators, const struct subject *subject,
                              m2d_field *e, bool flat, double scale);
