// The medium: permittivity and permeability, in the plane and along the axis.
#pragma once

#include "field/field.h"

// In the plane each is a complex scalar or a symmetric tensor; along the axis, a complex scalar.
struct medium {
  m2d_field *eps, *mu, *eps_z, *mu_z;
  bool own_eps_z; // else it is the mean of the diagonal of eps
  // NULL, or the sheets that stand for walls which are not perfect: see problem/conduction.h.
  // A guide has the first two, on E.t and on Ez. A scalar has the last.
  m2d_field *wall_eps, *wall_eps_z, *wall_mu_z;
  // Derived by medium_complete().
  m2d_field *inverse_eps, *inverse_mu_z;
  m2d_field *inverse_mu_t; // 1 / mu as it acts on z x E: mu / det mu
};

// Derives the inverses, once every transform has been applied. Local.
m2d_status medium_complete(struct medium *medium);
void medium_release(const struct medium *medium);

// Whether eps and mu_z, which are all that a field in the plane feels, are the same everywhere, or
// at least throughout each cell.
bool medium_is_constant(const struct medium *medium);
bool medium_is_uniform(const struct medium *medium);

// A metal, or a conductor with more loss than permittivity.
static inline bool is_metallic(double complex eps) { return creal(eps) < fabs(cimag(eps)); }

// a . material b, for a sample of a scalar or of a tensor (xx, xy, yy).
static inline double complex material_product(int32_t components, const sample material,
                                              const double complex a[2],
                                              const double complex b[2]) {
  if (components == 1) return material[0] * (a[0] * b[0] + a[1] * b[1]);
  return material[0] * a[0] * b[0] + material[1] * (a[0] * b[1] + a[1] * b[0]) +
         material[2] * a[1] * b[1];
}
