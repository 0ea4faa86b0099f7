// A patch is a cell with its boundary edges, or an interior edge with its two cells.
#pragma once

#include "algebra/matrix.h"
#include "space/layout.h"

// The shape functions of a patch come cell by cell and block by block. Function i contributes
// weight[i] times itself to the unknown index[i].
struct patch {
  const struct layout *layout;
  int32_t number;                  // in the layout's list
  int32_t sides, cell[2], side[2]; // one cell, or the two cells of an edge and their sides
  bool owned;                      // by this rank alone
  int32_t size, *offset;           // offset[s * blocks + b] is the first function of that pair
  int32_t shared, *interior;       // the functions on the skeleton; per pair, the first that is not
  int32_t *index;                  // -1 for a fixed function
  double *weight;
};

// The most functions that a patch can have, and the most on the skeleton.
int32_t patch_capacity(const struct layout *layout);
int32_t patch_shared_capacity(const struct layout *layout);

// Cells of the same elements that follow each other are treated at once. Their matrices have
// `lanes` numbers per entry, of which the first `count` are in use.
struct batch {
  int32_t count, lanes;
  struct patch patches[LANES];
};

// Larger cells fill the vector registers by themselves.
enum { MOST_BATCHED_FUNCTIONS = 32 };

m2d_status batch_allocate(struct batch *batch, struct arena *arena, const struct layout *layout);

// Takes the patches from `first` on, but none from `end` on. Their indices and weights are filled
// only by the next call.
void batch_fill(struct batch *batch, int32_t first, int32_t end);
void batch_list_functions(struct batch *batch);

// The free functions by their place in the patch, in the order of their indices.
void patch_scatter(const struct patch *patch, struct scatter *scatter);

// Only those on the skeleton, by their place among the shared ones and in the skeleton's numbering.
// Each counts `width` times.
void patch_scatter_skeleton(const struct patch *patch, int32_t width, struct scatter *scatter);

// The coefficients of functions (one per block, or NULL) on the patch. False if all are zero.
bool patch_gather(const struct patch *patch, struct function *const *functions,
                  double complex *local);
