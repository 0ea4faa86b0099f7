// The terms that both nodal methods have, and the reference length in their weights.
#include "method/nodal/nodal.h"

#include "method/multipliers.h"
#include "space/data.h"
#include "space/expression.h"
#include "space/jump.h"

#include <string.h>

// How far the default length keeps the cluster above a given frequency.
static const double clearance = 1.5;
// With a smaller factor, modes along a magnetic wall fall below the cluster.
static const double wall_factor = 16;

void nodal_release(struct nodal *nodal) {
  release(nodal->material);
  release(nodal->a);
}

// The normal component of E jumps with eps. It does not with mu.
static m2d_status require_continuous_eps(const struct job *job) {
  struct jump jump;
  TRY(field_find_jump(job->setting->eps, job->setting->mesh, &jump));
  if (!jump.found) return M2D_OK;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
              "eps jumps at (%g, %g), and so does the field, which the continuous elements of the "
              "method %s cannot follow; use nedelec or gauss",
              jump.x[0], jump.x[1], job->method->kind->name);
}

// The omega^2 that the cluster must clear, or 0.
static double frequency(const struct job *job) {
  if (is_eigenproblem(job)) return fmax(job->request.target, 0);
  return creal(job->omega2) > 0 ? cabs(job->omega2) : 0;
}

// The length that puts the start of the cluster at omega^2.
static double length_for(const struct nodal *nodal, double omega2) {
  const struct survey *s = &nodal->job->survey;
  return pow(nodal->cluster.height / (omega2 * s->eps_max * s->mu_max), 1 / nodal->cluster.power);
}

static double choose_length(const struct nodal *nodal) {
  const struct job *job = nodal->job;
  if (!isnan(job->parameters[NODAL_LENGTH])) return job->parameters[NODAL_LENGTH];
  const double usual = nodal->cluster.fraction * sqrt(job->survey.area);
  return frequency(job) > 0 ? fmin(usual, length_for(nodal, clearance * frequency(job))) : usual;
}

void nodal_check_frequency(const struct nodal *nodal, m2d_result *result) {
  const struct job *job = nodal->job;
  if (frequency(job) == 0 || nodal->length < length_for(nodal, frequency(job))) return;
  result->modes[0].suspect = true;
  warn(job->context,
       "omega^2 = %.6g may lie among the spurious modes of the method %s, which spoil the field; "
       "lower the parameter length to %.3g or leave it unset",
       creal(job->omega2), job->method->kind->name, length_for(nodal, clearance * frequency(job)));
}

static m2d_status inverse_determinant(m2d_context *context, const double x[2], int32_t components,
                                      sample value) {
  (void)context, (void)x;
  value[0] =
      1 / (components == 1 ? value[0] * value[0] : value[0] * value[2] - value[1] * value[1]);
  return M2D_OK;
}

m2d_status nodal_begin(struct nodal *nodal, const struct job *job, struct cluster cluster,
                       bool constrained, int32_t multiplier_order) {
  static const m2d_constraint corners[] = {M2D_FIX_TRACE, M2D_FIX_TRACE_FREE_CORNERS,
                                           M2D_FIX_TRACE_PINNED_CORNERS};
  const struct setting *s = job->setting;
  AUTO m2d_field *determinant = NULL;
  AUTO m2d_space *space = NULL;
  *nodal = (struct nodal){.job = job, .cluster = cluster};
  nodal->length = choose_length(nodal);
  TRY(require_continuous_eps(job));
  TRY(field_map(s->eps, inverse_determinant, 1, &determinant));
  TRY(m2d_field_multiply(s->inverse_mu, determinant, &nodal->material));
  if (constrained)
    TRY(space_create_walled(s->mesh, job->family, job->order,
                            corners[(int32_t)job->parameters[NODAL_CORNERS]], s->electric, &space));
  else
    TRY(m2d_space_create(s->mesh, job->family, job->order, &space));
  TRY(m2d_form_create(1, &space, &nodal->a));
  TRY(m2d_form_set_quadrature(nodal->a, (int32_t)job->parameters[NODAL_QUADRATURE]));
  TRY(m2d_form_add(nodal->a, M2D_CELLS, 1, s->inverse_mu, 0, M2D_CURL, 0, M2D_CURL));
  return add_multipliers(nodal->a, s, multiplier_order);
}

