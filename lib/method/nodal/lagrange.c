// The method of Bonito and Guermond (2011), which controls the divergence in H^-alpha. It is their
// equation (5.2), with the second line negated: find continuous E and p of one order k with
//   (curl E / mu, curl F) + (eps grad p, F)
//       + c_div (h / L)^(2 alpha) (m (div eps E - g), div eps F) = omega^2 (eps E, F) + (f, F),
//   (eps E, grad q) - c_p L^(2 alpha) h^(2 - 2 alpha) (grad p / m, grad q) = -(g, q),
// where h = sqrt(|T|) / k and m = 1 / (mu det eps). The paper has eps = mu = L = c_div = c_p = 1,
// and (5.2) has no f or g. On the conductors E.t = G.t holds at the nodes, or else weakly: their
// equation (6.5) adds Nitsche's form to the left side, which with F x n = -F.t is
//   -<curl E / mu, F.t> - chi <E.t - G.t, curl F / mu> + (gamma / h) <E.t - G.t, F.t / mu>.
#include "field/expression.h"
#include "method/nodal/nodal.h"

enum { ALPHA = NODAL_PARAMETER_COUNT, C_DIV, C_P, NITSCHE, GAMMA, CHI };

// Nitsche's form, with `wall` for 1 / mu on the conductors and a factor on its first term. The data
// G may be NULL. Unless gamma is given, gamma / h is 4 k (k + 1) diameter / area on each cell.
static m2d_status add_nitsche(const struct job *job, m2d_form *a, m2d_field *wall, double first,
                              double chi, m2d_field *data) {
  const double safety = 4; // keeps the penalty above the constant of the inverse trace inequality
  const double gamma = job->parameters[GAMMA], k = job->order;
  const double scale = isnan(gamma) ? safety * k * (k + 1) : gamma * k;
  AUTO m2d_field *per_area = NULL, *over_h = NULL, *trace = NULL, *g = NULL, *g_over_h = NULL;
  if (isnan(gamma)) {
    TRY(length_times(job->context, M2D_CELL_ROOT_AREA, -2, wall, &per_area));
    TRY(length_times(job->context, M2D_CELL_DIAMETER, 1, per_area, &over_h));
  } else
    TRY(length_times(job->context, M2D_CELL_ROOT_AREA, -1, wall, &over_h));
  TRY(m2d_form_add(a, M2D_BOUNDARY_EDGES, -first, wall, 0, M2D_CURL, 0, M2D_TANGENTIAL));
  TRY(m2d_form_add(a, M2D_BOUNDARY_EDGES, -chi, wall, 0, M2D_TANGENTIAL, 0, M2D_CURL));
  TRY(m2d_form_add(a, M2D_BOUNDARY_EDGES, scale, over_h, 0, M2D_TANGENTIAL, 0, M2D_TANGENTIAL));
  if (!data || field_is_zero(data)) return M2D_OK;
  TRY(m2d_field_derive(data, M2D_TANGENTIAL, &trace));
  TRY(m2d_field_multiply(wall, trace, &g));
  TRY(m2d_field_multiply(over_h, trace, &g_over_h));
  TRY(m2d_form_add_load(a, M2D_BOUNDARY_EDGES, -chi, g, 0, M2D_CURL));
  return m2d_form_add_load(a, M2D_BOUNDARY_EDGES, scale, g_over_h, 0, M2D_TANGENTIAL);
}

