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
//
// In a conductor that is not perfect eps is huge, and F would nearly cancel grad u. There the
// unknowns are E and u instead, and the curl-free fields, which are constant potentials on each
// conductor, never meet its eps.
#include "study/waveguide/guide.h"

#include "maxwell/statics.h"
#include "problem/conduction.h"
#include "problem/survey.h"
#include "problem/tuned.h"
#include "space/gauge.h"

void guide_drop_matrices(struct guide *guide) {
  release_slot(&guide->system);
  release_slot(&guide->mass_matrix);
}

static void finalize(void *self) {
  struct guide *guide = self;
  guide_drop_matrices(guide);
  release(guide->mass);
  release(guide->conductors);
  release(guide->setting);
}

// Which vector the blocks add up to.
enum sum { SUM_F, SUM_E };
enum { POTENTIAL_BLOCK = 1 };

static double share_of(const struct guide *guide, enum sum sum, int32_t block) {
  if (block < guide->u_block) return 1;
  return (guide->e_blocks > guide->u_block) - (sum == SUM_F);
}

static m2d_status add_term(m2d_form *form, double complex scale, m2d_field *weight,
                           struct operand trial, struct operand test) {
  return form_add_term(
      form,
      (struct term){
          .measure = M2D_CELLS, .scale = scale, .weight = weight, .trial = trial, .test = test});
}

// Adds scale (weight trial, test). The potentials meet `outer` in place of that weight.
static m2d_status add_product(const struct guide *guide, double complex scale, m2d_field *weight,
                              m2d_field *outer, enum sum trial, enum sum test, m2d_form *form) {
  for (int32_t i = 0; i <= guide->u_block; i++)
    for (int32_t j = 0; j <= guide->u_block; j++)
      TRY(add_term(form, scale * share_of(guide, trial, i) * share_of(guide, test, j),
                   i == POTENTIAL_BLOCK || j == POTENTIAL_BLOCK ? outer : weight,
                   (struct operand){.block = i, .op = vector_operator(form->spaces[i])},
                   (struct operand){.block = j, .op = vector_operator(form->spaces[j])}));
  return M2D_OK;
}

static m2d_status add_sheet(m2d_form *form, double complex scale, m2d_field *sheet,
                            struct operand trial, struct operand test) {
  if (!sheet) return M2D_OK;
  return form_add_term(form, (struct term){.measure = M2D_BOUNDARY_EDGES,
                                           .scale = scale,
                                           .weight = sheet,
                                           .trial = trial,
                                           .test = test});
}

// Adds scale ((eps E, V) + s (eps_z u, w)), with the sheets on the walls.
static m2d_status add_electric(const struct guide *guide, const struct medium *m, double scale,
                               double complex shift, m2d_form *form) {
  const struct operand trace = {.block = 0, .op = M2D_TANGENTIAL};
  AUTO m2d_field *outer = NULL;
  TRY(conductors_mask(guide->conductors, m->eps, &outer));
  TRY(add_product(guide, scale, m->eps, outer, SUM_E, SUM_E, form));
  TRY(add_sheet(form, scale, m->wall_eps, trace, trace));
  for (int32_t i = guide->u_block; i < form->block_count; i++)
    for (int32_t j = guide->u_block; j < form->block_count; j++) {
      const struct operand trial = {.block = i, .op = M2D_VALUE},
                           test = {.block = j, .op = M2D_VALUE};
      TRY(add_term(form, scale * shift, m->eps_z, trial, test));
      TRY(add_sheet(form, scale * shift, m->wall_eps_z, trial, test));
    }
  return M2D_OK;
}

m2d_status guide_slope_form(const struct guide *guide, const struct medium *medium,
                            double complex shift, m2d_form **form) {
  TRY(form_create_like(guide->mass, form));
  return add_electric(guide, medium, 1, shift, *form);
}

m2d_status guide_shifted_form(const struct guide *guide, double k, double complex shift,
                              m2d_form **form) {
  const struct medium *m = &guide->setting->medium;
  TRY(form_create_like(guide->mass, form));
  TRY(m2d_form_add(*form, M2D_CELLS, 1, m->inverse_mu_z, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_product(guide, shift, m->inverse_mu_t, m->inverse_mu_t, SUM_F, SUM_F, *form));
  return add_electric(guide, m, -k * k, shift, *form);
}

// The edge basis holds the gradients of higher order apart already, so the potential is linear.
static m2d_status add_curl_free(struct guide *guide) {
  const struct setting *s = guide->setting;
  const struct conductors *conductors = guide->conductors;
  SCRATCH(scratch, context_of(guide));
  AUTO m2d_space *potentials = NULL;
  bool *magnetic = NULL;
  TRY(conductors_create_potentials(conductors, 1, &potentials));
  TRY(form_add_block(guide->mass, potentials));
  NEW(&scratch, magnetic, s->mesh->edge_count);
  for (int32_t e = 0; e < s->mesh->edge_count; e++)
    magnetic[e] = s->walls.magnetic[e] && !conductors->edges[e];
  TRY(add_circulations(guide->mass, magnetic));
  guide->tem_count = conductors->inner + guide->mass->block_count - (POTENTIAL_BLOCK + 1);
  return M2D_OK;
}

static m2d_status create_mass(struct guide *guide, m2d_family family, int32_t order) {
  const struct setting *s = guide->setting;
  m2d_field *inverse_mu = s->medium.inverse_mu_t;
  SCRATCH(scratch, context_of(guide));
  AUTO m2d_space *cotree = NULL, *axial = NULL, *constants = NULL;
  bool *perfect = NULL;
  TRY(perfect_walls(&s->walls, s->mesh, s->walls.electric, &scratch, &perfect));
  TRY(space_create_cotree(s->mesh, family, order, s->taper, perfect, guide->conductors->edges,
                          &cotree));
  TRY(space_create_pinned(s->mesh, cotree->per_edge, s->taper, perfect, &axial, &constants));
  TRY(m2d_form_create(1, &cotree, &guide->mass));
  TRY(add_curl_free(guide));
  guide->mode_count = (int32_t)form_unknowns(guide->mass);
  guide->u_block = guide->mass->block_count;
  guide->e_blocks = guide->u_block + !guide->conductors->finite;
  TRY(form_add_block(guide->mass, axial));
  if (constants) TRY(form_add_block(guide->mass, constants));
  return add_product(guide, 1, inverse_mu, inverse_mu, SUM_E, SUM_F, guide->mass);
}

m2d_status guide_at(const struct guide *model, double k, struct guide **out) {
  AUTO struct guide *guide = NULL;
  struct setting *setting = NULL;
  NEW_OBJECT(context_of(model), guide, finalize);
  TRY(setting_at(model->setting, k, &setting));
  guide->setting = setting;
  guide->materials = model->materials;
  guide->tem_count = model->tem_count;
  guide->mode_count = model->mode_count;
  guide->mass = retain(model->mass);
  guide->u_block = model->u_block;
  guide->e_blocks = model->e_blocks;
  guide->conductors = retain(model->conductors);
  *out = retain(guide);
  return M2D_OK;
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
  TRY(conductors_find(setting, &guide->conductors));
  TRY(guide_survey_wires(setting, guide->conductors, &guide->materials));
  TRY(create_mass(guide, family, order));
  *out = retain(guide);
  return M2D_OK;
}
