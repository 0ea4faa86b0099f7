// The one assembly loop. A patch is a cell with its boundary edges, or an interior edge.
#pragma once

#include "space/layout.h"

// The shape functions of a patch come cell by cell and block by block. Function i contributes
// weight[i] times itself to the unknown in slot[i].
struct patch {
  const struct layout *layout;
  int32_t sides, cell[2], side[2]; // one cell, or the two cells of an edge and their sides
  bool owned;                      // by this rank alone
  int32_t size, *offset;           // offset[s * blocks + b] is the first function of that pair
  int32_t *dof, *slot;             // slot is -1 for a fixed function
  double *sign, *weight;
  int32_t count, skeleton; // slots: the skeleton's first, in ascending order, then the interior
  int32_t *index;          // of each slot
};

typedef m2d_status (*patch_visitor)(const struct patch *patch, void *user);

// Visits the layout's patches. Local.
m2d_status patch_loop(const struct layout *layout, patch_visitor visit, void *user);

// The most functions that a patch can have.
int32_t patch_capacity(const struct layout *layout);

// Turns a matrix over the functions into one over the slots. With an imaginary part, unknowns
// become pairs (re, im) and each entry the symmetric block [re -im; -im -re].
void patch_reduce(const struct patch *patch, const double *real, const double *imaginary,
                  double *reduced, int32_t stride);

// The coefficients of functions (one per block, or NULL) on the patch. False if all are zero.
bool patch_gather(const struct patch *patch, struct function *const *functions,
                  double complex *local);
