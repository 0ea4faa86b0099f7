// Complex vectors in real arithmetic.
#include "../support/fixtures.h"
#include "algebra/vector.h"

static struct vector pair_of(struct arena *arena, double complex first, double complex second) {
  struct vector v;
  OK(vector_init(&v, arena, 2));
  OK(vector_add(&v, 0, first));
  OK(vector_add(&v, 1, second));
  return v;
}

TEST(the_dot_product_conjugates_neither_factor) {
  SCRATCH(scratch, ctx);
  const struct vector x = pair_of(&scratch, 1 + 2 * I, 3), y = pair_of(&scratch, 4 - I, 2 * I),
                      real = pair_of(&scratch, 2, -1);
  double complex product = 0;
  OK(vector_dot(&x, &y, &product));
  NEAR(cabs(product - (6 + 13 * I)), 0, 0);
  OK(vector_dot(&x, &real, &product));
  NEAR(cabs(product - (-1 + 4 * I)), 0, 0);
}

RUN_TESTS(CASE(the_dot_product_conjugates_neither_factor))
