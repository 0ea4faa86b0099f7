#include "study/waveguide/guide.h"

#include "core/sum.h"
#include "field/expression.h"
#include "system/start.h"

#include <string.h>

// At cut-off no relative accuracy is possible, so an n_eff below this share of the largest index
// counts as that much.
static const double least_index = 1e-2;

void mode_list_remove(struct mode_list *list, int32_t index) {
  struct guided_mode *m = &list->modes[index];
  const void *handles[] = {m->h, m->p, m->e, m->blocks};
  for (int32_t k = 0; k < COUNT_OF(handles); k++) release(handles[k]);
  memmove(m, m + 1, (size_t)(--list->count - index) * sizeof *m);
}

static void finalize(void *self) {
  struct mode_list *list = self;
  while (list->count > 0) mode_list_remove(list, list->count - 1);
  release(list->conductors);
  release(list->setting);
}

m2d_status mode_list_create(const struct guide *guide, double k, struct mode_list **list) {
  NEW_OBJECT(context_of(guide), *list, finalize);
  (*list)->setting = retain(guide->setting);
  (*list)->k = k;
  (*list)->largest_index = guide->materials.largest_index;
  (*list)->metal_contrast = guide->materials.metal_contrast;
  (*list)->unknowns = form_unknowns(guide->mass);
  (*list)->u_block = guide->u_block;
  (*list)->e_blocks = guide->e_blocks;
  (*list)->conductors = retain(guide->conductors);
  return M2D_OK;
}

// The sum of the first `count` blocks as vectors, with the curl of the first alone.
static m2d_status transverse_field(const struct field_list *blocks, int32_t count, m2d_field **e) {
  AUTO m2d_field *curl = NULL;
  TRY(m2d_field_derive(blocks->items[0], M2D_CURL, &curl));
  return sum_as_vectors(count, blocks->items, curl, e);
}

// shift (u + constant), with the gradient of u alone.
static m2d_status axial_field(const struct field_list *blocks, int32_t u, double complex shift,
                              m2d_field **p) {
  const double complex factors[2] = {shift, shift};
  AUTO m2d_field *sum = NULL, *varying = NULL, *slope = NULL;
  TRY(field_sum(blocks->count - u, factors, blocks->items + u, &sum));
  TRY(field_sum(1, factors, blocks->items + u, &varying));
  TRY(m2d_field_derive(varying, M2D_GRAD, &slope));
  return m2d_field_with_derivative(sum, M2D_GRAD, slope, p);
}

m2d_status mode_list_add(struct mode_list *list, double complex beta2, double complex shift,
                         struct field_list *blocks) {
  const int32_t u_block = list->u_block;
  GROW(arena_of(list), list->modes, list->count);
  struct guided_mode *m = &list->modes[list->count++];
  AUTO m2d_field *slope = NULL, *difference = NULL;
  *m = (struct guided_mode){.beta2 = beta2, .shift = shift, .blocks = retain(blocks)};
  TRY(transverse_field(blocks, list->e_blocks, &m->e));
  TRY(axial_field(blocks, u_block, shift, &m->p));
  TRY(m2d_field_derive(m->p, M2D_GRAD, &slope));
  TRY(field_sum(2, (double complex[]){beta2, -1}, (m2d_field *[]){m->e, slope}, &difference));
  return m2d_field_multiply(list->setting->medium.inverse_mu_t, difference, &m->h);
}

m2d_status mode_list_mix(const struct mode_list *models, int32_t count, int32_t run, bool real,
                         m2d_field **e) {
  SCRATCH(scratch, context_of(models));
  AUTO struct field_list *blocks = NULL;
  m2d_field **functions = NULL;
  NEW(&scratch, functions, count);
  TRY(field_list_create(scratch.context, models->e_blocks, &blocks));
  for (int32_t b = 0; b < blocks->count; b++) {
    for (int32_t i = 0; i < count; i++) functions[i] = models->modes[i].blocks->items[b];
    TRY(start_mixture(count, functions, run, real, &blocks->items[b]));
  }
  return sum_as_vectors(blocks->count, blocks->items, NULL, e);
}

