// Outside its core a mode falls like exp(-kappa x), with kappa^2 = beta^2 - k^2 eps mu. On a cell
// of size h, order p misses about exp(-2 p^2 / (kappa h)) of its energy. Cheap solves tell which
// cells hold enough energy for that to matter, so that a wide window stays coarse.
#include "study/waveguide/decay.h"

#include "study/waveguide/guide.h"

#include <maxwell2d/adapt.h>
#include <maxwell2d/norm.h>

enum { SCOUT_ORDER = 2, MAX_PASSES = 10 };

// A smaller kappa h is harmless at any tolerance.
static const double gentle = 5;

struct scout {
  struct arena arena;
  const struct job *job;
  double k, order; // the order that should suffice afterwards
  struct guide *guide;
  double *sizes, *cladding; // per cell: h and k^2 eps mu
  uint8_t *marked;
  int32_t marked_count;
};

static void release_scout(struct scout *s) {
  release(s->guide);
  arena_release(&s->arena);
}

// Whether any mode could decay steeply in some cell.
static m2d_status survey_cells(struct scout *s, bool *steep) {
  const struct setting *setting = s->guide->setting;
  const m2d_mesh *mesh = setting->mesh;
  const double top = pow(s->k * s->guide->largest_index, 2);
  NEW(&s->arena, s->sizes, mesh->cell_count);
  NEW(&s->arena, s->cladding, mesh->cell_count);
  NEW(&s->arena, s->marked, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    sample eps, mu;
    cell_map_init(&map, mesh, c);
    TRY(field_at_centre(setting->medium.eps, mesh, c, eps));
    TRY(field_at_centre(setting->medium.mu, mesh, c, mu));
    const double largest = fmax(creal(eps[0]), creal(eps[setting->medium.eps->components - 1]));
    s->sizes[c] = cell_map_diameter(&map);
    s->cladding[c] = s->k * s->k * largest * creal(mu[0]);
    *steep |= (top - s->cladding[c]) * pow(s->sizes[c], 2) > gentle * gentle;
  }
  return M2D_OK;
}

static m2d_status mark_for_mode(struct scout *s, const struct guided_mode *mode) {
  m2d_mesh *mesh = s->guide->setting->mesh;
  SCRATCH(scratch, s->arena.context);
  const double beta2 = creal(mode->beta2);
  double *energies = NULL, total = 0;
  NEW(&scratch, energies, mesh->cell_count);
  TRY(m2d_field_cell_norms(mode->e, mesh, M2D_NORM_L2, 0, energies));
  for (int32_t c = 0; c < mesh->cell_count; c++) total += energies[c];
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    const double kappa2 = fmax(beta2 - s->cladding[c], 0), steepness = sqrt(kappa2) * s->sizes[c];
    if (s->marked[c] || steepness <= gentle) continue;
    const double missed = energies[c] / total * exp(-2 * s->order * s->order / steepness);
    s->marked[c] = missed * kappa2 / beta2 > s->job->goal.tolerance / 10;
    s->marked_count += s->marked[c];
  }
  return M2D_OK;
}

static m2d_status mark(struct scout *s, m2d_problem *problem) {
  AUTO struct setting *setting = NULL;
  AUTO struct mode_list *list = NULL;
  bool steep = false;
  TRY(problem_setting(problem, &setting));
  TRY(guide_create(setting, M2D_NEDELEC1, SCOUT_ORDER, &s->guide));
  TRY(survey_cells(s, &steep));
  if (!steep) return M2D_OK;
  const int32_t count = MIN_OF(s->job->request.count, s->guide->mode_count / 2);
  TRY(guide_solve(s->guide, s->k, count, true, &list));
  for (int32_t i = 0; i < count; i++) TRY(mark_for_mode(s, &list->modes[i]));
  return M2D_OK;
}

static m2d_status move_to(m2d_problem **problem, m2d_mesh *mesh) {
  AUTO m2d_problem *old = *problem;
  return m2d_problem_copy(old, mesh, problem);
}

m2d_status resolve_decay(const struct job *job, double k, m2d_problem **problem) {
  const double order = fmin(fmax(-log10(job->goal.tolerance) - 1, 3), 8);
  const double most_cells = job_max_unknowns(job) / (8 * order * order);
  AUTO m2d_problem *current = retain(job->problem);
  for (int32_t pass = 0; pass < MAX_PASSES && current->mesh->cell_count < most_cells; pass++) {
    struct scout s __attribute__((cleanup(release_scout))) = {
        .arena = {job->context, NULL}, .job = job, .k = k, .order = order};
    AUTO m2d_mesh *refined = NULL;
    TRY(mark(&s, current));
    if (s.marked_count == 0) break;
    TRY(m2d_mesh_refine_marked(current->mesh, s.marked, &refined));
    TRY(move_to(&current, refined));
  }
  *problem = retain(current);
  return M2D_OK;
}
