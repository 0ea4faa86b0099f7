// Uniform refinement.
#include "mesh/bisect.h"

static m2d_status refine_once(const m2d_mesh *mesh, m2d_mesh **refined) {
  SCRATCH(scratch, context_of(mesh));
  double *cuts = NULL;
  NEW(&scratch, cuts, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) cuts[e] = 0.5;
  return mesh_cut_edges(mesh, cuts, false, refined);
}

m2d_status m2d_mesh_refine(m2d_mesh *mesh, int32_t times, m2d_mesh **refined) {
  HAND_OUT(mesh, refined);
  m2d_context *context = context_of(mesh);
  IN_RANGE(context, times, 0, INT32_MAX);
  if (mesh->cell_count * pow(4, times) > M2D_MAX_CELLS)
    return FAIL(context, M2D_ERROR_LIMIT,
                "%d refinements of %d cells exceed the limit of %d cells; refine less", times,
                mesh->cell_count, M2D_MAX_CELLS);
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
