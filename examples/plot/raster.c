// Each cell is cut into a lattice of triangles a few pixels wide, over which the field is linear.
// Jumps between cells stay sharp, and a cell that covers no pixel is never evaluated.
#include "raster.h"

#include "output.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIVISIONS = 160, MAX_NODES = (MAX_DIVISIONS + 1) * (MAX_DIVISIONS + 1) };

static const double PIXELS_PER_DIVISION = 5;

// Nodes are evaluated this far into the cell, in divisions, since a corner may be singular.
static const double INSET = 0.02;

struct lattice {
  int32_t cell, divisions, node_count;
  bool triangular;
  double reference[MAX_NODES][2], pixels[MAX_NODES][2], values[4 * MAX_NODES];
};

struct span {
  int32_t first, last;
};

// The pixels of an axis whose centres lie between the corners of a triangle.
static struct span pixels_between(const double *const points[3], int32_t axis, int32_t size) {
  double low = INFINITY, high = -INFINITY;
  for (int32_t k = 0; k < 3; k++) {
    low = fmin(low, points[k][axis]);
    high = fmax(high, points[k][axis]);
  }
  return (struct span){(int32_t)fmax(ceil(low - 0.5), 0),
                       (int32_t)fmin(floor(high - 0.5), size - 1)};
}

static double cross(const double a[2], const double b[2], double x, double y) {
  return (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
}

static void fill_triangle(struct raster *raster, const struct lattice *lattice, int32_t a,
                          int32_t b, int32_t c) {
  const double *p[3] = {lattice->pixels[a], lattice->pixels[b], lattice->pixels[c]};
  const double area = cross(p[0], p[1], p[2][0], p[2][1]);
  if (area == 0) return;
  const struct span columns = pixels_between(p, 0, raster->width);
  const struct span rows = pixels_between(p, 1, raster->height);
  const int32_t width = 2 * raster->components;
  const double *v = lattice->values;
  for (int32_t j = rows.first; j <= rows.last; j++)
    for (int32_t i = columns.first; i <= columns.last; i++) {
      const double wa = cross(p[1], p[2], i + 0.5, j + 0.5) / area;
      const double wb = cross(p[2], p[0], i + 0.5, j + 0.5) / area, wc = 1 - wa - wb;
      if (wa < -1e-9 || wb < -1e-9 || wc < -1e-9) continue;
      const size_t pixel = (size_t)j * raster->width + i;
      raster->cells[pixel] = lattice->cell;
      for (int32_t k = 0; k < width; k++)
        raster_at(raster, pixel)[k] =
            wa * v[a * width + k] + wb * v[b * width + k] + wc * v[c * width + k];
    }
}

static int32_t row_length(const struct lattice *lattice, int32_t row) {
  return lattice->divisions + 1 - (lattice->triangular ? row : 0);
}

static void fill_lattice(struct raster *raster, const struct lattice *lattice) {
  for (int32_t row = 0, first = 0; row < lattice->divisions; first += row_length(lattice, row++)) {
    const int32_t length = row_length(lattice, row);
    for (int32_t i = 0; i + 1 < length; i++) {
      const int32_t node = first + i, above = node + length;
      fill_triangle(raster, lattice, node, node + 1, above);
      if (i + 1 < row_length(lattice, row + 1))
        fill_triangle(raster, lattice, node + 1, above + 1, above);
    }
  }
}

static void place_nodes(struct lattice *lattice, double inset) {
  const double centre = lattice->triangular ? 1.0 / 3 : 0.5, n = lattice->divisions;
  lattice->node_count = 0;
  for (int32_t row = 0; row <= lattice->divisions; row++)
    for (int32_t i = 0; i < row_length(lattice, row); i++) {
      double *node = lattice->reference[lattice->node_count++];
      node[0] = i / n + inset / n * (centre - i / n);
      node[1] = row / n + inset / n * (centre - row / n);
    }
}

// 0 if the cell covers no pixel.
static int32_t count_divisions(const struct view *view, const struct cell_outline *outline) {
  const double *low = outline->low, *high = outline->high;
  const double extent = fmax(high[0] - low[0], high[1] - low[1]);
  const bool between_pixels = round(low[0]) == round(high[0]) || round(low[1]) == round(high[1]);
  if (view_misses(view, outline) || (between_pixels && (!view->curved || extent < 2))) return 0;
  return (int32_t)fmin(ceil(extent / PIXELS_PER_DIVISION), MAX_DIVISIONS);
}

static bool sample_cell(const struct view *view, m2d_field *field, struct lattice *lattice,
                        struct raster *raster) {
  struct cell_outline outline;
  view_outline(view, lattice->cell, &outline);
  lattice->triangular = outline.corner_count == 3;
  lattice->divisions = count_divisions(view, &outline);
  if (!lattice->divisions) return true;
  place_nodes(lattice, 0);
  view_map(view, lattice->cell, lattice->node_count, *lattice->reference, *lattice->pixels);
  place_nodes(lattice, INSET);
  if (field && !plot_check(m2d_field_evaluate_in_cell(field, M2D_VALUE, view->mesh, lattice->cell,
                                                      lattice->node_count, *lattice->reference,
                                                      lattice->values)))
    return false;
  fill_lattice(raster, lattice);
  return true;
}

// Two lattices may cut a curved edge differently and leave single pixels between them.
static void close_seams(struct raster *raster) {
  const size_t width = raster->width;
  int32_t *cells = raster->cells;
  for (size_t p = width; p + width < raster_size(raster); p++) {
    if (cells[p] >= 0 || p % width == 0 || p % width == width - 1) continue;
    const size_t step = cells[p - 1] >= 0 && cells[p + 1] >= 0 ? 1 : width;
    if (cells[p - step] < 0 || cells[p + step] < 0) continue;
    cells[p] = cells[p - step];
    memcpy(raster_at(raster, p), raster_at(raster, p - step),
           2 * sizeof(double) * raster->components);
  }
}

bool raster_sample(const struct view *view, m2d_field *field, struct raster *raster) {
  *raster = (struct raster){.width = view->width, .height = view->height};
  if (field && !plot_check(m2d_field_get_components(field, M2D_VALUE, &raster->components)))
    return false;
  if (raster->components > 2) return plot_fail("only scalar and vector fields can be drawn");
  raster->cells = malloc(raster_size(raster) * sizeof *raster->cells);
  raster->values = calloc(1 + 2 * raster_size(raster) * raster->components, sizeof(double));
  struct lattice *lattice = malloc(sizeof *lattice);
  if (!lattice || !raster->cells || !raster->values) {
    free(lattice);
    return plot_fail("out of memory");
  }
  memset(raster->cells, -1, raster_size(raster) * sizeof *raster->cells);
  bool sampled = true;
  for (lattice->cell = 0; sampled && lattice->cell < view->cell_count; lattice->cell++)
    sampled = sample_cell(view, field, lattice, raster);
  free(lattice);
  if (view->curved) close_seams(raster);
  return sampled;
}

void raster_free(struct raster *raster) {
  free(raster->cells);
  free(raster->values);
}

bool raster_is_real(const struct raster *raster, double peak) {
  for (size_t p = 0; p < raster_size(raster); p++)
    if (fabs(raster_at(raster, p)[1]) > 1e-9 * peak) return false;
  return true;
}

double raster_magnitude(const struct raster *raster, size_t pixel) {
  const double *value = raster_at(raster, pixel);
  double square = 0;
  for (int32_t k = 0; k < 2 * raster->components; k++) square += value[k] * value[k];
  return sqrt(square);
}
