// Uniform refinement.
#include "mesh/subdivide.h"

static void quarter(const m2d_mesh *mesh, int32_t cell, const void *user, struct pattern *pattern) {
  (void)user;
  static const struct pattern patterns[] = {
      {4, {{0, 4, 6, -1}, {4, 1, 5, -1}, {6, 5, 2, -1}, {5, 6, 4, -1}}, {0, 0}},
      {4, {{0, 4, 8, 7}, {4, 1, 5, 8}, {8, 5, 2, 6}, {7, 8, 6, 3}}, {0.5, 0.5}},
  };
  *pattern = patterns[cell_shape(mesh, cell) - 3];
}

static m2d_status refine_once(const m2d_mesh *mesh, m2d_mesh **refined) {
  SCRATCH(scratch, context_of(mesh));
  double *cuts = NULL;
  NEW(&scratch, cuts, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) cuts[e] = 0.5;
  return mesh_subdivide(mesh, cuts, quarter, NULL, false, refined);
}

m2d_status m2d_mesh_refine(m2d_mesh *mesh, int32_t times, m2d_mesh **refined) {
  HAND_OUT(mesh, refined);
  m2d_context *context = context_of(mesh);
  IN_RANGE(context, times, 0, INT32_MAX);
  if (mesh->cell_count * pow(4, times) > M2D_MAX_CELLS)
    return FAIL(context, M2D_ERROR_LIMIT, "%d refinements of %d cells exceed the limit of %d cells",
                times, mesh->cell_count, M2D_MAX_CELLS);
  AUTO m2d_mesh *current = retain(mesh);
  for (int32_t k = 0; k < times; k++) {
    AUTO m2d_mesh *coarse = current;
    current = NULL;
    TRY(progress(context, "refining", (double)k / times));
    TRY(refine_once(coarse, &current));
  }
  *refined = retain(current);
  return M2D_OK;
}
