#include "hp/straddle.h"

#include "core/sum.h"
#include "field/jump.h"

#include <maxwell2d/norm.h>

struct scan {
  const m2d_mesh *mesh;
  int32_t count;
  m2d_field *data[5];
};

static m2d_status scan_cell(const void *user, int32_t cell, void *strengths) {
  const struct scan *scan = user;
  double *strength = (double *)strengths + cell;
  for (int32_t k = 0; k < scan->count; k++) {
    struct jump jump;
    TRY(field_jump_in_cell(scan->data[k], scan->mesh, cell, false, &jump));
    *strength = fmax(*strength, jump.strength);
  }
  return M2D_OK;
}

m2d_status find_straddle(const struct job *job, bool forced, struct arena *arena,
                         struct straddle *straddle) {
  const struct setting *s = job->setting;
  const struct scan scan = {
      .mesh = s->mesh,
      .count = !forced            ? 3
               : job->omega2 != 0 ? 4
                                  : 5,
      .data = {s->medium.eps, s->medium.mu_z, s->medium.eps_z, s->source, s->divergence}};
  const int32_t cells = s->mesh->cell_count;
  double *strengths = NULL;
  int32_t worst = 0;
  NEW(arena, strengths, cells);
  TRY(sum_over(job->context, "looking for jumps", cells, scan_cell, &scan,
               (size_t)cells * sizeof *strengths, strengths));
  for (int32_t c = 0; c < s->mesh->cell_count; c++)
    if (strengths[c] > strengths[worst]) worst = c;
  const double *x = s->mesh->xy[s->mesh->cell_vertices[worst][0]];
  *straddle = (struct straddle){strengths[worst] > 0 ? strengths : NULL, {x[0], x[1]}};
  return M2D_OK;
}

// The jump is placed to about 1 / (2 order) of the cell, so that share of its energy is in doubt:
// the electric one for eps, and the magnetic one for mu.
m2d_status add_straddle_errors(const struct straddle *straddle, const m2d_result *result,
                               int32_t index, int32_t order, double weight, double *errors) {
  if (!straddle->strengths || weight == 0) return M2D_OK;
  SCRATCH(scratch, context_of(result));
  m2d_mesh *mesh = result->mesh;
  double *squares = NULL;
  NEW(&scratch, squares, mesh->cell_count);
  for (m2d_norm norm = M2D_NORM_L2; norm <= M2D_NORM_CURL; norm++) {
    double total = 0;
    TRY(m2d_field_cell_norms(result->modes[index].field, mesh, norm, 2 * order, squares));
    for (int32_t c = 0; c < mesh->cell_count; c++) total += squares[c];
    for (int32_t c = 0; total > 0 && c < mesh->cell_count; c++)
      errors[c] += weight * straddle->strengths[c] * squares[c] / total / (2 * order);
  }
  return M2D_OK;
}
