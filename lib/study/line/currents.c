// With any w that is 1 on a conductor and 0 on the others, Ampere's law gives its current as
//   -((h, grad w) + k^2 (eps_z p, w)) / (k beta),
// over the cells that do not conduct. That converges like an energy, twice as fast as a line
// integral of H. The discrete equations make it the same for every w of the space, so w is linear.
#include "study/line/currents.h"

#include "core/sum.h"
#include "field/expression.h"

// Above this beta^2 over k^2 eps mu, h is a small enough difference to be checked.
static const double slow_wave = 1e3;

// Further quadrature degrees. The layers around an edge have rational integrands and low orders,
// and a share in the current that is only the root of their share in the energy.
enum { CURRENT_MARGIN = 14 };

struct mode_job {
  const struct mode_list *list;
  int32_t count;
  const struct guided_mode *modes;
  struct plan plan;
  sample (*values)[BATCH]; // per thread, E and h of each mode
  m2d_field *flux;         // NULL, or what takes the place of h
};

static m2d_status begin(struct mode_job *job, int32_t margin) {
  const struct setting *s = job->list->setting;
  const bool uniform = medium_is_uniform(&s->medium) && s->medium.eps_z->uniform;
  return plan_init(&job->plan, s->mesh,
                   2 * job->modes->e->degree + margin + (uniform ? 0 : MATERIAL_MARGIN), SPLIT_NONE,
                   false);
}

static m2d_status sweep_for(const struct mode_job *job, int32_t cell, struct plan *plan,
                            struct sweep *sweep) {
  *plan = space_plan_on(function_of(job->modes->blocks->items[0])->space, job->plan, cell);
  return sweep_cell(sweep, plan, cell);
}

static m2d_status add_currents(const struct mode_job *job, const struct guided_mode *mode,
                               const struct points *at, double complex *currents) {
  const struct conductors *c = job->list->conductors;
  const double k2 = job->list->k * job->list->k;
  sample h[BATCH], p[BATCH], eps[BATCH];
  TRY(field_sample(job->flux ? job->flux : mode->h, M2D_VALUE, at, h));
  TRY(field_sample(mode->p, M2D_VALUE, at, p));
  TRY(field_sample(job->list->setting->medium.eps_z, M2D_VALUE, at, eps));
  for (int32_t q = 0; q < at->count; q++) {
    const double(*inverse)[2] = at->frame[q].inverse;
    const double complex along[2] = {inverse[0][0] * h[q][0] + inverse[0][1] * h[q][1],
                                     inverse[1][0] * h[q][0] + inverse[1][1] * h[q][1]};
    struct jet hats[4];
    vertex_functions(at->map->shape, at->xi[q], hats);
    for (int32_t k = 0; k < at->map->shape; k++) {
      const int32_t own = c->of_vertex[c->mesh->cell_vertices[at->cell][k]];
      if (own < 0 || own >= c->inner) continue;
      currents[own] -= at->weight[q] * (along[0] * hats[k].x + along[1] * hats[k].y +
                                        k2 * eps[q][0] * p[q][0] * hats[k].v);
    }
  }
  return M2D_OK;
}

static m2d_status add_cell_currents(const void *user, int32_t cell, void *sums) {
  const struct mode_job *job = user;
  const struct conductors *c = job->list->conductors;
  struct plan plan;
  struct sweep sweep;
  bool touches = false;
  for (int32_t k = 0; k < cell_shape(c->mesh, cell); k++) {
    const int32_t own = c->of_vertex[c->mesh->cell_vertices[cell][k]];
    touches |= own >= 0 && own < c->inner;
  }
  if (!touches || (c->cells && c->cells[cell])) return M2D_OK;
  TRY(sweep_for(job, cell, &plan, &sweep));
  while (sweep_next(&sweep))
    for (int64_t i = 0; i < job->count; i++)
      TRY(add_currents(job, &job->modes[i], &sweep.at, (double complex *)sums + i * c->inner));
  return M2D_OK;
}

static m2d_status sum_currents(struct mode_job job, double complex *currents) {
  const struct mode_list *list = job.list;
  TRY(begin(&job, CURRENT_MARGIN));
  return sum_over(context_of(list), "measuring modes", list->setting->mesh->cell_count,
                  add_cell_currents, &job,
                  (size_t)job.count * (size_t)list->conductors->inner * sizeof *currents, currents);
}

m2d_status modes_currents(const struct mode_list *list, int32_t count,
                          const struct guided_mode *modes, double complex *currents) {
  return sum_currents((struct mode_job){.list = list, .count = count, .modes = modes}, currents);
}

