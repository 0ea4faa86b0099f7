// The mixed H1-conforming method of Duan, Tan, Yang and You (2018), their equation (3.1). Find a
// continuous u and a piecewise linear p, zero on the conductors, with
//   (curl u / mu, curl v) + (eps grad p, v) + (h / L)^2 (m (div eps u - g), div eps v)
//       = omega^2 (eps u, v) + (f, v),
//   (eps u, grad q) = -(g, q),
// where h is the diameter of each macro triangle and m = 1 / (mu det eps). The paper has
// eps = mu = L = 1, and (3.1) has omega = 0.
#include "method/nodal/nodal.h"

static m2d_status add_terms(struct nodal *nodal) {
  const struct job *job = nodal->job;
  const struct setting *s = job->setting;
  m2d_form *a = nodal->a;
  AUTO m2d_field *weight = NULL;
  TRY(length_times(job->context, M2D_CELL_DIAMETER, 2, nodal->material, &weight));
  TRY(m2d_form_add(a, M2D_CELLS, 1, s->medium.inverse_mu_z, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_multipliers(a, s, 1)); // (eps grad p, v) and (eps u, grad q)
  TRY(nodal_add_divergence(nodal, pow(nodal->length, -2), weight));
  TRY(nodal_add_normal_trace(nodal, pow(nodal->length, -2), weight));
  if (has_charge(job)) TRY(add_charge(a, s)); // -(g, q)
  if (!is_eigenproblem(job)) TRY(m2d_form_add_load(a, M2D_CELLS, 1, s->source, 0, M2D_VALUE));
  TRY(form_create_like(a, &nodal->mass));
  return m2d_form_add(nodal->mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE);
}

// Measured: the cluster starts between 22 and 24 on right isosceles triangles. By Weyl's law this
// fraction leaves about ten modes below it, and it gives the paper's length on the paper's square.
static const struct cluster cluster = {.height = 20, .power = 2, .fraction = 0.5};

static m2d_status solve(const struct job *job, m2d_result **result) {
  NODAL nodal = {0};
  if (has_shape(job->setting->mesh, M2D_QUADRILATERAL))
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the method mixed-h1 needs triangles, but the mesh has quadrilaterals; use the "
                "method lagrange or nedelec");
  TRY(nodal_begin(&nodal, job, cluster, true));
  TRY(add_terms(&nodal));
  return nodal_solve(&nodal, result);
}

static const struct element_choice elements[] = {{"cp2", M2D_CLOUGH_TOCHER, 2},
                                                 {"cp1", M2D_POWELL_SABIN, 1},
                                                 {"p2", M2D_LAGRANGE_VECTOR, 2},
                                                 {NULL, 0, 0}};

static const struct parameter parameters[] = {NODAL_PARAMETERS, {NULL, 0, 0, 0, false}};

const struct method_kind mixed_h1_method = {.name = "mixed-h1",
                                            .elements = elements,
                                            .parameters = parameters,
                                            .eigen = solve,
                                            .source = solve};
