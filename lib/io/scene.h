// What a file shows: a mesh and named fields, sampled at the nodes of Lagrange cells.
#pragma once

#include "field/field.h"
#include "io/lattice.h"
#include "io/output.h"

struct scene {
  m2d_mesh *mesh;
  int32_t count;
  const char *const *names;
  m2d_field *const *fields;
};

// Checks the arguments, and has `writer` write the scene. Collective.
m2d_status scene_write(const char *path, const struct scene *scene, output_writer writer);

// Tells the progress callback, at some of the cells.
m2d_status writing_progress(const m2d_mesh *mesh, int32_t cell);

// The order of a Lagrange cell that shows a field on a cell: exactly if it is a polynomial there.
int32_t order_to_show(const m2d_field *field, bool affine);

// The nodes of all cells, one cell after the other. A cell that is split has the nodes of each of
// its pieces in turn.
struct sampling {
  const m2d_mesh *mesh;
  enum split_kind split;        // of the triangles
  const struct rule **lattices; // of each cell
  int64_t node_count;
};

int32_t sampling_pieces(const struct sampling *sampling, int32_t cell);
m2d_status sampling_positions(const struct sampling *sampling, double (*xy)[2]);

// A field at the nodes, as one real array or as two.
struct nodal_values {
  int32_t components, part_count;
  double *parts[2];
  const char *suffixes[2]; // for their names
};

m2d_status sampling_values(const struct sampling *sampling, m2d_field *field, struct arena *arena,
                           struct nodal_values *values);

// Viewers know scalars, vectors and tensors in space, of 1, 3 and 9 components.
enum { MAX_SPATIAL_COMPONENTS = 9 };
int32_t spatial_components(int32_t components);
void embed_in_space(int32_t components, const double *plane, double *space);
