#include "problem/result.h"

#include <string.h>

struct named {
  int32_t index;
  const char *name;
  double complex value;
  m2d_field *field; // NULL for a value
};

static void release_mode(const struct mode *mode) {
  release(mode->field);
  for (int32_t k = 0; k < COUNT_OF(mode->whole); k++) release(mode->whole[k]);
  for (int32_t k = 0; k < CARRIER_COUNT; k++) release(mode->carriers[k]);
}

static void finalize(void *self) {
  const m2d_result *result = self;
  for (int32_t k = 0; k < result->count; k++) release_mode(&result->modes[k]);
  for (int32_t k = 0; k < result->named_count; k++) release(result->named[k].field);
  release(result->mesh);
  release(result->uncut);
  release(result->far_field);
  release(result->lines);
}

m2d_status result_create(m2d_mesh *mesh, int32_t count, int64_t unknowns, m2d_result **out) {
  AUTO m2d_result *result = NULL;
  NEW_OBJECT(context_of(mesh), result, finalize);
  NEW(arena_of(result), result->modes, count);
  result->mesh = retain(mesh);
  result->count = count;
  result->unknowns = unknowns;
  *out = retain(result);
  return M2D_OK;
}

m2d_status result_from_spectrum(const m2d_spectrum *spectrum, int64_t unknowns,
                                m2d_result **result) {
  m2d_field *const *fields = spectrum->fields->items;
  TRY(result_create(fields[0]->mesh, spectrum->count, unknowns, result));
  for (int64_t k = 0; k < spectrum->count; k++) {
    (*result)->modes[k].omega2 = spectrum->values[k];
    (*result)->modes[k].field = retain(fields[k * spectrum->block_count]);
    (*result)->modes[k].carriers[CARRIER_EDGES] = retain((*result)->modes[k].field);
  }
  return M2D_OK;
}

m2d_status result_from_field(m2d_field *field, int64_t unknowns, m2d_result **result) {
  TRY(result_create(field->mesh, 1, unknowns, result));
  (*result)->modes[0].field = retain(field);
  if (function_of(field)) (*result)->modes[0].carriers[CARRIER_EDGES] = retain(field);
  return M2D_OK;
}

void result_remove_mode(m2d_result *result, int32_t index) {
  struct mode *mode = &result->modes[index];
  int32_t kept = 0;
  release_mode(mode);
  memmove(mode, mode + 1, (size_t)(--result->count - index) * sizeof *mode);
  for (int32_t k = 0; k < result->named_count; k++) {
    struct named named = result->named[k];
    if (named.index == index) {
      release(named.field);
      continue;
    }
    named.index -= named.index > index;
    result->named[kept++] = named;
  }
  result->named_count = kept;
}

void result_adopt_judgement(m2d_result *result, const m2d_result *other) {
  result->tolerance = other->tolerance;
  result->shortfall = other->shortfall;
  result->seconds[M2D_PHASE_MESH] = other->seconds[M2D_PHASE_MESH];
  result_set_uncut(result, other->uncut);
}

void result_set_uncut(m2d_result *result, m2d_mesh *mesh) {
  if (!result->uncut) result->uncut = retain(mesh);
}

struct clocks clocks_read(const m2d_context *context) {
  return (struct clocks){.wall = wall_seconds(),
                         .assemble = context->assemble_seconds,
                         .solve = context->solve_seconds};
}

void result_set_seconds(m2d_result *result, struct clocks start) {
  const struct clocks now = clocks_read(context_of(result));
  result->seconds[M2D_PHASE_ASSEMBLE] = now.assemble - start.assemble;
  result->seconds[M2D_PHASE_SOLVE] = now.solve - start.solve;
  result->seconds[M2D_PHASE_TOTAL] = now.wall - start.wall;
}

static m2d_status add_named(m2d_result *result, struct named named) {
  GROW(arena_of(result), result->named, result->named_count);
  TRY(arena_copy_text(arena_of(result), named.name, &named.name));
  retain(named.field);
  result->named[result->named_count++] = named;
  return M2D_OK;
}

m2d_status result_add_value(m2d_result *result, int32_t index, const char *name,
                            double complex value) {
  return add_named(result, (struct named){.index = index, .name = name, .value = value});
}

m2d_status result_add_field(m2d_result *result, int32_t index, const char *name, m2d_field *field) {
  return add_named(result, (struct named){.index = index, .name = name, .field = field});
}

