// The functional that extracts singular coefficients, equation (21) of Nkemzi and Nkeck. With
// k = omega^2 eps mu, F = mu f and g = div u, the field u solves L u - k u = F - s grad g for the
// operator L = Curl curl - s grad div and any weight s. Green's formula with the cut-off dual field
// v = eta d then leaves the coefficient of one singular field:
//   gamma = [(k u, v) - (u, L v) + (F, v) + s (g, div v)] / N.
// The paper has s = 1, where L = -Laplace and N = 2 W (a - 1), and g = 0.
#pragma once

#include "singular/corners.h"

struct extraction {
  const struct corners *corners;
  double width;          // of the band around half the radius in which eta falls, as a share of it
  double complex weight; // s
};

// Adds the terms in u of each of `count` fields to gamma[field * term_count + term]. Collective.
m2d_status extract_fields(const struct extraction *extraction, int32_t count,
                          m2d_field *const *fields, const double complex *omega2,
                          double complex *gamma);

// Adds the terms in F and g to gamma[term]. At omega^2 = 0 the problem states g. Elsewhere it is
// -div F / k, which is left out if the source is known to be `solenoidal`. Collective.
m2d_status extract_sources(const struct extraction *extraction, double complex omega2,
                           bool solenoidal, double complex *gamma);
