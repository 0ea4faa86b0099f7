// Edge elements: find E with E.t given on the conductors and
//   (curl E / mu, curl v) - omega^2 (eps E, v) = (f, v).
#include "maxwell/mixed_source.h"
#include "maxwell/multipliers.h"
#include "method/method.h"

// The stiffness form on the edge elements, with the multipliers of Kikuchi's form if asked for.
static m2d_status create_forms(const struct job *job, bool multipliers, m2d_form **stiffness,
                               m2d_form **mass) {
  const struct setting *s = job->setting;
  AUTO m2d_space *space = NULL;
  TRY(space_create_walled(s->mesh, job->family, job->order, M2D_FIX_TRACE, s->walls.electric,
                          &space));
  TRY(m2d_form_create(1, &space, stiffness));
  TRY(m2d_form_add(*stiffness, M2D_CELLS, 1, s->medium.inverse_mu_z, 0, M2D_CURL, 0, M2D_CURL));
  if (multipliers) TRY(add_multipliers(*stiffness, s, space->per_edge));
  TRY(m2d_form_set_definite(*stiffness, !multipliers));
  TRY(form_create_like(*stiffness, mass));
  return m2d_form_add(*mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE);
}

// On quadrilaterals the second kind has curl-free fields that are no gradients, and spurious modes.
static bool is_incomplete(const struct job *job) {
  return job->family == M2D_NEDELEC2 && has_shape(job->setting->mesh, M2D_QUADRILATERAL);
}

static m2d_status eigen(const struct job *job, m2d_result **result) {
  AUTO m2d_form *stiffness = NULL, *mass = NULL;
  AUTO m2d_spectrum *spectrum = NULL;
  TRY(create_forms(job, false, &stiffness, &mass));
  TRY(curl_spectrum(stiffness, mass, job->request, &spectrum));
  TRY(result_from_spectrum(spectrum, form_unknowns(mass), result));
  if (!is_incomplete(job)) return M2D_OK;
  for (int32_t k = 0; k < spectrum->count; k++) (*result)->modes[k].suspect = true;
  warn(job->context, "the element nedelec2 has spurious modes on quadrilaterals; use nedelec1, or "
                     "the method gauss");
  return M2D_OK;
}

// Only the mass term sees gradients. Below this mass_share() rounding drowns it.
static const double least_mass_share = 1e-9;

static m2d_status source(const struct job *job, m2d_result **result) {
  AUTO m2d_form *stiffness = NULL, *mass = NULL;
  AUTO struct field_list *solution = NULL;
  const bool multipliers = mass_share(job) < least_mass_share;
  if (multipliers && is_incomplete(job))
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the element nedelec2 on quadrilaterals cannot hold the divergence at so low a "
                "frequency; use nedelec1, or the method gauss");
  TRY(create_forms(job, multipliers, &stiffness, &mass));
  TRY(m2d_form_add_load(stiffness, M2D_CELLS, 1, job->setting->source, 0, M2D_VALUE));
  if (multipliers) return solve_with_multipliers(job, stiffness, mass, result);
  TRY(solve_at_frequency(job, stiffness, mass, &solution));
  return result_from_field(solution->items[0], form_unknowns(mass), result);
}

static const struct element_choice elements[] = {
    {"nedelec1", M2D_NEDELEC1, 0}, {"nedelec2", M2D_NEDELEC2, 0}, {NULL, 0, 0}};

// Rounding in the curl term swamps the mass term of cells below that depth.
static const struct hp_traits traits = {.depth = 1e-6, .mode_density = 1, .source_density = 1.5};

const struct method_kind nedelec_method = {.name = "nedelec",
                                           .elements = elements,
                                           .eigen = eigen,
                                           .source = source,
                                           .to_tolerance = &traits,
                                           .guides = true};
