#include "element/sweep.h"

#include "mesh/corner.h"

#include <string.h>

// Ten Gauss points integrate a power of r over (r / 5, r) to 1e-9, and 14 such layers reach 2e-10
// of the cell, near the limit of reference coordinates. Meshes with very many sharp corners, such
// as staircases, get fewer layers to bound the cost.
static const double layer_ratio = 0.2;
enum { GRADED_DEGREE = 19, DEEP_LAYERS = 14, SHALLOW_LAYERS = 3, FEW_CORNERS = 100 };

void points_begin(struct points *points, const m2d_mesh *mesh, const struct cell_map *map,
                  int32_t cell) {
  points->mesh = mesh;
  points->map = map;
  points->cell = cell;
  points->side = -1;
  points->count = points->first = 0;
  points->inside = false;
  points->rule = NULL;
  points->cells = NULL;
}

void points_add(struct points *points, const double xi[2], double weight) {
  const int32_t q = points->count++;
  memcpy(points->xi[q], xi, sizeof points->xi[q]);
  cell_map_frame(points->map, xi, &points->frame[q]);
  points->weight[q] = weight * points->frame[q].determinant;
}

void points_add_on_side(struct points *points, double s, double weight) {
  const m2d_shape shape = points->map->shape;
  const int32_t q = points->count, side = points->side;
  double xi[2], tangent[2];
  reference_side_point(shape, side, points->map->reversed[side] ? 1 - s : s, xi);
  points_add(points, xi, 0);
  const double *a = reference_vertices[shape - 3][side];
  const double *b = reference_vertices[shape - 3][next_side(shape, side)];
  for (int32_t d = 0; d < 2; d++)
    tangent[d] = points->frame[q].jacobian[d][0] * (b[0] - a[0]) +
                 points->frame[q].jacobian[d][1] * (b[1] - a[1]);
  const double length = sqrt(tangent[0] * tangent[0] + tangent[1] * tangent[1]);
  points->s[q] = s;
  points->weight[q] = weight * length;
  points->normal[q][0] = tangent[1] / length;
  points->normal[q][1] = -tangent[0] / length;
}

m2d_status plan_init(struct plan *plan, m2d_mesh *mesh, int32_t degree, enum split_kind split,
                     bool graded) {
  *plan = (struct plan){.mesh = mesh, .degree = degree, .split = split};
  if (graded) {
    TRY(mesh_corner_flags(mesh, &plan->corners));
    int32_t sharp = 0;
    for (int32_t v = 0; v < mesh->vertex_count; v++)
      sharp += (plan->corners[v] & CORNER_SHARP) != 0;
    plan->layers = sharp <= FEW_CORNERS ? DEEP_LAYERS : SHALLOW_LAYERS;
  }
  return rule_book_open(context_of(mesh), &plan->book);
}

m2d_status plan_init_fixed(struct plan *plan, m2d_mesh *mesh, int32_t degree,
                           enum split_kind split) {
  TRY(plan_init(plan, mesh, degree, split, false));
  plan->fixed = true;
  return M2D_OK;
}

// On a cell that is not affine the integrands are rational, so the degree gets a margin. It grows
// with the degree of a curved map: the collapsed rule on a triangle depends on which vertex comes
// first, and only an accurate rule keeps that out of the results.
static int32_t degree_on(const struct plan *plan, const struct cell_map *map) {
  enum { BILINEAR_MARGIN = 4, CURVED_MARGIN = 6, MAX_MARGIN = 16 };
  if (plan->fixed || map->affine) return plan->degree;
  if (map->degree == 1 || plan->lean) return plan->degree + BILINEAR_MARGIN;
  return plan->degree + MIN_OF(CURVED_MARGIN + 2 * map->degree, MAX_MARGIN);
}

// No point may come so near the corner that its coordinates round onto it.
static int32_t layers_at(const struct plan *plan, const struct cell_map *map, int32_t vertex) {
  if (!plan->corners || !plan->corners[vertex]) return 0;
  const double *x = plan->mesh->xy[vertex];
  const double resolution = 1e10; // the coordinates over the innermost layer's size, at most
  const double tiny = 1e-200;     // keeps the quotient finite at the origin
  const double room = resolution * cell_map_diameter(map) / (fabs(x[0]) + fabs(x[1]) + tiny);
  if (room < 1 / layer_ratio) return 0;
  const int32_t wanted = plan->corners[vertex] & CORNER_SHARP ? plan->layers : 1;
  return MIN_OF(wanted, (int32_t)(-log(room) / log(layer_ratio)));
}

static void begin(struct sweep *sweep, const struct plan *plan, int32_t cell) {
  cell_map_init(&sweep->map, plan->mesh, cell);
  points_begin(&sweep->at, plan->mesh, &sweep->map, cell);
  sweep->piece_count = sweep->piece = sweep->next = 0;
}

m2d_status sweep_cell(struct sweep *sweep, const struct plan *plan, int32_t cell) {
  begin(sweep, plan, cell);
  const m2d_shape shape = sweep->map.shape;
  int32_t degree = degree_on(plan, &sweep->map);
  bool graded = false;
  sweep->at.inside = true;
  for (int32_t k = 0; k < shape; k++) {
    const int32_t layers = layers_at(plan, &sweep->map, plan->mesh->cell_vertices[cell][k]);
    sweep->layers[k + k] = sweep->layers[k ? 2 * k - 1 : 2 * shape - 1] = layers;
    graded |= layers > 0;
  }
  const enum split_kind split = shape == M2D_TRIANGLE ? plan->split : SPLIT_NONE;
  if (!graded && split != SPLIT_POWELL_SABIN) {
    TRY(split == SPLIT_NONE ? rule_on_cell(plan->book, shape, degree, &sweep->rule)
                            : rule_on_thirds(plan->book, degree, &sweep->rule));
    sweep->at.rule = sweep->rule;
    return M2D_OK;
  }
  split_cell(plan->split, plan->mesh, cell, &sweep->split);
  sweep->piece_count = 2 * shape;
  if (graded) degree = MAX_OF(shape == M2D_TRIANGLE ? degree + 1 : 2 * degree, GRADED_DEGREE);
  TRY(rule_on_interval(plan->book, degree, &sweep->radial));
  return rule_on_cell(plan->book, M2D_TRIANGLE, degree, &sweep->rule);
}

