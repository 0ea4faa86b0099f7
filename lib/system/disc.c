// The operator scale (A - centre M)^-1 M has the eigenvalues scale / (z - centre).
#include "system/disc.h"

// The backward error of a linear solve may be this share of the eigensolver's residual.
static const double solve_share = 1e-3;
// A mode within so many residuals of an earlier one is that one again.
static const double same_mode = 30;

static void release_modes(void *self) {
  const struct complex_modes *modes = self;
  for (int32_t k = 0; k < modes->count; k++) release(modes->items[k].blocks);
}

m2d_status complex_modes_create(m2d_context *context, struct complex_modes **modes) {
  NEW_OBJECT(context, *modes, release_modes);
  return M2D_OK;
}

m2d_status complex_modes_add(struct complex_modes *modes, const struct complex_mode *mode) {
  GROW(arena_of(modes), modes->items, modes->count);
  modes->items[modes->count++] = *mode;
  retain(mode->blocks);
  return M2D_OK;
}

static void finalize(void *self) {
  const struct disc *disc = self;
  release(disc->search);
  release(disc->mass);
  release(disc->system);
  release(disc->modes);
}

static m2d_status multiply(void *user, const double *x, double *y) {
  const struct disc *disc = user;
  return form_matrix_multiply_complex(disc->mass, (const double complex *)x, (double complex *)y);
}

static m2d_status apply(void *user, const double *x, double *y) {
  const struct disc *disc = user;
  TRY(multiply(user, x, (double *)disc->load));
  for (int32_t i = 0; i < disc->mass->rows; i++) disc->load[i] *= disc->pencil->scale;
  return system_solve_complex(disc->system, disc->load, (double complex *)y);
}

static m2d_status start(void *user, int32_t run, double *x) {
  const struct disc *disc = user;
  SCRATCH(scratch, context_of(disc));
  struct vector load;
  TRY(vector_init(&load, &scratch, disc->mass->rows));
  TRY(disc->pencil->start(disc->pencil->user, disc->system->layout, run, &load));
  for (int32_t i = 0; i < load.count; i++) disc->load[i] = vector_get(&load, i);
  return system_solve_complex(disc->system, disc->load, (double complex *)x);
}

static m2d_status factor(struct disc *disc, double accuracy, const struct disc *previous) {
  const struct complex_pencil *pencil = disc->pencil;
  AUTO m2d_form *form = NULL;
  const struct system_options options = {.is_complex = true,
                                         .many_solves = true,
                                         .condense = true,
                                         .accuracy = solve_share * accuracy,
                                         .previous = previous ? previous->system : NULL};
  TRY(pencil->shifted(pencil->user, &disc->centre, &form));
  TRY(system_create(form, options, &disc->system));
  if (!previous || previous->system->layout != disc->system->layout)
    return form_matrix_create_complex(disc->system->layout, pencil->mass, &disc->mass);
  disc->mass = retain(previous->mass);
  return M2D_OK;
}

m2d_status disc_open(const struct complex_pencil *pencil, double complex centre, double accuracy,
                     bool impatient, struct disc **out) {
  m2d_context *context = context_of(pencil->mass);
  AUTO struct disc *previous = *out, *disc = NULL;
  *out = NULL;
  if (previous) release_slot(&previous->search);
  NEW_OBJECT(context, disc, finalize);
  disc->pencil = pencil;
  disc->centre = centre;
  disc->accuracy = accuracy;
  TRY(complex_modes_create(context, &disc->modes));
  TRY(factor(disc, accuracy, previous));
  NEW(arena_of(disc), disc->load, disc->mass->rows);
  const struct eigenproblem problem = {.context = context,
                                       .size = 2 * disc->mass->rows,
                                       .rank = 2 * pencil->rank,
                                       .apply = apply,
                                       .inner = multiply,
                                       .start = start,
                                       .user = disc,
                                       .hints = {.accuracy = accuracy, .impatient = impatient}};
  TRY(complex_search_create(&problem, &disc->search));
  *out = retain(disc);
  return M2D_OK;
}

static struct complex_mode mode_of(const struct disc *disc, const struct complex_pair *pair) {
  const double complex offset = disc->pencil->scale / pair->value;
  return (struct complex_mode){.z = disc->centre + offset,
                               .centre = disc->centre,
                               .residual = pair->residual * cabs(offset),
                               .conditioning = 1,
                               .room = HUGE_VAL};
}

static bool is_same(const struct complex_mode *a, const struct complex_mode *b) {
  return cabs(a->z - b->z) <= same_mode * (a->residual + b->residual);
}

