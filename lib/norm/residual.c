#include "norm/residual.h"

#include "core/parallel.h"
#include "norm/norm.h"
#include "space/data.h"

m2d_status indicators_init(struct indicators *indicators, struct arena *arena, m2d_mesh *mesh,
                           bool linear) {
  *indicators = (struct indicators){.mesh = mesh, .linear = linear};
  NEW(arena, indicators->sums, mesh->cell_count);
  parallel_share(context_of(mesh), mesh->cell_count, &indicators->first, &indicators->end);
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

static m2d_status report(const struct indicators *indicators, int32_t cell) {
  const int32_t done = cell - indicators->first;
  if (done % 8192 != 0) return M2D_OK;
  return progress(context_of(indicators->mesh), "estimating",
                  (double)done / (indicators->end - indicators->first));
}

// The integral over a sweep of the residual, or of its square.
static m2d_status integrate(struct sweep *sweep, const struct residual *r, bool linear,
                            double complex *sum) {
  const int32_t components = operator_components(r->op, r->field->components);
  sample values[BATCH];
  *sum = 0;
  while (sweep_next(sweep)) {
    TRY(field_sample(r->field, r->op, &sweep->at, values));
    for (int32_t q = 0; q < sweep->at.count; q++)
      for (int32_t c = 0; c < components; c++)
        *sum += sweep->at.weight[q] * (linear ? values[q][c] : square_of(values[q][c]));
  }
  return M2D_OK;
}

m2d_status add_cell_residual(struct indicators *indicators, struct residual r) {
  SCRATCH(scratch, context_of(indicators->mesh));
  struct plan plan;
  struct sweep sweep;
  double *weights = NULL;
  TRY(list_weights(indicators->mesh, &r, &scratch, &weights));
  TRY(plan_init(&plan, indicators->mesh, r.degree, r.field->split, false));
  for (int32_t c = indicators->first; c < indicators->end; c++) {
    double complex sum = 0;
    TRY(report(indicators, c));
    TRY(sweep_cell(&sweep, &plan, c));
    TRY(integrate(&sweep, &r, indicators->linear, &sum));
    indicators->sums[c] += weights[c] * power_of(cell_map_diameter(&sweep.map), r.power) * sum;
  }
  return M2D_OK;
}

m2d_status add_wall_residual(struct indicators *indicators, struct residual r, const bool *walls) {
  m2d_mesh *mesh = indicators->mesh;
  SCRATCH(scratch, context_of(mesh));
  struct plan plan;
  struct sweep sweep;
  double *weights = NULL;
  TRY(plan_init(&plan, mesh, r.degree, r.field->split, false));
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!walls[e]) continue;
    const int32_t c = mesh->edge_cells[e][0];
    if (c < indicators->first || c >= indicators->end) continue;
    double complex sum = 0;
    if (!weights) TRY(list_weights(mesh, &r, &scratch, &weights));
    TRY(sweep_side(&sweep, &plan, c, side_of_edge(mesh, c, e)));
    TRY(integrate(&sweep, &r, indicators->linear, &sum));
    indicators->sums[c] += weights[c] * power_of(edge_length(mesh, e), r.power) * sum;
  }
  return M2D_OK;
}

// Sampling costs most per batch, so a cell takes the points of all its sides together and leaves
// its traces with the edges, each times its quadrature weight or the root of that.
struct traces {
  const struct residual *residual;
  const struct rule *rule;
  bool linear;
  double complex *jumps; // per edge and point
  struct points at;
  int64_t slots[BATCH];
};

