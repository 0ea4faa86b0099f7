#include "element/quadrature.h"

#include "core/member.h"
#include "mesh/geometry.h"
#include "mesh/split.h"

enum { MAX_POINTS = MAX_RULE_DEGREE / 2 + 2 }; // of a Gauss rule in one direction

typedef const struct rule *_Atomic rule_slot;

struct rule_book {
  m2d_context *context;
  rule_slot cells[2][MAX_RULE_DEGREE + 1], thirds[MAX_RULE_DEGREE + 1];
  rule_slot sides[2][4][2][MAX_POINTS];
};

m2d_status rule_book_open(m2d_context *context, struct rule_book **book) {
  static const char kind = 0;
  const struct cache_key key = {.kind = &kind};
  LOCKED;
  *book = cache_find(context, key);
  if (*book) return M2D_OK;
  NEW(arena_of(context), *book, 1);
  (*book)->context = context;
  return cache_insert(context, key, *book);
}

static m2d_status allocate_rule(struct rule_book *book, int32_t capacity, struct rule **out) {
  struct rule *rule = NULL;
  NEW(arena_of(book->context), rule, 1);
  NEW(arena_of(book->context), rule->xi, capacity);
  NEW(arena_of(book->context), rule->weight, capacity);
  *out = rule;
  return M2D_OK;
}

static void add_point(struct rule *rule, double x, double y, double weight) {
  rule->xi[rule->count][0] = x;
  rule->xi[rule->count][1] = y;
  rule->weight[rule->count++] = weight;
}

// The three points with barycentric coordinates (a, a, 1 - 2a).
static void add_orbit(struct rule *rule, double a, double weight) {
  add_point(rule, a, a, weight);
  add_point(rule, 1 - 2 * a, a, weight);
  add_point(rule, a, 1 - 2 * a, weight);
}

// The centroid, three points, or Radon's seven.
static void fill_symmetric(struct rule *rule, int32_t degree) {
  if (degree != 2) add_point(rule, 1.0 / 3, 1.0 / 3, degree < 2 ? 0.5 : 9.0 / 80);
  if (degree == 2) add_orbit(rule, 1.0 / 6, 1.0 / 6);
  for (int32_t sign = -1; degree > 2 && sign <= 1; sign += 2)
    add_orbit(rule, (6 + sign * sqrt(15)) / 21, (155 + sign * sqrt(15)) / 2400);
}

// A product of Gauss rules; on the triangle the top side of the square collapses to a point.
static void fill_product(struct rule *rule, bool collapse, int32_t nx, int32_t ny) {
  double x[MAX_POINTS], wx[MAX_POINTS], y[MAX_POINTS], wy[MAX_POINTS];
  gauss_points(nx, x, wx);
  gauss_points(ny, y, wy);
  for (int32_t j = 0; j < ny; j++) {
    const double width = collapse ? 1 - y[j] : 1;
    for (int32_t i = 0; i < nx; i++) add_point(rule, x[i] * width, y[j], wx[i] * wy[j] * width);
  }
}

static m2d_status make_cell_rule(struct rule_book *book, m2d_shape shape, int32_t degree,
                                 rule_slot *slot) {
  const bool triangle = shape == M2D_TRIANGLE;
  const int32_t nx = degree / 2 + 1, ny = (degree + triangle) / 2 + 1;
  struct rule *rule = NULL;
  LOCKED;
  if (*slot) return M2D_OK;
  TRY(allocate_rule(book, MAX_OF(nx * ny, RADON_POINTS), &rule));
  if (triangle && degree <= RADON_DEGREE)
    fill_symmetric(rule, degree);
  else
    fill_product(rule, triangle, nx, ny);
  *slot = rule;
  return M2D_OK;
}

m2d_status rule_on_cell(struct rule_book *book, m2d_shape shape, int32_t degree,
                        const struct rule **rule) {
  degree = MIN_OF(degree, MAX_RULE_DEGREE);
  rule_slot *slot = &book->cells[shape - 3][degree];
  if (!*slot) TRY(make_cell_rule(book, shape, degree, slot));
  *rule = *slot;
  return M2D_OK;
}

m2d_status rule_on_oblong(struct rule_book *book, int32_t x_degree, int32_t y_degree,
                          const struct rule **out) {
  static const char kind = 0;
  const int32_t nx = MIN_OF(x_degree, MAX_RULE_DEGREE) / 2 + 1,
                ny = MIN_OF(y_degree, MAX_RULE_DEGREE) / 2 + 1;
  const struct cache_key key = {.kind = &kind, .numbers = {nx, ny}};
  struct rule *rule = NULL;
  LOCKED;
  *out = cache_find(book->context, key);
  if (*out) return M2D_OK;
  TRY(allocate_rule(book, nx * ny, &rule));
  fill_product(rule, false, nx, ny);
  *out = rule;
  return cache_insert(book->context, key, rule);
}

static m2d_status make_thirds_rule(struct rule_book *book, int32_t degree, rule_slot *slot) {
  const struct rule *whole = NULL;
  struct rule *rule = NULL;
  LOCKED;
  if (*slot) return M2D_OK;
  TRY(rule_on_cell(book, M2D_TRIANGLE, degree, &whole));
  TRY(allocate_rule(book, 3 * whole->count, &rule));
  for (int32_t k = 0; k < 3 * whole->count; k++) {
    const double *xi = whole->xi[k % whole->count], rest = 1 - xi[0] - xi[1];
    double c[3][2];
    clough_tocher_piece(k / whole->count, c);
    add_point(rule, rest * c[0][0] + xi[0] * c[1][0] + xi[1] * c[2][0],
              rest * c[0][1] + xi[0] * c[1][1] + xi[1] * c[2][1],
              whole->weight[k % whole->count] / 3);
  }
  *slot = rule;
  return M2D_OK;
}

m2d_status rule_on_thirds(struct rule_book *book, int32_t degree, const struct rule **rule) {
  rule_slot *slot = &book->thirds[MIN_OF(degree, MAX_RULE_DEGREE)];
  if (!*slot) TRY(make_thirds_rule(book, degree, slot));
  *rule = *slot;
  return M2D_OK;
}

static m2d_status make_side_rule(struct rule_book *book, m2d_shape shape, int32_t side,
                                 bool reversed, int32_t n) {
  rule_slot *slot = &book->sides[shape - 3][side][reversed][n];
  double s[MAX_POINTS], w[MAX_POINTS], xi[2];
  struct rule *rule = NULL;
  LOCKED;
  if (*slot) return M2D_OK;
  TRY(allocate_rule(book, n, &rule));
  gauss_points(n, s, w);
  for (int32_t k = 0; k < n; k++) {
    reference_side_point(shape, side, s[reversed ? n - 1 - k : k], xi);
    add_point(rule, xi[0], xi[1], w[k]);
  }
  *slot = rule;
  return M2D_OK;
}

m2d_status rule_on_side(struct rule_book *book, m2d_shape shape, int32_t side, bool reversed,
                        int32_t degree, const struct rule **rule) {
  const int32_t n = MIN_OF(degree, MAX_RULE_DEGREE) / 2 + 1;
  rule_slot *slot = &book->sides[shape - 3][side][reversed][n];
  if (!*slot) TRY(make_side_rule(book, shape, side, reversed, n));
  *rule = *slot;
  return M2D_OK;
}

m2d_status rule_on_interval(struct rule_book *book, int32_t degree, const struct rule **rule) {
  return rule_on_side(book, M2D_TRIANGLE, 0, false, degree, rule);
}