// The same mode among earlier ones; NULL if it may be new, or either of two that differ.
static const struct complex_mode *find_again(const struct disc *disc,
                                             const struct complex_modes *earlier,
                                             const struct complex_mode *mode) {
  const struct complex_pairs *pairs = complex_search_pairs(disc->search);
  const struct complex_mode *found = NULL;
  int32_t newcomers = 0;
  for (int32_t k = 0; k < pairs->count; k++) {
    const struct complex_mode other = mode_of(disc, &pairs->items[k]);
    newcomers += is_same(&other, mode);
  }
  for (int32_t k = 0; k < earlier->count; k++) {
    const struct complex_mode *m = &earlier->items[k];
    if (!is_same(m, mode)) continue;
    if (found && found->kept != m->kept) return NULL;
    found = m;
    newcomers--;
  }
  return newcomers > 0 ? NULL : found;
}

m2d_status complex_mode_blocks(const struct layout *layout, const double complex *vector,
                               struct field_list **blocks) {
  SCRATCH(scratch, context_of(layout));
  double *parts = NULL;
  NEW(&scratch, parts, 2 * (int64_t)layout->count);
  for (int32_t i = 0; i < layout->count; i++) {
    parts[i] = creal(vector[i]);
    parts[layout->count + i] = cimag(vector[i]);
  }
  TRY(field_list_create(scratch.context, layout->block_count, blocks));
  return layout_functions(layout, parts, parts + layout->count, NULL, (*blocks)->items);
}

static m2d_status add_mode(struct disc *disc, const struct complex_pair *pair,
                           const struct complex_modes *earlier) {
  const struct complex_pencil *pencil = disc->pencil;
  AUTO struct field_list *blocks = NULL;
  struct complex_mode mode = mode_of(disc, pair);
  const struct complex_mode *known = find_again(disc, earlier, &mode);
  if (!known || known->kept) TRY(complex_mode_blocks(disc->system->layout, pair->vector, &blocks));
  mode.blocks = blocks;
  mode.judged = !known;
  if (known) {
    mode.kept = known->kept;
    mode.doubtful = known->doubtful;
    mode.room = known->room;
  } else
    TRY(pencil->judge(pencil->user, &mode));
  if (!mode.kept) mode.blocks = NULL;
  disc->kept += mode.kept;
  return complex_modes_add(disc->modes, &mode);
}

static m2d_status take_pairs(struct disc *disc) {
  const struct complex_pairs *pairs = complex_search_pairs(disc->search);
  disc->all = pairs->all;
  disc->next = pairs->next != 0 ? disc->pencil->scale / pairs->next : 0;
  disc->stalled_at = pairs->stalled_at != 0 ? disc->pencil->scale / pairs->stalled_at : 0;
  if (pairs->count == disc->modes->count) return M2D_OK;
  AUTO struct complex_modes *earlier = disc->modes;
  disc->modes = NULL;
  disc->kept = 0;
  TRY(complex_modes_create(context_of(disc), &disc->modes));
  for (int32_t k = 0; k < pairs->count; k++) TRY(add_mode(disc, &pairs->items[k], earlier));
  return M2D_OK;
}

m2d_status disc_extend(struct disc *disc, int32_t more, double radius, bool following) {
  STOPWATCH(context_of(disc)->solve_seconds);
  TRY(complex_search_extend(disc->search, more, disc->pencil->scale / radius, following));
  return take_pairs(disc);
}

m2d_status disc_glance(struct disc *disc, int32_t more) {
  STOPWATCH(context_of(disc)->solve_seconds);
  TRY(complex_search_glance(disc->search, more));
  return take_pairs(disc);
}

static m2d_status probe(struct disc *disc, double radius, bool *filled) {
  STOPWATCH(context_of(disc)->solve_seconds);
  return complex_search_probe(disc->search, disc->pencil->scale / radius, disc->pencil->has_rows,
                              filled);
}

m2d_status disc_fill(struct disc *disc, double radius, int32_t most, bool *filled) {
  for (int32_t more = 1;; more *= 2) {
    TRY(probe(disc, radius, filled));
    if (*filled || disc->modes->count >= most) return M2D_OK;
    const int32_t before = disc->modes->count;
    TRY(disc->pencil->has_rows ? disc_glance(disc, more) : disc_extend(disc, more, radius, false));
    *filled = disc->pencil->has_rows && disc->modes->count == before;
    if (*filled) return M2D_OK;
  }
}
