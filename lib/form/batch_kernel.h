// The local matrices or loads of a form on a batch of patches. What the affine cells of a batch
// have in common is computed for all at once, and the rest patch by patch.
#pragma once

#include "form/kernel.h"

// One number of each cell, with the arithmetic operators.
typedef double lane_values
    __attribute__((vector_size(LANES * sizeof(double)), aligned(sizeof(double)), may_alias));

// The cells of a batch. A regular one is affine, and needs no graded rule.
struct lane_cells {
  const struct batch *batch;
  bool regular[LANES];
  m2d_shape shape;
  struct affine_map maps[LANES];          // the identity in irregular lanes
  lane_values inverse[2][2], determinant; // of their Jacobians
  lane_values area;                       // the determinant, but 0 in irregular lanes
};

struct batch_kernel {
  // The results, in the lanes of the batch. The imaginary parts are filled only if `is_complex`.
  double *real, *imaginary;
  bool is_complex;
  // Private.
  struct kernel single;
  bool graded; // some of its rules are
  struct lane_cells cells;
  double *lanes[2];
  int64_t soiled;                   // so many of the imaginary lanes may not be zero
  int32_t *all_plans, *other_plans; // the single kernel's: of all terms, and of those left to it
  lane_values *data[2];             // [point][component]: the parts of a weight or a load
  lane_values *pulled;              // [point][function]: one part times a trial function
};

// Prepares for the bilinear terms, or for the loads. All memory is the arena's.
m2d_status batch_kernel_init(struct batch_kernel *kernel, struct arena *arena, const m2d_form *form,
                             const struct layout *layout, bool loads);
m2d_status batch_kernel_compute(struct batch_kernel *kernel, const struct batch *batch);

// Fails if the result is complex.
m2d_status batch_kernel_require_real(const struct batch_kernel *kernel);

static inline struct dense_batch batch_matrices(const struct batch *batch, double *values) {
  return (struct dense_batch){
      .size = batch->patches[0].size, .lanes = batch->lanes, .values = values};
}

// The numbers in a result.
static inline int64_t batch_result_size(const struct batch_kernel *kernel,
                                        const struct batch *batch) {
  const int64_t size = batch->patches[0].size;
  return size * (kernel->single.loads ? 1 : size) * batch->lanes;
}
