// A mesh as Gmsh lists it, and the way from there to cells and groups.
#pragma once

#include "mesh/gmsh/element_type.h"
#include "mesh/gmsh/import.h"

enum { MAX_GROUPS = 50000 }; // bounds the work that a file can ask for

// A line or a cell, without interior nodes. An unused tag has the shape 0.
struct draft_element {
  struct cell_kind kind;
  int32_t entity;
  int32_t *nodes;
};

// Nodes and elements are indexed by their tags, and the members of groups are elements.
struct draft {
  struct arena *arena;
  int32_t node_end, element_end, group_count;
  double (*xy)[2];
  int32_t axes[2]; // those of Gmsh's x, y and z, from 0, that are x and y here
  double diameter; // of the box around the cells
  struct draft_element *elements;
  struct group *groups;
  struct tag_map group_index;
  // Set by draft_build_cells: each node's vertex and each element's cell, or -1.
  int32_t *node_vertex, *element_cell;
};

static inline void draft_project(const struct draft *draft, const double xyz[3], double xy[2]) {
  for (int32_t d = 0; d < 2; d++) xy[d] = xyz[draft->axes[d]];
}

// Finds a group, or adds an empty one without a name.
m2d_status draft_group(struct draft *draft, int32_t dimension, int32_t number,
                       struct group **group);
m2d_status draft_add_member(struct draft *draft, struct group *group, int32_t element);

// Whether some entity has cells of both orientations, as one that is folded over does.
m2d_status draft_find_fold(const struct draft *draft, bool *folded);

// Cuts each quadrilateral that has a vertex in `from`, by cell and else -1, in two from there.
m2d_status draft_split(struct draft *draft, const int32_t *from);

// Builds the cells, in the order of their tags and without unused nodes. With `merge_repeats`, a
// cell that several entities list becomes one.
m2d_status draft_build_cells(struct draft *draft, bool merge_repeats, m2d_mesh **mesh);
m2d_status draft_build_groups(struct draft *draft, struct notes *notes, m2d_mesh *mesh);

// The edge of a line element, or -1.
int32_t draft_find_edge(const struct draft *draft, const m2d_mesh *mesh, int32_t element);