static m2d_status flush(struct traces *t) {
  const m2d_mesh *mesh = t->at.mesh;
  const m2d_operator op = t->residual->op;
  sample v[BATCH];
  if (t->at.count == 0) return M2D_OK;
  t->at.side = -1;
  TRY(field_sample(t->residual->field, M2D_VALUE, &t->at, v));
  for (int32_t q = 0; q < t->at.count; q++) {
    const double *n = t->at.normal[q], weight = t->linear ? t->at.weight[q] : sqrt(t->at.weight[q]);
    double complex trace = v[q][0];
    if (op == M2D_NORMAL)
      trace = v[q][0] * n[0] + v[q][1] * n[1];
    else if (op == M2D_TANGENTIAL)
      trace = v[q][1] * n[0] - v[q][0] * n[1];
    else if (mesh->edge_cells[t->slots[q] / t->rule->count][0] != t->at.cell)
      trace = -trace;
    t->jumps[t->slots[q]] += weight * trace;
  }
  t->at.count = 0;
  return M2D_OK;
}

static m2d_status add_traces(struct traces *t, const m2d_mesh *mesh, int32_t cell,
                             struct cell_map *map) {
  cell_map_init(map, mesh, cell);
  points_begin(&t->at, mesh, map, cell);
  for (int32_t side = 0; side < map->shape; side++) {
    const int64_t edge = mesh->cell_edges[cell][side];
    if (on_boundary(mesh, (int32_t)edge)) continue;
    for (int32_t k = 0; k < t->rule->count; k++) {
      if (t->at.count == BATCH) TRY(flush(t));
      t->at.side = side;
      t->slots[t->at.count] = edge * t->rule->count + k;
      points_add_on_side(&t->at, t->rule->xi[k][0], t->rule->weight[k]);
    }
  }
  return flush(t);
}

static void share_jumps(struct indicators *indicators, const struct traces *t,
                        const double *weights, int32_t cell) {
  const m2d_mesh *mesh = indicators->mesh;
  for (int32_t side = 0; side < cell_shape(mesh, cell); side++) {
    const int32_t edge = mesh->cell_edges[cell][side], other = cell_neighbour(mesh, cell, side);
    if (other < 0) continue;
    const double complex *jumps = t->jumps + (int64_t)edge * t->rule->count;
    double complex sum = 0;
    for (int32_t k = 0; k < t->rule->count; k++) sum += t->linear ? jumps[k] : square_of(jumps[k]);
    indicators->sums[cell] += 0.5 * MIN_OF(weights[cell], weights[other]) *
                              power_of(edge_length(mesh, edge), t->residual->power) * sum;
  }
}

m2d_status add_jump_residual(struct indicators *indicators, struct residual r) {
  const m2d_mesh *mesh = indicators->mesh;
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  struct traces traces = {.residual = &r, .linear = indicators->linear};
  struct rule_book *book = NULL;
  struct cell_map map;
  double *weights = NULL;
  TRY(rule_book_open(context, &book));
  TRY(rule_on_interval(book, r.degree, &traces.rule));
  const int64_t count = (int64_t)mesh->edge_count * traces.rule->count;
  NEW(&scratch, traces.jumps, count);
  for (int32_t c = indicators->first; c < indicators->end; c++) {
    TRY(report(indicators, c));
    TRY(add_traces(&traces, mesh, c, &map));
  }
  TRY(parallel_sum(context, 2 * count, (double *)traces.jumps));
  TRY(list_weights(mesh, &r, &scratch, &weights));
  for (int32_t c = indicators->first; c < indicators->end; c++)
    share_jumps(indicators, &traces, weights, c);
  return M2D_OK;
}

m2d_status indicators_finish(struct indicators *indicators, double *squares, double *total) {
  m2d_context *context = context_of(indicators->mesh);
  const int32_t count = indicators->mesh->cell_count;
  double complex sum = 0;
  TRY(parallel_sum(context, 2 * (int64_t)count, (double *)indicators->sums));
  for (int32_t c = 0; c < count; c++) {
    const double complex own = indicators->sums[c];
    sum += own;
    if (squares) squares[c] = indicators->linear ? cabs(own) : creal(own);
  }
  *total = sqrt(cabs(sum));
  if (isfinite(*total)) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT, "the error estimate overflows; scale the data down");
}
