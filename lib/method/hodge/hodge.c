// The method hodge: its eigenproblem, its source problem and its table. forms.c has its equations.
#include "method/hodge/hodge.h"

#include "field/data.h"
#include "field/expression.h"

// The parameters, in the order of the method's table.
enum { HODGE_DIVERGENCE_FREE, HODGE_DUAL };

// (10). mu xi is one order more accurate than the curl of that sum, so it is given as the curl.
static m2d_status compose(const struct setting *s, m2d_field *xi, m2d_field *phi,
                          m2d_result *result, int32_t index) {
  AUTO m2d_field *solenoidal = NULL, *sum = NULL, *curl = NULL;
  m2d_field *z = result_find_field(result, index, "z");
  TRY(curl_over_eps(s, phi, &solenoidal));
  if (z) TRY(field_sum(2, (double complex[]){1, 1}, (m2d_field *[]){solenoidal, z}, &sum));
  TRY(m2d_field_multiply(s->medium.mu_z, xi, &curl));
  TRY(m2d_field_with_derivative(z ? sum : solenoidal, M2D_CURL, curl, &result->modes[index].field));
  result->order = xi->degree;
  result->modes[index].carriers[CARRIER_STREAM] = retain(phi);
  result->modes[index].carriers[CARRIER_MAGNETIC] = retain(xi);
  TRY(result_add_field(result, index, "xi", xi));
  return result_add_field(result, index, "phi", phi);
}

// Whether a mode is constant on each closed part, as the null vectors are. Any other has a mean of
// zero there. In the hierarchical basis a constant lies in the vertices' functions alone.
static bool is_constant(m2d_field *mode) {
  const double flat = 1e-2; // the changes along all edges, over the largest value
  const struct function *f = function_of(mode);
  const m2d_mesh *mesh = f->space->mesh;
  double size = 0, change = 0;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const double a = f->real[mesh->edge_vertices[e][0]], b = f->real[mesh->edge_vertices[e][1]];
    size = fmax(size, fabs(a));
    change += fabs(a - b);
  }
  for (int32_t d = f->space->first_edge_dof; d < f->space->size; d++)
    change = fmax(change, fabs(f->real[d]));
  return change < flat * size;
}

// (Curl xi / eps, Curl p) = omega^2 (mu xi, p), and then phi = xi / omega^2 and z = 0.
static m2d_status eigen(const struct job *job, m2d_result **result) {
  AUTO struct solenoidal *solver = NULL;
  AUTO m2d_spectrum *spectrum = NULL;
  TRY(solenoidal_create(job, &solver));
  const struct pencil pencil = {.a = solver->stiffness,
                                .b = solver->mass,
                                .null_count = solver->closed.count,
                                .is_null = is_constant};
  TRY(pencil_spectrum(pencil, job->request, &spectrum));
  TRY(result_create(job->setting->mesh, spectrum->count, form_unknowns(solver->mass), result));
  for (int32_t k = 0; k < spectrum->count; k++) {
    AUTO m2d_field *xi = NULL, *phi = NULL;
    const double omega = sqrt(creal(spectrum->values[k]));
    if (!(omega > 0))
      return FAIL(job->context, M2D_ERROR_CONVERGENCE,
                  "mode %d is too low to be told from zero; reduce the contrast of the materials",
                  k);
    (*result)->modes[k].omega2 = spectrum->values[k];
    m2d_field **mode = &spectrum->fields->items[k];
    TRY(function_sum(1, (double complex[]){omega}, mode, &xi)); // so that (eps E, E) = 1
    TRY(function_sum(1, (double complex[]){1 / omega}, mode, &phi));
    TRY(compose(job->setting, xi, phi, *result, k));
  }
  return M2D_OK;
}

static m2d_status solve_solenoidal(const struct job *job, m2d_result *result, m2d_field **xi,
                                   m2d_field **phi) {
  const struct setting *s = job->setting;
  AUTO struct solenoidal *solver = NULL;
  AUTO m2d_field *flux = NULL, *weight = NULL;
  m2d_field *tangential = field_is_zero(s->walls.tangential) ? NULL : s->walls.tangential;
  TRY(solenoidal_create(job, &solver));
  result->unknowns += 2 * form_unknowns(solver->mass);
  if (!field_is_zero(s->source)) TRY(m2d_field_multiply(s->medium.inverse_eps, s->source, &flux));
  TRY(solenoidal_solve_xi(solver, (struct drive){.flux = flux, .tangential = tangential}, xi));
  if (job->parameters[HODGE_DUAL] != 0) {
    TRY(solenoidal_dual_weight(solver, *xi, &weight));
    TRY(result_add_field(result, 0, "dual_weight", weight));
  }
  // Without a source, (6) is omega^2 times (7). At a low frequency, dividing by it would lose
  // digits.
  if (!flux && cabs(job->omega2) > job->survey.scale) return solenoidal_scale_xi(solver, *xi, phi);
  release_slot(&solver->magnetic); // one factor at a time
  return solenoidal_solve_phi(solver, *xi, tangential, phi);
}

static m2d_status source(const struct job *job, m2d_result **result) {
  AUTO m2d_field *xi = NULL, *phi = NULL;
  const bool divergence_free = job->parameters[HODGE_DIVERGENCE_FREE] != 0;
  if (job->parameters[HODGE_DUAL] != 0) TRY(require_dual_order(job->context, job->order));
  TRY(result_create(job->setting->mesh, 1, 0, result));
  TRY(result_add_value(*result, 0, "divergence_free", divergence_free));
  TRY(solve_solenoidal(job, *result, &xi, &phi));
  TRY(add_irrotational_part(job, divergence_free, *result));
  return compose(job->setting, xi, phi, *result, 0);
}

static const struct element_choice elements[] = {{"lagrange", M2D_LAGRANGE, 0}, {NULL, 0, 0}};

static const struct parameter parameters[] = {
    [HODGE_DIVERGENCE_FREE] = {"divergence_free", 0, 0, 1, true},
    [HODGE_DUAL] = {"dual_weight", 0, 0, 1, true},
    {NULL, 0, 0, 0, false}};

// Scalar problems have no kernel of gradients to lose in rounding, so cells may be of any size.
static const struct hp_traits traits = {
    .depth = 1e-100, .mode_density = 0.5, .source_density = 1.5, .tapers = true};

const struct method_kind hodge_method = {.name = "hodge",
                                         .elements = elements,
                                         .parameters = parameters,
                                         .estimators = hodge_estimators,
                                         .eigen = eigen,
                                         .source = source,
                                         .to_tolerance = &traits,
                                         .waves = true};
