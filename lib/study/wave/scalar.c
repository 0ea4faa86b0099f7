#include "study/wave/scalar.h"

#include "core/sum.h"
#include "field/data.h"
#include "field/expression.h"
#include "hp/shapes.h"
#include "problem/conduction.h"
#include "problem/tuned.h"

// Scalar problems have no kernel of gradients to lose in rounding, so cells may be of any size.
static const double depth = 1e-100;
static const double density = 0.5; // unknowns per triangle and squared order

static void finalize(void *self) {
  const struct scalar_forms *forms = self;
  release(forms->mass);
  release(forms->stiffness);
  release(forms->setting);
}

static m2d_status fill_forms(struct scalar_forms *f, m2d_space *space) {
  const struct medium *m = &f->setting->medium;
  const double complex omega = setting_plain(f->setting)->conduction.omega;
  TRY(m2d_form_create(1, &space, &f->stiffness));
  TRY(m2d_form_create(1, &space, &f->mass));
  TRY(m2d_form_add(f->stiffness, M2D_CELLS, 1, m->inverse_eps, 0, M2D_CURL, 0, M2D_CURL));
  TRY(m2d_form_add(f->mass, M2D_CELLS, 1, m->mu_z, 0, M2D_VALUE, 0, M2D_VALUE));
  if (!m->wall_mu_z) return M2D_OK;
  return form_add_term(f->stiffness, (struct term){.measure = M2D_BOUNDARY_EDGES,
                                                   .scale = -omega * omega,
                                                   .weight = m->wall_mu_z});
}

m2d_status scalar_forms_create(const struct job *job, struct scalar_forms **out) {
  const struct setting *s = job->setting;
  SCRATCH(scratch, job->context);
  AUTO m2d_space *space = NULL;
  AUTO struct scalar_forms *f = NULL;
  bool *fixed = NULL;
  NEW_OBJECT(job->context, f, finalize);
  f->setting = retain(s);
  TRY(perfect_walls(&s->walls, s->mesh, s->walls.magnetic, &scratch, &fixed));
  TRY(space_create_tapered(s->mesh, M2D_LAGRANGE, job->order, s->taper, M2D_FIX_TRACE, fixed,
                           &space));
  TRY(fill_forms(f, space));
  *out = retain(f);
  return M2D_OK;
}

m2d_status scalar_forms_tune(struct scalar_forms *f, double complex omega) {
  AUTO m2d_space *space = retain(f->mass->spaces[0]);
  struct setting *tuned = NULL;
  TRY(setting_at(f->setting, omega, &tuned));
  finalize(f);
  f->setting = tuned;
  f->stiffness = f->mass = NULL;
  return fill_forms(f, space);
}

m2d_status scalar_flux(const struct setting *s, m2d_field *xi, m2d_field **flux) {
  AUTO m2d_field *curl = NULL;
  TRY(m2d_field_derive(xi, M2D_CURL, &curl));
  return m2d_field_multiply(s->medium.inverse_eps, curl, flux);
}

// E = (Curl xi - f) / (omega^2 eps)
m2d_status scalar_to_electric(const struct setting *s, m2d_field *xi, m2d_field *source,
                              double complex omega2, bool axial, m2d_field **electric) {
  if (axial) {
    *electric = retain(xi);
    return M2D_OK;
  }
  AUTO m2d_field *flux = NULL, *driven = NULL, *sum = NULL, *curl = NULL;
  TRY(scalar_flux(s, xi, &flux));
  if (source && !field_is_zero(source))
    TRY(m2d_field_multiply(s->medium.inverse_eps, source, &driven));
  TRY(field_sum(driven ? 2 : 1, (double complex[]){1 / omega2, -1 / omega2},
                (m2d_field *[]){flux, driven}, &sum));
  TRY(m2d_field_multiply(s->medium.mu_z, xi, &curl));
  return m2d_field_with_derivative(sum, M2D_CURL, curl, electric);
}

