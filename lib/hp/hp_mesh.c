#include "hp/hp_mesh.h"

#include "field/data.h"
#include "hp/shapes.h"
#include "mesh/bisect.h"
#include "mesh/grade.h"
#include "mesh/skin.h"
#include "problem/polarisation.h"

#include <string.h>

// Each layer holds GRADING_RATIO^(2a) of the last one's singular energy, and an order gains a
// digit. Saving this share of those digits keeps the sum over the layers near its first term.
static const double saved_share = 0.85;
// With a higher exponent it is the smooth part of the field that decides the order of a layer.
static const double steepest_exponent = 1.2;
// Unless the tolerance is below `many_digits`, right angles at a vertex are cheaper than more
// cells.
static const double wide_detour = 1.4, many_digits = 1e-7;
// A side at least this share of its triangle's longest is halved with it.
static const double long_side = 0.6;
// A cell holds its skin without layers if the field falls by no more than exp(-gentle_decay) across
// it. Otherwise the first layer is at most so many skin depths thick.
static const double gentle_decay = 12, first_layer_depths = 4;
// An edge has the lower order of its two cells, so a cell that is so many times softer or thinner
// than its neighbour must not have a lower order: its own error would not show the harm.
static const double harmless_contrast = 3;

void hp_mesh_release(struct hp_mesh *hp) {
  release_slot(&hp->triangles);
  release_slot(&hp->setting);
  release_slot(&hp->graded);
  arena_release(&hp->arena);
}

// Replaces the triangles by a mesh that was subdivided from them.
static m2d_status move_to(struct hp_mesh *hp, m2d_mesh *mesh) {
  if (mesh == hp->triangles) return M2D_OK;
  struct hp_triangle *cells = NULL;
  NEW(&hp->arena, cells, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) cells[c] = hp->cells[mesh->cell_parent[c]];
  arena_free(&hp->arena, hp->cells);
  hp->cells = cells;
  release(hp->triangles);
  hp->triangles = retain(mesh);
  release_slot(&hp->setting);
  return problem_setting_on(hp->job->problem, mesh, &hp->setting);
}

m2d_status hp_mesh_cut(struct hp_mesh *hp, const bool *edges) {
  AUTO m2d_mesh *refined = NULL;
  TRY(mesh_refine_edges(hp->triangles, edges, &refined));
  return move_to(hp, refined);
}

m2d_status hp_mesh_cut_at(struct hp_mesh *hp, const double *places) {
  AUTO m2d_mesh *refined = NULL;
  TRY(mesh_cut_edges(hp->triangles, places, false, &refined));
  return move_to(hp, refined);
}

m2d_status hp_mesh_refine(struct hp_mesh *hp, const bool *triangles) {
  const m2d_mesh *mesh = hp->triangles;
  SCRATCH(scratch, hp->arena.context);
  bool *edges = NULL;
  if (!memchr(triangles, true, (size_t)mesh->cell_count)) return M2D_OK;
  NEW(&scratch, edges, mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; triangles[c] && k < 3; k++)
      edges[mesh->cell_edges[c][k]] |=
          edge_length(mesh, mesh->cell_edges[c][k]) >= long_side * cell_diameter(mesh, c);
  return hp_mesh_cut(hp, edges);
}

// The magnetic field of a waveguide meets mu as the electric one meets eps.
static m2d_status add_dual_singularities(struct hp_mesh *hp) {
  SCRATCH(scratch, hp->arena.context);
  AUTO m2d_problem *dual = NULL;
  AUTO struct setting *setting = NULL;
  struct singularity *others = NULL;
  TRY(problem_dual(hp->job->problem, &dual));
  TRY(problem_setting_on(dual, hp->triangles, &setting));
  TRY(find_singularities(setting, hp->triangles, false, &scratch, &others));
  for (int32_t v = 0; v < hp->vertex_count; v++)
    hp->singular[v] = stronger_singularity(hp->singular[v], others[v]);
  return M2D_OK;
}

