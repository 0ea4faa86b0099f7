#include "norm/residual.h"

#include "core/sum.h"
#include "field/data.h"

#include <string.h>

m2d_status indicators_init(struct indicators *indicators, struct arena *arena, m2d_mesh *mesh,
                           bool linear) {
  *indicators = (struct indicators){.mesh = mesh, .linear = linear};
  NEW(arena, indicators->sums, mesh->cell_count);
  return M2D_OK;
}

static double power_of(double x, int32_t n) {
  double product = 1;
  for (int32_t k = 0; k < (n < 0 ? -n : n); k++) product *= x;
  return n < 0 ? 1 / product : product;
}

static double square_of(double complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }

// scale / k^softness on every cell.
static m2d_status list_weights(const m2d_mesh *mesh, const struct residual *r, struct arena *arena,
                               double **weights) {
  const bool constant = !r->stiffness || field_constant_value(r->stiffness);
  NEW(arena, *weights, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    if (c > 0 && constant) {
      (*weights)[c] = (*weights)[0];
      continue;
    }
    sample k = {1};
    if (r->stiffness) TRY(field_at_centre(r->stiffness, mesh, c, k));
    if (r->stiffness && r->stiffness->components == 3) k[0] = (k[0] + k[2]) / 2;
    (*weights)[c] = r->scale / power_of(sqrt(square_of(k[0])), r->softness);
  }
  return M2D_OK;
}

// One residual on its way into the indicators.
struct residual_pass {
  struct residual residual;
  bool linear;
  struct plan plan;
  double *weights;
  const bool *walls;       // for a residual on walls
  const struct rule *rule; // for one across edges
};

static m2d_status begin_pass(const struct indicators *indicators, struct residual r,
                             struct arena *arena, struct residual_pass *pass) {
  *pass = (struct residual_pass){.residual = r, .linear = indicators->linear};
  TRY(list_weights(indicators->mesh, &r, arena, &pass->weights));
  return plan_init(&pass->plan, indicators->mesh, r.degree, r.field->split, false);
}

// Adds to the sum of the sweep's cell the weighted integral of the residual, or of its square.
static m2d_status add_integral(const struct residual_pass *p, struct sweep *sweep, double h,
                               double complex *sums) {
  const struct residual *r = &p->residual;
  const int32_t components = operator_components(r->op, r->field->components);
  sample values[BATCH];
  double complex sum = 0;
  while (sweep_next(sweep)) {
    TRY(field_sample(r->field, r->op, &sweep->at, values));
    for (int32_t q = 0; q < sweep->at.count; q++)
      for (int32_t c = 0; c < components; c++)
        sum += sweep->at.weight[q] * (p->linear ? values[q][c] : square_of(values[q][c]));
  }
  sums[sweep->at.cell] += p->weights[sweep->at.cell] * power_of(h, r->power) * sum;
  return M2D_OK;
}

static m2d_status add_cell(const void *user, int32_t cell, void *sums) {
  const struct residual_pass *p = user;
  struct sweep sweep;
  TRY(sweep_cell(&sweep, &p->plan, cell));
  return add_integral(p, &sweep, cell_map_diameter(&sweep.map), sums);
}

static m2d_status add_walls(const void *user, int32_t cell, void *sums) {
  const struct residual_pass *p = user;
  const m2d_mesh *mesh = p->plan.mesh;
  for (int32_t side = 0; side < cell_shape(mesh, cell); side++) {
    const int32_t edge = mesh->cell_edges[cell][side];
    if (!p->walls[edge]) continue;
    struct sweep sweep;
    TRY(sweep_side(&sweep, &p->plan, cell, side));
    TRY(add_integral(p, &sweep, edge_length(mesh, edge), sums));
  }
  return M2D_OK;
}

static m2d_status add_cellwise(struct indicators *indicators, struct residual r, summand add,
                               const bool *walls) {
  const int32_t count = indicators->mesh->cell_count;
  SCRATCH(scratch, context_of(indicators->mesh));
  struct residual_pass pass;
  double complex *sums = NULL;
  NEW(&scratch, sums, count);
  TRY(begin_pass(indicators, r, &scratch, &pass));
  pass.walls = walls;
  TRY(sum_over(scratch.context, "estimating", count, add, &pass, (size_t)count * sizeof *sums,
               sums));
  for (int32_t c = 0; c < count; c++) indicators->sums[c] += sums[c];
  return M2D_OK;
}

m2d_status add_cell_residual(struct indicators *indicators, struct residual r) {
  return add_cellwise(indicators, r, add_cell, NULL);
}