static m2d_status add_terms(struct nodal *nodal, bool weak, double chi) {
  const struct job *job = nodal->job;
  const struct setting *s = job->setting;
  const double *p = job->parameters, k = job->order, alpha = p[ALPHA];
  const double div_scale = p[C_DIV] * pow(k * nodal->length, -2 * alpha);
  const double p_scale = p[C_P] * pow(nodal->length, 2 * alpha) * pow(k, -2 * (1 - alpha));
  m2d_form *a = nodal->a;
  AUTO m2d_field *div_weight = NULL, *over_m = NULL, *p_weight = NULL, *wall = NULL;
  TRY(length_times(job->context, M2D_CELL_ROOT_AREA, 2 * alpha, nodal->material, &div_weight));
  TRY(field_inverse(nodal->material, &over_m));
  TRY(length_times(job->context, M2D_CELL_ROOT_AREA, 2 * (1 - alpha), over_m, &p_weight));
  if (weak) TRY(m2d_field_multiply(s->walls.pec, s->medium.inverse_mu_z, &wall));

  TRY(m2d_form_add(a, M2D_CELLS, 1, s->medium.inverse_mu_z, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_multipliers(a, s, job->order)); // (eps grad p, F) and (eps E, grad q)
  TRY(nodal_add_divergence(nodal, div_scale, div_weight));
  TRY(nodal_add_normal_trace(nodal, div_scale, div_weight));
  TRY(m2d_form_add(a, M2D_CELLS, -p_scale, p_weight, 1, M2D_GRAD, 1, M2D_GRAD));
  if (weak) TRY(add_nitsche(job, a, wall, 1, chi, s->walls.tangential));
  if (has_charge(job)) TRY(add_charge(a, s)); // -(g, q)
  if (!is_eigenproblem(job)) TRY(m2d_form_add_load(a, M2D_CELLS, 1, s->source, 0, M2D_VALUE));
  TRY(form_create_like(a, &nodal->mass));
  return m2d_form_add(nodal->mass, M2D_CELLS, 1, s->medium.eps, 0, M2D_VALUE, 0, M2D_VALUE);
}

// The gradient of a function of the multiplier's space has the energy h^(-2 (1 - alpha)) / c_p.
static struct cluster cluster_of(const struct job *job) {
  const double length_share = 1.0 / 6; // a shorter L lifts the cluster, but spoils singular modes
  const double alpha = job->parameters[ALPHA], h = job->survey.largest_cell / job->order;
  return (struct cluster){.height = pow(h, -2 * (1 - alpha)) / job->parameters[C_P],
                          .power = 2 * alpha,
                          .fraction = length_share};
}

// With chi > 0, too small a gamma gives the form negative eigenvalues and false positive ones.
// The symmetric form of this test has the same product of the two consistency terms.
static m2d_status check_penalty(struct nodal *nodal, double chi) {
  const double below_zero = -1e-6; // clear of the rounding in the form's zero eigenvalues
  const struct job *job = nodal->job;
  if (isnan(job->parameters[GAMMA]) || chi <= 0) return M2D_OK;
  AUTO m2d_form *curl = NULL, *mass = NULL;
  AUTO m2d_field *per_area = NULL;
  int64_t negative = 0;
  TRY(m2d_field_create_length(job->context, M2D_CELL_ROOT_AREA, -2, &per_area));
  TRY(m2d_form_create(1, nodal->a->spaces, &curl));
  TRY(m2d_form_add(curl, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
  TRY(add_nitsche(job, curl, job->setting->walls.pec, sqrt(chi), sqrt(chi), NULL));
  TRY(form_create_like(curl, &mass));
  TRY(m2d_form_add(mass, M2D_CELLS, 1, per_area, 0, M2D_VALUE, 0, M2D_VALUE));
  TRY(m2d_form_count_below(curl, mass, below_zero, &negative));
  nodal->unstable = negative > 0;
  if (nodal->unstable)
    warn(job->context,
         "Nitsche's form is unstable with gamma = %g and chi = %g, so the result is suspect; raise "
         "gamma or leave it unset",
         job->parameters[GAMMA], chi);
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
  const double *p = job->parameters, chi = isnan(p[CHI]) ? 1 : p[CHI];
  // Setting gamma or chi asks for Nitsche's form.
  const bool tuned = !isnan(p[GAMMA]) || !isnan(p[CHI]), weak = tuned || p[NITSCHE] == 1;
  REQUIRE(job->context, !tuned || p[NITSCHE] != 0,
          "the parameters gamma and chi belong to Nitsche's form; drop them, or nitsche = 0");
  REQUIRE(job->context, !weak || p[NODAL_CORNERS] == 0,
          "Nitsche's form constrains no corner; drop the parameter corners");
  check_alpha(job);
  TRY(nodal_begin(&nodal, job, cluster_of(job), !weak));
  TRY(check_penalty(&nodal, chi));
  TRY(add_terms(&nodal, weak, chi));
  return nodal_solve(&nodal, result);
}

static const struct element_choice elements[] = {{"lagrange", M2D_LAGRANGE_VECTOR, 0},
                                                 {"p1", M2D_LAGRANGE_VECTOR, 1},
                                                 {"p2", M2D_LAGRANGE_VECTOR, 2},
                                                 {NULL, 0, 0}};

static const struct parameter parameters[] = {NODAL_PARAMETERS,
                                              {"alpha", 0.9, 0.5, 1, false},
                                              {"c_div", 1, 1e-6, 1e6, false},
                                              {"c_p", 1, 1e-6, 1e6, false},
                                              {"nitsche", NAN, 0, 1, true},
                                              {"gamma", NAN, 1e-6, 1e12, false},
                                              {"chi", NAN, -1, 1, false},
                                              {NULL, 0, 0, 0, false}};

const struct method_kind lagrange_method = {.name = "lagrange",
                                            .elements = elements,
                                            .parameters = parameters,
                                            .eigen = solve,
                                            .source = solve};