m2d_status hp_mesh_renew(struct hp_mesh *hp) {
  const struct tolerance_task *task = hp->task;
  release_slot(&hp->setting);
  TRY(problem_setting_on(hp->job->problem, hp->triangles, &hp->setting));
  arena_free(&hp->arena, hp->singular);
  hp->singular = NULL;
  TRY(find_singularities(hp->setting, hp->triangles, task->forced, &hp->arena, &hp->singular));
  if (task->axial && !field_constant_value(hp->setting->medium.mu)) TRY(add_dual_singularities(hp));
  for (int32_t k = 0; k < task->current_count; k++)
    hp->singular[task->currents[k]] =
        stronger_singularity(hp->singular[task->currents[k]],
                             (struct singularity){.exponent = CURRENT_EXPONENT, .weight = 1});
  // No layers help at such a corner, and a few show as much as many.
  for (struct singularity *s = hp->singular; s < hp->singular + hp->vertex_count; s++)
    if (s->metal && s->exponent < CRITICAL_EXPONENT) s->exponent = 1;
  return M2D_OK;
}

m2d_status hp_mesh_init(struct hp_mesh *hp, const struct job *job,
                        const struct tolerance_task *task) {
  *hp = (struct hp_mesh){.arena = {.context = job->context}, .job = job, .task = task};
  TRY(triangulate_unfolded(job->problem->mesh, &hp->triangles));
  hp->vertex_count = hp->triangles->vertex_count;
  NEW(&hp->arena, hp->cells, hp->triangles->cell_count);
  NEW(&hp->arena, hp->layers, hp->vertex_count);
  return hp_mesh_renew(hp);
}

double layer_share(const struct hp_mesh *hp, int32_t vertex) {
  return pow(GRADING_RATIO, 2 * hp->singular[vertex].exponent);
}

int32_t layer_order(const struct hp_mesh *hp, int32_t vertex, const struct hp_triangle *triangle,
                    int32_t layer) {
  if (layer == 0 || !hp->task->tapers) return triangle->order;
  const int32_t order = triangle->inner_order;
  const double exponent = fmin(hp->singular[vertex].exponent, steepest_exponent);
  const double digits = -2 * exponent * log10(GRADING_RATIO) * (layer - 1);
  const int32_t saved = (int32_t)fmin(saved_share * digits + 0.3, order);
  return MAX_OF(order - saved, MIN_OF(order, LOWEST_ORDER));
}

int32_t most_layers(const struct hp_mesh *hp, int32_t triangle) {
  const double smallest = hp->task->depth * hp->job->survey.diameter;
  return (int32_t)fmax(log(smallest / cell_diameter(hp->triangles, triangle)) / log(GRADING_RATIO),
                       0);
}

static m2d_status isolate(struct hp_mesh *hp) {
  SCRATCH(scratch, hp->arena.context);
  AUTO m2d_mesh *isolated = NULL;
  bool *marked = NULL;
  NEW(&scratch, marked, hp->triangles->vertex_count);
  for (int32_t v = 0; v < hp->vertex_count; v++) marked[v] = hp->layers[v] > 0;
  const bool fine = hp->task->forced || hp->job->goal.tolerance < many_digits;
  TRY(mesh_isolate(hp->triangles, marked, fine ? LAYER_DETOUR : wide_detour, &isolated));
  return move_to(hp, isolated);
}

// Replaces the graded mesh by one that was subdivided from it, or is it.
static m2d_status descend(struct hp_mesh *hp, m2d_mesh *mesh) {
  if (mesh == hp->graded) return M2D_OK;
  int32_t **const arrays[] = {&hp->origin, &hp->orders, &hp->rings};
  for (int32_t k = 0; k < COUNT_OF(arrays); k++) {
    int32_t *inherited = NULL;
    NEW(&hp->arena, inherited, mesh->cell_count);
    for (int32_t c = 0; c < mesh->cell_count; c++)
      inherited[c] = (*arrays[k])[mesh->cell_parent[c]];
    arena_free(&hp->arena, *arrays[k]);
    *arrays[k] = inherited;
  }
  release(hp->graded);
  hp->graded = retain(mesh);
  return M2D_OK;
}

static m2d_status start_from_triangles(struct hp_mesh *hp) {
  const int32_t count = hp->triangles->cell_count;
  release(hp->graded);
  hp->graded = retain(hp->triangles);
  arena_free(&hp->arena, hp->origin);
  arena_free(&hp->arena, hp->orders);
  arena_free(&hp->arena, hp->rings);
  hp->origin = hp->orders = hp->rings = NULL;
  NEW(&hp->arena, hp->rings, count);
  NEW(&hp->arena, hp->origin, count);
  NEW(&hp->arena, hp->orders, count);
  hp->top_order = 1;
  for (int32_t c = 0; c < count; c++) {
    const bool inner = layered_corner(hp, hp->layers, c) >= 0;
    hp->top_order =
        MAX_OF(hp->top_order, MAX_OF(hp->cells[c].order, inner * hp->cells[c].inner_order));
  }
  for (int32_t c = 0; c < count; c++) {
    if (!hp->task->tapers) hp->cells[c].order = hp->cells[c].inner_order = hp->top_order;
    hp->origin[c] = c;
    hp->orders[c] = hp->cells[c].order;
  }
  return M2D_OK;
}

