#include "norm/gauss_seminorm.h"

#include "core/parallel.h"
#include "norm/norm.h"
#include "space/data.h"
#include "space/gauss_law.h"
#include <maxwell2d/terms.h>

enum { DEFECT, SIZE, SUMS };

static m2d_status add_cells(const struct plan *plan, m2d_field *flux, double delta,
                            double sums[SUMS]) {
  m2d_context *context = context_of(flux);
  int32_t first = 0, end = 0;
  parallel_share(context, plan->mesh->cell_count, &first, &end);
  for (int32_t c = first; c < end; c++) {
    struct cell_map map;
    double divergence = 0, size = 0;
    if ((c - first) % 4096 == 0)
      TRY(progress(context, "integrating", (double)(c - first) / (end - first)));
    TRY(cell_square(plan, flux, M2D_DIV, c, &divergence));
    TRY(cell_square(plan, flux, M2D_VALUE, c, &size));
    cell_map_init(&map, plan->mesh, c);
    const double h = cell_map_diameter(&map), weight = pow(h, -2 * delta);
    sums[DEFECT] += weight * h * h * divergence;
    sums[SIZE] += weight * size;
  }
  return M2D_OK;
}

static m2d_status add_edges(const struct plan *plan, m2d_field *flux, const bool *magnetic,
                            double delta, double sums[SUMS]) {
  int32_t first = 0, end = 0;
  parallel_share(context_of(flux), plan->mesh->edge_count, &first, &end);
  for (int32_t e = first; e < end; e++) {
    if (on_boundary(plan->mesh, e) && !(magnetic && magnetic[e])) continue;
    double jump = 0;
    TRY(edge_jump_square(plan, flux, M2D_NORMAL, e, &jump));
    sums[DEFECT] += pow(edge_length(plan->mesh, e), 1 - 2 * delta) * jump;
  }
  return M2D_OK;
}

m2d_status gauss_seminorm(const struct gauss_law *law, m2d_field *field, int32_t degree,
                          double *seminorm, double *indicator) {
  m2d_context *context = context_of(law->mesh);
  SCRATCH(scratch, context);
  AUTO m2d_field *flux = NULL;
  bool *walls = NULL;
  struct plan plan;
  double sums[SUMS] = {0, 0};
  if (law->magnetic) TRY(field_support(law->magnetic, law->mesh, &scratch, &walls));
  TRY(m2d_field_multiply(law->eps, field, &flux));
  TRY(plan_for_field(&plan, law->mesh, flux, 2, degree));
  TRY(add_cells(&plan, flux, law->delta, sums));
  TRY(add_edges(&plan, flux, walls, law->delta, sums));
  TRY(parallel_sum(context, SUMS, sums));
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
  const struct gauss_law law = {mesh, eps, magnetic, delta};
  return COLLECTIVE(context, gauss_seminorm(&law, field, 0, seminorm, indicator));
}
