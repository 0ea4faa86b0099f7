#include "field/data.h"

#include <maxwell2d/element.h>
#include <string.h>

struct constant_field {
  m2d_field field;
  double complex values[3];
};

static m2d_status sample_constant(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  (void)op;
  const struct constant_field *self = (struct constant_field *)field;
  for (int32_t q = 0; q < at->count; q++) memcpy(out[q], self->values, sizeof self->values);
  return M2D_OK;
}

static const struct field_kind constant_kind = {.sample = sample_constant, .pools = true};

m2d_status field_constant(m2d_context *context, int32_t components, const double complex *values,
                          m2d_field **field) {
  struct constant_field *self = NULL;
  NEW_FIELD(context, self, &constant_kind, NULL, components);
  if (values) memcpy(self->values, values, (size_t)components * sizeof *values);
  *field = &self->field;
  return M2D_OK;
}

const double complex *field_constant_value(const m2d_field *field) {
  return field->kind == &constant_kind ? ((const struct constant_field *)field)->values : NULL;
}

bool field_is_zero(const m2d_field *field) {
  const double complex *values = field_constant_value(field);
  return values && values[0] == 0 && values[1] == 0 && values[2] == 0;
}

m2d_status m2d_field_create_constant(m2d_context *context, int32_t components, const double *values,
                                     m2d_field **field) {
  HAND_OUT(context, field);
  IN_RANGE(context, components, 1, 3);
  NOT_NULL(context, values);
  double complex numbers[3];
  for (int32_t k = 0; k < 2 * components; k++) FINITE(context, values[k]);
  memcpy(numbers, values, (size_t)components * sizeof *numbers);
  return field_constant(context, components, numbers, field);
}

struct callback_field {
  m2d_field field;
  m2d_field_callback function;
  void *user;
};

static int32_t cell_of_point(const struct points *at, int32_t q) {
  return at->cells ? at->cells[q] : at->cell;
}

// One call for each run of points in one region.
static m2d_status call_back(const struct callback_field *self, const struct points *at,
                            const double (*xy)[2], double *values) {
  m2d_context *context = context_of(self);
  const int32_t *regions = at->mesh->cell_region;
  for (int32_t first = 0, end = 0; first < at->count; first = end) {
    const int32_t region = regions[cell_of_point(at, first)];
    end = at->cells ? first + 1 : at->count;
    while (end < at->count && regions[at->cells[end]] == region) end++;
    const int32_t saved = callback_begin(context);
    const int32_t code =
        self->function(end - first, xy[first], region,
                       values + 2 * (int64_t)self->field.components * first, self->user);
    callback_end(context, saved);
    if (code != 0)
      return FAIL(context, M2D_ERROR_CALLBACK, "a callback returned %d near (%g, %g)", code,
                  xy[first][0], xy[first][1]);
  }
  return M2D_OK;
}

static m2d_status sample_callback(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  (void)op;
  m2d_context *context = context_of(field);
  const size_t n = (size_t)field->components;
  double xy[BATCH][2], values[BATCH * 6];
  if (at->count < 1) return M2D_OK;
  for (int32_t q = 0; at->inside && q < at->count; q++) memcpy(xy[q], at->frame[q].x, sizeof *xy);
  for (int32_t q = 0; !at->inside && q < at->count; q++) point_inside(at, q, xy[q]);
  memset(values, 0, 2 * n * (size_t)at->count * sizeof *values);
  TRY(call_back((struct callback_field *)field, at, (const double(*)[2])xy, values));
  for (size_t k = 0; k < 2 * n * (size_t)at->count; k++)
    if (!isfinite(values[k]))
      return FAIL(context, M2D_ERROR_CALLBACK,
                  "a callback gave %s at (%g, %g); values must be finite",
                  isnan(values[k]) ? "NaN" : "infinity", xy[k / (2 * n)][0], xy[k / (2 * n)][1]);
  for (size_t c = 0; c < n; c++)
    for (int32_t q = 0; q < at->count; q++)
      memcpy(&out[q][c], values + 2 * (n * q + c), sizeof **out);
  return M2D_OK;
}