m2d_status add_wall_residual(struct indicators *indicators, struct residual r, const bool *walls) {
  if (!memchr(walls, true, (size_t)indicators->mesh->edge_count)) return M2D_OK;
  return add_cellwise(indicators, r, add_walls, walls);
}

// A cell samples the points of all its sides in one batch, to share the cost of a call. It adds
// each trace to its edge's jump, times the quadrature weight or, for squares, the root of that.
struct traces {
  const struct residual_pass *pass;
  double complex *jumps; // per edge and point
  struct points at;
  int64_t slots[BATCH];
};

static m2d_status flush(struct traces *t) {
  const m2d_mesh *mesh = t->at.mesh;
  const struct residual_pass *p = t->pass;
  const m2d_operator op = p->residual.op;
  sample v[BATCH];
  if (t->at.count == 0) return M2D_OK;
  t->at.side = -1;
  TRY(field_sample(p->residual.field, M2D_VALUE, &t->at, v));
  for (int32_t q = 0; q < t->at.count; q++) {
    const double *n = t->at.normal[q], weight = p->linear ? t->at.weight[q] : sqrt(t->at.weight[q]);
    double complex trace = v[q][0];
    if (op == M2D_NORMAL)
      trace = v[q][0] * n[0] + v[q][1] * n[1];
    else if (op == M2D_TANGENTIAL)
      trace = v[q][1] * n[0] - v[q][0] * n[1];
    else if (mesh->edge_cells[t->slots[q] / p->rule->count][0] != t->at.cell)
      trace = -trace;
    t->jumps[t->slots[q]] += weight * trace;
  }
  t->at.count = 0;
  return M2D_OK;
}

static m2d_status add_traces(const void *user, int32_t cell, void *jumps) {
  const struct residual_pass *p = user;
  const m2d_mesh *mesh = p->plan.mesh;
  struct cell_map map;
  struct traces t; // too large to clear for each cell
  t.pass = p;
  t.jumps = jumps;
  cell_map_init(&map, mesh, cell);
  points_begin(&t.at, mesh, &map, cell);
  for (int32_t side = 0; side < map.shape; side++) {
    const int64_t edge = mesh->cell_edges[cell][side];
    if (on_boundary(mesh, (int32_t)edge)) continue;
    for (int32_t k = 0; k < p->rule->count; k++) {
      if (t.at.count == BATCH) TRY(flush(&t));
      t.at.side = side;
      t.slots[t.at.count] = edge * p->rule->count + k;
      points_add_on_side(&t.at, p->rule->xi[k][0], p->rule->weight[k]);
    }
  }
  return flush(&t);
}

static void share_jump(struct indicators *indicators, const struct residual_pass *p, int32_t edge,
                       const double complex *jumps) {
  const int32_t *cells = indicators->mesh->edge_cells[edge];
  double complex sum = 0;
  for (int32_t k = 0; k < p->rule->count; k++) sum += p->linear ? jumps[k] : square_of(jumps[k]);
  sum *= MIN_OF(p->weights[cells[0]], p->weights[cells[1]]) *
         power_of(edge_length(indicators->mesh, edge), p->residual.power);
  for (int32_t k = 0; k < 2; k++) indicators->sums[cells[k]] += sum / 2;
}

m2d_status add_jump_residual(struct indicators *indicators, struct residual r) {
  const m2d_mesh *mesh = indicators->mesh;
  SCRATCH(scratch, context_of(mesh));
  struct residual_pass pass;
  double complex *jumps = NULL;
  TRY(begin_pass(indicators, r, &scratch, &pass));
  TRY(rule_on_interval(pass.plan.book, r.degree, &pass.rule));
  const int64_t points = pass.rule->count, count = mesh->edge_count * points;
  NEW(&scratch, jumps, count);
  TRY(sum_over(scratch.context, "estimating", mesh->cell_count, add_traces, &pass,
               (size_t)count * sizeof *jumps, jumps));
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (!on_boundary(mesh, e)) share_jump(indicators, &pass, e, jumps + e * points);
  return M2D_OK;
}

m2d_status indicators_finish(struct indicators *indicators, double *squares, double *total) {
  m2d_context *context = context_of(indicators->mesh);
  const int32_t count = indicators->mesh->cell_count;
  double complex sum = 0;
  for (int32_t c = 0; c < count; c++) {
    const double complex own = indicators->sums[c];
    sum += own;
    if (squares) squares[c] = indicators->linear ? cabs(own) : creal(own);
  }
  *total = sqrt(cabs(sum));
  if (isfinite(*total)) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT, "the error estimate overflows; scale the data down");
}
