// A cell is charted by the unit square (s, t); a triangle collapses its side t = 1 to a vertex. All
// sets of points are then rows of constant t, and interpolation works one direction at a time.
#include "field/misfit.h"

#include <float.h>

enum { MAX_NODES = MAX_MISFIT_DEGREE + 1, MAX_CHANNELS = 8 };

// The channels that are interpolated: the position, and the field's real and imaginary parts.
enum { FIRST_VALUE = 2 };

// Points keep this share of the cell from its sides, where data may jump.
static const double least_inset = 1e-9;
// Below this size, relative to its distance from the origin, rounding turns slopes into steps.
static const double least_size = 1e-7;

// Points in one direction, with their weights and the values of the nodes' Lagrange polynomials.
struct axis {
  int32_t count;
  double *at, *weight, (*lagrange)[MAX_NODES];
};

struct chart {
  const struct misfit_request *request;
  struct cell_map map;
  struct points points;
  int32_t nodes, rows, channels; // rows of nodes: one along a side
  bool in_use[MAX_CHANNELS];     // whether a channel is not zero at all nodes
  double node[MAX_NODES];
  double values[MAX_CHANNELS][MAX_NODES][MAX_NODES]; // [channel][t][s]
  double weight;                                     // of the points so far
};

static bool is_side(const struct chart *c) { return c->request->side >= 0; }

static bool is_collapsed(const struct chart *c) {
  return !is_side(c) && c->map.shape == M2D_TRIANGLE;
}

static void begin_row(struct chart *c) {
  points_begin(&c->points, c->request->mesh, &c->map, c->request->cell);
  c->points.side = c->request->side;
  c->points.inside = !is_side(c);
}

static void add_point(struct chart *c, double s, double t) {
  if (is_side(c))
    points_add_on_side(&c->points, s, 0);
  else
    points_add(&c->points, (const double[]){is_collapsed(c) ? s * (1 - t) : s, t}, 0);
}

static m2d_status sample_row(struct chart *c, sample *values) {
  return field_sample(c->request->field, is_side(c) ? M2D_TANGENTIAL : M2D_VALUE, &c->points,
                      values);
}

static double channel_of(const sample value, int32_t channel) {
  return ((const double *)value)[channel - FIRST_VALUE];
}

static m2d_status interpolate(struct chart *c) {
  for (int32_t i = 0; i < c->nodes; i++) c->node[i] = (1 - cos(PI * (i + 0.5) / c->nodes)) / 2;
  for (int32_t j = 0; j < c->rows; j++) {
    sample values[MAX_NODES];
    begin_row(c);
    for (int32_t i = 0; i < c->nodes; i++) add_point(c, c->node[i], c->node[j]);
    TRY(sample_row(c, values));
    for (int32_t k = 0; k < c->channels; k++)
      for (int32_t i = 0; i < c->nodes; i++) {
        c->values[k][j][i] =
            k < FIRST_VALUE ? c->points.frame[i].offset[k] : channel_of(values[i], k);
        c->in_use[k] |= c->values[k][j][i] != 0;
      }
  }
  return M2D_OK;
}

// The barycentric formula.
static void fill_lagrange(const struct chart *c, struct axis *axis) {
  double weights[MAX_NODES];
  for (int32_t i = 0; i < c->nodes; i++)
    weights[i] = (i % 2 ? -1 : 1) * sqrt(c->node[i] * (1 - c->node[i]));
  for (int32_t q = 0; q < axis->count; q++) {
    double sum = 0, *row = axis->lagrange[q];
    for (int32_t i = 0; i < c->nodes; i++) {
      const double distance = axis->at[q] - c->node[i];
      sum += row[i] = weights[i] / (distance != 0 ? distance : DBL_EPSILON * DBL_EPSILON);
    }
    for (int32_t i = 0; i < c->nodes; i++) row[i] /= sum;
  }
}

static m2d_status make_axis(const struct chart *c, double length, struct arena *arena,
                            struct axis *axis) {
  const double spacing = c->request->spacing;
  const double noise = 64 * DBL_EPSILON * hypot(c->map.origin[0], c->map.origin[1]) / length;
  const double inset = fmin(fmax(least_inset, noise), c->node[0]);
  const int32_t n = axis->count = spacing > 0 ? (int32_t)ceil(length / spacing) : c->nodes + 1;
  NEW(arena, axis->at, n);
  NEW(arena, axis->weight, n);
  NEW(arena, axis->lagrange, n);
  for (int32_t q = 0; q < n; q++) {
    const double angle = PI * q / (n - 1.0);
    axis->at[q] = spacing > 0 ? (q + 0.5) / n : fmin(fmax((1 - cos(angle)) / 2, inset), 1 - inset);
    axis->weight[q] = spacing > 0 ? 1 : fmax(sin(angle), 1.0 / n);
  }
  fill_lagrange(c, axis);
  return M2D_OK;
}

static double dot(int32_t n, const double *a, const double *b) {
  double even = 0, odd = 0;
  for (int32_t i = 1; i < n; i += 2) {
    even += a[i - 1] * b[i - 1];
    odd += a[i] * b[i];
  }
  return even + odd + (n % 2 ? a[n - 1] * b[n - 1] : 0);
}

// The polynomial along one row, and the points of the row that are compared next.
struct row {
  double t, weight;
  double values[MAX_CHANNELS][MAX_NODES];
  int32_t count, index[BATCH];
};

