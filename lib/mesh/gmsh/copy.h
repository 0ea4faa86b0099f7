// The plain MSH file that Gmsh is given, built up one checked node and element at a time.
#pragma once

#include "mesh/gmsh/draft.h"
#include "mesh/gmsh/scanner.h"

#include <stdio.h>

// The most groups that one element can be in.
enum { MAX_GROUPS_PER_ELEMENT = 64 };

// The numbers of physical groups, all positive.
struct physicals {
  int32_t count;
  const int32_t *numbers;
};

// An element's tag in the file, and in the copy if it is a cell, or else 0.
struct listing {
  int64_t tag;
  int32_t cell;
};

// Starts out zeroed but for the first two members.
struct msh_copy {
  struct arena *arena;
  struct scanner *scanner;
  struct tag_map nodes, entities;
  double (*xyz)[3];
  int32_t *words; // the elements, as the binary format has them
  struct listing *listings;
  int64_t word_count, listing_count;
  int32_t element_count;
  bool has_cells, has_lines, has_groups[3];
};

// Adds a node, whose coordinates copy_read_position() reads. Its index is the count so far.
m2d_status copy_add_node(struct msh_copy *copy, int64_t tag);
m2d_status copy_read_position(struct msh_copy *copy, int64_t index);

// Fails for types that are not those of a plane mesh.
m2d_status copy_check_type(const struct msh_copy *copy, int32_t type, struct cell_kind *kind);

// Reads the nodes of an element whose type has been checked, and lists it once for each group.
m2d_status copy_read_element(struct msh_copy *copy, int64_t tag, int32_t type,
                             struct physicals groups);

void copy_write(const struct msh_copy *copy, FILE *stream);
