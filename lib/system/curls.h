// The curls of a cell's edge functions in an orthonormal basis: the factor C of K = C^T C.
#pragma once

#include "algebra/dense.h"
#include "element/element.h"

// The numbers in that factor, which has one more column for the coefficients of the curl 1.
static inline int64_t curl_factor_size(const struct element *element, int32_t lanes) {
  return (int64_t)element->curl_rank * (element->size + 1) * lanes;
}

// From the matrices K of a batch, in its lanes.
void factor_curls(const struct element *element, struct dense_batch stiffness, double *factor);

// The lanes of entry (k, i).
static inline const double *curl_entry(const struct element *element, const double *factor,
                                       int32_t lanes, int64_t k, int64_t i) {
  return factor + (k * (element->size + 1) + i) * lanes;
}
