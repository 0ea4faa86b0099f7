#include "../support/fixtures.h"
#include "element/element.h"

#include <lapacke.h>

TEST(rules_are_exact_to_their_degree) {
  struct rule_book *book = NULL;
  OK(rule_book_open(ctx, &book));
  for (m2d_shape shape = 3; shape <= 4; shape++)
    for (int degree = 0; degree <= MAX_RULE_DEGREE; degree += degree < 12 ? 1 : 11) {
      const struct rule *rule = NULL;
      OK(rule_on_cell(book, shape, degree, &rule));
      for (int i = 0; i <= degree; i++) {
        const int j = shape == 3 ? degree - i : degree;
        double sum = 0;
        for (int q = 0; q < rule->count; q++)
          sum += rule->weight[q] * pow(rule->xi[q][0], i) * pow(rule->xi[q][1], j);
        CLOSE(sum,
              shape == 3 ? tgamma(i + 1) * tgamma(j + 1) / tgamma(i + j + 3)
                         : 1 / ((i + 1.0) * (j + 1)),
              1e-12);
      }
    }
}

TEST(dimensions_are_the_textbook_ones) {
  for (int p = 1; p <= M2D_MAX_ORDER; p++) {
    const int sizes[][2] = {[M2D_LAGRANGE] = {(p + 1) * (p + 2) / 2, (p + 1) * (p + 1)},
                            [M2D_DISCONTINUOUS] = {(p + 1) * (p + 2) / 2, (p + 1) * (p + 1)},
                            [M2D_NEDELEC1] = {p * (p + 2), 2 * p * (p + 1)},
                            [M2D_NEDELEC2] = {(p + 1) * (p + 2), 2 * (p + 1) * (p + 1)}};
    for (int k = 0; k < 2 * COUNT_OF(sizes); k++) {
      int32_t size = 0, components = 0;
      OK(m2d_element_get_size(ctx, k / 2, p, 3 + k % 2, &size, &components));
      assert_int_equal(size, sizes[k / 2][k % 2]);
    }
  }
}

TEST(derivatives_match_difference_quotients) {
  static double centre[6 * MAX_FUNCTIONS], ahead[6 * MAX_FUNCTIONS], behind[6 * MAX_FUNCTIONS];
  const double x = 0.21, y = 0.13, h = 1e-6;
  for (m2d_family family = M2D_LAGRANGE; family <= M2D_CLOUGH_TOCHER; family++)
    for (m2d_shape shape = 3; shape <= (family < M2D_POWELL_SABIN ? 4 : 3); shape++) {
      const int order = family < M2D_POWELL_SABIN ? 5 : family - M2D_POWELL_SABIN + 1;
      int32_t size = 0, n = 0;
      OK(m2d_element_get_size(ctx, family, order, shape, &size, &n));
      OK(m2d_element_evaluate(ctx, family, order, shape, (double[]){x, y}, centre));
      for (int d = 0; d < 2; d++) {
        OK(m2d_element_evaluate(ctx, family, order, shape, (double[]){x + h * !d, y + h * d},
                                ahead));
        OK(m2d_element_evaluate(ctx, family, order, shape, (double[]){x - h * !d, y - h * d},
                                behind));
        for (int i = 0; i < size * 3 * n; i += 3 * n)
          for (int c = 0; c < n; c++)
            NEAR(centre[i + n + 2 * c + d], (ahead[i + c] - behind[i + c]) / (2 * h), 1e-7);
      }
    }
}

// Of the Gram matrix in the element's own norm, H1 or H(curl), with a unit diagonal.
static double condition_number(m2d_family family, int order, m2d_shape shape) {
  static double gram[MAX_FUNCTIONS * MAX_FUNCTIONS], values[MAX_FUNCTIONS];
  struct element *element = NULL;
  struct rule_book *book = NULL;
  const struct rule *rule = NULL;
  const double *table = NULL;
  OK(element_get(ctx, family, order, shape, &element));
  OK(rule_book_open(ctx, &book));
  OK(rule_on_cell(book, shape, 2 * order, &rule));
  OK(element_table(element, rule, &table));
  const int n = element->size;
  for (int k = 0; k < n * n; k++) {
    gram[k] = 0;
    for (int q = 0; q < rule->count; q++)
      for (int e = q * element->entries; e < q * element->entries + 3; e++)
        gram[k] += rule->weight[q] * table[e * n + k / n] * table[e * n + k % n];
  }
  for (int i = 0; i < n; i++) values[i] = sqrt(gram[i * n + i]);
  for (int k = 0; k < n * n; k++) gram[k] /= values[k / n] * values[k % n];
  assert_int_equal(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'U', n, gram, n, values), 0);
  return values[n - 1] / values[0];
}

// Monomials or equally spaced nodes lose 8 to 16 digits at this order.
TEST(bases_of_order_ten_lose_under_three_digits) {
  for (m2d_family family = M2D_LAGRANGE; family <= M2D_NEDELEC2; family++)
    for (m2d_shape shape = 3; shape <= 4; shape++)
      BETWEEN(condition_number(family, 10, shape), 0.99, 1e3);
}

TEST(impossible_elements_are_refused) {
  int32_t size = 0, n = 0;
  FAILS(m2d_element_get_size(ctx, M2D_NEDELEC1, 0, 3, &size, &n), M2D_ERROR_ARGUMENT, "order");
  FAILS(m2d_element_get_size(ctx, M2D_NEDELEC1, 21, 3, &size, &n), M2D_ERROR_LIMIT, "limit");
  FAILS(m2d_element_get_size(ctx, M2D_CLOUGH_TOCHER, 2, 4, &size, &n), M2D_ERROR_UNSUPPORTED,
        "triangles");
}

RUN_TESTS(CASE(rules_are_exact_to_their_degree), CASE(dimensions_are_the_textbook_ones),
          CASE(derivatives_match_difference_quotients),
          CASE(bases_of_order_ten_lose_under_three_digits), CASE(impossible_elements_are_refused))
