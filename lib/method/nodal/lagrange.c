// The method of Bonito and Guermond (2011), which controls the divergence in H^-alpha. With
// eps = mu = 1 and the reference length 1: find continuous E and p of one order k with
//   (curl E, curl F) + c_div h^(2 alpha) (div E - g, div F) + (grad p, F) - omega^2 (E, F) = (f, F)
//   (E, grad q) - c_p h^(2 (1 - alpha)) (grad p, grad q) = -(g, q)
// where h = sqrt(|T|) / k. E.t is prescribed at the nodes, or by Nitsche's form.
#include "field/data.h"
#include "field/expression.h"
#include "form/material_term.h"
#include "method/nodal/nodal.h"

enum { ALPHA = NODAL_PARAMETER_COUNT, C_DIV, C_P, NITSCHE, GAMMA, CHI };

static const struct parameter parameters[] = {NODAL_PARAMETERS,
                                              {"alpha", 0.9, 0.5, 1, false},
                                              {"c_div", 1, 1e-6, 1e6, false},
                                              {"c_p", 1, 1e-6, 1e6, false},
                                              {"nitsche", NAN, 0, 1, true},
                                              {"gamma", NAN, 1e-6, 1e12, false},
                                              {"chi", NAN, -1, 1, false},
                                              {NULL, 0, 0, 0, false}};

// The gradient of a function of the multiplier's space has the energy h^(-2 (1 - alpha)) / c_p.
static struct cluster cluster_of(const struct job *job) {
  const double alpha = job->parameters[ALPHA], h = job->survey.largest_cell / job->order;
  return (struct cluster){.height = pow(h, -2 * (1 - alpha)) / job->parameters[C_P],
                          .power = 2 * alpha,
                          .fraction = 1.0 / 6};
}

static m2d_status add_stabilisation(struct nodal *nodal) {
  const double *p = nodal->job->parameters, k = nodal->job->order, alpha = p[ALPHA];
  const double divergence = p[C_DIV] * pow(k * nodal->length, -2 * alpha);
  const double multiplier = p[C_P] * pow(nodal->length, 2 * alpha) * pow(k, -2 * (1 - alpha));
  AUTO m2d_field *material = NULL, *weight = NULL;
  TRY(nodal_add_divergence(nodal, divergence, M2D_CELL_ROOT_AREA, 2 * alpha));
  TRY(field_inverse(nodal->material, &material));
  TRY(length_times(context_of(material), M2D_CELL_ROOT_AREA, 2 * (1 - alpha), material, &weight));
  return m2d_form_add(nodal->a, M2D_CELLS, -multiplier, weight, 1, M2D_GRAD, 1, M2D_GRAD);
}

// Nitsche's form on the conductors, equation (6.5) of the paper with F x n = -F.t:
//   -(curl E / mu, F.t) - chi (E.t - G.t, curl F / mu) + (gamma / h) (E.t - G.t, F.t / mu)
struct nitsche {
  double chi, scale;
  m2d_field *wall;    // 1 / mu on the conductors
  m2d_field *penalty; // with `scale`, gamma / h times that
};

static void nitsche_release(struct nitsche *nitsche) {
  release(nitsche->wall);
  release(nitsche->penalty);
}

// By default the penalty exceeds the constant of the inverse trace inequality on any cell.
static m2d_status choose_penalty(const struct job *job, struct nitsche *n) {
  const double gamma = job->parameters[GAMMA], k = job->order;
  AUTO m2d_field *per_area = NULL;
  n->chi = isnan(job->parameters[CHI]) ? 1 : job->parameters[CHI];
  n->scale = isnan(gamma) ? 4 * k * (k + 1) : gamma * k;
  TRY(m2d_field_multiply(job->setting->walls.pec, job->setting->medium.inverse_mu_z, &n->wall));
  if (!isnan(gamma))
    return length_times(context_of(n->wall), M2D_CELL_ROOT_AREA, -1, n->wall, &n->penalty);
  TRY(length_times(context_of(n->wall), M2D_CELL_ROOT_AREA, -2, n->wall, &per_area));
  return length_times(context_of(per_area), M2D_CELL_DIAMETER, 1, per_area, &n->penalty);
}

static m2d_status add_nitsche_terms(m2d_form *a, const struct nitsche *n, double consistency,
                                    double chi) {
  TRY(m2d_form_add(a, M2D_BOUNDARY_EDGES, -consistency, n->wall, 0, M2D_CURL, 0, M2D_TANGENTIAL));
  TRY(m2d_form_add(a, M2D_BOUNDARY_EDGES, -chi, n->wall, 0, M2D_TANGENTIAL, 0, M2D_CURL));
  return m2d_form_add(a, M2D_BOUNDARY_EDGES, n->scale, n->penalty, 0, M2D_TANGENTIAL, 0,
                      M2D_TANGENTIAL);
}

