// The likeness of two modes is the squared cosine between their transverse E. Unlike the overlap in
// power, it varies smoothly through cut-off.
#include "study/waveguide/follow.h"

#include "field/expression.h"
#include "norm/norm.h"

// Above this likeness no mode further down could match better.
static const double convincing = 0.8;
static const double tie = 1e-9; // likenesses that differ by less are equal but for rounding
enum { REACH_FACTOR = 4, REACH_EXTRA = 12 }; // bound the number of modes that are searched

// conj(field) / ||field||
static m2d_status unit_conjugate(m2d_field *field, m2d_field **unit) {
  AUTO m2d_field *conjugate = NULL;
  double norm = 0;
  TRY(field_norm(field, field->mesh, M2D_NORM_L2, &norm));
  TRY(field_conjugate(field, &conjugate));
  return field_sum(1, (double complex[]){1 / norm}, &conjugate, unit);
}

// likeness[i * models + j] of mode i and model j.
static m2d_status compare(const struct continuation *c, double *likeness) {
  m2d_context *context = context_of(c->modes);
  m2d_mesh *mesh = c->modes->setting->mesh;
  const int32_t rows = c->modes->count, columns = c->models->count;
  SCRATCH(scratch, context);
  AUTO struct field_list *units = NULL;
  m2d_field **fields = NULL;
  double complex *products = NULL;
  NEW(&scratch, fields, rows);
  NEW(&scratch, products, (int64_t)rows * columns);
  TRY(field_list_create(context, columns, &units));
  for (int32_t j = 0; j < columns; j++) TRY(unit_conjugate(c->models->items[j], &units->items[j]));
  for (int32_t i = 0; i < rows; i++) fields[i] = c->modes->modes[i].e;
  TRY(vector_products(mesh, rows, fields, columns, units->items, products));
  for (int32_t i = 0; i < rows; i++) {
    double norm = 0;
    TRY(field_norm(fields[i], mesh, M2D_NORM_L2, &norm));
    for (int32_t k = i * columns; k < (i + 1) * columns; k++)
      likeness[k] = fmin(pow(cabs(products[k]) / norm, 2), 1);
  }
  return M2D_OK;
}

// The most alike pairs first. Of two that are equal but for rounding, as where a real mode turns
// into a conjugate pair, the earlier wins.
static m2d_status match(struct continuation *c, double *worst) {
  SCRATCH(scratch, context_of(c->modes));
  const int32_t rows = c->modes->count, columns = c->models->count;
  double *likeness = NULL;
  NEW(&scratch, likeness, (int64_t)rows * columns);
  TRY(compare(c, likeness));
  for (int32_t matched = 0; matched < columns; matched++) {
    int32_t best = 0;
    for (int32_t k = 1; k < rows * columns; k++)
      if (likeness[k] > likeness[best] + tie) best = k;
    const int32_t mode = best / columns, model = best % columns;
    c->chosen[model] = mode;
    *worst = c->likeness[model] = likeness[best];
    for (int32_t i = 0; i < rows; i++) likeness[i * columns + model] = -1;
    for (int32_t j = 0; j < columns; j++) likeness[mode * columns + j] = -1;
  }
  return M2D_OK;
}

m2d_status follow_modes(struct guide *guide, double k, int32_t reach, struct continuation *c) {
  const int32_t most =
      MAX_OF(MIN_OF(REACH_FACTOR * reach + REACH_EXTRA, guide->mode_count), c->models->count);
  for (int32_t count = reach + 1;; count = 2 * count + 2) {
    double worst = 0;
    release_slot(&c->modes);
    TRY(guide_solve(guide, k, MIN_OF(count, most), false, &c->modes));
    TRY(modes_separate(c->modes, c->models->count, c->models->items));
    TRY(match(c, &worst));
    if (worst >= convincing || count >= most) return M2D_OK;
  }
}
