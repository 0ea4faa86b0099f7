#include "maxwell/absorption.h"

#include "core/sum.h"

enum { ROUGH_MARGIN = 12 }; // quadrature degrees added for what is no polynomial

struct absorber {
  const struct mode_parts *parts;
  const double *weights;
  bool stored;
  const m2d_mesh *window;
  struct plan plan;
};

// A field is sampled only where it counts.
static m2d_status add_material(const struct absorber *a, m2d_field *material, m2d_operator op,
                               enum material m, const struct points *at, double complex *sum) {
  m2d_field *field = a->parts->fields[m];
  sample values[BATCH], u[BATCH];
  bool counts = a->stored;
  if (!field || !material) return M2D_OK;
  TRY(field_sample(material, M2D_VALUE, at, values));
  for (int32_t q = 0; q < at->count; q++)
    counts |= sample_is_complex(values[q], material->components);
  if (counts) TRY(field_sample(field, op, at, u));
  for (int32_t q = 0; counts && q < at->count; q++) {
    if (field->components == 1 || op == M2D_TANGENTIAL) u[q][1] = 0;
    const double complex mirrored[2] = {conj(u[q][0]), conj(u[q][1])};
    sample lossy;
    for (int32_t c = 0; c < material->components; c++) lossy[c] = cimag(values[q][c]);
    *sum += a->weights[m] * at->weight[q] *
            (creal(material_product(material->components, values[q], mirrored, u[q])) +
             creal(material_product(material->components, lossy, mirrored, u[q])) * I);
  }
  return M2D_OK;
}

static m2d_status add_wall(const struct absorber *a, const struct plan *plan, int32_t cell,
                           int32_t side, double *absorbed) {
  struct sweep sweep;
  double complex sum = 0;
  TRY(sweep_side(&sweep, plan, cell, side));
  while (sweep_next(&sweep))
    for (int32_t m = 0; m < MATERIALS; m++)
      TRY(add_material(a, sheet_of(a->parts, &a->parts->setting->medium, m), trace_of(m), m,
                       &sweep.at, &sum));
  *absorbed += cimag(sum);
  return M2D_OK;
}

// The sums are those of the cells, those of the edges, and the stored energy.
static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct absorber *a = user;
  const struct setting *s = a->parts->setting;
  const struct plan plan = space_plan_on(a->parts->space, a->plan, cell);
  m2d_field *const materials[] = {s->medium.eps, s->medium.eps_z, s->medium.mu, s->medium.mu_z};
  double *cells = sums, *edges = cells + a->window->cell_count;
  double complex sum = 0;
  struct sweep sweep;
  TRY(sweep_cell(&sweep, &plan, cell));
  while (sweep_next(&sweep))
    for (int32_t m = 0; m < MATERIALS; m++)
      TRY(add_material(a, materials[m], M2D_VALUE, m, &sweep.at, &sum));
  cells[cell] += cimag(sum);
  edges[a->window->edge_count] += creal(sum);
  for (int32_t k = 0; s->walls.surface && k < cell_shape(s->mesh, cell); k++)
    if (s->walls.surface[s->mesh->cell_edges[cell][k]])
      TRY(add_wall(a, &plan, cell, k, &edges[a->window->cell_edges[cell][k]]));
  return M2D_OK;
}

double *absorption_shares(struct absorption *a, const m2d_mesh *window, double whole) {
  if (a->total == 0 || whole == 0) return NULL;
  for (int32_t k = 0; k < window->cell_count + window->edge_count; k++) a->cells[k] /= whole;
  return a->cells;
}

m2d_status absorption_measure(const struct mode_parts *parts, const double weights[MATERIALS],
                              bool stored, struct arena *arena, struct absorption *out) {
  const struct setting *s = parts->setting;
  struct absorber a = {
      .parts = parts, .weights = weights, .stored = stored, .window = setting_plain(s)->mesh};
  const int32_t count = a.window->cell_count + a.window->edge_count;
  int32_t margin = MAX_OF(s->medium.eps->degree, s->medium.mu_z->degree);
  bool rough = false;
  for (int32_t m = 0; m < MATERIALS; m++) rough |= parts->fields[m] && parts->fields[m]->rough;
  margin += ROUGH_MARGIN * (rough || s->medium.eps->rough || s->medium.mu_z->rough);
  *out = (struct absorption){0};
  NEW(arena, out->cells, count + 1);
  TRY(plan_init(&a.plan, s->mesh, 2 * parts->space->elements[0]->order + margin, SPLIT_NONE,
                false));
  TRY(sum_over(arena->context, "integrating", a.window->cell_count, add_cell, &a,
               ((size_t)count + 1) * sizeof *out->cells, out->cells));
  out->edges = out->cells + a.window->cell_count;
  for (int32_t k = 0; k < count; k++) out->total += out->cells[k];
  out->stored = out->cells[count];
  return M2D_OK;
}
