#include "problem/dispersion.h"

#include "field/data.h"

#include <string.h>

static const double PHOTON_ENERGY = 1.2398419843320026; // h c, in electronvolts times micrometres
enum { MOST_TERMS = 1000 };

struct series {
  double constant;
  int32_t count;
  double *terms;
};

void m2d_dispersion_destroy(m2d_dispersion **dispersion) { release_slot(dispersion); }

m2d_status dispersion_allocate(m2d_context *context, double micrometre,
                               m2d_dispersion **dispersion) {
  REQUIRE(context, micrometre > 0 && isfinite(micrometre),
          "a micrometre must be a positive length in the mesh's unit, not %g", micrometre);
  NEW_OBJECT(context, *dispersion, NULL);
  (*dispersion)->components = 1;
  (*dispersion)->micrometre = micrometre;
  return M2D_OK;
}

static m2d_status create_series(m2d_context *context, double constant, int32_t count, int32_t width,
                                const double *terms, double micrometre, m2d_dispersion **out) {
  AUTO m2d_dispersion *self = NULL;
  struct series *series = NULL;
  FINITE(context, constant);
  IN_RANGE(context, count, 1, MOST_TERMS);
  NOT_NULL(context, terms);
  for (int32_t k = 0; k < width * count; k++) FINITE(context, terms[k]);
  TRY(dispersion_allocate(context, micrometre, &self));
  NEW(arena_of(self), series, 1);
  *series = (struct series){.constant = constant, .count = count};
  NEW(arena_of(self), series->terms, (int64_t)width * count);
  memcpy(series->terms, terms, (size_t)width * (size_t)count * sizeof *terms);
  self->data = series;
  *out = retain(self);
  return M2D_OK;
}

static m2d_status sellmeier(const m2d_dispersion *self, double wavelength, double complex *eps) {
  const struct series *s = self->data;
  const double square = wavelength * wavelength;
  *eps = s->constant;
  for (int64_t j = 0; j < s->count; j++)
    *eps += s->terms[2 * j] * square / (square - s->terms[2 * j + 1]);
  return M2D_OK;
}

static m2d_status drude_lorentz(const m2d_dispersion *self, double wavelength,
                                double complex *eps) {
  const struct series *s = self->data;
  const double energy = PHOTON_ENERGY / wavelength;
  *eps = s->constant;
  for (const double *t = s->terms; t < s->terms + 3 * (int64_t)s->count; t += 3)
    *eps += t[0] * t[0] / (t[1] * t[1] - energy * (energy + t[2] * I));
  return M2D_OK;
}

m2d_status m2d_dispersion_create_sellmeier(m2d_context *context, double constant, int32_t count,
                                           const double *terms, double micrometre,
                                           m2d_dispersion **dispersion) {
  HAND_OUT(context, dispersion);
  TRY(create_series(context, constant, count, 2, terms, micrometre, dispersion));
  (*dispersion)->law = sellmeier;
  return M2D_OK;
}

m2d_status m2d_dispersion_create_drude_lorentz(m2d_context *context, double constant, int32_t count,
                                               const double *terms, double micrometre,
                                               m2d_dispersion **dispersion) {
  HAND_OUT(context, dispersion);
  TRY(create_series(context, constant, count, 3, terms, micrometre, dispersion));
  (*dispersion)->law = drude_lorentz;
  return M2D_OK;
}

m2d_status m2d_dispersion_create_callback(m2d_context *context, int32_t components, int32_t degree,
                                          m2d_dispersion_callback callback, void *user,
                                          m2d_dispersion **dispersion) {
  HAND_OUT(context, dispersion);
  REQUIRE(context, components == 1 || components == 3,
          "a material has 1 component, or 3 as a tensor, not %d", components);
  IN_RANGE(context, degree, M2D_NO_DEGREE, M2D_MAX_ORDER);
  NOT_NULL(context, callback);
  TRY(dispersion_allocate(context, 1, dispersion));
  (*dispersion)->components = components;
  (*dispersion)->degree = degree;
  (*dispersion)->callback = callback;
  (*dispersion)->user = user;
  return M2D_OK;
}

struct tuned_callback {
  m2d_dispersion_callback function;
  void *user;
  double wavelength;
};

static int32_t call_tuned(int32_t count, const double *xy, int32_t region, double *values,
                          void *user) {
  const struct tuned_callback *tuned = user;
  return tuned->function(count, xy, region, tuned->wavelength, values, tuned->user);
}

static m2d_status field_of_callback(const m2d_dispersion *self, double wavelength,
                                    m2d_field **out) {
  AUTO m2d_field *field = NULL;
  struct tuned_callback tuned = {
      .function = self->callback, .user = self->user, .wavelength = wavelength};
  TRY(m2d_field_create_pointwise(context_of(self), self->components, self->degree, call_tuned,
                                 &tuned, &field));
  TRY(field_copy_user(field, sizeof tuned));
  *out = retain(field);
  return M2D_OK;
}

m2d_status m2d_dispersion_get_field(const m2d_dispersion *dispersion, double wavelength,
                                    m2d_field **field) {
  HAND_OUT(dispersion, field);
  m2d_context *context = context_of(dispersion);
  REQUIRE(context, wavelength > 0 && isfinite(wavelength),
          "the wavelength must be a positive number, not %g", wavelength);
  if (!dispersion->law) return field_of_callback(dispersion, wavelength, field);
  double complex eps = 0;
  TRY(dispersion->law(dispersion, wavelength / dispersion->micrometre, &eps));
  if (!isfinite(cabs(eps)))
    return FAIL(context, M2D_ERROR_MATERIAL, "a material has a pole at the wavelength %.9g",
                wavelength);
  return field_constant(context, 1, &eps, field);
}