// H = Curl Ez / (i omega mu). At omega = 0, Ez stands for the vector potential.
m2d_status scalar_to_result(const struct setting *s, m2d_field *xi, m2d_field *source, bool axial,
                            m2d_result *result, int32_t index) {
  struct mode *mode = &result->modes[index];
  AUTO m2d_field *flux = NULL, *magnetic = NULL;
  TRY(scalar_to_electric(s, xi, source, mode->omega2, axial, &mode->field));
  if (!axial) return M2D_OK;
  const double complex factor = mode->omega2 != 0 ? -I / csqrt(mode->omega2) : 1;
  TRY(scalar_flux(s, xi, &flux));
  TRY(field_sum(1, &factor, &flux, &magnetic));
  return result_add_field(result, index, "h_t", magnetic);
}

struct scalar_weighing {
  const struct setting *setting;
  m2d_field *xi;
  double complex omega2;
  const double *weights;
  bool imaginary;
};

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct scalar_weighing *w = user;
  const struct cell_home home = setting_home(w->setting, cell);
  const struct medium *m = &home.setting->medium;
  const int32_t components = m->inverse_eps->components;
  struct profile *profile = (struct profile *)sums + cell;
  struct expansion expansion;
  struct frame frame;
  sample inverse, mu;
  frame_at_centre(w->setting->mesh, cell, &frame);
  TRY(field_at_centre(m->inverse_eps, home.setting->mesh, home.cell, inverse));
  TRY(field_at_centre(m->mu_z, home.setting->mesh, home.cell, mu));
  const struct metric metrics[2] = {metric_turned(material_metric(components, inverse)),
                                    isotropic(cabs(w->omega2 * mu[0]))};
  const double loss =
      imaginary_share(inverse[0]) + imaginary_share(inverse[components - 1]) +
      imaginary_share(mu[0]) + imaginary_share(w->omega2) +
      wall_share(w->setting, cell, space_element(function_of(w->xi)->space, cell)->order);
  for (int32_t k = 0; k < 2; k++) {
    const enum quantity quantity = k ? AS_SCALAR : AS_VECTOR;
    const struct metric metric = reference_metric(quantity, &frame, metrics[k]);
    expansion_begin(&expansion, quantity, w->xi, cell);
    TRY(expansion_add(&expansion, w->weights ? sqrt(w->weights[cell]) : 1, w->xi, cell));
    if (w->imaginary)
      expansion_imaginary_shells(&expansion, metric, home.ring ? 1 : loss, profile->shells);
    else
      expansion_shells(&expansion, metric, profile->shells);
  }
  for (int32_t q = 1; q < COUNT_OF(profile->shells); q++) profile->energy += profile->shells[q];
  return M2D_OK;
}

m2d_status scalar_shells(const struct setting *setting, m2d_field *xi, double complex omega2,
                         const double *weights, struct mode_profile *profile) {
  const int32_t cells = setting->mesh->cell_count;
  const struct scalar_weighing w = {.setting = setting,
                                    .xi = xi,
                                    .omega2 = omega2,
                                    .weights = weights,
                                    .imaginary = profile->imaginary};
  return sum_over(context_of(setting), "estimating", cells, add_cell, &w,
                  (size_t)cells * sizeof *profile->cells, profile->cells);
}

m2d_status scalar_outer_waves(const struct setting *s, double low, double high,
                              struct layer_request *request) {
  double least = HUGE_VAL, most = 0; // of |eps mu|
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    sample eps, mu;
    if (!s->walls.open[e]) continue;
    TRY(field_at_centre(s->medium.eps, s->mesh, s->mesh->edge_cells[e][0], eps));
    TRY(field_at_centre(s->medium.mu_z, s->mesh, s->mesh->edge_cells[e][0], mu));
    const double size = cabs(eps[0] * mu[0]);
    least = fmin(least, size);
    if (!is_metallic(eps[0] * mu[0])) most = fmax(most, size);
  }
  request->slowest = sqrt(low * least);
  request->fastest = sqrt(high * fmax(most, least));
  return M2D_OK;
}

struct tolerance_task scalar_task(void *user) {
  return (struct tolerance_task){
      .user = user, .skins = true, .tapers = true, .depth = depth, .density = density};
}
