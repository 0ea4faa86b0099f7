// Rank 0 runs Gmsh, and all ranks get the mesh.
#pragma once

#include "mesh/mesh.h"

enum { MAX_NOTES = 8 };

// Warnings of the rank that reads, kept until all ranks can give them.
struct notes {
  int32_t count;
  char texts[MAX_NOTES][MESSAGE_SIZE];
};
void note(struct notes *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));

// The caller's arguments: a file or a polygon, and the mesh size or 0.
struct source {
  const char *path;
  int32_t parameter_count; // of a script
  const char *const *names;
  const double *values;
  int32_t loop_count;
  const int32_t *loop_sizes;
  const double *xy;
  double size;
  m2d_mesh_purpose purpose;
};

// What rank 0 has made.
struct import {
  m2d_mesh *mesh;
  int32_t refinements; // still to be done
  struct notes notes;
};
typedef m2d_status (*importer)(m2d_context *context, const struct source *source,
                               struct import *import);

// The importers. A build without Gmsh lacks them, and passes NULL as `make`.
m2d_status import_msh(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_geo(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_cad(m2d_context *context, const struct source *source, struct import *import);
m2d_status import_polygon(m2d_context *context, const struct source *source, struct import *import);

// Runs `make` on rank 0, and gives every rank the checked mesh and the warnings. Collective.
m2d_status import_mesh(m2d_context *context, importer make, const struct source *source,
                       m2d_mesh **mesh);
