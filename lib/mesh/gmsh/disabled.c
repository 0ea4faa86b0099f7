// The importers of a build without Gmsh.
#include "mesh/gmsh/import.h"

m2d_status import_msh(m2d_context *context, const struct source *source, struct import *import) {
  (void)source, (void)import;
  return FAIL(context, M2D_ERROR_UNSUPPORTED,
              "this build has no Gmsh; install the Gmsh SDK and configure with -Dgmsh=enabled");
}

m2d_status import_geo(m2d_context *context, const struct source *source, struct import *import) {
  return import_msh(context, source, import);
}

m2d_status import_cad(m2d_context *context, const struct source *source, struct import *import) {
  return import_msh(context, source, import);
}

m2d_status import_polygon(m2d_context *context, const struct source *source,
                          struct import *import) {
  return import_msh(context, source, import);
}
