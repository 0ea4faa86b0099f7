// The variants of the methods on continuous vectors, for tests that run through all of them.
#ifndef M2D_TESTS_NODAL_VARIANTS_H
#define M2D_TESTS_NODAL_VARIANTS_H

#include "../support/fixtures.h"

enum { CP1, CP2, MIXED_P2, P1, P2, P3, P4, NITSCHE_P2, UNSYMMETRIC_P2, VARIANTS };

static inline int variant_order(int which) {
  return which == CP1 ? 1 : which >= P1 && which <= P4 ? 1 + which - P1 : 2;
}

static inline m2d_method *variant(int which) {
  static const char *const elements[] = {"cp1", "cp2", "p2"};
  m2d_method *method = which < P1 ? method_of("mixed-h1", elements[which], variant_order(which))
                                  : method_of("lagrange", NULL, variant_order(which));
  if (which >= NITSCHE_P2) OK(m2d_method_set_parameter(method, "chi", which == NITSCHE_P2));
  return method;
}

#endif
