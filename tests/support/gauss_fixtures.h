// What the tests of the method gauss share.
#ifndef M2D_TESTS_GAUSS_FIXTURES_H
#define M2D_TESTS_GAUSS_FIXTURES_H

#include "fixtures.h"

enum { GAUSS_ELEMENTS = 4 };
extern const char *const gauss_elements[GAUSS_ELEMENTS];

// With the reference scales 1, as in the paper.
m2d_method *paper_method(const char *element, int32_t order, double delta);

// 1 for the first kind, else 0: the orders by which its fields are less accurate than the second's.
int32_t order_lost(const char *element);

// Takes all waiting warnings, and tells whether one of them holds these words.
bool warned_of(const char *words);

#endif
