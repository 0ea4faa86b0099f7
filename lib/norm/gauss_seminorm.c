#include "norm/gauss_seminorm.h"

#include "core/sum.h"
#include "field/data.h"
#include "field/gauss_law.h"
#include "norm/norm.h"
#include <maxwell2d/terms.h>

enum { DEFECT, SIZE, SUMS };

struct seminorm {
  struct plan plan;
  m2d_field *flux; // eps times the field
  double delta;
  bool *magnetic; // per edge, or NULL
};

// h^(2 - 2 delta) |div flux|^2, and the size h^(-2 delta) |flux|^2 that it is compared with.
static m2d_status add_cell(const void *user, int32_t cell, void *out) {
  const struct seminorm *s = user;
  struct cell_map map;
  double divergence = 0, size = 0, *sums = out;
  TRY(cell_square(&s->plan, s->flux, M2D_DIV, cell, &divergence));
  TRY(cell_square(&s->plan, s->flux, M2D_VALUE, cell, &size));
  cell_map_init(&map, s->plan.mesh, cell);
  const double h = cell_map_diameter(&map), weight = pow(h, -2 * s->delta);
  sums[DEFECT] += weight * h * h * divergence;
  sums[SIZE] += weight * size;
  return M2D_OK;
}

// h^(1 - 2 delta) |[flux.n]|^2 on inner edges and magnetic walls.
static m2d_status add_edge(const void *user, int32_t edge, void *sum) {
  const struct seminorm *s = user;
  double jump = 0;
  if (on_boundary(s->plan.mesh, edge) && !(s->magnetic && s->magnetic[edge])) return M2D_OK;
  TRY(edge_jump_square(&s->plan, s->flux, M2D_NORMAL, edge, &jump));
  *(double *)sum += pow(edge_length(s->plan.mesh, edge), 1 - 2 * s->delta) * jump;
  return M2D_OK;
}

m2d_status gauss_seminorm(const struct gauss_law *law, m2d_field *field, int32_t degree,
                          double *seminorm, double *indicator) {
  m2d_context *context = context_of(law->mesh);
  SCRATCH(scratch, context);
  AUTO m2d_field *flux = NULL;
  double sums[SUMS], jumps = 0;
  TRY(m2d_field_multiply(law->eps, field, &flux));
  struct seminorm s = {.flux = flux, .delta = law->delta};
  if (law->magnetic) TRY(field_support(law->magnetic, law->mesh, &scratch, &s.magnetic));
  TRY(plan_for_field(&s.plan, law->mesh, flux, 2, degree));
  TRY(sum_over(context, "integrating", law->mesh->cell_count, add_cell, &s, sizeof sums, sums));
  TRY(sum_over(context, "integrating", law->mesh->edge_count, add_edge, &s, sizeof jumps, &jumps));
  sums[DEFECT] += jumps;
  if (!isfinite(sums[DEFECT] + sums[SIZE]))
    return FAIL(context, M2D_ERROR_LIMIT, "the Gauss seminorm overflows; scale the field");
  if (seminorm) *seminorm = sqrt(sums[DEFECT]);
  if (indicator) *indicator = sums[SIZE] > 0 ? sums[DEFECT] / sums[SIZE] : 0;
  return M2D_OK;
}

m2d_status m2d_field_gauss_seminorm(m2d_field *field, m2d_mesh *mesh, m2d_field *eps,
                                    m2d_field *magnetic, double delta, double *seminorm,
                                    double *indicator) {
  NOT_NULL(NULL, mesh);
  m2d_context *context = context_of(mesh);
  NOT_NULL(context, field);
  NOT_NULL(context, eps);
  TRY(require_datum(context, field, 2, "the field of a Gauss seminorm"));
  TRY(require_gauss_law(context, eps, magnetic, delta));
  const struct gauss_law law = {.mesh = mesh, .eps = eps, .magnetic = magnetic, .delta = delta};
  return COLLECTIVE(context, gauss_seminorm(&law, field, 0, seminorm, indicator));
}