// The same from both cells of the edge.
static int32_t degree_on_edge(const struct plan *plan, int32_t edge) {
  int32_t degree = 0;
  for (int32_t k = 0; k < 2 && plan->mesh->edge_cells[edge][k] >= 0; k++) {
    struct cell_map map;
    cell_map_init(&map, plan->mesh, plan->mesh->edge_cells[edge][k]);
    degree = MAX_OF(degree, degree_on(plan, &map));
  }
  return degree;
}

m2d_status sweep_side(struct sweep *sweep, const struct plan *plan, int32_t cell, int32_t side) {
  begin(sweep, plan, cell);
  const m2d_mesh *mesh = plan->mesh;
  const int32_t edge = mesh->cell_edges[cell][side];
  int32_t degree = degree_on_edge(plan, edge);
  sweep->at.side = side;
  for (int32_t end = 0; end < 2; end++)
    sweep->layers[end] =
        on_boundary(mesh, edge) ? layers_at(plan, &sweep->map, mesh->edge_vertices[edge][end]) : 0;
  const bool graded = sweep->layers[0] || sweep->layers[1];
  if (graded) degree = MAX_OF(degree, GRADED_DEGREE);
  if (graded || plan->split == SPLIT_POWELL_SABIN) {
    split_cell(plan->split, mesh, cell, &sweep->split);
    sweep->piece_count = 2;
  } else
    TRY(rule_on_side(plan->book, sweep->map.shape, side, sweep->map.reversed[side], degree,
                     &sweep->at.rule));
  TRY(rule_on_interval(plan->book, degree, &sweep->radial));
  sweep->rule = sweep->radial;
  return M2D_OK;
}

// Point `index` of a rule on (0,1) that is graded towards 0. The innermost layer substitutes t^2.
static double graded_point(const struct rule *gauss, int32_t layers, int32_t index,
                           double *weight) {
  const int32_t layer = index / gauss->count, k = index % gauss->count;
  const double t = gauss->xi[k][0];
  *weight = gauss->weight[k];
  if (layers == 0) return t;
  const double outer = pow(layer_ratio, layer);
  *weight *= outer * (layer < layers ? 1 - layer_ratio : 2 * t);
  return outer * (layer < layers ? layer_ratio + (1 - layer_ratio) * t : t * t);
}

static int32_t piece_size(const struct sweep *sweep) {
  const int32_t layers = sweep->piece_count ? sweep->layers[sweep->piece] : 0;
  if (layers == 0) return sweep->rule->count;
  return (layers + 1) * sweep->radial->count * (sweep->at.side < 0 ? sweep->radial->count : 1);
}

static void add_side_point(struct sweep *sweep) {
  double weight = 0;
  const int32_t side = sweep->at.side;
  double s = graded_point(sweep->radial, sweep->layers[sweep->piece], sweep->next, &weight);
  if (sweep->piece_count) {
    const double own = sweep->split.cuts[side], cut = sweep->map.reversed[side] ? 1 - own : own;
    s = sweep->piece ? 1 - s * (1 - cut) : s * cut;
    weight *= sweep->piece ? 1 - cut : cut;
  }
  points_add_on_side(&sweep->at, s, weight);
}

static void add_piece_point(struct sweep *sweep) {
  double c[3][2], u = 0, v = 0, weight = 0, xi[2];

  split_piece(&sweep->split, sweep->map.shape, sweep->piece, c);
  if (sweep->layers[sweep->piece]) { // polar-like coordinates about the first corner
    const struct rule *gauss = sweep->radial;
    const int32_t k = sweep->next % gauss->count;
    const double r =
        graded_point(gauss, sweep->layers[sweep->piece], sweep->next / gauss->count, &weight);
    v = r * gauss->xi[k][0];
    u = r - v;
    weight *= r * gauss->weight[k];
  } else {
    u = sweep->rule->xi[sweep->next][0];
    v = sweep->rule->xi[sweep->next][1];
    weight = sweep->rule->weight[sweep->next];
  }
  const double a[2] = {c[1][0] - c[0][0], c[1][1] - c[0][1]};
  const double b[2] = {c[2][0] - c[0][0], c[2][1] - c[0][1]};
  for (int32_t d = 0; d < 2; d++) xi[d] = c[0][d] + (u * a[d] + v * b[d]);
  points_add(&sweep->at, xi, weight * fabs(a[0] * b[1] - a[1] * b[0]));
}

bool sweep_next(struct sweep *sweep) {
  sweep->at.first += sweep->at.count;
  sweep->at.count = 0;
  while (sweep->at.count < BATCH && sweep->piece < MAX_OF(sweep->piece_count, 1)) {
    if (sweep->at.side >= 0)
      add_side_point(sweep);
    else if (sweep->piece_count)
      add_piece_point(sweep);
    else
      points_add(&sweep->at, sweep->rule->xi[sweep->next], sweep->rule->weight[sweep->next]);
    if (++sweep->next < piece_size(sweep)) continue;
    sweep->piece++;
    sweep->next = 0;
  }
  return sweep->at.count > 0;
}
