#include "element/families.h"

#include "core/member.h"

#include <string.h>

struct shape_table {
  const struct rule *rule;
  double *values;
  struct shape_table *next;
};

m2d_status require_order_within_limit(m2d_context *context, int32_t order) {
  if (order <= M2D_MAX_ORDER) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT, "the order %d exceeds the limit of %d", order,
              M2D_MAX_ORDER);
}

static m2d_status check_request(m2d_context *context, m2d_family family, int32_t order,
                                m2d_shape shape) {
  REQUIRE(context, family >= M2D_LAGRANGE && family <= M2D_CLOUGH_TOCHER,
          "%d is not a family of elements", family);
  REQUIRE(context, shape == M2D_TRIANGLE || shape == M2D_QUADRILATERAL, "%d is not a shape", shape);
  REQUIRE(context, order >= (family != M2D_DISCONTINUOUS), "the order %d is too low", order);
  if (family != M2D_LAGRANGE || order != MAX_ELEMENT_ORDER)
    TRY(require_order_within_limit(context, order));
  if (family != M2D_POWELL_SABIN && family != M2D_CLOUGH_TOCHER) return M2D_OK;
  REQUIRE(context, order == (family == M2D_POWELL_SABIN ? 1 : 2),
          "the Powell-Sabin element has order 1 and the Clough-Tocher element order 2, not %d",
          order);
  if (shape != M2D_TRIANGLE)
    return FAIL(context, M2D_ERROR_UNSUPPORTED,
                "macro elements exist on triangles only; use a mesh without quadrilaterals");
  return M2D_OK;
}

static void count_functions(struct element *e) {
  const int32_t p = e->order;
  const bool triangle = e->shape == M2D_TRIANGLE;
  const int32_t bubbles = triangle ? (p - 1) * (p - 2) / 2 : (p - 1) * (p - 1);
  if (e->mapping == MAP_COVARIANT) {
    e->per_side = e->family == M2D_NEDELEC1 || e->family == M2D_DG1 ? p : p + 1;
    e->interior = (triangle ? 1 : 2) * e->per_side * (p - 1);
  } else if (e->family == M2D_DISCONTINUOUS)
    e->interior = triangle ? (p + 1) * (p + 2) / 2 : (p + 1) * (p + 1);
  else {
    const int32_t components = e->mapping == MAP_NODAL ? 2 : 1;
    e->per_vertex = components;
    e->per_side = components * (e->split ? 1 : p - 1);
    e->interior = components * (e->split == SPLIT_POWELL_SABIN ? 1 : e->split ? 4 : bubbles);
  }
  e->size = e->shape * (e->per_vertex + e->per_side) + e->interior;
}

// Against the edge's direction, nodes come in reverse and odd functions change sign.
static struct seat seat_on_side(const struct element *e, int32_t side, int32_t m) {
  const bool odd = m % 2 == (e->mapping == MAP_SCALAR);
  if (e->mapping == MAP_NODAL)
    return (struct seat){FIRST_SIDE + side, {m, e->per_side - 2 - m + 2 * (m % 2)}, {1, 1}};
  return (struct seat){FIRST_SIDE + side, {m, m}, {1, odd ? -1 : 1}};
}

static m2d_status seat_functions(struct element *e) {
  int32_t i = 0;
  NEW(arena_of(e->context), e->seats, e->size);
  for (int32_t k = 0; !e->broken && k < e->shape; k++)
    for (int32_t m = 0; m < e->per_vertex; m++) e->seats[i++] = (struct seat){k, {m, m}, {1, 1}};
  for (int32_t k = 0; !e->broken && k < e->shape; k++)
    for (int32_t m = 0; m < e->per_side; m++) e->seats[i++] = seat_on_side(e, k, m);
  for (int32_t m = 0; i < e->size; m++) e->seats[i++] = (struct seat){INTERIOR, {m, m}, {1, 1}};
  return M2D_OK;
}

