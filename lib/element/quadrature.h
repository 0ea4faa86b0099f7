// Quadrature rules on the reference cells and their sides.
#pragma once

#include "core/context.h"
#include <maxwell2d/mesh.h>

enum { MAX_RULE_DEGREE = 100 };

struct rule {
  int32_t count;
  double (*xi)[2], *weight;
};

enum { RADON_DEGREE = 5, RADON_POINTS = 7 }; // the highest rule with the triangle's symmetry

// The rules of one context, made on demand. They live as long as the context.
struct rule_book;
m2d_status rule_book_open(m2d_context *context, struct rule_book **book);

// Exact to `degree`: in total on the triangle, in each direction on the square.
m2d_status rule_on_cell(struct rule_book *book, m2d_shape shape, int32_t degree,
                        const struct rule **rule);

// On the square, with a degree for each direction.
m2d_status rule_on_oblong(struct rule_book *book, int32_t x_degree, int32_t y_degree,
                          const struct rule **rule);

// That of the triangle on each of its Clough-Tocher pieces.
m2d_status rule_on_thirds(struct rule_book *book, int32_t degree, const struct rule **rule);

// Gauss points along a side, against the cell's direction if `reversed`. The weights sum to 1.
m2d_status rule_on_side(struct rule_book *book, m2d_shape shape, int32_t side, bool reversed,
                        int32_t degree, const struct rule **rule);

// The same on (0,1), in the first coordinate.
m2d_status rule_on_interval(struct rule_book *book, int32_t degree, const struct rule **rule);
