#include "hp/level.h"

#include "hp/estimate.h"
#include "hp/rings.h"
#include "hp/shapes.h"

// Each pass halves the roughest cells, so this many reach 1e-12 of them.
enum { MOST_PASSES = 40 };
// A pass refines the cells whose data cause at least this share of the worst cell's error.
static const double rough_share = 1.0 / 16;
// Halving a triangle and keeping the mesh conforming adds about so many.
enum { NEW_TRIANGLES = 5 };
// That count is rough, so the data may fill only this share of the budget.
static const double budget_share = 0.5;
// Triangles that are halved below so many resolutions follow a kink, against which a high order
// does little. They lose an order each time, down to KINK_ORDER.
static const double kink_size = 4;
enum { KINK_ORDER = 3 };

static void finalize(void *self) {
  const struct level *level = self;
  release(level->solution);
  release(level->result);
  release(level->job.setting);
  release(level->job.problem);
}

static m2d_status create(struct hp_mesh *hp, struct level **out) {
  struct setting *setting = NULL;
  TRY(hp_mesh_grade(hp));
  NEW_OBJECT(hp->arena.context, *out, finalize);
  struct level *level = *out;
  level->job = *hp->job;
  level->job.problem = NULL;
  level->job.setting = NULL;
  level->job.order = hp->top_order;
  level->detuning = 1;
  TRY(m2d_problem_copy(hp->job->problem, hp->graded, &level->job.problem));
  TRY(problem_setting(level->job.problem, &setting));
  level->job.setting = setting;
  return measure_roughness(hp, setting, arena_of(level), &level->roughness);
}

// Adds the bend and the absorbing layer, and gives each cell its order.
static m2d_status complete(struct hp_mesh *hp, struct level *level) {
  SCRATCH(scratch, hp->arena.context);
  struct setting *setting = NULL;
  struct layer_request request = {.deepenings = hp->deepenings, .thinnings = hp->thinnings};
  int32_t *orders = NULL;
  if (hp->setting->walls.open) TRY(hp->task->outer_waves(hp->task->user, hp->setting, &request));
  TRY(setting_stretch(level->job.setting, &request, &setting));
  release(level->job.setting);
  level->job.setting = setting;
  const int32_t cells = setting->mesh->cell_count;
  NEW(&scratch, orders, cells);
  hp->ring_unknowns = 0;
  for (int32_t c = 0; c < cells; c++) {
    const bool ring = c >= hp->graded->cell_count;
    orders[c] = ring ? ring_order(hp, setting, c, request.slowest) : hp->orders[c];
    if (ring) hp->ring_unknowns += 2 * order_unknowns(hp, orders[c]);
    level->job.order = MAX_OF(level->job.order, orders[c]);
  }
  if (hp->task->tapers) NEW(arena_of(setting), setting->taper, cells);
  for (int32_t c = 0; setting->taper && c < cells; c++)
    setting->taper[c] = (uint8_t)(level->job.order - orders[c]);
  return M2D_OK;
}

// The vertex with layers that a graded cell touches, or -1.
static int32_t tip_of(const struct hp_mesh *hp, int32_t cell) {
  for (int32_t k = 0; k < cell_shape(hp->graded, cell); k++) {
    const int32_t v = singular_corner(hp, hp->graded, cell, k);
    if (v >= 0 && hp->layers[v] > 0 && hp->layers[v] < most_layers(hp, hp->origin[cell])) return v;
  }
  return -1;
}

static m2d_status halve_rough(struct hp_mesh *hp, const bool *triangles) {
  AUTO m2d_mesh *before = retain(hp->triangles);
  TRY(hp_mesh_refine(hp, triangles));
  const m2d_mesh *mesh = hp->triangles;
  for (int32_t c = 0; mesh != before && c < mesh->cell_count; c++) {
    const int32_t parent = mesh->cell_parent[c];
    const bool cut = (c > 0 && mesh->cell_parent[c - 1] == parent) ||
                     (c + 1 < mesh->cell_count && mesh->cell_parent[c + 1] == parent);
    if (cut && hp->cells[c].order > KINK_ORDER && layered_corner(hp, hp->layers, c) < 0 &&
        cell_diameter(mesh, c) < kink_size * resolution_of(hp))
      hp->cells[c].order--;
  }
  return M2D_OK;
}

// Halves the triangles of the cells with at least this error, or adds a layer at their vertex.
static m2d_status refine_rough(struct hp_mesh *hp, const double *errors, double least,
                               double most_unknowns, bool *refined) {
  SCRATCH(scratch, hp->arena.context);
  bool *triangles = NULL, *vertices = NULL;
  double unknowns = hp_mesh_unknowns(hp);
  NEW(&scratch, triangles, hp->triangles->cell_count);
  NEW(&scratch, vertices, hp->vertex_count);
  for (int32_t c = 0; c < hp->graded->cell_count; c++) {
    if (errors[c] < least) continue;
    const int32_t v = tip_of(hp, c);
    *(v >= 0 ? &vertices[v] : &triangles[hp->origin[c]]) = true;
    unknowns += NEW_TRIANGLES * order_unknowns(hp, hp->orders[c]);
  }
  *refined = unknowns <= budget_share * most_unknowns;
  for (int32_t v = 0; *refined && v < hp->vertex_count; v++) hp->layers[v] += vertices[v];
  return *refined ? halve_rough(hp, triangles) : M2D_OK;
}

// The fields are not known yet, so the last level's energy stands for theirs.
static m2d_status follow_data(struct hp_mesh *hp, const struct level *level,
                              const struct allowance *allowance, bool *refined) {
  SCRATCH(scratch, hp->arena.context);
  const int32_t cells = hp->graded->cell_count;
  double *errors = NULL, total = 0, worst = 0;
  NEW(&scratch, errors, cells);
  for (int32_t c = 0; c < cells; c++) {
    const double energy = hp->cells[hp->origin[c]].density * cell_area(hp->graded, c);
    errors[c] =
        data_error(hp, &level->roughness[c], energy, allowance->square, allowance->detuning);
    total += errors[c];
    worst = fmax(worst, errors[c]);
  }
  *refined = false;
  if (!(total > allowance->data_error)) return M2D_OK;
  return refine_rough(hp, errors, fmax(rough_share * worst, allowance->data_error / cells),
                      allowance->unknowns, refined);
}

m2d_status level_prepare(struct hp_mesh *hp, const struct allowance *allowance,
                         struct level **out) {
  for (int32_t pass = 0;; pass++) {
    AUTO struct level *level = NULL;
    bool refined = false;
    TRY(create(hp, &level));
    if (level->roughness && pass < MOST_PASSES) TRY(follow_data(hp, level, allowance, &refined));
    if (refined) continue;
    TRY(setting_survey(level->job.setting, &level->job.survey));
    TRY(complete(hp, level));
    *out = retain(level);
    return M2D_OK;
  }
}