m2d_status element_get(m2d_context *context, m2d_family family, int32_t order, m2d_shape shape,
                       struct element **element) {
  static const char kind = 0;
  const struct cache_key key = {.kind = &kind, .numbers = {family, order, shape}};
  LOCKED;
  *element = cache_find(context, key);
  if (*element) return M2D_OK;
  TRY(check_request(context, family, order, shape));
  struct element *e = NULL;
  NEW(arena_of(context), e, 1);
  *e = (struct element){.context = context, .family = family, .shape = shape, .order = order};
  e->mapping = family <= M2D_DISCONTINUOUS ? MAP_SCALAR
               : family <= M2D_DG2         ? MAP_COVARIANT
                                           : MAP_NODAL;
  e->split = family == M2D_POWELL_SABIN    ? SPLIT_POWELL_SABIN
             : family == M2D_CLOUGH_TOCHER ? SPLIT_CLOUGH_TOCHER
                                           : SPLIT_NONE;
  e->broken = family == M2D_DISCONTINUOUS || family == M2D_DG1 || family == M2D_DG2;
  e->entries = e->mapping == MAP_SCALAR ? SCALAR_ENTRIES : VECTOR_ENTRIES;
  count_functions(e);
  TRY(seat_functions(e));
  if (e->mapping == MAP_COVARIANT) TRY(nedelec_prepare(e));
  if (e->mapping == MAP_NODAL) TRY(nodal_prepare(e));
  *element = e;
  return cache_insert(context, key, e);
}

static void write_scalars(int64_t n, const struct jet *f, double *values) {
  for (int64_t i = 0; i < n; i++) {
    values[SCALAR_VALUE * n + i] = f[i].v;
    values[SCALAR_DX * n + i] = f[i].x;
    values[SCALAR_DY * n + i] = f[i].y;
  }
}

static void write_vector_pairs(int64_t n, const struct jet *f, double *values) {
  memset(values, 0, (size_t)n * VECTOR_ENTRIES * sizeof *values);
  for (int64_t x = 0, y = 1; y < n; x += 2, y += 2, f++) {
    values[VECTOR_X * n + x] = values[VECTOR_Y * n + y] = f->v;
    values[VECTOR_DX_X * n + x] = values[VECTOR_CURL * n + y] = f->x;
    values[VECTOR_DY_X * n + x] = values[VECTOR_DY_Y * n + y] = f->y;
    values[VECTOR_CURL * n + x] = -f->y;
  }
}

void element_evaluate(const struct element *element, const struct split *split, const double xi[2],
                      double *values) {
  struct jet f[MAX_FUNCTIONS / 2];
  switch (element->family) {
  case M2D_LAGRANGE: lagrange_functions(element->shape, element->order, xi, f); break;
  case M2D_DISCONTINUOUS: orthogonal_functions(element->shape, element->order, xi, f); break;
  case M2D_LAGRANGE_VECTOR: nodal_functions(element, xi, f); break;
  case M2D_POWELL_SABIN: powell_sabin_functions(split, xi, f); break;
  case M2D_CLOUGH_TOCHER: clough_tocher_functions(xi, f); break;
  default: nedelec_evaluate(element, xi, values); return;
  }
  (element->mapping == MAP_SCALAR ? write_scalars : write_vector_pairs)(element->size, f, values);
}

static const double *find_table(const struct element *element, const struct rule *rule) {
  const struct shape_table *table = element->tables;
  while (table && table->rule != rule) table = table->next;
  return table ? table->values : NULL;
}

m2d_status element_table(struct element *element, const struct rule *rule, const double **values) {
  *values = find_table(element, rule);
  if (*values) return M2D_OK;
  LOCKED;
  *values = find_table(element, rule);
  if (*values) return M2D_OK;
  const int64_t stride = (int64_t)element->entries * element->size;
  struct shape_table *table = NULL;
  NEW(arena_of(element->context), table, 1);
  NEW(arena_of(element->context), table->values, stride * rule->count);
  for (int32_t q = 0; q < rule->count; q++)
    element_evaluate(element, NULL, rule->xi[q], table->values + q * stride);
  table->rule = rule;
  table->next = element->tables;
  element->tables = table;
  *values = table->values;
  return M2D_OK;
}

