// The importers. A build without Gmsh has versions that refuse.
#pragma once

#include "mesh/gmsh/import.h"

m2d_status import_msh(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_geo(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_cad(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_polygon(m2d_context *context, const struct source *source, struct import *import);
