// The public calls that need Gmsh.
#include "config.h"
#include "mesh/gmsh/import.h"

#include <float.h>

#if M2D_HAVE_GMSH
#define IF_BUILT(importer) importer
#else
#define IF_BUILT(importer) NULL
#endif

m2d_status m2d_mesh_read_msh(m2d_context *context, const char *path, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, path);
  return import_mesh(context, IF_BUILT(import_msh), &(struct source){.path = path}, mesh);
}

m2d_status m2d_mesh_run_geo_with(m2d_context *context, const char *path, double size,
                                 m2d_mesh_purpose purpose, int32_t count, const char *const *names,
                                 const double *values, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, path);
  IN_RANGE(context, size, 0, DBL_MAX);
  IN_RANGE(context, purpose, M2D_FOR_ANY_ORDER, M2D_FOR_TOLERANCE);
  IN_RANGE(context, count, 0, INT32_MAX);
  for (int32_t k = 0; k < count; k++) {
    NOT_NULL(context, names);
    NOT_NULL(context, names[k]);
    NOT_NULL(context, values);
    FINITE(context, values[k]);
  }
  const struct source source = {.path = path,
                                .size = size,
                                .purpose = purpose,
                                .parameter_count = count,
                                .names = names,
                                .values = values};
  return import_mesh(context, IF_BUILT(import_geo), &source, mesh);
}

m2d_status m2d_mesh_run_geo(m2d_context *context, const char *path, double size, m2d_mesh **mesh) {
  return m2d_mesh_run_geo_with(context, path, size, M2D_FOR_ANY_ORDER, 0, NULL, NULL, mesh);
}

m2d_status m2d_mesh_read_cad(m2d_context *context, const char *path, double size,
                             m2d_mesh_purpose purpose, m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  NOT_NULL(context, path);
  IN_RANGE(context, size, 0, DBL_MAX);
  IN_RANGE(context, purpose, M2D_FOR_ANY_ORDER, M2D_FOR_TOLERANCE);
  return import_mesh(context, IF_BUILT(import_cad),
                     &(struct source){.path = path, .size = size, .purpose = purpose}, mesh);
}

m2d_status m2d_mesh_create_polygon(m2d_context *context, int32_t loop_count,
                                   const int32_t *loop_sizes, const double *xy, double size,
                                   m2d_mesh **mesh) {
  HAND_OUT(context, mesh);
  IN_RANGE(context, loop_count, 1, INT32_MAX);
  NOT_NULL(context, loop_sizes);
  NOT_NULL(context, xy);
  IN_RANGE(context, size, 0, DBL_MAX);
  const struct source source = {
      .size = size, .loop_count = loop_count, .loop_sizes = loop_sizes, .xy = xy};
  return import_mesh(context, IF_BUILT(import_polygon), &source, mesh);
}