static m2d_status add_layers(struct hp_mesh *hp) {
  AUTO m2d_mesh *graded = NULL;
  TRY(mesh_grade(hp->triangles, hp->vertex_count, hp->layers, &graded));
  TRY(descend(hp, graded));
  for (int32_t c = 0; c < graded->cell_count; c++) {
    const int32_t triangle = hp->origin[c], v = layered_corner(hp, hp->layers, triangle);
    if (v < 0) continue;
    // Children follow their parents, from the innermost outwards.
    const int32_t depth =
        c > 0 && hp->origin[c - 1] == triangle ? hp->rings[c - 1] - 1 : hp->layers[v];
    hp->rings[c] = depth;
    hp->orders[c] = layer_order(hp, v, &hp->cells[triangle], depth);
  }
  return M2D_OK;
}

static m2d_status add_skins(struct hp_mesh *hp) {
  const m2d_mesh *mesh = hp->graded;
  SCRATCH(scratch, hp->arena.context);
  AUTO m2d_mesh *lined = NULL;
  double *depths = NULL;
  bool any = false;
  NEW(&scratch, depths, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct local_wave wave;
    TRY(hp->task->wave(hp->task->user, hp->setting, hp->origin[c], &wave));
    depths[c] = wave.decay > 0 ? first_layer_depths / wave.decay : HUGE_VAL;
    any |= wave.decay * cell_diameter(mesh, c) > gentle_decay;
  }
  if (!any) return M2D_OK;
  TRY(mesh_line_skins(hp->graded, depths, &lined));
  return descend(hp, lined);
}

// The sizes of eps and of mu in each triangle.
static m2d_status list_materials(const struct hp_mesh *hp, struct arena *arena,
                                 double (**sizes)[2]) {
  const struct setting *s = hp->setting;
  m2d_field *const materials[2] = {s->medium.eps, s->medium.mu_z};
  NEW(arena, *sizes, s->mesh->cell_count);
  for (int32_t c = 0; c < s->mesh->cell_count; c++)
    for (int32_t k = 0; k < 2; k++) {
      sample value = {1};
      if (!field_constant_value(materials[k]))
        TRY(field_at_centre(materials[k], s->mesh, c, value));
      (*sizes)[c][k] = cabs(value[0]) + (materials[k]->components == 3 ? cabs(value[2]) : 0);
    }
  return M2D_OK;
}

static bool differ(double a, double b) { return fmax(a, b) > harmless_contrast * fmin(a, b); }

static m2d_status match_neighbours(struct hp_mesh *hp) {
  const m2d_mesh *mesh = hp->graded;
  SCRATCH(scratch, hp->arena.context);
  double(*sizes)[2] = NULL;
  int32_t *own = NULL;
  TRY(list_materials(hp, &scratch, &sizes));
  NEW(&scratch, own, mesh->cell_count);
  memcpy(own, hp->orders, (size_t)mesh->cell_count * sizeof *own);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *cells = mesh->edge_cells[e];
    if (on_boundary(mesh, e) || own[cells[0]] == own[cells[1]]) continue;
    const int32_t lower = own[cells[1]] < own[cells[0]], low = cells[lower], high = cells[!lower];
    const double *a = sizes[hp->origin[low]], *b = sizes[hp->origin[high]];
    const bool thin = harmless_contrast * plumpness(mesh, low, e) < plumpness(mesh, high, e);
    if (thin || differ(a[0], b[0]) || differ(a[1], b[1]))
      hp->orders[low] = MAX_OF(hp->orders[low], own[high]);
  }
  return M2D_OK;
}

m2d_status hp_mesh_grade(struct hp_mesh *hp) {
  TRY(isolate(hp));
  TRY(start_from_triangles(hp));
  TRY(add_layers(hp));
  if (hp->task->skins) TRY(add_skins(hp));
  return match_neighbours(hp);
}

double hp_mesh_unknowns(const struct hp_mesh *hp) {
  double sum = hp->ring_unknowns;
  for (int32_t c = 0; c < hp->graded->cell_count; c++)
    sum += (cell_shape(hp->graded, c) - 2) * order_unknowns(hp, hp->orders[c]);
  return sum;
}
