// The entry points of a build without Gmsh.
#include "mesh/mesh.h"

static m2d_status unsupported(m2d_context *context) {
  return FAIL(context, M2D_ERROR_UNSUPPORTED,
              "this build has no Gmsh; install the Gmsh SDK and configure with -Dgmsh=enabled");
}

m2d_status m2d_mesh_read_msh(m2d_context *context, const char *path, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, path);
  return unsupported(context);
}

m2d_status m2d_mesh_run_geo(m2d_context *context, const char *path, double size, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, path);
  FINITE(context, size);
  return unsupported(context);
}

m2d_status m2d_mesh_create_polygon(m2d_context *context, int32_t loop_count,
                                   const int32_t *loop_sizes, const double *xy, double size,
                                   m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  IN_RANGE(context, loop_count, 1, INT32_MAX);
  NOT_NULL(context, loop_sizes);
  NOT_NULL(context, xy);
  FINITE(context, size);
  return unsupported(context);
}
