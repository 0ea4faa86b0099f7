// The steps of interpolation that prescribed data share.
#pragma once

#include "space/function.h"

// Sets the coefficients of the marked edges (NULL for all) and of their vertices.
m2d_status interpolate_edges(struct function *function, m2d_field *field, const bool *marked);

// The first `count` Legendre coefficients along an edge, in its parameter s: of a scalar, or of
// v . dx/ds for a vector.
m2d_status trace_series(const struct plan *plan, m2d_field *field, int32_t edge, int32_t count,
                        double complex *series);

// The parameter of node i of an edge, in a space of nodal vectors.
double edge_node(const m2d_space *space, int32_t edge, int32_t i);
