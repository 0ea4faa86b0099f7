#include "field/expression.h"

#include "field/data.h"

struct expression {
  m2d_field field;
  int32_t count, depth;
  m2d_field **parts;
  double complex *factors; // of a sum
  m2d_operator op;         // of a derivative; else M2D_VALUE
  point_map map;
};

// Sampling recurses, with some 30 kB of stack per level.
enum { MAX_DEPTH = 64 };

static void finalize(m2d_field *field) {
  const struct expression *self = (struct expression *)field;
  for (int32_t k = 0; k < self->count; k++) release(self->parts[k]);
}

static m2d_status create(const struct field_kind *kind, int32_t components, int32_t count,
                         m2d_field *const *parts, struct expression **out) {
  m2d_context *context = context_of(parts[0]);
  AUTO struct expression *self = NULL;
  NEW_FIELD(context, self, kind, NULL, components);
  NEW(arena_of(self), self->parts, count);
  NEW(arena_of(self), self->factors, count);
  for (; self->count < count; self->count++) {
    m2d_field *part = self->parts[self->count] = retain(parts[self->count]);
    REQUIRE(context, context_of(part) == context, "the fields belong to different contexts");
    field_absorb(&self->field, part);
    if (part->kind->finalize == finalize)
      self->depth = MAX_OF(self->depth, ((struct expression *)part)->depth + 1);
  }
  if (self->depth >= MAX_DEPTH)
    return FAIL(context, M2D_ERROR_LIMIT,
                "fields nest at most %d deep; interpolate an intermediate result", MAX_DEPTH);
  *out = retain(self);
  return M2D_OK;
}

static m2d_status sample_sum(m2d_field *field, m2d_operator op, const struct points *at,
                             sample *out) {
  const struct expression *self = (struct expression *)field;
  const int32_t n = operator_components(op, field->components);
  sample term[BATCH];
  for (int32_t k = 0; k < self->count; k++) {
    TRY(field_sample(self->parts[k], op, at, term));
    for (int32_t q = 0; q < at->count; q++)
      for (int32_t c = 0; c < n; c++)
        out[q][c] = (k ? out[q][c] : 0) + self->factors[k] * term[q][c];
  }
  return M2D_OK;
}

m2d_status field_sum(int32_t count, const double complex *factors, m2d_field *const *terms,
                     m2d_field **sum) {
  static const struct field_kind kind = {
      .sample = sample_sum, .differentiates = true, .pools = true, .finalize = finalize};
  for (int32_t k = 1; k < count; k++)
    TRY(field_require(terms[k], terms[0]->components, "each term of the sum"));
  struct expression *self = NULL;
  TRY(create(&kind, terms[0]->components, count, terms, &self));
  for (int32_t k = 0; k < count; k++) self->factors[k] = factors[k];
  *sum = &self->field;
  return M2D_OK;
}

m2d_status m2d_field_combine(m2d_field *x, double a_re, double a_im, m2d_field *y, double b_re,
                             double b_im, m2d_field **sum) {
  HAND_OUT(x, sum);
  const double complex factors[2] = {a_re + a_im * I, b_re + b_im * I};
  FINITE(context_of(x), cabs(factors[0]) + cabs(factors[1]));
  return field_sum(y ? 2 : 1, factors, (m2d_field *[]){x, y}, sum);
}

// Adds x y to `out`, where x has nx components and y has ny; each array has its own stride.
static void add_product(int32_t nx, const double complex *x, int64_t sx, int32_t ny,
                        const double complex *y, int64_t sy, double complex *out, int64_t stride) {
  if (nx == 1)
    for (int32_t c = 0; c < ny; c++) out[c * stride] += x[0] * y[c * sy];
  else
    for (int32_t c = 0; c < nx - 1; c++)
      out[c * stride] += x[c * sx] * y[0] + x[(c + 1) * sx] * y[sy];
}

static m2d_status sample_product(m2d_field *field, m2d_operator op, const struct points *at,
                                 sample *out) {
  m2d_field *const *parts = ((struct expression *)field)->parts;
  const int32_t nx = parts[0]->components, ny = parts[1]->components;
  const bool plain = op == M2D_VALUE || (nx == 1 && parts[0]->uniform); // op (x y) = x op y
  sample x[BATCH], y[BATCH], dx[BATCH], dy[BATCH];
  TRY(field_sample(parts[0], M2D_VALUE, at, x));
  TRY(field_sample(parts[1], plain ? op : M2D_VALUE, at, y));
  if (!plain) {
    TRY(field_sample(parts[0], M2D_GRAD, at, dx));
    TRY(field_sample(parts[1], M2D_GRAD, at, dy));
  }
  for (int32_t q = 0; q < at->count; q++) {
    for (int32_t c = 0; c < MAX_COMPONENTS; c++) out[q][c] = 0;
    if (plain) {
      add_product(nx, x[q], 1, operator_components(op, ny), y[q], 1, out[q], 1);
      continue;
    }
    for (int32_t d = 0; d < 2; d++) {
      add_product(nx, dx[q] + d, 2, ny, y[q], 1, out[q] + d, 2);
      add_product(nx, x[q], 1, ny, dy[q] + d, 2, out[q] + d, 2);
    }
    gradient_reduce(op, field->components, out[q]);
  }
  return M2D_OK;
}

