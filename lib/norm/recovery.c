#include "norm/recovery.h"

#include <lapacke.h>

enum { MONOMIALS = 6 };                     // of a quadratic
enum { MAX_RINGS = 3 };                     // of cells around a cell; keeps its fit local
static const double least_variance = 1e-16; // share left across a patch; keeps a flat one finite
static const double least_pivot = 1e-4;     // per vertex; a smaller one shows vertices near a conic

struct recovery {
  const struct function *u;
  const m2d_mesh *mesh;
  int32_t *start, *cells; // the cells around each vertex
  int32_t *patch, size;   // the vertices of the current patch
  int64_t *seen, stamp;   // per vertex: the last patch that held it
  double complex *sums;   // per vertex, then per edge: the fits' excess over u
  int32_t *counts;
};

// u less its value at the cell's first vertex, in coordinates that centre and scale the patch.
struct quadratic_fit {
  int32_t origin;
  double centre[2], whiten[2][2];
  double coefficients[2][MONOMIALS];
};

static m2d_status list_cells_by_vertex(struct recovery *r, struct arena *arena) {
  const m2d_mesh *mesh = r->mesh;
  NEW(arena, r->start, mesh->vertex_count + 2);
  NEW(arena, r->cells, 4 * (int64_t)mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) r->start[mesh->cell_vertices[c][k] + 2]++;
  for (int32_t v = 0; v < mesh->vertex_count; v++) r->start[v + 2] += r->start[v + 1];
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++)
      r->cells[r->start[mesh->cell_vertices[c][k] + 1]++] = c;
  return M2D_OK;
}

static void add_cell(struct recovery *r, int32_t cell) {
  for (int32_t k = 0; k < cell_shape(r->mesh, cell); k++) {
    const int32_t v = r->mesh->cell_vertices[cell][k];
    if (r->seen[v] != r->stamp) r->patch[r->size++] = v;
    r->seen[v] = r->stamp;
  }
}

// Adds the cells that touch the patch: those of one region, or all if that is negative.
static void add_ring(struct recovery *r, int32_t region) {
  for (int32_t i = 0, end = r->size; i < end; i++)
    for (int32_t k = r->start[r->patch[i]]; k < r->start[r->patch[i] + 1]; k++)
      if (region < 0 || r->mesh->cell_region[r->cells[k]] == region) add_cell(r, r->cells[k]);
}

// The patch gets unit covariance, so that stretched cells fit as well as round ones.
static void choose_coordinates(const struct recovery *r, struct quadratic_fit *fit) {
  double sum[2] = {0, 0}, xx = 0, xy = 0, yy = 0, x[2];
  for (int32_t i = 0; i < r->size; i++) {
    vertex_offset(r->mesh, fit->origin, r->patch[i], x);
    for (int32_t d = 0; d < 2; d++) sum[d] += x[d];
  }
  for (int32_t d = 0; d < 2; d++) fit->centre[d] = sum[d] / r->size;
  for (int32_t i = 0; i < r->size; i++) {
    vertex_offset(r->mesh, fit->origin, r->patch[i], x);
    for (int32_t d = 0; d < 2; d++) x[d] -= fit->centre[d];
    xx += x[0] * x[0] / r->size;
    xy += x[0] * x[1] / r->size;
    yy += x[1] * x[1] / r->size;
  }
  const double across = sqrt(fmax(yy - xy / xx * xy, least_variance * yy));
  fit->whiten[0][0] = 1 / sqrt(xx);
  fit->whiten[1][0] = -xy / xx / across;
  fit->whiten[1][1] = 1 / across;
}

static void monomials(const struct quadratic_fit *fit, const double offset[2],
                      double m[MONOMIALS]) {
  const double dx = offset[0] - fit->centre[0], dy = offset[1] - fit->centre[1];
  m[0] = 1;
  m[1] = fit->whiten[0][0] * dx;
  m[2] = fit->whiten[1][0] * dx + fit->whiten[1][1] * dy;
  m[3] = m[1] * m[1];
  m[4] = m[1] * m[2];
  m[5] = m[2] * m[2];
}

