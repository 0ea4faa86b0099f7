#include "form/lane_data.h"

#include "field/data.h"

static void put(const struct lane_data *d, int32_t lane, int32_t q, const double complex *value) {
  for (int32_t c = 0; c < d->components; c++) {
    data_at(d, 0, q)[c][lane] = creal(value[c]);
    data_at(d, 1, q)[c][lane] = cimag(value[c]);
  }
}

static void spread_constant(const struct lane_data *d, const double complex *value) {
  for (int32_t q = 0; q < d->rule->count; q++)
    for (int32_t c = 0; c < d->components; c++) {
      data_at(d, 0, q)[c] = creal(value[c]) + (lane_values){0};
      data_at(d, 1, q)[c] = cimag(value[c]) + (lane_values){0};
    }
}

static m2d_status sample_cell(const struct lane_data *d, int32_t lane) {
  const m2d_mesh *mesh = d->kernel->single.form->mesh;
  const int32_t cell = d->kernel->cells.batch->patches[lane].cell[0];
  struct sweep *sweep = d->kernel->single.sweeps;
  sample values[BATCH];
  cell_map_init(&sweep->map, mesh, cell);
  points_begin(&sweep->at, mesh, &sweep->map, cell);
  sweep->at.inside = true;
  sweep->at.rule = d->rule;
  for (int32_t q = 0; q < d->rule->count; q++) points_add(&sweep->at, d->rule->xi[q], 0);
  TRY(field_sample(d->term->weight, M2D_VALUE, &sweep->at, values));
  for (int32_t q = 0; q < d->rule->count; q++) put(d, lane, q, values[q]);
  return M2D_OK;
}

// The points of several cells, and where their values go.
struct pool {
  int32_t cells[BATCH], lane[BATCH], point[BATCH];
};

static m2d_status drain(const struct lane_data *d, const struct pool *pool, int32_t count,
                        struct points *at) {
  sample values[BATCH];
  points_begin(at, d->kernel->single.form->mesh, NULL, pool->cells[0]);
  at->count = count;
  at->inside = true;
  at->cells = pool->cells;
  const m2d_status status = field_sample(d->term->weight, M2D_VALUE, at, values);
  at->cells = NULL;
  TRY(status);
  for (int32_t i = 0; i < count; i++) put(d, pool->lane[i], pool->point[i], values[i]);
  return M2D_OK;
}

static m2d_status sample_pooled(const struct lane_data *d) {
  const struct lane_cells *cells = &d->kernel->cells;
  struct points *at = &d->kernel->single.sweeps[0].at;
  struct pool pool;
  int32_t count = 0;
  for (int32_t l = 0; l < LANES; l++) {
    const struct affine_map map = cells->maps[l];
    const int32_t points = cells->regular[l] ? d->rule->count : 0,
                  cell = cells->batch->patches[l].cell[0];
    for (int32_t q = 0; q < points; q++) {
      const double *xi = d->rule->xi[q];
      for (int32_t c = 0; c < 2; c++)
        at->frame[count].x[c] = map.origin[c] + (map.sides[0][c] * xi[0] + map.sides[1][c] * xi[1]);
      pool.cells[count] = cell;
      pool.lane[count] = l;
      pool.point[count++] = q;
      if (count < BATCH) continue;
      TRY(drain(d, &pool, count, at));
      count = 0;
    }
  }
  return count > 0 ? drain(d, &pool, count, at) : M2D_OK;
}

static void weigh(struct lane_data *d) {
  const double re = creal(d->term->scale), im = cimag(d->term->scale);
  for (int32_t q = 0; q < d->rule->count; q++) {
    const lane_values area = d->rule->weight[q] * d->kernel->cells.area;
    lane_values *x = data_at(d, 0, q), *y = data_at(d, 1, q);
    for (int32_t c = 0; c < d->components; c++) {
      const lane_values a = area * x[c], b = area * y[c];
      x[c] = re * a - im * b;
      y[c] = re * b + im * a;
      d->nonzero[0] = d->nonzero[0] || any_lane(&x[c]);
      d->nonzero[1] = d->nonzero[1] || any_lane(&y[c]);
    }
  }
}

// Irregular lanes keep the numbers of an earlier batch, until they are weighed.
m2d_status lane_data_sample(struct lane_data *d) {
  static const double complex one = 1;
  const m2d_field *field = d->term->weight;
  const double complex *constant = field ? field_constant_value(field) : &one;
  d->components = field ? field->components : 1;
  if (constant)
    spread_constant(d, constant);
  else if (field_pools_on(field, d->kernel->single.form->mesh))
    TRY(sample_pooled(d));
  else
    for (int32_t l = 0; l < LANES; l++)
      if (d->kernel->cells.regular[l]) TRY(sample_cell(d, l));
  weigh(d);
  return M2D_OK;
}
