// A form as a list of terms.
#pragma once

#include "space/space.h"
#include <maxwell2d/form.h>

// An operator on one block. A `factor` c (or NULL) makes it act on the flux: c u, div (c u) or
// (c u).n. For the other operators c is a scalar that multiplies the result, on each side of an
// edge with its own value.
struct operand {
  int32_t block;
  m2d_operator op;
  m2d_field *factor;
};

static inline bool same_operand(struct operand a, struct operand b) {
  return a.block == b.block && a.op == b.op && a.factor == b.factor;
}

// The quadrature that some terms get.
struct quadrature {
  int32_t degree;
  bool fixed;  // set by the user, so it does not rise on curved cells
  bool graded; // towards corners, for data that may be singular there
  enum split_kind split;
};

static inline bool same_quadrature(struct quadrature a, struct quadrature b) {
  return a.degree == b.degree && a.fixed == b.fixed && a.graded == b.graded && a.split == b.split;
}

// scale * integral of (weight trial) . test. A load has no trial function, and `weight` is its
// data.
struct term {
  m2d_measure measure;
  double complex scale;
  m2d_field *weight;
  struct operand trial, test;
  bool load;
  bool borrowed; // from another form, whose quadrature it keeps
  struct quadrature quadrature;
};

struct m2d_form {
  struct object object;
  m2d_mesh *mesh;
  int32_t block_count, term_count;
  m2d_space **spaces;
  struct term *terms;
  int32_t quadrature; // a fixed degree, or 0
  bool definite;
};

// The form keeps references to the fields of its terms. Terms that are plainly zero are dropped.
m2d_status form_add_term(m2d_form *form, struct term term);
// Adds the term and its transpose.
m2d_status form_add_pair(m2d_form *form, struct term term);
// Appends a space as the last block.
m2d_status form_add_block(m2d_form *form, m2d_space *space);

// An empty form with the spaces and the quadrature of another.
m2d_status form_create_like(const m2d_form *model, m2d_form **form);
// The bilinear terms of a + scale b; b may be NULL. Each term keeps the quadrature that it had, so
// that the matrix of the sum is the sum of the matrices.
m2d_status form_combine(const m2d_form *a, double complex scale, const m2d_form *b, m2d_form **sum);
m2d_status form_require_same_spaces(const m2d_form *a, const m2d_form *b);
m2d_status form_require_block(const m2d_form *form, int32_t block);

// What the form's own bilinear terms get, or its loads.
struct quadrature form_quadrature(const m2d_form *form, bool loads);

// Whether every bilinear term has its transpose.
bool form_is_symmetric(const m2d_form *form);
// Whether a term lies on interior edges.
bool form_couples_cells(const m2d_form *form);
int64_t form_unknowns(const m2d_form *form);
