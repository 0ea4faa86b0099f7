// The likeness of two modes is the squared cosine between their transverse E. Unlike the overlap in
// power, it varies smoothly through cut-off.
#include "study/waveguide/follow.h"

#include "core/sum.h"
#include "field/rebase.h"

static const double tie = 1e-9; // likenesses that differ by less are equal but for rounding

// A likeness needs two digits, so this quadrature serves at any order. It is the same for the
// norms, and so never gives more than 1.
enum { DEGREE = 5 };

// The fields are the modes' and then the models.
struct comparison {
  struct plan plan;
  int32_t modes, models;
  m2d_field **fields;
  sample (*values)[BATCH]; // per thread and field
};

static double complex overlap_at(const struct points *at, const sample *a, const sample *b) {
  double complex sum = 0;
  for (int32_t q = 0; q < at->count; q++)
    sum += at->weight[q] * (a[q][0] * conj(b[q][0]) + a[q][1] * conj(b[q][1]));
  return sum;
}

// The sums are the overlap of each mode with each model, and then the fields' squared norms.
static m2d_status add_cell(const void *user, int32_t cell, void *out) {
  const struct comparison *c = user;
  double complex *overlaps = out, *squares = overlaps + (int64_t)c->modes * c->models;
  sample(*values)[BATCH] = c->values + (int64_t)m2d_thread_number() * (c->modes + c->models);
  struct sweep sweep;
  TRY(sweep_cell(&sweep, &c->plan, cell));
  while (sweep_next(&sweep)) {
    for (int32_t f = 0; f < c->modes + c->models; f++) {
      TRY(field_sample(c->fields[f], M2D_VALUE, &sweep.at, values[f]));
      squares[f] += overlap_at(&sweep.at, values[f], values[f]);
    }
    for (int32_t k = 0; k < c->modes * c->models; k++)
      overlaps[k] += overlap_at(&sweep.at, values[k / c->models], values[c->modes + k % c->models]);
  }
  return M2D_OK;
}

// Entry i * models + j of both arrays is for mode i and model j.
static m2d_status compare(const struct continuation *found, struct arena *arena, double **likeness,
                          double complex **overlaps) {
  m2d_mesh *mesh = setting_plain(found->modes->setting)->mesh;
  struct comparison c = {.modes = found->modes->count, .models = found->models->count};
  const int32_t pairs = c.modes * c.models, fields = c.modes + c.models;
  AUTO struct field_list *list = NULL;
  TRY(field_list_create(arena->context, fields, &list));
  c.fields = list->items;
  NEW(arena, c.values, (int64_t)fields * arena->context->threads);
  NEW(arena, *likeness, pairs);
  NEW(arena, *overlaps, pairs + fields);
  for (int32_t f = 0; f < fields; f++)
    if (f < c.modes)
      TRY(field_rebase(found->modes->modes[f].e, found->modes->setting->mesh, mesh, &c.fields[f]));
    else
      c.fields[f] = retain(found->models->items[f - c.modes]);
  TRY(plan_init_fixed(&c.plan, mesh, DEGREE, SPLIT_NONE));
  TRY(sum_over(arena->context, "following modes", mesh->cell_count, add_cell, &c,
               (size_t)(pairs + fields) * sizeof **overlaps, *overlaps));
  const double complex *squares = *overlaps + pairs;
  for (int32_t k = 0; k < pairs; k++) {
    const double cosine = cabs((*overlaps)[k]) / sqrt(creal(squares[k / c.models])) /
                          sqrt(creal(squares[c.modes + k % c.models]));
    (*likeness)[k] = fmin(cosine * cosine, 1);
  }
  return M2D_OK;
}

// The most alike pairs first. Of two that are equal but for rounding, as where a real mode turns
// into a conjugate pair, the earlier wins.
static m2d_status match(struct continuation *c, double *worst) {
  SCRATCH(scratch, context_of(c->modes));
  const int32_t rows = c->modes->count, columns = c->models->count;
  double *likeness = NULL;
  double complex *overlaps = NULL;
  TRY(compare(c, &scratch, &likeness, &overlaps));
  for (int32_t matched = 0; matched < columns; matched++) {
    int32_t best = 0;
    for (int32_t k = 1; k < rows * columns; k++)
      if (likeness[k] > likeness[best] + tie) best = k;
    const int32_t mode = best / columns, model = best % columns;
    c->chosen[model] = mode;
    c->overlaps[model] = overlaps[best];
    *worst = c->likeness[model] = likeness[best];
    for (int32_t i = 0; i < rows; i++) likeness[i * columns + model] = -1;
    for (int32_t j = 0; j < columns; j++) likeness[mode * columns + j] = -1;
  }
  return M2D_OK;
}

m2d_status follow_modes(struct continuation *c, bool *convincing) {
  double worst = 0;
  TRY(modes_separate(c->modes, c->models->count, c->models->items));
  TRY(match(c, &worst));
  *convincing = worst >= CONVINCING_LIKENESS;
  return M2D_OK;
}
