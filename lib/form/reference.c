#include "form/reference.h"

#include "algebra/dense.h"
#include "core/member.h"
#include "element/pullback.h"
#include "mesh/grade.h"

#include <float.h>

// On the trapezoid the integrands hold 1 / x. So many further degrees take it to 1e-7 in the
// products of the highest functions. In a smooth field it cancels between the blocks of a form,
// whose orders differ, so the lowest need a degree that takes it to rounding.
enum { LAYER_MARGIN = 14, LEAST_LAYER_DEGREE = 34 };

bool layer_frame(const struct cell_map *map, struct frame *frame) {
  const double(*v)[2] = map->vertices, rounding = 16 * DBL_EPSILON;
  if (map->shape != M2D_QUADRILATERAL || map->degree > 1) return false;
  struct cell_map affine = {.shape = M2D_QUADRILATERAL, .affine = true, .degree = 1};
  double misfit = 0;
  for (int32_t d = 0; d < 2; d++) {
    affine.vertices[1][d] = v[1][d] / (1 - GRADING_RATIO);
    affine.vertices[3][d] = v[2][d] - v[1][d];
    misfit += fabs(v[3][d] - GRADING_RATIO * affine.vertices[3][d]);
  }
  if (misfit > rounding * (fabs(v[1][0]) + fabs(v[1][1]) + fabs(v[2][0]) + fabs(v[2][1])))
    return false;
  cell_map_frame(&affine, (const double[]){0, 0}, frame);
  return true;
}

// values[point][function]: an entry as it is on the trapezoid, times the area element if `weighed`.
static void carry_to_layer(const struct element *element, const struct rule *rule,
                           const double *table, int32_t entry, bool weighed, double *values) {
  const double inner = GRADING_RATIO;
  const struct cell_map map = {.shape = M2D_QUADRILATERAL,
                               .degree = 1,
                               .vertices = {{0, 0}, {1 - inner, 0}, {1 - inner, 1}, {0, inner}}};
  const bool scalar = element->mapping == MAP_SCALAR;
  const m2d_operator op = scalar                 ? (entry == SCALAR_VALUE ? M2D_VALUE : M2D_GRAD)
                          : entry == VECTOR_CURL ? M2D_CURL
                                                 : M2D_VALUE;
  const int64_t n = element->size;
  for (int64_t q = 0; q < rule->count; q++, values += n, table += element->entries * n) {
    struct frame frame;
    struct pullback p;
    cell_map_frame(&map, rule->xi[q], &frame);
    pullback_init(&p, element->mapping, op, &frame, NULL);
    for (int64_t e = p.first; e < p.end; e++) {
      const double factor =
          p.matrix[entry - p.first][e] * (weighed ? rule->weight[q] * frame.determinant : 1);
      for (int64_t i = 0; i < n; i++) values[i] += factor * table[e * n + i];
    }
  }
}

static m2d_status tabulate(struct element *element, const struct rule *rule, int32_t entry,
                           bool layer, bool weighed, struct arena *arena, double **values) {
  const int64_t n = element->size;
  const double *table = NULL;
  TRY(element_table(element, rule, &table));
  NEW(arena, *values, rule->count * n);
  if (layer) carry_to_layer(element, rule, table, entry, weighed, *values);
  for (int64_t q = 0; !layer && q < rule->count; q++)
    for (int64_t i = 0; i < n; i++)
      (*values)[q * n + i] =
          (weighed ? rule->weight[q] : 1) * table[(q * element->entries + entry) * n + i];
  return M2D_OK;
}

static m2d_status integrate(struct reference_product p, double *integrals) {
  SCRATCH(scratch, p.test->context);
  struct rule_book *book = NULL;
  const struct rule *rule = NULL;
  double *v = NULL, *u = NULL;
  const int32_t degree = p.degree ? p.degree : p.test->order + p.trial->order;
  TRY(rule_book_open(p.test->context, &book));
  if (p.layer)
    TRY(rule_on_oblong(book, MAX_OF(degree + LAYER_MARGIN, LEAST_LAYER_DEGREE), degree + 2, &rule));
  else
    TRY(p.test->split || p.trial->split ? rule_on_thirds(book, degree, &rule)
                                        : rule_on_cell(book, p.test->shape, degree, &rule));
  TRY(tabulate(p.test, rule, p.test_entry, p.layer, false, &scratch, &v));
  TRY(tabulate(p.trial, rule, p.trial_entry, p.layer, true, &scratch, &u));
  add_transposed_product(rule->count, p.test->size, v, p.trial->size, u, integrals, p.trial->size);
  return M2D_OK;
}

static struct cache_key key_of(struct reference_product p) {
  static const char kind = 0;
  enum { SPAN = 64 }; // above every order and entry
  return (struct cache_key){
      .kind = &kind,
      .numbers = {(p.test->family * SPAN + p.test->order) * SPAN + p.test_entry,
                  (p.trial->family * SPAN + p.trial->order) * SPAN + p.trial_entry,
                  2 * p.test->shape + p.layer, p.degree}};
}

m2d_status reference_integrals(struct reference_product p, const double **out) {
  m2d_context *context = p.test->context;
  LOCKED;
  *out = cache_find(context, key_of(p));
  if (*out) return M2D_OK;
  struct reference_product mirrored = p;
  mirrored.test = p.trial;
  mirrored.trial = p.test;
  mirrored.test_entry = p.trial_entry;
  mirrored.trial_entry = p.test_entry;
  const double *transposed = cache_find(context, key_of(mirrored));
  const int64_t rows = p.test->size, columns = p.trial->size;
  double *integrals = NULL;
  NEW(arena_of(context), integrals, rows * columns);
  if (!transposed) TRY(integrate(p, integrals));
  for (int64_t i = 0; transposed && i < rows; i++)
    for (int64_t j = 0; j < columns; j++) integrals[i * columns + j] = transposed[j * rows + i];
  *out = integrals;
  return cache_insert(context, key_of(p), integrals);
}
