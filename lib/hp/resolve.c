#include "hp/resolve.h"

#include "hp/shapes.h"
#include "mesh/grade.h"

// However far away the next mode is, no wave may err by more than this in its squared wave number.
static const double coarsest_wave = 0.03;
// Resolving aims so many times below the demand, which shifts a little from level to level.
static const double headroom = 4;
// A side with more phase than this is halved: orders from 6 to 11 then resolve it.
static const double longest_phase = 9;
// Among the lowest modes, one with many waves along a thin cell comes after those with fewer, which
// are seen and refined for. So one wavelength along it is enough.
static const double envelope_phase = 2 * PI;
// A triangle is distorted below this evenness.
static const double least_evenness = 0.3;
// Along a side, polynomials converge like rho^-p, where (rho + 1/rho) / 2 is the detour through a
// singular vertex over the side's length. This detour gives rho = 2.
static const double least_detour = 1.25;
// A singularity of less weight is nearly a polynomial.
static const double strong_weight = 0.3;
// Each pass halves sides, so this many take any cell far below the budget of unknowns.
enum { MOST_PASSES = 24, MOST_SHAPE_PASSES = 12 };

// The relative error in the squared wave number on an interval with this phase, at order p:
// phase^(2p) (p! / (2p)!)^2 / (2p + 1), by Ainsworth, SIAM J. Numer. Anal. 42 (2004).
static double wave_error(double phase, int32_t order) {
  double root = 1;
  for (int32_t k = 1; k <= order; k++) root *= phase / (order + k);
  return root * root / (2 * order + 1);
}

// What a triangle must resolve.
struct demand {
  struct local_wave wave;
  double sides[3], phase; // along each side, and the largest that counts
  double accuracy;        // of the squared wave number
};

static m2d_status find_demand(const struct hp_mesh *hp, int32_t cell, double allowed,
                              struct demand *d) {
  const m2d_mesh *mesh = hp->triangles;
  TRY(hp->task->wave(hp->task->user, hp->setting, cell, &d->wave));
  const struct metric m = d->wave.phase;
  d->phase = 0;
  for (int32_t k = 0; k < 3; k++) {
    double v[2];
    vertex_offset(mesh, mesh->cell_vertices[cell][k], mesh->cell_vertices[cell][(k + 1) % 3], v);
    d->sides[k] = sqrt(fmax(m.xx * v[0] * v[0] + 2 * m.xy * v[0] * v[1] + m.yy * v[1] * v[1], 0));
    d->phase = fmax(d->phase, d->sides[k]);
  }
  if (!hp->task->interior && d->phase > envelope_phase) {
    const double across = 2 * cell_area(mesh, cell) * sqrt(m.xx * m.yy - m.xy * m.xy) / d->phase;
    d->phase = fmax(fmin(d->phase, 2 * across), envelope_phase);
  }
  d->accuracy = fmin(allowed / d->wave.stakes, coarsest_wave);
  return M2D_OK;
}

// The innermost cells, of size h, miss the energy of r^a within about h / (2 p^2) of the vertex. A
// mode may gather within a wavelength of it.
static double vertex_error(const struct hp_mesh *hp, int32_t cell, int32_t v, int32_t layers,
                           double phase) {
  const double size =
      fmax(phase, 3 * cell_diameter(hp->triangles, cell) / hp->job->survey.diameter);
  const double inner = layer_order(hp, v, &hp->cells[cell], layers);
  const double radius = fmin(size, 1) * pow(GRADING_RATIO, layers) / (2 * inner * inner);
  return hp->singular[v].weight * pow(radius, 2 * hp->singular[v].exponent);
}

static int32_t layers_needed(const struct hp_mesh *hp, int32_t cell, int32_t v, double phase,
                             double error) {
  int32_t layers = hp->layers[v];
  while (vertex_error(hp, cell, v, layers, phase) > error && layers < most_layers(hp, cell))
    layers++;
  return layers;
}

static int32_t order_needed(int32_t order, double phase, double error) {
  while (order < HIGHEST_ORDER && wave_error(phase, order) > error) order++;
  return order;
}

m2d_status unseen_are_resolved(const struct hp_mesh *hp, double allowed, bool *resolved) {
  *resolved = true;
  for (int32_t c = 0; *resolved && c < hp->triangles->cell_count; c++) {
    struct demand d;
    TRY(find_demand(hp, c, allowed, &d));
    *resolved = wave_error(d.phase, hp->cells[c].order) <= d.accuracy;
    for (int32_t k = 0; k < 3; k++) {
      const int32_t v = singular_corner(hp, hp->triangles, c, k);
      if (v >= 0) *resolved &= layers_needed(hp, c, v, d.phase, d.accuracy) == hp->layers[v];
    }
  }
  return M2D_OK;
}

