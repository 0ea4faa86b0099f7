#include "space/jump.h"

#include "space/data.h"

// A smaller relative difference is rounding, or too slight to matter.
static const double least_jump = 1e-6;
// After so many bisections a continuous field differs by less than that.
enum { BISECTIONS = 32 };

struct probe {
  double xi[2], x[2];
  sample value;
};

static m2d_status take(m2d_field *field, struct points *at, struct probe *probe) {
  points_begin(at, at->mesh, at->map, at->cell);
  points_add(at, probe->xi, 0);
  for (int32_t d = 0; d < 2; d++) probe->x[d] = at->frame[0].x[d];
  return field_sample(field, M2D_VALUE, at, &probe->value);
}

static double difference(const m2d_field *field, const struct probe *a, const struct probe *b) {
  double change = 0, size = 0;
  for (int32_t c = 0; c < field->components; c++) {
    change += cabs(a->value[c] - b->value[c]);
    size += cabs(a->value[c]) + cabs(b->value[c]);
  }
  return change > 0 ? change / size : 0;
}

// Follows the half with the greater change, which only a jump keeps up.
static m2d_status bisect(m2d_field *field, struct points *at, struct probe a, struct probe b,
                         struct jump *jump) {
  for (int32_t k = 0; difference(field, &a, &b) > least_jump; k++) {
    if (k == BISECTIONS) {
      *jump = (struct jump){true, {a.x[0], a.x[1]}};
      break;
    }
    struct probe middle = {.xi = {(a.xi[0] + b.xi[0]) / 2, (a.xi[1] + b.xi[1]) / 2}};
    TRY(take(field, at, &middle));
    *(difference(field, &a, &middle) > difference(field, &middle, &b) ? &b : &a) = middle;
  }
  return M2D_OK;
}

// `edges` holds the value at the midpoint of each edge, as seen from the first of its cells.
static m2d_status search_cell(m2d_field *field, const m2d_mesh *mesh, int32_t cell,
                              struct probe *edges, struct jump *jump) {
  struct cell_map map;
  struct points at;
  struct probe centre, side;
  cell_map_init(&map, mesh, cell);
  points_begin(&at, mesh, &map, cell);
  reference_centre(map.shape, centre.xi);
  TRY(take(field, &at, &centre));
  for (int32_t k = 0; k < map.shape && !jump->found; k++) {
    const int32_t neighbour = cell_neighbour(mesh, cell, k);
    struct probe *edge = &edges[mesh->cell_edges[cell][k]];
    reference_side_point(map.shape, k, 0.5, side.xi);
    TRY(take(field, &at, &side));
    if (neighbour >= 0 && neighbour < cell && difference(field, edge, &side) > least_jump)
      *jump = (struct jump){true, {side.x[0], side.x[1]}};
    else
      TRY(bisect(field, &at, centre, side, jump));
    *edge = side;
  }
  return M2D_OK;
}

m2d_status field_find_jump(m2d_field *field, const m2d_mesh *mesh, struct jump *jump) {
  SCRATCH(scratch, context_of(field));
  struct probe *edges = NULL;
  *jump = (struct jump){0};
  if (field_constant_value(field)) return M2D_OK;
  NEW(&scratch, edges, mesh->edge_count);
  for (int32_t c = 0; c < mesh->cell_count && !jump->found; c++)
    TRY(search_cell(field, mesh, c, edges, jump));
  return M2D_OK;
}
