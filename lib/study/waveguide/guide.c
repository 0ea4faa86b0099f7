// The transverse field E, in edge elements, and p = -i beta Ez, in Lagrange elements, satisfy
//   (curl E / mu_z, curl v) - k^2 (eps E, v) - (grad p / mu, v) = -beta^2 (E / mu, v),
//   (eps E, grad w) + (eps_z p, w) = 0.
// The second line is Gauss's law. It holds at beta = 0 and at k = 0 too, so nothing is spurious.
//
// For a shift s, write p = s u and E = F + grad u. With the test functions V = v + grad w,
//   (curl F / mu_z, curl v) + s (F / mu, v) - k^2 (eps E, V) - s k^2 (eps_z u, w)
//       = (s - beta^2) (E / mu, v).
// The left side is symmetric. If s > k^2 eps mu everywhere, which is above every real beta^2, it is
// positive definite in F and negative definite in u.
//
// F is a cotree field plus curl-free fields, which the curl term never meets. So its rounding
// errors cannot swamp the other terms, however small k or the cells are. Likewise the constant in
// u, which magnetic walls allow, never meets a gradient.
#include "study/waveguide/guide.h"

#include "maxwell/statics.h"
#include "problem/survey.h"
#include "space/gauge.h"

void guide_drop_matrices(struct guide *guide) {
  release_slot(&guide->system);
  release_slot(&guide->mass_matrix);
}

static void finalize(void *self) {
  struct guide *guide = self;
  guide_drop_matrices(guide);
  release(guide->mass);
  release(guide->setting);
}

// Which vector the blocks add up to.
enum sum { F_ALONE, F_AND_GRAD_U };

static m2d_status add_term(m2d_form *form, double complex scale, m2d_field *weight,
                           struct operand trial, struct operand test) {
  return form_add_term(
      form,
      (struct term){
          .measure = M2D_CELLS, .scale = scale, .weight = weight, .trial = trial, .test = test});
}

// Adds scale (weight trial, test).
static m2d_status add_product(m2d_form *form, int32_t u, double complex scale, m2d_field *weight,
                              enum sum trial, enum sum test) {
  for (int32_t i = 0; i < u + (trial == F_AND_GRAD_U); i++)
    for (int32_t j = 0; j < u + (test == F_AND_GRAD_U); j++)
      TRY(add_term(form, scale, weight,
                   (struct operand){.block = i, .op = vector_operator(form->spaces[i])},
                   (struct operand){.block = j, .op = vector_operator(form->spaces[j])}));
  return M2D_OK;
}

// Adds scale ((eps E, V) + s (eps_z u, w)).
static m2d_status add_electric(const struct guide *guide, double scale, double complex shift,
                               m2d_form *form) {
  const struct medium *m = &guide->setting->medium;
  const int32_t u = guide->u_block;
  TRY(add_product(form, u, scale, m->eps, F_AND_GRAD_U, F_AND_GRAD_U));
  for (int32_t i = u; i < form->block_count; i++)
    for (int32_t j = u; j < form->block_count; j++)
      TRY(add_term(form, scale * shift, m->eps_z, (struct operand){.block = i, .op = M2D_VALUE},
                   (struct operand){.block = j, .op = M2D_VALUE}));
  return M2D_OK;
}

m2d_status guide_slope_form(const struct guide *guide, double complex shift, m2d_form **form) {
  TRY(form_create_like(guide->mass, form));
  return add_electric(guide, 1, shift, *form);
}

m2d_status guide_shifted_form(const struct guide *guide, double k, double complex shift,
                              m2d_form **form) {
  const struct setting *s = guide->setting;
  const int32_t u = guide->u_block;
  TRY(form_create_like(guide->mass, form));
  TRY(m2d_form_add(*form, M2D_CELLS, 1, s->medium.inverse_mu_z, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_product(*form, u, shift, s->medium.inverse_mu_t, F_ALONE, F_ALONE));
  return add_electric(guide, -k * k, shift, *form);
}

// The edge basis holds the gradients of higher order apart already, so the potential is linear.
static m2d_status create_mass(struct guide *guide, m2d_family family, int32_t order) {
  const struct setting *s = guide->setting;
  AUTO m2d_space *cotree = NULL, *axial = NULL, *constants = NULL;
  TRY(space_create_cotree(s->mesh, family, order, s->taper, s->walls.electric, &cotree));
  TRY(space_create_pinned(s->mesh, cotree->per_edge, s->taper, s->walls.electric, &axial,
                          &constants));
  TRY(m2d_form_create(1, &cotree, &guide->mass));
  TRY(add_curl_free_blocks(guide->mass, s, 1));
  guide->mode_count = (int32_t)form_unknowns(guide->mass);
  guide->u_block = guide->mass->block_count;
  TRY(form_add_block(guide->mass, axial));
  if (constants) TRY(form_add_block(guide->mass, constants));
  return add_product(guide->mass, guide->u_block, 1, s->medium.inverse_mu_t, F_AND_GRAD_U, F_ALONE);
}

m2d_status guide_create(const struct setting *setting, m2d_family family, int32_t order,
                        struct guide **out) {
  m2d_context *context = context_of(setting);
  AUTO struct guide *guide = NULL;
  if (family == M2D_NEDELEC2 && has_shape(setting->mesh, M2D_QUADRILATERAL))
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "the element nedelec2 has spurious modes on quadrilaterals; use nedelec1");
  NEW_OBJECT(context, guide, finalize);
  guide->setting = retain(setting);
  TRY(guide_survey(setting_plain(setting), order, &guide->materials));
  TRY(static_count(setting, &guide->tem_count));
  TRY(create_mass(guide, family, order));
  *out = retain(guide);
  return M2D_OK;
}
