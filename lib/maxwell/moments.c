#include "maxwell/moments.h"

#include "core/sum.h"
#include "field/data.h"

// With the transverse wave number q, a mode of the layer has dq / d ln alpha of about q itself if
// the window is small, and of more than 1 / radius if it is large. One of the problem has neither.
static const double most_of_own = 0.1, most_per_radius = 0.25;
// A coarse layer can make it so many times the first share.
static const double doubt = 3;
// A wave that leaves has its energy at a mean depth of this over q.
static const double mean_depth = 0.7;
enum { ROUGH_MARGIN = 6 }; // quadrature degrees added for materials that are no polynomials

struct moment_job {
  const struct mode_parts *parts;
  m2d_field *materials[MATERIALS], *sheets[MATERIALS]; // or NULL
  bool in_cells;
  int32_t first;
  struct plan plan;
};

static void add_depths(const struct ring_cell *cell, const struct points *at, sample *e,
                       struct moments *sums) {
  for (int32_t q = 0; q < at->count; q++) {
    const double square = at->weight[q] * (squared(e[q][0]) + squared(e[q][1]));
    double depth = 0;
    for (int32_t k = 0; k < 2; k++) {
      const struct ring_span *span = &cell->spans[k];
      if (!span->barred) depth += span->near + at->xi[q][k] * (span->far - span->near);
    }
    sums->layer_square += depth > 0 ? square : 0;
    sums->layer_depth += square * depth;
  }
}

static m2d_status add_points(const struct moment_job *job, const struct points *at,
                             struct moments *sums) {
  const struct ring_cell *ring = ring_cell_of(setting_layer(job->parts->setting), at->cell);
  const bool on_wall = at->side >= 0;
  sample material[BATCH], u[BATCH];
  for (int32_t m = 0; m < MATERIALS; m++) {
    m2d_field *field = job->parts->fields[m], *own = (on_wall ? job->sheets : job->materials)[m];
    if (!field || !own) continue;
    TRY(field_sample(own, M2D_VALUE, at, material));
    TRY(field_sample(field, on_wall ? trace_of(m) : M2D_VALUE, at, u));
    for (int32_t q = 0; q < at->count; q++) {
      if (field->components == 1 || on_wall) u[q][1] = 0;
      sums->plain[m] += at->weight[q] * material_product(own->components, material[q], u[q], u[q]);
      sums->sizes[m] +=
          at->weight[q] * sqrt(squared(material[q][0])) * (squared(u[q][0]) + squared(u[q][1]));
    }
    if (ring && m == OF_EPS && !on_wall) add_depths(ring, at, u, sums);
  }
  return M2D_OK;
}

static m2d_status add_cell(const void *user, int32_t item, void *sums) {
  const struct moment_job *job = user;
  const struct setting *s = job->parts->setting;
  const int32_t cell = job->first + item;
  const struct plan plan = space_plan_on(job->parts->space, job->plan, cell);
  struct sweep sweep;
  if (job->in_cells) TRY(sweep_cell(&sweep, &plan, cell));
  while (job->in_cells && sweep_next(&sweep)) TRY(add_points(job, &sweep.at, sums));
  for (int32_t k = 0; s->walls.surface && k < cell_shape(s->mesh, cell); k++) {
    if (!s->walls.surface[s->mesh->cell_edges[cell][k]]) continue;
    TRY(sweep_side(&sweep, &plan, cell, k));
    while (sweep_next(&sweep)) TRY(add_points(job, &sweep.at, sums));
  }
  return M2D_OK;
}

static m2d_status sum_moments(const struct mode_parts *parts, const struct medium *medium,
                              int32_t first, bool in_cells, struct moments *moments) {
  m2d_mesh *mesh = parts->setting->mesh;
  m2d_field *const materials[MATERIALS] = {medium->eps, medium->eps_z, medium->mu, medium->mu_z};
  struct moment_job job = {.parts = parts, .first = first};
  int32_t margin = 0;
  for (int32_t m = 0; m < MATERIALS; m++) {
    margin = MAX_OF(margin, materials[m]->degree + ROUGH_MARGIN * materials[m]->rough);
    job.materials[m] = in_cells && !field_is_zero(materials[m]) ? materials[m] : NULL;
    job.sheets[m] = sheet_of(parts, medium, m);
    job.in_cells |= job.materials[m] != NULL;
  }
  TRY(plan_init(&job.plan, mesh, 2 * parts->space->elements[0]->order + margin, SPLIT_NONE, false));
  return sum_over(context_of(mesh), "measuring modes", mesh->cell_count - first, add_cell, &job,
                  sizeof *moments, moments);
}

m2d_status mode_moments(const struct mode_parts *parts, const struct medium *medium, int32_t first,
                        struct moments *moments) {
  return sum_moments(parts, medium, first, true, moments);
}

m2d_status wall_moments(const struct mode_parts *parts, const struct medium *medium,
                        struct moments *moments) {
  return sum_moments(parts, medium, 0, false, moments);
}

// The end of a layer of thickness W moves z by its slope over 2 q W.
m2d_status judge_by_layer(const struct mode_parts *parts, const double complex factors[MATERIALS],
                          struct complex_mode *mode) {
  const struct setting *s = parts->setting;
  const struct extrusion *layer = setting_layer(s);
  struct medium change __attribute__((cleanup(medium_release))) = {0};
  struct moments moments;
  double complex slope = 0; // of z, by ln alpha
  TRY(stretch_medium(s, &s->plain->medium, true, &change));
  TRY(mode_moments(parts, &change, layer->window->cell_count, &moments));
  if (moments.layer_square == 0) return M2D_OK;
  for (int32_t m = 0; m < MATERIALS; m++) slope += factors[m] * moments.plain[m];
  const double q = mean_depth * moments.layer_square / moments.layer_depth;
  const double change_of_q = cabs(slope) / (2 * q);
  const double allowed = fmin(most_of_own * q, most_per_radius / layer->rim.radius);
  mode->kept &= change_of_q < allowed;
  mode->doubtful = !mode->kept && change_of_q < doubt * most_of_own * q;
  mode->room = q * q;
  mode->pull = change_of_q / fmax(s->stretch->depths[layer->rings - 1], 1 / q);
  return M2D_OK;
}