// Where the interpolation holds the cell's map exactly, it gives positions far sooner than the map.
static void place_points(struct chart *c, const struct axis *along, const struct row *row) {
  const bool quick = c->request->spacing > 0 && !is_side(c) && c->map.degree < c->nodes;
  const int32_t framed = c->points.count; // frames that are filled, if at another point
  begin_row(c);
  for (int32_t q = 0; q < row->count; q++) {
    const int32_t i = row->index[q];
    if (!quick || q >= framed) {
      add_point(c, along->at[i], row->t);
      continue;
    }
    c->points.xi[q][0] = along->at[i] * (is_collapsed(c) ? 1 - row->t : 1);
    c->points.xi[q][1] = row->t;
    for (int32_t d = 0; d < 2; d++) {
      c->points.frame[q].offset[d] = dot(c->nodes, along->lagrange[i], row->values[d]);
      c->points.frame[q].x[d] = c->map.origin[d] + c->points.frame[q].offset[d];
    }
    c->points.count++;
  }
}

static m2d_status compare(struct chart *c, const struct axis *along, struct row *row,
                          struct misfit *m) {
  sample values[BATCH];
  const int32_t framed = c->points.count;
  place_points(c, along, row);
  TRY(sample_row(c, values));
  for (int32_t q = 0; q < row->count; q++) {
    const double weight = row->weight * along->weight[row->index[q]];
    double deviation = 0, size = 0;
    for (int32_t k = FIRST_VALUE; k < c->channels; k++) {
      const double value = channel_of(values[q], k);
      const double fit =
          c->in_use[k] ? dot(c->nodes, along->lagrange[row->index[q]], row->values[k]) : 0;
      deviation += fabs(value - fit);
      size += fabs(value);
    }
    m->largest = MAX_OF(m->largest, deviation);
    m->size = MAX_OF(m->size, size);
    m->mean += weight * deviation;
    m->mean_square += weight * deviation * deviation;
    m->mean_square_size += weight * size * size;
    c->weight += weight;
  }
  c->points.count = MAX_OF(framed, row->count);
  row->count = 0;
  return M2D_OK;
}

// Vertices are left out, since data may be infinite there. Towards the tip of a triangle, rows of a
// lattice need fewer points.
static m2d_status compare_row(struct chart *c, const struct axis *along, const struct axis *across,
                              int32_t j, struct misfit *m) {
  const bool lattice = c->request->spacing > 0;
  const bool rim = !lattice && (is_side(c) || j == 0 || j == across->count - 1);
  struct row row = {.t = is_side(c) ? 0 : across->at[j]};
  if (rim && j > 0 && is_collapsed(c)) return M2D_OK;
  const double width = is_collapsed(c) ? 1 - row.t : 1;
  const int32_t stride = lattice ? (int32_t)fmin(1 / width, along->count) : 1;
  row.weight = is_side(c) ? 1 : across->weight[j] * width * stride;
  for (int32_t k = 0; k < c->channels; k++) {
    for (int32_t n = 0; c->in_use[k] && n < c->rows; n++)
      for (int32_t i = 0; i < c->nodes; i++)
        row.values[k][i] += (is_side(c) ? 1 : across->lagrange[j][n]) * c->values[k][n][i];
  }
  const int32_t skipped = rim && !is_side(c);
  for (int32_t i = skipped + stride / 2; i < along->count - skipped; i += stride) {
    row.index[row.count++] = i;
    if (row.count == BATCH) TRY(compare(c, along, &row, m));
  }
  return row.count > 0 ? compare(c, along, &row, m) : M2D_OK;
}

// The longest side of the cell that runs along s, or across it.
static double extent_of(const struct chart *c, bool along) {
  const m2d_mesh *mesh = c->request->mesh;
  const int32_t *edges = mesh->cell_edges[c->request->cell];
  if (is_side(c)) return edge_length(mesh, edges[c->request->side]);
  const int32_t other = along ? (is_collapsed(c) ? 0 : 2) : c->map.shape - 1;
  return fmax(edge_length(mesh, edges[!along]), edge_length(mesh, edges[other]));
}

m2d_status field_misfit(const struct misfit_request *r, struct arena *arena, struct misfit *m) {
  struct chart *c = NULL;
  struct axis along, across;
  *m = (struct misfit){0};
  NEW(arena, c, 1);
  c->request = r;
  cell_map_init(&c->map, r->mesh, r->cell);
  if (cell_map_diameter(&c->map) < least_size * hypot(c->map.origin[0], c->map.origin[1]))
    return M2D_OK;
  c->nodes = MIN_OF(r->degree, MAX_MISFIT_DEGREE) + 1;
  c->rows = is_side(c) ? 1 : c->nodes;
  c->channels = FIRST_VALUE + 2 * (is_side(c) ? 1 : r->field->components);
  TRY(interpolate(c));
  TRY(make_axis(c, extent_of(c, true), arena, &along));
  TRY(make_axis(c, extent_of(c, false), arena, &across));
  for (int32_t j = 0; j < (is_side(c) ? 1 : across.count); j++) {
    TRY(compare_row(c, &along, &across, j, m));
    if (r->enough > 0 && m->largest > r->enough * fmax(m->size, r->size)) break;
  }
  m->mean /= c->weight;
  m->mean_square /= c->weight;
  m->mean_square_size /= c->weight;
  return M2D_OK;
}