// Least squares by the normal equations. False if the vertices lie on or near a conic.
static bool fit_patch(const struct recovery *r, struct quadratic_fit *fit) {
  double normal[MONOMIALS][MONOMIALS] = {{0}}, m[MONOMIALS], x[2];
  *fit = (struct quadratic_fit){.origin = r->patch[0]};
  choose_coordinates(r, fit);
  for (int32_t i = 0; i < r->size; i++) {
    const double complex value = function_get(r->u, r->patch[i]) - function_get(r->u, fit->origin);
    vertex_offset(r->mesh, fit->origin, r->patch[i], x);
    monomials(fit, x, m);
    for (int32_t a = 0; a < MONOMIALS; a++) {
      fit->coefficients[0][a] += m[a] * creal(value);
      fit->coefficients[1][a] += m[a] * cimag(value);
      for (int32_t b = 0; b < MONOMIALS; b++) normal[a][b] += m[a] * m[b];
    }
  }
  bool regular = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', MONOMIALS, 2, normal[0], MONOMIALS,
                                    fit->coefficients[0], MONOMIALS) == 0;
  for (int32_t a = 0; a < MONOMIALS; a++)
    regular &= normal[a][a] * normal[a][a] > least_pivot * r->size;
  return regular;
}

static bool fit_cell(struct recovery *r, int32_t cell, int32_t region, struct quadratic_fit *fit) {
  r->stamp++;
  r->size = 0;
  add_cell(r, cell);
  for (int32_t ring = 0; ring < MAX_RINGS; ring++) {
    add_ring(r, region);
    if (r->size >= MONOMIALS && fit_patch(r, fit)) return true;
  }
  return false;
}

// Records the fit's excess over `linear` at an offset from its origin.
static void add_node(const struct recovery *r, const struct quadratic_fit *fit, int32_t node,
                     const double offset[2], double complex linear) {
  double m[MONOMIALS];
  monomials(fit, offset, m);
  r->sums[node] += function_get(r->u, fit->origin) - linear;
  for (int32_t a = 0; a < MONOMIALS; a++)
    r->sums[node] += m[a] * (fit->coefficients[0][a] + fit->coefficients[1][a] * I);
  r->counts[node]++;
}

static void add_fit(const struct recovery *r, const struct quadratic_fit *fit, int32_t cell) {
  const m2d_mesh *mesh = r->mesh;
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
    const int32_t v = mesh->cell_vertices[cell][k], edge = mesh->cell_edges[cell][k];
    const int32_t *ends = mesh->edge_vertices[edge];
    double x[2], along[2];
    vertex_offset(mesh, fit->origin, v, x);
    add_node(r, fit, v, x, function_get(r->u, v));
    vertex_offset(mesh, fit->origin, ends[0], x);
    edge_point(mesh, edge, 0.5, along, NULL);
    add_node(r, fit, mesh->vertex_count + edge, (double[]){x[0] + along[0], x[1] + along[1]},
             (function_get(r->u, ends[0]) + function_get(r->u, ends[1])) / 2);
  }
}

static double complex mean_excess(const struct recovery *r, int32_t node) {
  return r->counts[node] ? r->sums[node] / r->counts[node] : 0;
}

// The function of an edge is s^2 - s, which is -1/4 at the midpoint.
static void set_coefficients(const struct recovery *r, struct function *f) {
  const m2d_mesh *mesh = r->mesh;
  for (int32_t v = 0; v < mesh->vertex_count; v++) function_set(f, v, mean_excess(r, v));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t *ends = mesh->edge_vertices[e];
    function_set(f, f->space->first_edge_dof + e,
                 2 * (mean_excess(r, ends[0]) + mean_excess(r, ends[1])) -
                     4 * mean_excess(r, mesh->vertex_count + e));
  }
}

m2d_status recover_difference(const struct function *u, m2d_field **difference) {
  m2d_mesh *mesh = u->space->mesh;
  SCRATCH(scratch, context_of(u));
  AUTO m2d_space *quadratics = NULL;
  struct recovery r = {.u = u, .mesh = mesh};
  struct function *f = NULL;
  TRY(list_cells_by_vertex(&r, &scratch));
  NEW(&scratch, r.patch, mesh->vertex_count);
  NEW(&scratch, r.seen, mesh->vertex_count);
  NEW(&scratch, r.sums, (int64_t)mesh->vertex_count + mesh->edge_count);
  NEW(&scratch, r.counts, (int64_t)mesh->vertex_count + mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct quadratic_fit fit;
    if (fit_cell(&r, c, mesh->cell_region[c], &fit) || fit_cell(&r, c, -1, &fit))
      add_fit(&r, &fit, c);
  }
  TRY(m2d_space_create(mesh, M2D_LAGRANGE, 2, &quadratics));
  TRY(function_create(quadratics, u->imaginary != NULL, &f));
  set_coefficients(&r, f);
  *difference = &f->field;
  return M2D_OK;
}
