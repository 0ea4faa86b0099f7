#include "problem/polarisation.h"

#include "field/expression.h"

static m2d_status exchange(struct setting *s) {
  const struct medium m = s->conduction.bare;
  s->conduction.bare = (struct medium){.eps = m.mu, .mu = m.eps, .eps_z = m.mu_z, .mu_z = m.eps_z};
  s->conduction.dual = true;
  for (enum wall_kind *kind = s->walls.kind; kind < s->walls.kind + s->mesh->edge_count; kind++)
    if (*kind == WALL_ELECTRIC)
      *kind = WALL_MAGNETIC;
    else if (*kind == WALL_MAGNETIC)
      *kind = WALL_ELECTRIC;
  return M2D_OK;
}

m2d_status problem_dual(const m2d_problem *problem, m2d_problem **dual) {
  TRY(m2d_problem_copy(problem, problem->mesh, dual));
  (*dual)->transform = exchange;
  return M2D_OK;
}

m2d_status result_to_axial(const m2d_problem *dual, m2d_result *result) {
  AUTO struct setting *s = NULL; // on the result's mesh, which may be graded
  TRY(problem_setting_on(dual, result->uncut, &s));
  for (int32_t k = 0; k < result->count; k++) {
    struct mode *mode = &result->modes[k];
    AUTO m2d_field *curl = NULL, *current = NULL, *axial = NULL, *magnetic = NULL;
    // With (mu h, h) = 1, Ez = curl h / (omega eps) has (eps Ez, Ez) = 1 and belongs to H = -i h.
    TRY(m2d_field_derive(mode->field, M2D_CURL, &curl));
    TRY(m2d_field_multiply(s->medium.inverse_mu_z, curl, &current));
    TRY(field_sum(1, (double complex[]){1 / csqrt(mode->omega2)}, &current, &axial));
    TRY(field_sum(1, (double complex[]){-I}, &mode->field, &magnetic));
    TRY(result_add_field(result, k, "h_t", magnetic));
    release(mode->field);
    mode->field = retain(axial);
  }
  return M2D_OK;
}
