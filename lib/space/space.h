// A space: global numbers for the shape functions of all cells, and the constraints on them.
#pragma once

#include "field/field.h"
#include <maxwell2d/space.h>
#include <string.h>

enum { MAX_UNKNOWNS = INT32_MAX / 2 }; // a complex unknown takes two of PETSc's 32-bit indices

// Degrees of freedom are numbered vertex by vertex, edge by edge, then cell by cell. Under the
// constraints, coefficient d is weight[d] times the unknown unknown[d], plus a prescribed value.
struct m2d_space {
  struct object object;
  m2d_mesh *mesh;
  struct element *elements[2]; // by shape - 3; both the same if the mesh has one shape
  struct element **tapered;    // NULL, or per cell; an edge then has the lower order of its cells
  int32_t size, per_vertex, per_edge;
  int32_t first_edge_dof, *first_cell_dof;
  int32_t unknown_count;
  int32_t *unknown; // -1 where fixed
  double *weight;   // NULL if all are 1
  m2d_constraint constraint;
  bool *walls; // per edge; NULL without constraints
};

static inline struct element *space_element(const m2d_space *space, int32_t cell) {
  if (space->tapered) return space->tapered[cell];
  const bool one_shape = space->elements[0] == space->elements[1]; // spares a look at the cell
  return space->elements[one_shape ? 0 : cell_shape(space->mesh, cell) - 3];
}

static inline int32_t space_components(const m2d_space *space) {
  return space->elements[0]->mapping == MAP_SCALAR ? 1 : 2;
}

// A plan for products of two functions of the space, made for one cell: a tapered one needs fewer
// points.
static inline struct plan space_plan_on(const m2d_space *space, struct plan plan, int32_t cell) {
  enum { LEAST_MARGIN = 2 }; // by which the rule's degree still exceeds the cell's order
  if (!space->tapered || plan.fixed) return plan;
  const int32_t order = space->tapered[cell]->order, dropped = space->elements[0]->order - order;
  plan.degree = MAX_OF(plan.degree - 2 * dropped, order + LEAST_MARGIN);
  plan.lean = true;
  return plan;
}

// How many of a cell's functions, the last ones, belong to it alone.
static inline int32_t space_interior(const m2d_space *space, int32_t cell) {
  return space->first_cell_dof[cell + 1] - space->first_cell_dof[cell];
}

// The first degree of freedom of each entity of a cell, and whether it runs against its direction.
struct cell_entities {
  int32_t first[ENTITIES];
  bool reversed[ENTITIES];
};

static inline void space_cell_entities(const m2d_space *space, const struct element *element,
                                       int32_t cell, struct cell_entities *out) {
  const int32_t *vertices = space->mesh->cell_vertices[cell],
                *edges = space->mesh->cell_edges[cell];
  memset(out->reversed, 0, sizeof out->reversed);
  for (int32_t k = 0; k < FIRST_SIDE; k++) {
    out->first[k] = space->per_vertex * vertices[k];
    out->first[FIRST_SIDE + k] = space->first_edge_dof + space->per_edge * edges[k];
    out->reversed[FIRST_SIDE + k] = vertices[k] > vertices[(k + 1) % FIRST_SIDE];
  }
  if (element->shape == M2D_TRIANGLE) out->reversed[FIRST_SIDE + 2] = vertices[2] > vertices[0];
  out->first[INTERIOR] = element->broken || element->interior ? space->first_cell_dof[cell] : 0;
}

static inline int32_t entity_dof(const struct cell_entities *entities, const struct seat *seat,
                                 double *sign) {
  const bool reversed = entities->reversed[seat->entity];
  *sign = seat->sign[reversed];
  return entities->first[seat->entity] + seat->number[reversed];
}

// Shape function i of the cell is signs[i] times basis function dofs[i]. Returns their number.
int32_t space_cell_dofs(const m2d_space *space, int32_t cell, int32_t *dofs, double *signs);

// m2d_space_create_constrained() with the walls given per edge.
m2d_status space_create_walled(m2d_mesh *mesh, m2d_family family, int32_t order,
                               m2d_constraint constraint, const bool *walls, m2d_space **space);

// The same with taper[c] orders fewer in cell c, down to 2; `taper` may be NULL. For Lagrange
// scalars and edge elements of the first kind, which with one taper still form an exact sequence.
m2d_status space_create_tapered(m2d_mesh *mesh, m2d_family family, int32_t order,
                                const uint8_t *taper, m2d_constraint constraint, const bool *walls,
                                m2d_space **space);

// Lagrange scalars that are constant along the marked edges. Vertex v has the value of leaders[v],
// which is at most v and its own leader, or 0 if that is -1.
m2d_status space_create_tied(m2d_mesh *mesh, int32_t order, const int32_t *leaders,
                             const bool *edges, m2d_space **space);

// After more functions have been fixed, in a space where none shares its unknown.
void space_renumber(m2d_space *space);

// The multiples of the lowest-order edge function with these coefficients, one per edge.
m2d_status space_create_span(m2d_mesh *mesh, const double *coefficients, m2d_space **space);
