// The local matrix and load of a form on one patch.
#pragma once

#include "form/form.h"
#include "form/patch.h"

#include <string.h>

// An operand on one cell of the patch at the current points. Terms that share it compute it once.
struct operand_view {
  struct operand operand;
  int64_t batch; // at which it was computed
  int32_t offset, size, components;
  int32_t parts;   // 2 if the factor is complex at some point
  double *rows[2]; // per part: [point][component][function]; halved in a mean
};

// The same for a weight or a load.
struct weight_view {
  const m2d_field *field;
  int64_t batch;
  sample values[BATCH];
};

enum { REFERENCE_CELLS = 3 }; // the triangle, the square and the trapezoid of a layer
struct reference_tensor {
  const double *integrals[VECTOR_ENTRIES][VECTOR_ENTRIES]; // looked up on first use
};

// The reference integrals that are yet to be added to one block of the matrix.
struct tensor_sum {
  int32_t test, trial, count;
  bool imaginary;
  const double *integrals[8];
  double factors[8];
};

struct kernel {
  const m2d_form *form;
  struct arena *arena;
  // The results: matrix[test][trial] or load[test], over the patch's functions.
  double *real, *imaginary;
  bool is_complex; // else `imaginary` is not filled
  // Private.
  bool loads, on_boundary;
  int32_t plan_count;
  struct plan *plans;               // one for each quadrature among the terms
  int32_t *term_plan;               // of each term; -1 if this kernel leaves it out
  struct sweep *sweeps;             // per side
  const double **tables;            // per side and block, at the current points; NULL until needed
  double **buffers;                 // storage for those tables that the element does not keep
  int64_t batch;                    // counts the batches of points
  struct operand_view *views;       // per distinct operand and side
  struct weight_view *weight;       // the last one that a term has sampled
  double *weighted;                 // a trial view times the weights
  struct reference_tensor *tensors; // per term, reference cell and order
  struct tensor_sum *sums;
  int32_t sum_count;
  enum { IMAGE_OF_NONE, IMAGE_OF_CELL, IMAGE_OF_LAYER } image; // what the present cell is
};

// Prepares for the bilinear terms, or for the loads. All memory is the arena's.
m2d_status kernel_init(struct kernel *kernel, struct arena *arena, const m2d_form *form,
                       const struct layout *layout, bool loads);
m2d_status kernel_compute(struct kernel *kernel, const struct patch *patch);

// One of the kernel's plans, as it is on a cell.
struct plan kernel_plan_on(const struct kernel *kernel, int32_t plan, int32_t cell);

// Shared by the two ways to integrate a term.

static inline size_t kernel_result_bytes(const struct kernel *kernel, const struct patch *patch) {
  return (size_t)patch->size * (size_t)(kernel->loads ? 1 : patch->size) * sizeof(double);
}

// Clears the imaginary part when it is first needed.
static inline void kernel_make_complex(struct kernel *kernel, const struct patch *patch) {
  if (!kernel->is_complex) memset(kernel->imaginary, 0, kernel_result_bytes(kernel, patch));
  kernel->is_complex = true;
}

static inline double part_of(double complex z, int32_t part) { return part ? cimag(z) : creal(z); }

// The map of an operand at point q, with its factor and the factor's slope sampled there. It takes
// part 0 or 1 of these, the real or the imaginary one.
void operand_pullback(const struct operand *operand, enum mapping mapping, const struct points *at,
                      int32_t q, int32_t part, const sample factor, const sample slope,
                      struct pullback *pullback);

// What the product of part i of one factor and part j of another is multiplied by: i^(i + j).
static inline double complex parts_unit(int32_t i, int32_t j) { return (i ? I : 1) * (j ? I : 1); }

// By quadrature: adds a term's share at the points of the current sweeps.
m2d_status integrate_term(struct kernel *kernel, const struct patch *patch,
                          const struct term *term);

// By reference integrals: adds the cell terms with constant coefficients, if the cell is an affine
// image of a reference cell. Afterwards tensor_applies() tells which terms those were.
m2d_status tensor_add_terms(struct kernel *kernel, const struct patch *patch,
                            const struct cell_map *map);
bool tensor_applies(const struct kernel *kernel, int32_t term);

// Those of a term's test entry e times its trial entry f, for the elements of a cell. They are on
// the trapezoid of a `layer`, or else on the cell's own reference cell.
m2d_status tensor_integrals(struct kernel *kernel, int32_t term, int32_t cell, bool layer,
                            int32_t e, int32_t f, const double **integrals);