static m2d_status halve_long_sides(struct hp_mesh *hp, double most_cells, bool *changed) {
  const m2d_mesh *mesh = hp->triangles;
  SCRATCH(scratch, hp->arena.context);
  bool *edges = NULL;
  double count = 0;
  NEW(&scratch, edges, mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct demand d;
    TRY(find_demand(hp, c, 1, &d));
    for (int32_t k = 0; d.phase > longest_phase && k < 3; k++)
      if (d.sides[k] > longest_phase) {
        edges[mesh->cell_edges[c][k]] = true;
        count++;
      }
  }
  *changed = count > 0 && mesh->cell_count + count <= most_cells;
  return *changed ? hp_mesh_cut(hp, edges) : M2D_OK;
}

// A wave that runs along a dense film decays as fast into the cells beside it. If their order is
// low they pin the wave down, which no shell shows.
static m2d_status share_orders(struct hp_mesh *hp, const int32_t *needed) {
  const m2d_mesh *mesh = hp->triangles;
  SCRATCH(scratch, hp->arena.context);
  int32_t *highest = NULL;
  NEW(&scratch, highest, mesh->vertex_count);
  for (int32_t k = 0; k < 3 * mesh->cell_count; k++) {
    int32_t *at = &highest[mesh->cell_vertices[k / 3][k % 3]];
    *at = MAX_OF(*at, needed[k / 3]);
  }
  for (int32_t k = 0; k < 3 * mesh->cell_count; k++)
    hp->cells[k / 3].order =
        MAX_OF(hp->cells[k / 3].order, highest[mesh->cell_vertices[k / 3][k % 3]]);
  return M2D_OK;
}

m2d_status resolve_unseen(struct hp_mesh *hp, double allowed, double most_cells) {
  bool changed = true;
  for (int32_t pass = 0; changed && pass < MOST_PASSES; pass++)
    TRY(halve_long_sides(hp, most_cells, &changed));
  SCRATCH(scratch, hp->arena.context);
  int32_t *needed = NULL;
  NEW(&scratch, needed, hp->triangles->cell_count);
  for (int32_t c = 0; c < hp->triangles->cell_count; c++) {
    struct demand d;
    TRY(find_demand(hp, c, allowed, &d));
    needed[c] = order_needed(1, d.phase, d.accuracy / headroom);
    hp->cells[c].order = MAX_OF(hp->cells[c].order, needed[c]);
    // The next layer has a quarter of the phase, but the singular field needs its order too.
    hp->cells[c].inner_order =
        order_needed(hp->cells[c].inner_order, fmin(d.phase, 2), d.accuracy / headroom);
    for (int32_t k = 0; k < 3; k++) {
      const int32_t v = singular_corner(hp, hp->triangles, c, k);
      if (v >= 0) hp->layers[v] = layers_needed(hp, c, v, d.phase, d.accuracy / headroom);
    }
  }
  return hp->task->interior ? share_orders(hp, needed) : M2D_OK;
}

static bool is_strong(const struct hp_mesh *hp, int32_t v) {
  return v < hp->vertex_count && hp->singular[v].exponent <= 1 &&
         hp->singular[v].weight >= strong_weight;
}

m2d_status lay_first_layers(struct hp_mesh *hp, double error) {
  for (int32_t c = 0; c < hp->triangles->cell_count; c++)
    for (int32_t k = 0; k < 3; k++) {
      const int32_t v = hp->triangles->cell_vertices[c][k];
      if (is_strong(hp, v))
        hp->layers[v] = MAX_OF(layers_needed(hp, c, v, 0, error), MIN_OF(2, most_layers(hp, c)));
    }
  return M2D_OK;
}

static double distance(const m2d_mesh *mesh, int32_t a, int32_t b) {
  double offset[2];
  vertex_offset(mesh, a, b, offset);
  return hypot(offset[0], offset[1]);
}

// Layers mend the convergence only in the cells at the vertex, not in those behind them.
static bool grazes_singularity(const struct hp_mesh *hp, int32_t cell) {
  const m2d_mesh *mesh = hp->triangles;
  for (int32_t k = 0; k < 3; k++) {
    const int32_t other = cell_neighbour(mesh, cell, k), edge = mesh->cell_edges[cell][k];
    if (other < 0) continue;
    const int32_t v = mesh->cell_vertices[other][(side_of_edge(mesh, other, edge) + 2) % 3];
    const int32_t *ends = mesh->edge_vertices[edge];
    if (is_strong(hp, v) && distance(mesh, v, ends[0]) + distance(mesh, v, ends[1]) <
                                least_detour * edge_length(mesh, edge))
      return true;
  }
  return false;
}

m2d_status mend_shapes(struct hp_mesh *hp, double most_cells) {
  for (int32_t pass = 0; pass < MOST_SHAPE_PASSES; pass++) {
    SCRATCH(scratch, hp->arena.context);
    const int32_t cells = hp->triangles->cell_count;
    bool *marked = NULL;
    double count = 0;
    NEW(&scratch, marked, cells);
    for (int32_t c = 0; c < cells; c++)
      count += marked[c] =
          triangle_evenness(hp->triangles, c) < least_evenness || grazes_singularity(hp, c);
    if (count == 0 || cells + 3 * count > most_cells) break;
    TRY(hp_mesh_refine(hp, marked));
  }
  return M2D_OK;
}
