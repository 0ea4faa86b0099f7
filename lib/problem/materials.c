#include "problem/materials.h"

#include "field/data.h"
#include "field/expression.h"
#include "problem/dispersion.h"

static bool is_definite(double sign, int32_t components, const double complex *v) {
  return sign * creal(v[0]) > 0 &&
         (components == 1 || creal(v[0]) * creal(v[2]) > creal(v[1]) * creal(v[1]));
}

static bool is_metal(int32_t components, const double complex *v) {
  return is_definite(-1, components, v) || (components == 1 && cimag(v[0]) != 0);
}

static m2d_status check_positive(m2d_context *context, const double x[2], int32_t components,
                                 sample v) {
  if (is_definite(1, components, v)) return M2D_OK;
  return FAIL(context, M2D_ERROR_MATERIAL,
              "a material is not positive%s at (%g, %g), where its callback gives %g",
              components == 1 ? "" : " definite", x[0], x[1], creal(v[0]));
}

static m2d_status check_uniform_eps(m2d_context *context, const double x[2], int32_t components,
                                    sample v) {
  return is_metal(components, v) ? M2D_OK : check_positive(context, x, components, v);
}

// Without loss, a permittivity that passes through zero leaves the problem without a solution.
static m2d_status check_varying_eps(m2d_context *context, const double x[2], int32_t components,
                                    sample v) {
  return (cimag(v[0]) != 0 ? check_uniform_eps : check_positive)(context, x, components, v);
}

static m2d_status check_components(m2d_context *context, m2d_material material,
                                   int32_t components) {
  IN_RANGE(context, material, 0, MATERIAL_COUNT - 1);
  REQUIRE(context, components == 1 || (material == M2D_EPS && components == 3),
          "the %s must have 1 component, not %d",
          material == M2D_MU ? "permeability" : "permittivity", components);
  return M2D_OK;
}

// A field that fails where it is sampled, unless it is a possible material.
static m2d_status guard(m2d_material material, const char *region, m2d_field *field,
                        m2d_field **guarded) {
  const double complex *constant = field_constant_value(field);
  const int32_t n = field->components;
  const bool electric = material != M2D_MU;
  if (constant && !is_definite(1, n, constant) && !(electric && is_metal(n, constant)))
    return FAIL(context_of(field), M2D_ERROR_MATERIAL, "the %s%s%.100s%s must be positive%s%s",
                electric ? "permittivity" : "permeability", region ? " in '" : "",
                region ? region : "", region ? "'" : "", n == 1 ? "" : " definite",
                electric ? ", or negative for a metal" : "");
  const point_map check = field->uniform ? check_uniform_eps : check_varying_eps;
  return field_map(field, electric ? check : check_positive, n, guarded);
}

m2d_status m2d_problem_set_material_field(m2d_problem *problem, m2d_material material,
                                          const char *region, m2d_field *field) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), field);
  TRY(check_components(context_of(problem), material, field->components));
  AUTO m2d_field *guarded = NULL;
  TRY(guard(material, region, field, &guarded));
  return problem_assign(
      problem, (struct assignment){.subject = material, .group = region, .field = guarded});
}

m2d_status m2d_problem_set_material(m2d_problem *problem, m2d_material material, const char *region,
                                    double re, double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re + im);
  AUTO m2d_field *field = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){re + im * I}, &field));
  return m2d_problem_set_material_field(problem, material, region, field);
}

static m2d_status square_index(m2d_context *context, const double x[2], int32_t components,
                               sample n) {
  (void)x, (void)components;
  if (!(creal(n[0]) > 0 || (creal(n[0]) == 0 && cimag(n[0]) != 0)))
    return FAIL(context, M2D_ERROR_MATERIAL, "a refractive index must be positive, not %g",
                creal(n[0]));
  n[0] *= n[0];
  return M2D_OK;
}

m2d_status m2d_problem_set_index_field(m2d_problem *problem, const char *region, m2d_field *field) {
  NOT_NULL(NULL, problem);
  NOT_NULL(context_of(problem), field);
  TRY(field_require(field, 1, "the refractive index"));
  AUTO m2d_field *eps = NULL;
  TRY(field_map_nonlinear(field, square_index, 1, &eps));
  return m2d_problem_set_material_field(problem, M2D_EPS, region, eps);
}

m2d_status m2d_problem_set_index(m2d_problem *problem, const char *region, double re, double im) {
  NOT_NULL(NULL, problem);
  FINITE(context_of(problem), re * re + im * im);
  AUTO m2d_field *field = NULL;
  TRY(field_constant(context_of(problem), 1, (double complex[]){re + im * I}, &field));
  return m2d_problem_set_index_field(problem, region, field);
}

m2d_status m2d_problem_set_dispersion(m2d_problem *problem, m2d_material material,
                                      const char *region, m2d_dispersion *dispersion) {
  NOT_NULL(NULL, problem);
  m2d_context *context = context_of(problem);
  NOT_NULL(context, dispersion);
  REQUIRE(context, context_of(dispersion) == context,
          "the material and the problem belong to different contexts");
  TRY(check_components(context, material, dispersion->components));
  return problem_assign(
      problem, (struct assignment){.subject = material, .group = region, .dispersion = dispersion});
}

m2d_status m2d_problem_set_wavelength(m2d_problem *problem, double wavelength) {
  NOT_NULL(NULL, problem);
  REQUIRE(context_of(problem), wavelength >= 0 && isfinite(wavelength),
          "the wavelength must be a positive number, or 0 for none, not %g", wavelength);
  if (wavelength != problem->wavelength && problem_is_dispersive(problem))
    release_slot(&problem->setting);
  problem->wavelength = wavelength;
  problem_set_omega(problem, wavelength > 0 ? 2 * PI / wavelength : 0);
  return M2D_OK;
}

m2d_status problem_at_frequency(m2d_problem *problem, double complex omega2, m2d_problem **tuned) {
  const bool disperses = problem_is_dispersive(problem) && creal(omega2) > 0;
  if (!disperses && !problem_conducts(problem)) {
    *tuned = retain(problem);
    return M2D_OK;
  }
  TRY(m2d_problem_copy(problem, problem->mesh, tuned));
  if (disperses) TRY(m2d_problem_set_wavelength(*tuned, 2 * PI / creal(csqrt(omega2))));
  problem_set_omega(*tuned, csqrt(omega2));
  return M2D_OK;
}

m2d_status material_at_wavelength(const struct assignment *a, double wavelength,
                                  m2d_field **field) {
  AUTO m2d_field *raw = NULL;
  if (wavelength == 0)
    return FAIL(context_of(a->dispersion), M2D_ERROR_UNSUPPORTED,
                "a material depends on the wavelength, and this study has none; give the one at "
                "which to take the materials (--wavelength)");
  TRY(m2d_dispersion_get_field(a->dispersion, wavelength, &raw));
  return guard(a->subject, a->group, raw, field);
}