static m2d_status add_nitsche_data(m2d_form *a, const struct nitsche *n, m2d_field *data) {
  AUTO m2d_field *trace = NULL, *on_wall = NULL, *penalised = NULL;
  TRY(m2d_field_derive(data, M2D_TANGENTIAL, &trace));
  TRY(m2d_field_multiply(n->wall, trace, &on_wall));
  TRY(m2d_field_multiply(n->penalty, trace, &penalised));
  TRY(m2d_form_add_load(a, M2D_BOUNDARY_EDGES, -n->chi, on_wall, 0, M2D_CURL));
  return m2d_form_add_load(a, M2D_BOUNDARY_EDGES, n->scale, penalised, 0, M2D_TANGENTIAL);
}

// With chi > 0, too small a gamma gives the form negative eigenvalues and false positive ones.
// The symmetric form of this test has the same product of the two consistency terms.
static m2d_status check_penalty(struct nodal *nodal, const struct nitsche *n) {
  const struct job *job = nodal->job;
  if (isnan(job->parameters[GAMMA]) || n->chi <= 0) return M2D_OK;
  AUTO m2d_form *curl = NULL, *mass = NULL;
  AUTO m2d_field *per_area = NULL;
  struct nitsche unit
      __attribute__((cleanup(nitsche_release))) = {.scale = job->parameters[GAMMA] * job->order};
  int64_t negative = 0;
  unit.wall = retain(job->setting->walls.pec);
  TRY(length_times(context_of(unit.wall), M2D_CELL_ROOT_AREA, -1, unit.wall, &unit.penalty));
  TRY(m2d_field_create_length(job->context, M2D_CELL_ROOT_AREA, -2, &per_area));
  TRY(m2d_form_create(1, nodal->a->spaces, &curl));
  TRY(m2d_form_add(curl, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_nitsche_terms(curl, &unit, sqrt(n->chi), sqrt(n->chi)));
  TRY(form_create_like(curl, &mass));
  TRY(m2d_form_add(mass, M2D_CELLS, 1, per_area, 0, M2D_VALUE, 0, M2D_VALUE));
  TRY(m2d_form_count_below(curl, mass, -1e-6, &negative));
  nodal->unstable = negative > 0;
  if (nodal->unstable)
    warn(job->context,
         "Nitsche's form is unstable with gamma = %g and chi = %g, so the result is suspect; raise "
         "gamma or leave it unset",
         job->parameters[GAMMA], n->chi);
  return M2D_OK;
}

static m2d_status add_nitsche(struct nodal *nodal) {
  const struct job *job = nodal->job;
  struct nitsche nitsche __attribute__((cleanup(nitsche_release))) = {0};
  TRY(choose_penalty(job, &nitsche));
  TRY(check_penalty(nodal, &nitsche));
  TRY(add_nitsche_terms(nodal->a, &nitsche, 1, nitsche.chi));
  if (field_is_zero(job->setting->walls.tangential)) return M2D_OK;
  return add_nitsche_data(nodal->a, &nitsche, job->setting->walls.tangential);
}

// Setting gamma or chi asks for Nitsche's form.
static m2d_status choose_walls(const struct job *job, bool *weak) {
  const double *p = job->parameters;
  const bool tuned = !isnan(p[GAMMA]) || !isnan(p[CHI]);
  *weak = tuned || p[NITSCHE] == 1;
  REQUIRE(job->context, !tuned || p[NITSCHE] != 0,
          "the parameters gamma and chi belong to Nitsche's form; drop them, or nitsche = 0");
  REQUIRE(job->context, !*weak || p[NODAL_CORNERS] == 0,
          "Nitsche's form constrains no corner; drop the parameter corners");
  return M2D_OK;
}

// The theory needs alpha > (k + 1) / (2 k + 1), and for eigenvalues alpha < 1.
static void check_alpha(const struct job *job) {
  const double alpha = job->parameters[ALPHA], least = (job->order + 1.0) / (2 * job->order + 1);
  if (alpha <= least)
    warn(job->context,
         "at order %d the method lagrange is known to converge for alpha > %.3g only; raise alpha",
         job->order, least);
  if (alpha == 1 && job->study == STUDY_CAVITY)
    warn(job->context, "with alpha = 1 refinement does not remove the spurious modes; lower alpha");
}

static m2d_status solve(const struct job *job, m2d_result **result) {
  NODAL nodal = {0};
  bool weak = false;
  TRY(choose_walls(job, &weak));
  check_alpha(job);
  TRY(nodal_begin(&nodal, job, cluster_of(job), !weak, job->order));
  TRY(add_stabilisation(&nodal));
  if (weak) TRY(add_nitsche(&nodal));
  return nodal_solve(&nodal, result);
}

static const struct element_choice elements[] = {{"lagrange", M2D_LAGRANGE_VECTOR, 0},
                                                 {"p1", M2D_LAGRANGE_VECTOR, 1},
                                                 {"p2", M2D_LAGRANGE_VECTOR, 2},
                                                 {NULL, 0, 0}};

const struct method_kind lagrange_method = {.name = "lagrange",
                                            .elements = elements,
                                            .parameters = parameters,
                                            .eigen = solve,
                                            .source = solve};
