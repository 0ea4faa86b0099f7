// Where the loss of a mode goes.
#include "mesh/group.h"
#include "mesh/implied.h"
#include "problem/result.h"

#include <maxwell2d/conductor.h>

// A share is a quotient of two losses, each of which may err as the whole does.
static const double share_safety = 2;

static double sum_members(const struct group *group, const double *values) {
  double sum = 0;
  for (int32_t k = 0; values && group && k < group->count; k++) sum += values[group->members[k]];
  return sum;
}

static m2d_status find_share(const m2d_result *result, const struct mode *mode, int32_t dimension,
                             const char *name, double *share) {
  m2d_mesh *mesh = result->mesh;
  const double *cells = mode->absorbed, *edges = cells ? cells + mesh->cell_count : NULL;
  const struct group *group = NULL;
  *share = 0;
  if (!name) {
    for (int32_t k = 0; cells && k < (dimension == 1 ? mesh->edge_count : mesh->cell_count); k++)
      *share += (dimension == 1 ? edges : cells)[k];
    return M2D_OK;
  }
  TRY(mesh_find_group(mesh, dimension, name, &group));
  *share = sum_members(group, dimension == 1 ? edges : cells);
  if (dimension == 2) *share += sum_members(mesh_implied_curve(mesh, group->number), edges);
  return M2D_OK;
}

m2d_status m2d_result_get_loss_share(const m2d_result *result, int32_t index, int32_t dimension,
                                     const char *name, double *share, double *error) {
  NOT_NULL(NULL, result);
  m2d_context *context = context_of(result);
  IN_RANGE(context, index, 0, result->count - 1);
  IN_RANGE(context, dimension, 1, 2);
  NOT_NULL(context, share);
  if (result->study == STUDY_SOURCE || result->study == STUDY_WAVE)
    return FAIL(context, M2D_ERROR_NOT_FOUND, "only modes have shares of their loss");
  const struct mode *mode = &result->modes[index];
  TRY(find_share(result, mode, dimension, name, share));
  if (!error) return M2D_OK;
  *error = result->tolerance == 0 ? HUGE_VAL
           : *share != 0          ? fmin(share_safety * mode->loss.error / mode->loss.size, 1)
                                  : 0;
  return M2D_OK;
}