m2d_status m2d_field_create_callback(m2d_context *context, int32_t components,
                                     m2d_field_callback callback, void *user, m2d_field **field) {
  static const struct field_kind kind = {.sample = sample_callback};
  HAND_OUT(context, field);
  IN_RANGE(context, components, 1, 3);
  NOT_NULL(context, callback);
  struct callback_field *self = NULL;
  NEW_FIELD(context, self, &kind, NULL, components);
  self->field.uniform = false;
  self->field.rough = true;
  self->function = callback;
  self->user = user;
  *field = &self->field;
  return M2D_OK;
}

m2d_status m2d_field_create_pointwise(m2d_context *context, int32_t components, int32_t degree,
                                      m2d_field_callback callback, void *user, m2d_field **field) {
  HAND_OUT(context, field);
  IN_RANGE(context, degree, M2D_NO_DEGREE, M2D_MAX_ORDER);
  TRY(m2d_field_create_callback(context, components, callback, user, field));
  (*field)->pointwise = true;
  if (degree == M2D_NO_DEGREE) return M2D_OK;
  (*field)->degree = degree;
  (*field)->uniform = degree == 0;
  (*field)->rough = false;
  return M2D_OK;
}

m2d_status field_copy_user(m2d_field *field, size_t size) {
  struct callback_field *self = (struct callback_field *)field;
  char *copy = NULL;
  NEW(arena_of(self), copy, (int64_t)size);
  self->user = memcpy(copy, self->user, size);
  return M2D_OK;
}

struct length_field {
  m2d_field field;
  m2d_length length;
  double power;
};

static m2d_status sample_length(m2d_field *field, m2d_operator op, const struct points *at,
                                sample *out) {
  (void)op;
  const struct length_field *self = (struct length_field *)field;
  const double h = self->length == M2D_CELL_ROOT_AREA ? sqrt(cell_map_area(at->map))
                   : self->length == M2D_EDGE_LENGTH && at->side >= 0
                       ? edge_length(at->mesh, at->mesh->cell_edges[at->cell][at->side])
                       : cell_map_diameter(at->map);
  const double value = pow(h, self->power);
  for (int32_t q = 0; q < at->count; q++) out[q][0] = value;
  return M2D_OK;
}

m2d_status m2d_field_create_length(m2d_context *context, m2d_length length, double power,
                                   m2d_field **field) {
  static const struct field_kind kind = {.sample = sample_length};
  HAND_OUT(context, field);
  IN_RANGE(context, length, M2D_CELL_DIAMETER, M2D_EDGE_LENGTH);
  IN_RANGE(context, power, -8, 8);
  struct length_field *self = NULL;
  NEW_FIELD(context, self, &kind, NULL, 1);
  self->length = length;
  self->power = power;
  *field = &self->field;
  return M2D_OK;
}

struct cellwise_field {
  m2d_field field;
  double *values;
};

static m2d_status sample_cellwise(m2d_field *field, m2d_operator op, const struct points *at,
                                  sample *out) {
  (void)op;
  for (int32_t q = 0; q < at->count; q++)
    out[q][0] = ((struct cellwise_field *)field)->values[cell_of_point(at, q)];
  return M2D_OK;
}

m2d_status m2d_field_create_cellwise(m2d_mesh *mesh, const double *values, m2d_field **field) {
  static const struct field_kind kind = {.sample = sample_cellwise, .tied = true, .pools = true};
  HAND_OUT(mesh, field);
  NOT_NULL(context_of(mesh), values);
  for (int32_t c = 0; c < mesh->cell_count; c++) FINITE(context_of(mesh), values[c]);
  AUTO struct cellwise_field *self = NULL;
  NEW_FIELD(context_of(mesh), self, &kind, mesh, 1);
  NEW(arena_of(self), self->values, mesh->cell_count);
  memcpy(self->values, values, (size_t)mesh->cell_count * sizeof *values);
  *field = retain(self);
  return M2D_OK;
}
