// Second differences over a spacing h fall like h^2 where a field is smooth, like h at a kink, and
// not at all at a jump. So the search narrows down on the largest, and watches how it falls.
#include "field/kink.h"

// Each step keeps two of the intervals between the points, a quarter of them all.
enum { POINTS = 9, STEPS = 20 };
// Rounding leaves the differences their meaning for so many steps; the rest only sharpen the place.
enum { TELLING_STEPS = 12 };
// The slope of a kink changes by a share of the field per edge that lies between these.
static const double least_bend = 1e-4, most_bend = 1e4;
// A kink this near a vertex is taken to pass through it.
static const double least_place = 1e-6;

struct stretch {
  double start, spacing;
  double bend; // the largest second difference, over the spacing and the field's size
};

static m2d_status narrow_down(m2d_field *field, struct points *at, struct stretch *s) {
  sample values[POINTS];
  double largest = 0, size = 0;
  int32_t sharpest = POINTS / 2;
  for (int32_t q = 0; q < POINTS; q++) points_add_on_side(at, s->start + q * s->spacing, 0);
  TRY(field_sample(field, M2D_VALUE, at, values));
  for (int32_t q = 1; q + 1 < POINTS; q++) {
    double difference = 0;
    for (int32_t c = 0; c < field->components; c++) {
      difference += cabs(values[q - 1][c] - 2 * values[q][c] + values[q + 1][c]);
      size = fmax(size, cabs(values[q][c]));
    }
    if (difference > largest) sharpest = q;
    largest = fmax(largest, difference);
  }
  *s = (struct stretch){.start = s->start + (sharpest - 1) * s->spacing,
                        .spacing = 2 * s->spacing / (POINTS - 1),
                        .bend = size > 0 ? largest / (size * s->spacing) : 0};
  return M2D_OK;
}

m2d_status field_kink_on_edge(m2d_field *field, const m2d_mesh *mesh, int32_t edge, double *place) {
  const int32_t cell = mesh->edge_cells[edge][0], side = side_of_edge(mesh, cell, edge);
  struct stretch s = {.start = least_place, .spacing = (1 - 2 * least_place) / (POINTS - 1)};
  struct cell_map map;
  struct points at;
  *place = 0;
  cell_map_init(&map, mesh, cell);
  for (int32_t step = 0; step < STEPS; step++) {
    points_begin(&at, mesh, &map, cell);
    at.side = side;
    TRY(narrow_down(field, &at, &s));
    if (step < TELLING_STEPS && !(s.bend > least_bend && s.bend < most_bend)) return M2D_OK;
  }
  if (s.start > 2 * least_place && s.start < 1 - 2 * least_place) *place = s.start;
  return M2D_OK;
}