// Against a gradient, h equals k^2 eps E: the current is what carries the charges along.
m2d_status mode_current_noise(const struct mode_list *list, const struct guided_mode *mode,
                              double *noise) {
  const int32_t n = list->conductors->inner;
  SCRATCH(scratch, context_of(list));
  AUTO m2d_field *displacement = NULL, *flux = NULL;
  double complex *currents = NULL;
  double size = 0, difference = 0;
  *noise = 0;
  if (cabs(mode->beta2) < slow_wave * pow(list->k * list->largest_index, 2)) return M2D_OK;
  NEW(&scratch, currents, 2 * (int64_t)n);
  TRY(m2d_field_multiply(list->setting->medium.eps, mode->e, &displacement));
  TRY(field_sum(1, (double complex[]){list->k * list->k}, &displacement, &flux));
  TRY(modes_currents(list, 1, mode, currents));
  TRY(sum_currents((struct mode_job){.list = list, .count = 1, .modes = mode, .flux = flux},
                   currents + n));
  for (int32_t c = 0; c < n; c++) {
    size += squared(currents[n + c]);
    difference += squared(currents[c] - currents[n + c]);
  }
  if (size > 0 && cimag(mode->beta2) > -creal(mode->beta2)) *noise = sqrt(difference / size);
  return M2D_OK;
}

static m2d_status add_powers(const struct mode_job *job, const struct points *at,
                             double complex *sums) {
  const struct setting *s = job->list->setting;
  const int64_t n = job->count;
  const bool in_layer = ring_cell_of(setting_layer(s), at->cell) != NULL;
  sample(*e)[BATCH] = job->values + 2 * n * m2d_thread_number(), (*h)[BATCH] = e + n;
  sample mu[BATCH];
  TRY(field_sample(s->medium.mu, M2D_VALUE, at, mu));
  for (int64_t i = 0; i < n; i++)
    TRY(guided_mode_sample(job->list, &job->modes[i], at, e[i], h[i]));
  for (int64_t a = 0; a < n; a++)
    for (int32_t q = 0; q < at->count; q++) {
      const double complex x = in_layer ? h[a][q][0] : conj(h[a][q][0]),
                           y = in_layer ? h[a][q][1] : conj(h[a][q][1]);
      for (int64_t b = 0; b < n; b++)
        sums[(in_layer * n + a) * n + b] += at->weight[q] * (e[b][q][0] * x + e[b][q][1] * y);
      if (!in_layer) sums[2 * n * n + a] += at->weight[q] * mu[q][0] * (squared(x) + squared(y));
    }
  return M2D_OK;
}

static m2d_status add_cell_powers(const void *user, int32_t cell, void *sums) {
  struct plan plan;
  struct sweep sweep;
  TRY(sweep_for(user, cell, &plan, &sweep));
  while (sweep_next(&sweep)) TRY(add_powers(user, &sweep.at, sums));
  return M2D_OK;
}

m2d_status modes_cross_powers(const struct mode_list *list, int32_t count,
                              const struct guided_mode *modes, struct arena *arena,
                              struct cross_powers *powers) {
  SCRATCH(scratch, context_of(list));
  struct mode_job job = {.list = list, .count = count, .modes = modes};
  const int64_t square = (int64_t)count * count, size = 2 * square + count;
  TRY(begin(&job, 0));
  NEW_RAW(&scratch, job.values, 2 * (int64_t)count * scratch.context->threads);
  NEW(arena, powers->window, size);
  powers->layer = powers->window + square;
  powers->magnetic = powers->layer + square;
  return sum_over(scratch.context, "measuring modes", list->setting->mesh->cell_count,
                  add_cell_powers, &job, (size_t)size * sizeof *powers->window, powers->window);
}

// A unit current on one conductor gives each the vector potential of their mutual inductance.
m2d_status static_inductances(const struct mode_list *list, struct arena *arena,
                              double **inductances) {
  const struct conductors *c = list->conductors;
  AUTO m2d_space *space = NULL;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *system = NULL;
  TRY(conductors_create_potentials(c, MIN_OF(list->modes->e->degree, 2), &space));
  TRY(m2d_form_create(1, &space, &form));
  TRY(m2d_form_add(form, M2D_CELLS, 1, list->setting->medium.inverse_mu_t, 0, M2D_GRAD, 0,
                   M2D_GRAD));
  TRY(system_create(form, (struct system_options){.condense = true}, &system));
  NEW(arena, *inductances, (int64_t)c->inner * c->inner);
  for (int32_t a = 0; a < c->inner; a++) {
    AUTO m2d_field *potential = NULL;
    TRY(system_solve_with_points(
        system, NULL, NULL, 1, &(struct point_load){.dof = c->vertex[a], .value = 1}, &potential));
    for (int32_t b = 0; b < c->inner; b++)
      (*inductances)[a * c->inner + b] = creal(function_get(function_of(potential), c->vertex[b]));
  }
  return M2D_OK;
}