// Of a conjugate pair, the mode with Re beta > 0 comes first.
static bool precedes(const struct guided_mode *a, const struct guided_mode *b) {
  const struct guided_mode mirrored = {.beta2 = conj(b->beta2), .shift = b->shift};
  if (cimag(a->beta2) * cimag(b->beta2) < 0 && modes_tie(a, &mirrored)) return cimag(a->beta2) > 0;
  return creal(a->beta2) > creal(b->beta2);
}

void mode_list_sort(struct mode_list *list) {
  for (int32_t i = 1; i < list->count; i++) {
    const struct guided_mode mode = list->modes[i];
    int32_t j = i;
    for (; j > 0 && precedes(&mode, &list->modes[j - 1]); j--) list->modes[j] = list->modes[j - 1];
    list->modes[j] = mode;
  }
}

double least_beta2(const struct mode_list *list) {
  return pow(least_index * list->k * list->largest_index, 2);
}

double error_scale(const struct mode_list *list, int32_t index) {
  const struct guided_mode *mode = &list->modes[index];
  return mode->unit > 0 ? mode->unit : 2 * fmax(cabs(mode->beta2), least_beta2(list));
}

bool modes_tie(const struct guided_mode *a, const struct guided_mode *b) {
  const double accuracy = 1e-9, rounding = 1e-13; // the eigensolver's, and the shift's
  return a->shift == b->shift && cabs(a->beta2 - b->beta2) <= accuracy * cabs(a->shift - a->beta2) +
                                                                  rounding * cabs(a->shift) +
                                                                  fmin(a->blur, b->blur);
}

double complex mode_beta(const struct mode_list *list, int32_t index) {
  const struct guided_mode *mode = &list->modes[index];
  const double re = creal(mode->beta2);
  const bool unknown = list->is_complex && (mode->loss.absent || !loss_is_resolved(mode->loss));
  if (cimag(mode->beta2) == 0 || unknown) return re > 0 ? sqrt(re) : sqrt(-re) * I;
  return list->is_complex && re > 0 ? csqrt(mode->beta2) : I * csqrt(-mode->beta2);
}

m2d_status guided_mode_sample_parts(const struct mode_list *list, const struct guided_mode *mode,
                                    const struct points *at, sample *e, sample *p, sample *slope) {
  const struct field_list *blocks = mode->blocks;
  sample part[BATCH];
  TRY(field_sample(blocks->items[list->u_block], M2D_GRAD, at, e));
  for (int32_t q = 0; q < at->count; q++) {
    for (int32_t d = 0; d < 2; d++) slope[q][d] = mode->shift * e[q][d];
    if (list->e_blocks == list->u_block) e[q][0] = e[q][1] = 0;
    if (p) p[q][0] = 0;
  }
  for (int32_t b = 0; b < (p ? blocks->count : list->u_block); b++) {
    const bool axial = b >= list->u_block;
    TRY(field_sample(blocks->items[b],
                     axial ? M2D_VALUE : vector_operator(function_of(blocks->items[b])->space), at,
                     part));
    for (int32_t q = 0; p && axial && q < at->count; q++) p[q][0] += mode->shift * part[q][0];
    for (int32_t q = 0; !axial && q < at->count; q++)
      for (int32_t d = 0; d < 2; d++) e[q][d] += part[q][d];
  }
  return M2D_OK;
}

m2d_status guided_mode_sample(const struct mode_list *list, const struct guided_mode *mode,
                              const struct points *at, sample *e, sample *h) {
  m2d_field *material = list->setting->medium.inverse_mu_t;
  sample inverse[BATCH];
  TRY(guided_mode_sample_parts(list, mode, at, e, NULL, h));
  TRY(field_sample(material, M2D_VALUE, at, inverse));
  for (int32_t q = 0; q < at->count; q++) {
    const double complex *m = inverse[q], x = mode->beta2 * e[q][0] - h[q][0],
                         y = mode->beta2 * e[q][1] - h[q][1];
    h[q][0] = material->components == 1 ? m[0] * x : m[0] * x + m[1] * y;
    h[q][1] = material->components == 1 ? m[0] * y : m[1] * x + m[2] * y;
  }
  return M2D_OK;
}

