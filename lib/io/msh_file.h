// An MSH 4.1 file being written, whose numbers are text or binary.
#pragma once

#include "core/host.h"
#include "io/scene.h"
#include "mesh/gmsh/element_type.h"

struct msh_file {
  FILE *stream;
  m2d_mesh *mesh;
  int32_t order;        // of all elements
  bool binary, in_line; // in_line: the current line of text holds a number already
  locale_t c_locale;
};

void msh_put_int(struct msh_file *file, int32_t value);
void msh_put_size(struct msh_file *file, int64_t value);
void msh_put_real(struct msh_file *file, double value);
void msh_end_line(struct msh_file *file);
void msh_end_section(struct msh_file *file, const char *name);

// The nodes of every cell at one order.
m2d_status msh_sampling(const m2d_mesh *mesh, int32_t order, struct arena *arena,
                        struct sampling *sampling);

// Cell c is the element with the tag c + 1.
m2d_status msh_put_fields(struct msh_file *file, const struct scene *scene);