m2d_status times_length(m2d_field *factor, m2d_length h, double power, m2d_field **product) {
  AUTO m2d_field *length = NULL;
  TRY(m2d_field_create_length(context_of(factor), h, power, &length));
  return m2d_field_multiply(factor, length, product);
}

// Forms take the flux of a real factor only, so eps is split into the sum of scales[k] factors[k].
struct flux {
  int32_t count;
  double complex scales[2];
  m2d_field *factors[2]; // NULL for 1
};

static void flux_release(struct flux *flux) {
  for (int32_t k = 0; k < 2; k++) release(flux->factors[k]);
}

static m2d_status real_part(m2d_context *context, const double x[2], int32_t components,
                            sample value) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) value[c] = creal(value[c]);
  return M2D_OK;
}

static m2d_status split_eps(const struct job *job, struct flux *flux) {
  m2d_field *eps = job->setting->eps;
  const double complex *constant = eps->components == 1 ? field_constant_value(eps) : NULL;
  if (constant || !job->survey.lossy) {
    *flux = (struct flux){1, {constant ? *constant : 1}, {constant ? NULL : retain(eps)}};
    return M2D_OK;
  }
  AUTO m2d_field *turned = NULL;
  *flux = (struct flux){2, {1, I}, {NULL, NULL}};
  TRY(field_sum(1, (double complex[]){-I}, &eps, &turned));
  TRY(field_map(eps, real_part, eps->components, &flux->factors[0]));
  return field_map(turned, real_part, eps->components, &flux->factors[1]);
}

// scale (weight (op eps u - datum), op eps v); the datum may be NULL.
static m2d_status add_residual(m2d_form *a, const struct flux *eps, m2d_measure measure,
                               double scale, m2d_field *weight, m2d_operator op, m2d_field *datum) {
  AUTO m2d_field *load = NULL;
  if (datum) TRY(m2d_field_multiply(weight, datum, &load));
  for (int32_t i = 0; i < eps->count; i++) {
    const struct operand test = {0, op, eps->factors[i]};
    for (int32_t j = 0; j < eps->count; j++)
      TRY(form_add_term(a, (struct term){measure, scale * (eps->scales[i] * eps->scales[j]), weight,
                                         .trial = {0, op, eps->factors[j]}, .test = test}));
    if (load)
      TRY(form_add_term(
          a, (struct term){measure, scale * eps->scales[i], load, .test = test, .load = true}));
  }
  return M2D_OK;
}

m2d_status nodal_add_divergence(struct nodal *nodal, double scale, m2d_length h, double power) {
  const struct job *job = nodal->job;
  const struct setting *s = job->setting;
  AUTO m2d_field *weight = NULL, *on_wall = NULL, *wall_weight = NULL;
  struct flux eps __attribute__((cleanup(flux_release))) = {0};
  TRY(split_eps(job, &eps));
  TRY(times_length(nodal->material, h, power, &weight));
  TRY(add_residual(nodal->a, &eps, M2D_CELLS, scale, weight, M2D_DIV,
                   has_charge(job) ? s->divergence : NULL));
  if (!memchr(s->magnetic, true, (size_t)s->mesh->edge_count)) return M2D_OK;
  TRY(m2d_field_multiply(s->pmc, weight, &on_wall));
  TRY(times_length(on_wall, M2D_EDGE_LENGTH, -1, &wall_weight));
  return add_residual(nodal->a, &eps, M2D_BOUNDARY_EDGES,
                      wall_factor * job->order * job->order * scale, wall_weight, M2D_NORMAL, NULL);
}