m2d_status element_tabulate(struct element *element, const struct points *at, double *buffer,
                            const double **values) {
  const int64_t stride = (int64_t)element->entries * element->size;
  if (at->rule && element->split != SPLIT_POWELL_SABIN) {
    TRY(element_table(element, at->rule, values));
    *values += at->first * stride;
    return M2D_OK;
  }
  struct split split;
  split_cell(element->split, at->mesh, at->cell, &split);
  for (int32_t q = 0; q < at->count; q++)
    element_evaluate(element, &split, at->xi[q], buffer + q * stride);
  *values = buffer;
  return M2D_OK;
}

// The last batch of arbitrary points, and the shape functions there.
struct recent_batch {
  int32_t count;
  double xi[BATCH][2], *values;
};

static m2d_status make_recent(const struct element *element, struct recent_batch **slot) {
  struct recent_batch *recent = NULL;
  LOCKED;
  NEW(arena_of(element->context), recent, 1);
  NEW(arena_of(element->context), recent->values,
      (int64_t)BATCH * element->entries * element->size);
  *slot = recent;
  return M2D_OK;
}

m2d_status element_tabulate_briefly(struct element *element, const struct points *at,
                                    const double **values) {
  const bool fixed = element->split != SPLIT_POWELL_SABIN; // the same on every cell
  if (at->rule && fixed) return element_tabulate(element, at, NULL, values);
  struct recent_batch **slot = &element->recent[m2d_thread_number()];
  if (!*slot) TRY(make_recent(element, slot));
  struct recent_batch *recent = *slot;
  bool same = fixed && recent->count == at->count;
  for (int32_t q = 0; q < at->count; q++)
    for (int32_t d = 0; d < 2; d++) {
      same &= recent->xi[q][d] == at->xi[q][d];
      recent->xi[q][d] = at->xi[q][d];
    }
  recent->count = at->count;
  *values = recent->values;
  return same ? M2D_OK : element_tabulate(element, at, recent->values, values);
}

m2d_status m2d_element_get_size(m2d_context *context, m2d_family family, int32_t order,
                                m2d_shape shape, int32_t *functions, int32_t *components) {
  NOT_NULL(NULL, context);
  TRY(require_order_within_limit(context, order));
  struct element *element = NULL;
  TRY(element_get(context, family, order, shape, &element));
  if (functions) *functions = element->size;
  if (components) *components = element->mapping == MAP_SCALAR ? 1 : 2;
  return M2D_OK;
}

m2d_status m2d_element_evaluate(m2d_context *context, m2d_family family, int32_t order,
                                m2d_shape shape, const double reference[2], double *values) {
  NOT_NULL(NULL, context);
  NOT_NULL(context, reference);
  NOT_NULL(context, values);
  FINITE(context, reference[0] + reference[1]);
  TRY(require_order_within_limit(context, order));
  struct element *element = NULL;
  TRY(element_get(context, family, order, shape, &element));
  struct split split;
  double table[VECTOR_ENTRIES * MAX_FUNCTIONS];
  split_evenly(shape, &split);
  element_evaluate(element, &split, reference, table);
  const int64_t n = element->size;
  static const int32_t vector_order[] = {VECTOR_X,    VECTOR_Y,    VECTOR_DX_X,
                                         VECTOR_DY_X, VECTOR_CURL, VECTOR_DY_Y};
  for (int64_t i = 0; i < n; i++, values += element->entries) {
    for (int32_t e = 0; e < element->entries; e++)
      values[e] = table[(element->mapping == MAP_SCALAR ? e : vector_order[e]) * n + i];
    if (element->mapping != MAP_SCALAR) values[4] += values[3]; // dx wy = curl + dy wx
  }
  return M2D_OK;
}
