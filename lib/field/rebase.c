#include "field/rebase.h"

#include "field/data.h"

#include <stddef.h>
#include <string.h>

struct rebased_field {
  m2d_field field;
  m2d_field *original;
  m2d_mesh *home;
};

static void finalize(m2d_field *field) {
  release(((struct rebased_field *)field)->original);
  release(((struct rebased_field *)field)->home);
}

void points_rebase(const struct points *at, int32_t count, const m2d_mesh *mesh,
                   struct points *there) {
  const size_t n = (size_t)count;
  memcpy(there, at, offsetof(struct points, xi));
  there->mesh = mesh;
  there->count = count;
  memcpy(there->xi, at->xi, n * sizeof *at->xi);
  memcpy(there->weight, at->weight, n * sizeof *at->weight);
  memcpy(there->frame, at->frame, n * sizeof *at->frame);
  if (at->side < 0) return;
  memcpy(there->s, at->s, n * sizeof *at->s);
  memcpy(there->normal, at->normal, n * sizeof *at->normal);
}

static m2d_status sample_rebased(m2d_field *field, m2d_operator op, const struct points *at,
                                 sample *out) {
  const struct rebased_field *self = (struct rebased_field *)field;
  struct points there;
  if (at->cell >= self->home->cell_count) {
    memset(out, 0, (size_t)at->count * sizeof *out);
    return M2D_OK;
  }
  points_rebase(at, at->count, self->home, &there);
  return field_sample(self->original, op, &there, out);
}

m2d_status field_rebase(m2d_field *field, m2d_mesh *home, m2d_mesh *mesh, m2d_field **rebased) {
  static const struct field_kind kind = {
      .sample = sample_rebased, .differentiates = true, .tied = true, .finalize = finalize};
  if (home == mesh || field_is_zero(field)) {
    *rebased = retain(field);
    return M2D_OK;
  }
  struct rebased_field *self = NULL;
  NEW_FIELD(context_of(mesh), self, &kind, mesh, field->components);
  field_absorb(&self->field, field);
  self->original = retain(field);
  self->home = retain(home);
  *rebased = &self->field;
  return M2D_OK;
}