m2d_field *result_find_field(const m2d_result *result, int32_t index, const char *name) {
  for (const struct named *n = result->named; n && n < result->named + result->named_count; n++)
    if (n->field && n->index == index && strcmp(n->name, name) == 0) return n->field;
  return NULL;
}

static m2d_status find_named(const m2d_result *result, int32_t index, const char *name, bool field,
                             const struct named **found) {
  m2d_context *context = context_of(result);
  char names[512] = "";
  for (int32_t k = 0; k < result->named_count; k++) {
    *found = &result->named[k];
    if ((*found)->index != index || ((*found)->field != NULL) != field) continue;
    if (strcmp((*found)->name, name) == 0) return M2D_OK;
    list_append(names, sizeof names, (*found)->name);
  }
  return FAIL(context, M2D_ERROR_NOT_FOUND, "this result has no %s '%.100s'; it has %s",
              field ? "field" : "value", name, *names ? names : "none by name");
}

static void split_complex(double complex z, double pair[2]) {
  pair[0] = creal(z);
  pair[1] = cimag(z);
}

void m2d_result_destroy(m2d_result **result) { release_slot(result); }

m2d_status m2d_result_get_count(const m2d_result *result, int32_t *count) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), count);
  *count = result->count;
  return M2D_OK;
}

m2d_status m2d_result_get_eigenvalue(const m2d_result *result, int32_t index, double omega2[2]) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), omega2);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  split_complex(result->modes[index].omega2, omega2);
  return M2D_OK;
}

m2d_status m2d_result_get_field(const m2d_result *result, int32_t index, m2d_field **field) {
  HAND_OUT(result, field);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  *field = retain(result->modes[index].field);
  return M2D_OK;
}

m2d_status m2d_result_get_static_count(const m2d_result *result, int32_t *count) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), count);
  *count = result->static_count;
  return M2D_OK;
}

m2d_status m2d_result_get_error_estimate(const m2d_result *result, int32_t index, double *error) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), error);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  if (result->tolerance == 0)
    return FAIL(context_of(result), M2D_ERROR_NOT_FOUND,
                "the error is estimated only if the method has a tolerance");
  *error = result->modes[index].error;
  return M2D_OK;
}

m2d_status m2d_result_get_loss_estimate(const m2d_result *result, int32_t index, double *error,
                                        int32_t *resolved) {
  NOT_NULL(NULL, result);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  const struct mode *mode = &result->modes[index];
  const bool real = mode->loss_unit == 0 || mode->loss.absent;
  if (error) *error = real ? 0 : mode->loss_unit * mode->loss.error;
  if (resolved) *resolved = real || loss_is_resolved(mode->loss);
  return M2D_OK;
}

m2d_status m2d_result_get_suspect(const m2d_result *result, int32_t index, int32_t *suspect,
                                  double *indicator) {
  NOT_NULL(NULL, result);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  if (suspect) *suspect = result->modes[index].suspect;
  if (indicator) *indicator = result->modes[index].indicator;
  return M2D_OK;
}

m2d_status m2d_result_get_named_value(const m2d_result *result, int32_t index, const char *name,
                                      double value[2]) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), name);
  NOT_NULL(context_of(result), value);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  const struct named *named = NULL;
  TRY(find_named(result, index, name, false, &named));
  split_complex(named->value, value);
  return M2D_OK;
}

m2d_status m2d_result_get_named_field(const m2d_result *result, int32_t index, const char *name,
                                      m2d_field **field) {
  HAND_OUT(result, field);
  NOT_NULL(context_of(result), name);
  IN_RANGE(context_of(result), index, 0, result->count - 1);
  const struct named *named = NULL;
  TRY(find_named(result, index, name, true, &named));
  *field = retain(named->field);
  return M2D_OK;
}

m2d_status m2d_result_get_mesh(const m2d_result *result, m2d_mesh **mesh) {
  HAND_OUT(result, mesh);
  *mesh = retain(result->mesh);
  return M2D_OK;
}

m2d_status m2d_result_get_unknowns(const m2d_result *result, int64_t *unknowns) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), unknowns);
  *unknowns = result->unknowns;
  return M2D_OK;
}

m2d_status m2d_result_get_seconds(const m2d_result *result, m2d_phase phase, double *seconds) {
  NOT_NULL(NULL, result);
  NOT_NULL(context_of(result), seconds);
  IN_RANGE(context_of(result), phase, M2D_PHASE_MESH, M2D_PHASE_TOTAL);
  *seconds = result->seconds[phase];
  return M2D_OK;
}