m2d_status guided_mode_parts(const struct setting *setting, const struct guided_mode *mode,
                             struct field_list **fields, struct mode_parts *parts) {
  AUTO m2d_field *curl = NULL;
  TRY(field_list_create(context_of(setting), 2, fields));
  m2d_field **own = (*fields)->items;
  TRY(vector_turn_left(mode->h, &own[0]));
  TRY(m2d_field_derive(mode->blocks->items[0], M2D_CURL, &curl));
  TRY(m2d_field_multiply(setting->medium.inverse_mu_z, curl, &own[1]));
  *parts = (struct mode_parts){
      .setting = setting,
      .space = function_of(mode->blocks->items[0])->space,
      .fields = {[OF_EPS] = mode->e, [OF_EPS_Z] = mode->p, [OF_MU] = own[0], [OF_MU_Z] = own[1]}};
  return M2D_OK;
}

void perturbation_factors(const struct guided_mode *mode, double k, double complex norm,
                          double complex factors[MATERIALS]) {
  factors[OF_EPS] = k * k / norm;
  factors[OF_EPS_Z] = k * k / (mode->beta2 * norm);
  factors[OF_MU] = 1 / (mode->beta2 * norm);
  factors[OF_MU_Z] = 1 / norm;
}

static m2d_status turn_left(m2d_context *context, const double x[2], int32_t components, sample v) {
  (void)context, (void)x, (void)components;
  const double complex first = v[0];
  v[0] = -v[1];
  v[1] = first;
  return M2D_OK;
}

m2d_status vector_turn_left(m2d_field *v, m2d_field **turned) {
  return field_map(v, turn_left, 2, turned);
}

struct products {
  int32_t rows, columns;
  m2d_field *const *left, *const *right;
  sample (*values)[BATCH]; // per thread, of the fields on the right
  struct plan plan;
  const m2d_space *space; // NULL, or the one that all fields are made in
};

static m2d_status add_products(const struct products *p, const struct points *at,
                               double complex *sums) {
  sample u[BATCH], (*values)[BATCH] = p->values + (int64_t)m2d_thread_number() * p->columns;
  for (int32_t j = 0; j < p->columns; j++) TRY(field_sample(p->right[j], M2D_VALUE, at, values[j]));
  for (int32_t i = 0; i < p->rows; i++) {
    TRY(field_sample(p->left[i], M2D_VALUE, at, u));
    for (int32_t j = 0; j < p->columns; j++)
      for (int32_t q = 0; q < at->count; q++)
        sums[i * p->columns + j] +=
            at->weight[q] * (u[q][0] * values[j][q][0] + u[q][1] * values[j][q][1]);
  }
  return M2D_OK;
}

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct products *p = user;
  struct sweep sweep;
  const struct plan plan = p->space ? space_plan_on(p->space, p->plan, cell) : p->plan;
  TRY(sweep_cell(&sweep, &plan, cell));
  while (sweep_next(&sweep)) TRY(add_products(p, &sweep.at, sums));
  return M2D_OK;
}

m2d_status vector_products(m2d_mesh *mesh, const m2d_space *space, int32_t rows,
                           m2d_field *const *left, int32_t columns, m2d_field *const *right,
                           double complex *products) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  struct products p = {
      .rows = rows, .columns = columns, .left = left, .right = right, .space = space};
  int32_t degree = 0;
  for (int32_t j = 0; j < columns; j++)
    degree = MAX_OF(degree, left[0]->degree + right[j]->degree + MATERIAL_MARGIN * right[j]->rough);
  NEW(&scratch, p.values, (int64_t)columns * context->threads);
  TRY(plan_init(&p.plan, mesh, degree, SPLIT_NONE, false));
  return sum_over(context, "integrating", mesh->cell_count, add_cell, &p,
                  (size_t)rows * (size_t)columns * sizeof *products, products);
}
