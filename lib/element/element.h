// Reference elements: their sizes, and tables of their shape functions.
#pragma once

#include "element/sweep.h"
#include <maxwell2d/element.h>

// How a reference function becomes a function on the cell.
enum mapping {
  MAP_SCALAR,    // composed with the cell's map
  MAP_COVARIANT, // u = J^-T w, which keeps tangential traces
  MAP_NODAL      // each component composed with the map
};

// What a table holds of each function. The curl has its own entry, so that of a gradient is exactly
// zero; dx wy is their sum VECTOR_CURL + VECTOR_DY_X.
enum { SCALAR_VALUE, SCALAR_DX, SCALAR_DY, SCALAR_ENTRIES };
enum { VECTOR_X, VECTOR_Y, VECTOR_CURL, VECTOR_DX_X, VECTOR_DY_X, VECTOR_DY_Y, VECTOR_ENTRIES };

// Lagrange scalars go one order beyond the public limit, since the gradients of that order lie in
// the edge elements of the second kind.
enum { MAX_ELEMENT_ORDER = M2D_MAX_ORDER + 1 };
enum { MAX_FUNCTIONS = 2 * (MAX_ELEMENT_ORDER + 1) * (MAX_ELEMENT_ORDER + 1) };

// The parts of a cell that functions belong to: vertex k, side FIRST_SIDE + k, and the interior.
enum { FIRST_SIDE = 4, INTERIOR = 8, ENTITIES };

// Which of its entity's basis functions a shape function is, and with which sign. Both depend on
// whether a side runs against its edge's direction.
struct seat {
  int32_t entity, number[2];
  float sign[2];
};

// Functions come vertex by vertex, side by side, then the interior. Those of a side run in the
// cell's direction. Nodal vectors come in pairs (x, y) per node.
struct element {
  m2d_context *context;
  m2d_family family;
  m2d_shape shape;
  int32_t order;
  enum mapping mapping;
  enum split_kind split;
  bool broken; // nothing is shared between cells
  int32_t size, per_vertex, per_side, interior, entries;
  struct seat *seats; // per function
  // Edge elements: functions whose curls are a basis of all curls. Function 0 comes first.
  int32_t curl_rank, *curl_basis;
  double *side_nodes; // nodal vectors: where the nodes of a side lie
  double *to_nodal;   // and the combinations of side modes that are 1 at one of them
  // Made on first use.
  struct shape_table *_Atomic tables;
  const double *_Atomic modal_table;
  struct recent_batch *recent[M2D_MAX_THREADS]; // each thread has its own
};

// For an order that a user gives: fails beyond the public limit.
m2d_status require_order_within_limit(m2d_context *context, int32_t order);

// The element lives as long as the context.
m2d_status element_get(m2d_context *context, m2d_family family, int32_t order, m2d_shape shape,
                       struct element **element);

// values[entry][function] at one point. Only Powell-Sabin reads `split`.
void element_evaluate(const struct element *element, const struct split *split, const double xi[2],
                      double *values);

// values[point][entry][function] at the points of a rule, kept for later calls.
m2d_status element_table(struct element *element, const struct rule *rule, const double **values);

// The functions of a Lagrange or edge element in the orthonormal polynomials of its order:
// values[function][entry][term] for the first MODAL_ENTRIES entries. Terms come as the functions of
// the discontinuous element do.
enum { MODAL_ENTRIES = 3 };
m2d_status element_modal_table(struct element *element, const double **values);
static inline int32_t modal_count(const struct element *e) {
  return (e->order + 1) * (e->shape == M2D_TRIANGLE ? e->order + 2 : 2 * e->order + 2) / 2;
}

// Like element_table() at a batch of points: kept if they come from a rule, else computed into
// `buffer`.
m2d_status element_tabulate(struct element *element, const struct points *at, double *buffer,
                            const double **values);

// Like element_tabulate(), with a buffer of the element's that lasts until the next call. Several
// functions that are sampled at one batch share it.
m2d_status element_tabulate_briefly(struct element *element, const struct points *at,
                                    const double **values);
