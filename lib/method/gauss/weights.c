// The weights of the penalty and of a_div, and their defaults.
//
// a_div is multiplied by w = L^(2 delta - 2) / (mu_ref eps_ref^2). Curl-free fields that the
// multiplier cannot see then have eigenvalues from about c eps h^(-2 delta) w upwards: the branch.
// A larger w lifts them, and raises the error of singular modes in proportion.
#include "method/gauss/gauss.h"

// By Weyl's law a domain has about area eps mu lambda / (4 pi) modes below lambda. The default
// length leaves room for `nominal_modes` below the branch if the cells are as large as that length,
// and for `clear_modes` on any mesh.
static const double nominal_modes = 7, clear_modes = 10;

// A source problem needs room for one mode only, unless a_div is what makes the element accurate.
// Its spurious resonances start no lower than this multiple of omega^2.
static const double clearance = 4;

// c, as measured on grids of squares of side h, whole or halved. It depends on the order of the
// potentials whose gradients the element holds.
static double branch_constant(const struct job *job) {
  static const double on_quadrilaterals[] = {12, 8, 7, 4.5}, on_triangles[] = {12, 8, 4.4, 3.3};
  if (!has_shape(job->setting->mesh, M2D_TRIANGLE))
    return on_quadrilaterals[MIN_OF(job->order, 4) - 1];
  return on_triangles[MIN_OF(job->order + !is_first_kind(job), 4) - 1];
}

// Solves area k^2 - (length of the magnetic walls) k = 4 pi count, where k^2 = eps mu lambda.
// Conductors only lower the eigenvalues.
static double weyl_estimate(const struct job *job, double count) {
  const struct setting *setting = job->setting;
  const struct survey *s = &job->survey;
  double walls = 0;
  for (int32_t e = 0; e < setting->mesh->edge_count; e++)
    if (setting->walls.magnetic[e]) walls += edge_length(setting->mesh, e);
  const double k = (walls + sqrt(walls * walls + 16 * PI * count * s->area)) / (2 * s->area);
  return k * k / (s->eps_mean * s->mu_mean);
}

static double given_or(const struct job *job, int32_t parameter, double fallback) {
  return isnan(job->parameters[parameter]) ? fallback : job->parameters[parameter];
}

m2d_status gauss_choose_weights(const struct job *job, m2d_space *space, struct weights *w) {
  const struct survey *s = &job->survey;
  const double delta = job->parameters[DELTA], c = branch_constant(job);
  // The branch starts in the smallest eps; this reference puts it where the mean one would.
  const double eps = given_or(job, EPS_REF, sqrt(s->eps_min * s->eps_mean));
  const double materials = 1 / (given_or(job, MU_REF, s->mu_mean) * eps * eps);
  const double branch = c * s->eps_min * pow(s->largest_cell / sqrt(2), -2 * delta) * materials;
  const bool roomy = job->study == STUDY_CAVITY || gauss_is_incomplete(job);
  const double wanted =
      fmax(weyl_estimate(job, roomy ? clear_modes : 1), clearance * creal(job->omega2));
  const double length = fmin(sqrt(c * s->area / (4 * PI * (roomy ? nominal_modes : 1))),
                             pow(branch / wanted, 1 / (2 - 2 * delta)));
  w->delta = delta;
  w->constant = c;
  w->length = given_or(job, LENGTH, length);
  w->gauss = pow(w->length, 2 * delta - 2) * materials;
  w->branch = pow(w->length, 2 * delta - 2) * branch;
  w->alpha = is_broken(job) ? job->parameters[ALPHA] : 0;
  if (!isnan(w->alpha)) return M2D_OK;
  TRY(m2d_space_get_penalty_bound(space, job->setting->medium.inverse_mu_z, &w->alpha));
  w->alpha *= penalty_safety;
  return M2D_OK;
}

m2d_status gauss_report_weights(const struct weights *w, m2d_result *result) {
  for (int32_t k = 0; k < result->count; k++) {
    TRY(result_add_value(result, k, "length", w->length));
    TRY(result_add_value(result, k, "alpha", w->alpha));
  }
  return M2D_OK;
}
