#include "system/missed_curls.h"

#include "core/disjoint_sets.h"
#include "core/parallel.h"

#include <cblas.h>
#include <string.h>

// Consecutive curls of one closed component.
struct curl_range {
  int32_t component, first, count;
};

m2d_status constants_begin(const m2d_space *space, const double *coefficients, struct arena *arena,
                           struct curl_constants *c) {
  const m2d_mesh *mesh = space->mesh;
  *c = (struct curl_constants){.arena = arena, .coefficients = coefficients};
  TRY(mesh_components(mesh, arena, &c->cell_component, &c->components));
  NEW(arena, c->open, c->components);
  NEW(arena, c->squares, c->components);
  NEW(arena, c->sums, c->components);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (edge_is_open(space, e)) c->open[c->cell_component[mesh->edge_cells[e][0]]] = true;
  for (int32_t k = 0; k < c->components; k++) c->closed += !c->open[k];
  return M2D_OK;
}

m2d_status constants_append(struct curl_constants *c, int32_t cell, int32_t count) {
  const int32_t component = c->cell_component[cell], first = c->filled;
  c->filled += count;
  if (c->open[component] || count == 0) return M2D_OK;
  const struct curl_range *last = c->run_count ? &c->runs[c->run_count - 1] : NULL;
  if (!last || last->component != component || last->first + last->count != first) {
    GROW(c->arena, c->runs, c->run_count);
    c->runs[c->run_count++] = (struct curl_range){.component = component, .first = first};
  }
  c->runs[c->run_count - 1].count += count;
  for (int32_t k = first; k < c->filled; k++)
    c->squares[component] += c->coefficients[k] * c->coefficients[k];
  return M2D_OK;
}

m2d_status constants_end(struct curl_constants *c) {
  arena_free(c->arena, c->cell_component);
  c->cell_component = NULL;
  return parallel_sum(c->arena->context, c->components, c->squares);
}

m2d_status constants_subtract(struct curl_constants *c, const double *x, double *y) {
  memset(c->sums, 0, (size_t)c->components * sizeof *c->sums);
  for (int32_t k = 0; k < c->run_count; k++) {
    const struct curl_range run = c->runs[k];
    c->sums[run.component] +=
        cblas_ddot(run.count, c->coefficients + run.first, 1, x + run.first, 1);
  }
  TRY(parallel_sum(c->arena->context, c->components, c->sums));
  for (int32_t k = 0; k < c->run_count; k++) {
    const struct curl_range run = c->runs[k];
    cblas_daxpy(run.count, -c->sums[run.component] / c->squares[run.component],
                c->coefficients + run.first, 1, y + run.first, 1);
  }
  return M2D_OK;
}

m2d_status count_strips(const m2d_space *space, int32_t *count) {
  const m2d_mesh *mesh = space->mesh;
  SCRATCH(scratch, context_of(mesh));
  int32_t *strip = NULL;
  bool *open = NULL;
  *count = 0;
  if (space->elements[1]->family != M2D_NEDELEC2) return M2D_OK;
  TRY(sets_create(&scratch, mesh->edge_count, &strip));
  NEW(&scratch, open, mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < 2 && cell_shape(mesh, c) == M2D_QUADRILATERAL; k++)
      sets_join(strip, mesh->cell_edges[c][k], mesh->cell_edges[c][k + 2]);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) {
      const int32_t e = mesh->cell_edges[c][k];
      open[sets_find(strip, e)] |= cell_shape(mesh, c) == M2D_TRIANGLE || edge_is_open(space, e);
    }
  for (int32_t e = 0; e < mesh->edge_count; e++) *count += strip[e] == e && !open[e];
  return M2D_OK;
}
