// The unknowns of a product of spaces, dealt out to the ranks and ordered for elimination.
#pragma once

#include "mesh/dissection.h"
#include "space/function.h"

// Each rank owns a range of indices: first its part of the skeleton, in nested-dissection order,
// then, if `condensed`, the interior unknowns of its cells, cell by cell. Released like any handle.
struct layout {
  struct object object;
  m2d_mesh *mesh;
  const struct dissection *dissection;
  int32_t block_count;
  m2d_space **spaces;
  bool coupled;                      // cells couple across edges
  bool condensed;                    // and at least one cell has interior unknowns
  int32_t **index;                   // [block][degree of freedom], -1 where fixed
  int32_t *starts, *skeleton_starts; // per rank and one more; the latter count the skeleton only
  int32_t total, first, count, skeleton_count; // the last three are this rank's
  int32_t *node_start;                         // the first index of each node of the dissection
  int32_t patch_count;
  const int32_t *patches; // what this rank owns or has rows in: cells, or ~edge if coupled
};

// Collective.
m2d_status layout_create(int32_t block_count, m2d_space *const *spaces, bool coupled, bool condense,
                         struct layout **layout);

static inline bool layout_owns(const struct layout *layout, int32_t cell) {
  const m2d_context *context = context_of(layout);
  return context->size == 1 || cell_rank(layout->dissection, cell) == context->rank;
}

// The position of a skeleton unknown among those alone.
int32_t layout_skeleton_index(const struct layout *layout, int32_t index);

// So many of this rank's unknowns come before those of patch k's leaf. No later patch has any of
// them, unless cells are coupled.
int32_t layout_rows_before(const struct layout *layout, int32_t k);

// Whether the order of the unknowns suits a factorisation better than its own choice would.
bool layout_is_ordered(const struct layout *layout);

// This rank's unknowns from the real parts of one function per block. Local.
void layout_unknowns(const struct layout *layout, m2d_field *const *functions, double *unknowns);
// The same from both parts.
void layout_complex_unknowns(const struct layout *layout, m2d_field *const *functions,
                             double complex *unknowns);

// One function per block from this rank's unknowns, plus `lifts` (NULL, or NULL per block).
// `imaginary` may be NULL. Collective.
m2d_status layout_functions(const struct layout *layout, const double *real,
                            const double *imaginary, struct function *const *lifts,
                            m2d_field **functions);