m2d_status m2d_field_multiply(m2d_field *x, m2d_field *y, m2d_field **product) {
  static const struct field_kind kind = {
      .sample = sample_product, .differentiates = true, .pools = true, .finalize = finalize};
  HAND_OUT(x, product);
  NOT_NULL(context_of(x), y);
  const bool swap = x->components > 1 && (y->components == 1 || y->components == 3);
  m2d_field *parts[2] = {swap ? y : x, swap ? x : y};
  const int32_t nx = parts[0]->components, ny = parts[1]->components;
  REQUIRE(context_of(x), nx == 1 || (nx <= 3 && ny == 2),
          "fields of %d and %d components have no product", x->components, y->components);
  struct expression *self = NULL;
  TRY(create(&kind, nx == 1 ? ny : nx - 1, 2, parts, &self));
  self->field.degree = MIN_OF(x->degree + y->degree, MAX_RULE_DEGREE);
  *product = &self->field;
  return M2D_OK;
}

// An operator on the one part, then the map, if any, at each point.
static m2d_status sample_unary(m2d_field *field, m2d_operator op, const struct points *at,
                               sample *out) {
  (void)op;
  const struct expression *self = (struct expression *)field;
  TRY(field_sample(self->parts[0], self->op, at, out));
  for (int32_t q = 0; self->map && q < at->count; q++)
    TRY(self->map(context_of(field), at->frame[q].x, self->parts[0]->components, out[q]));
  return M2D_OK;
}

static const struct field_kind unary_kind = {
    .sample = sample_unary, .pools = true, .finalize = finalize};

m2d_status m2d_field_derive(m2d_field *x, m2d_operator op, m2d_field **derivative) {
  HAND_OUT(x, derivative);
  int32_t components = 0;
  TRY(m2d_field_get_components(x, op, &components));
  struct expression *self = NULL;
  TRY(create(&unary_kind, components, 1, &x, &self));
  self->op = op;
  self->field.uniform &= op < M2D_TANGENTIAL;
  self->field.pointwise &= op == M2D_VALUE;
  *derivative = &self->field;
  return M2D_OK;
}

static m2d_status sample_with_derivative(m2d_field *field, m2d_operator op, const struct points *at,
                                         sample *out) {
  const struct expression *self = (struct expression *)field;
  if (op == M2D_VALUE || (op != self->op && self->op != M2D_GRAD))
    return field_sample(self->parts[0], op, at, out);
  TRY(field_sample(self->parts[1], M2D_VALUE, at, out));
  for (int32_t q = 0; op != self->op && q < at->count; q++)
    gradient_reduce(op, field->components, out[q]);
  return M2D_OK;
}

m2d_status m2d_field_with_derivative(m2d_field *x, m2d_operator op, m2d_field *derivative,
                                     m2d_field **field) {
  static const struct field_kind kind = {.sample = sample_with_derivative,
                                         .differentiates = true,
                                         .pools = true,
                                         .finalize = finalize};
  HAND_OUT(x, field);
  NOT_NULL(context_of(x), derivative);
  IN_RANGE(context_of(x), op, M2D_GRAD, M2D_DIV);
  int32_t components = 0;
  TRY(m2d_field_get_components(x, op, &components));
  TRY(field_require(derivative, components, "the derivative"));
  struct expression *self = NULL;
  TRY(create(&kind, x->components, 2, (m2d_field *[]){x, derivative}, &self));
  self->op = op;
  *field = &self->field;
  return M2D_OK;
}

m2d_status field_map(m2d_field *x, point_map map, int32_t components, m2d_field **mapped) {
  const double complex *constant = field_constant_value(x);
  if (constant) {
    sample value = {constant[0], constant[1], constant[2]};
    TRY(map(context_of(x), (const double[]){0, 0}, x->components, value));
    return field_constant(context_of(x), components, value, mapped);
  }
  struct expression *self = NULL;
  TRY(create(&unary_kind, components, 1, &x, &self));
  self->map = map;
  *mapped = &self->field;
  return M2D_OK;
}

m2d_status field_map_nonlinear(m2d_field *x, point_map map, int32_t components,
                               m2d_field **mapped) {
  TRY(field_map(x, map, components, mapped));
  (*mapped)->rough |= !x->uniform;
  return M2D_OK;
}

static m2d_status invert(m2d_context *context, const double x[2], int32_t components, sample v) {
  (void)context, (void)x;
  const double complex xx = v[0], scale = 1 / (components == 1 ? xx : xx * v[2] - v[1] * v[1]);
  v[0] = components == 1 ? scale : scale * v[2];
  if (components == 3) {
    v[1] *= -scale;
    v[2] = scale * xx;
  }
  return M2D_OK;
}

m2d_status field_inverse(m2d_field *x, m2d_field **inverse) {
  return field_map_nonlinear(x, invert, x->components, inverse);
}

static m2d_status conjugate_sample(m2d_context *context, const double x[2], int32_t components,
                                   sample v) {
  (void)context, (void)x;
  for (int32_t c = 0; c < components; c++) v[c] = conj(v[c]);
  return M2D_OK;
}

m2d_status field_conjugate(m2d_field *x, m2d_field **conjugate) {
  return field_map(x, conjugate_sample, x->components, conjugate);
}
