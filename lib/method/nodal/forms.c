// The space, the reference length and the divergence terms that both nodal methods use.
#include "method/nodal/nodal.h"

#include "field/expression.h"
#include "field/jump.h"

#include <string.h>

// How far the default length keeps the cluster above a given frequency.
static const double clearance = 1.5;
// With a smaller factor, modes along a magnetic wall fall below the cluster.
static const double wall_factor = 16;

void nodal_release(struct nodal *nodal) {
  release(nodal->material);
  release(nodal->a);
  release(nodal->mass);
}

// The normal component of E jumps with eps. It does not with mu.
static m2d_status require_continuous_eps(const struct job *job) {
  struct jump jump;
  TRY(field_find_jump(job->setting->medium.eps, job->setting->mesh, &jump));
  if (jump.strength == 0) return M2D_OK;
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
              "eps jumps at (%g, %g), and so does the field, which the continuous elements of the "
              "method %s cannot follow; use nedelec or gauss",
              jump.x[0], jump.x[1], job->method);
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
       creal(job->omega2), job->method, length_for(nodal, clearance * frequency(job)));
}

static m2d_status inverse_determinant(m2d_context *context, const double x[2], int32_t components,
                                      sample value) {
  (void)context, (void)x;
  value[0] =
      1 / (components == 1 ? value[0] * value[0] : value[0] * value[2] - value[1] * value[1]);
  return M2D_OK;
}

m2d_status nodal_begin(struct nodal *nodal, const struct job *job, struct cluster cluster,
                       bool constrained) {
  static const m2d_constraint corners[] = {M2D_FIX_TRACE, M2D_FIX_TRACE_FREE_CORNERS,
                                           M2D_FIX_TRACE_PINNED_CORNERS};
  const struct setting *s = job->setting;
  AUTO m2d_field *determinant = NULL;
  AUTO m2d_space *space = NULL;
  *nodal = (struct nodal){.job = job, .cluster = cluster};
  nodal->length = choose_length(nodal);
  TRY(require_continuous_eps(job));
  TRY(field_map_nonlinear(s->medium.eps, inverse_determinant, 1, &determinant));
  TRY(m2d_field_multiply(s->medium.inverse_mu_z, determinant, &nodal->material));
  if (constrained)
    TRY(space_create_walled(s->mesh, job->family, job->order,
                            corners[(int32_t)job->parameters[NODAL_CORNERS]], s->walls.electric,
                            &space));
  else
    TRY(m2d_space_create(s->mesh, job->family, job->order, &space));
  TRY(m2d_form_create(1, &space, &nodal->a));
  return m2d_form_set_quadrature(nodal->a, (int32_t)job->parameters[NODAL_QUADRATURE]);
}

m2d_status nodal_add_divergence(struct nodal *nodal, double scale, m2d_field *weight) {
  const struct setting *s = nodal->job->setting;
  struct term term = {.measure = M2D_CELLS, .scale = scale, .weight = weight};
  term.trial = term.test = (struct operand){.op = M2D_DIV, .factor = s->medium.eps};
  TRY(form_add_term(nodal->a, term));
  if (!has_charge(nodal->job)) return M2D_OK;
  AUTO m2d_field *charge = NULL;
  TRY(m2d_field_multiply(weight, s->divergence, &charge));
  term = (struct term){
      .measure = M2D_CELLS, .scale = scale, .weight = charge, .test = term.test, .load = true};
  return form_add_term(nodal->a, term);
}

m2d_status nodal_add_normal_trace(struct nodal *nodal, double scale, m2d_field *weight) {
  const struct job *job = nodal->job;
  const struct setting *s = job->setting;
  AUTO m2d_field *on_wall = NULL, *over_h = NULL;
  if (!memchr(s->walls.magnetic, true, (size_t)s->mesh->edge_count)) return M2D_OK;
  TRY(m2d_field_multiply(s->walls.pmc, weight, &on_wall));
  TRY(length_times(job->context, M2D_EDGE_LENGTH, -1, on_wall, &over_h));
  const double penalty = wall_factor * job->order * job->order * scale;
  struct term term = {.measure = M2D_BOUNDARY_EDGES, .scale = penalty, .weight = over_h};
  term.trial = term.test = (struct operand){.op = M2D_NORMAL, .factor = s->medium.eps};
  return form_add_term(nodal->a, term);
}
