#include "mesh/geometry.h"

#include "core/blas.h"
#include "mesh/box_tree.h"

#include <float.h>
#include <lapacke.h>
#include <string.h>

const double reference_vertices[2][4][2] = {{{0, 0}, {1, 0}, {0, 1}, {0, 0}},
                                            {{0, 0}, {1, 0}, {1, 1}, {0, 1}}};

void reference_side_point(m2d_shape shape, int32_t side, double s, double xi[2]) {
  const double *a = reference_vertices[shape - 3][side];
  const double *b = reference_vertices[shape - 3][next_side(shape, side)];
  for (int32_t d = 0; d < 2; d++) xi[d] = a[d] + s * (b[d] - a[d]);
}

void reference_centre(m2d_shape shape, double xi[2]) {
  xi[0] = xi[1] = shape == M2D_TRIANGLE ? 1.0 / 3 : 0.5;
}

double reference_distance(m2d_shape shape, const double xi[2]) {
  const double far = shape == M2D_TRIANGLE ? xi[0] + xi[1] : MAX_OF(xi[0], xi[1]);
  return MAX_OF(far - 1, -MIN_OF(xi[0], xi[1]));
}

void vertex_functions(m2d_shape shape, const double xi[2], struct jet hat[4]) {
  const struct jet x = jet_linear(xi[0], 1, 0), y = jet_linear(xi[1], 0, 1);
  if (shape == M2D_TRIANGLE) {
    hat[0] = jet_linear(1 - xi[0] - xi[1], -1, -1);
    hat[1] = x;
    hat[2] = y;
    hat[3] = jet_linear(0, 0, 0);
    return;
  }
  const struct jet not_x = jet_linear(1 - xi[0], -1, 0), not_y = jet_linear(1 - xi[1], 0, -1);
  hat[0] = jet_multiply(not_x, not_y);
  hat[1] = jet_multiply(x, not_y);
  hat[2] = jet_multiply(x, y);
  hat[3] = jet_multiply(not_x, y);
}

void side_functions(m2d_shape shape, const struct jet hat[4], int32_t side, int32_t n,
                    struct jet *modes) {
  const struct jet a = hat[side], b = hat[next_side(shape, side)];
  const struct jet blend = jet_combine(1, a, 1, b), along = jet_combine(-1, a, 1, b);
  if (shape == M2D_TRIANGLE) {
    lobatto_scaled(n, along, blend, modes);
    return;
  }
  const struct jet opposite = jet_combine(1, hat[(side + 2) % 4], -1, hat[(side + 3) % 4]);
  lobatto_scaled(n, jet_combine(1, along, 1, opposite), jet_linear(1, 0, 0), modes);
  for (int32_t k = 2; k <= n; k++) modes[k] = jet_multiply(modes[k], blend);
}

// Rounded coordinates twist a parallelogram by their own rounding error, which does not count.
static bool is_parallelogram(const struct cell_map *map, bool exact_offsets) {
  const double(*v)[2] = map->vertices;
  const double twist = fabs(v[2][0] - v[1][0] - v[3][0]) + fabs(v[2][1] - v[1][1] - v[3][1]);
  const double size = fabs(v[2][0]) + fabs(v[2][1]);
  const double position = exact_offsets ? 0 : fabs(map->origin[0]) + fabs(map->origin[1]);
  const double rounding = 4 * DBL_EPSILON; // one unit for each vertex
  const double most = 1e-11; // the relative twist that is forgiven, however far the cell lies
  return twist <= rounding * size + MIN_OF(rounding * position, most * size);
}

void cell_map_init(struct cell_map *map, const m2d_mesh *mesh, int32_t cell) {
  const int32_t *vertices = mesh->cell_vertices[cell];
  *map = (struct cell_map){.shape = cell_shape(mesh, cell), .degree = 1};
  memcpy(map->origin, mesh->xy[vertices[0]], sizeof map->origin);
  for (int32_t k = 0; k < map->shape; k++) {
    vertex_offset(mesh, vertices[0], vertices[k], map->vertices[k]);
    map->reversed[k] = vertices[k] > vertices[next_side(map->shape, k)];
    if (!mesh->bends || edge_degree(mesh, mesh->cell_edges[cell][k]) == 1) continue;
    map->bends[k] = &mesh->bends[mesh->cell_edges[cell][k]];
    map->degree = MAX_OF(map->degree, map->bends[k]->degree);
  }
  map->affine = map->degree == 1 &&
                (map->shape == M2D_TRIANGLE || is_parallelogram(map, mesh->residue != NULL));
}

static void position_jets(const struct cell_map *map, const double xi[2], struct jet x[2]) {
  struct jet hat[4], modes[MAX_BEND_DEGREE + 1];
  vertex_functions(map->shape, xi, hat);
  x[0] = x[1] = jet_linear(0, 0, 0);
  for (int32_t k = 0; k < map->shape; k++) {
    for (int32_t d = 0; d < 2; d++) x[d] = jet_combine(1, x[d], map->vertices[k][d], hat[k]);
    const struct bend *bend = map->bends[k];
    if (!bend) continue;
    side_functions(map->shape, hat, k, bend->degree, modes);
    for (int32_t m = 2; m <= bend->degree; m++) {
      const double sign = map->reversed[k] && m % 2 ? -1 : 1;
      for (int32_t d = 0; d < 2; d++)
        x[d] = jet_combine(1, x[d], sign * bend->modes[m - 2][d], modes[m]);
    }
  }
}

void cell_map_frame(const struct cell_map *map, const double xi[2], struct frame *frame) {
  struct jet x[2];
  if (map->affine)
    for (int32_t d = 0; d < 2; d++) {
      const double a = map->vertices[1][d], b = map->vertices[map->shape - 1][d];
      x[d] = jet_linear(a * xi[0] + b * xi[1], a, b);
    }
  else if (map->degree == 1 && map->shape == M2D_QUADRILATERAL)
    for (int32_t d = 0; d < 2; d++) {
      const double a = map->vertices[1][d], b = map->vertices[3][d], far = map->vertices[2][d] - b;
      const double along = (1 - xi[1]) * a + xi[1] * far; // without cancellation in thin cells
      x[d] = jet_linear(xi[0] * along + xi[1] * b, along,
                        (1 - xi[0]) * b + xi[0] * (map->vertices[2][d] - a));
      x[d].xy = far - a;
    }
  else
    position_jets(map, xi, x);
  const double determinant = x[0].x * x[1].y - x[0].y * x[1].x, r = 1 / determinant;
  *frame = (struct frame){
      .x = {map->origin[0] + x[0].v, map->origin[1] + x[1].v},
      .offset = {x[0].v, x[1].v},
      .jacobian = {{x[0].x, x[0].y}, {x[1].x, x[1].y}},
      .inverse = {{r * x[1].y, -r * x[0].y}, {-r * x[1].x, r * x[0].x}},
      .determinant = determinant,
      .hessian = {{x[0].xx, x[0].xy, x[0].yy}, {x[1].xx, x[1].xy, x[1].yy}},
  };
}

// The limits of Newton's method, in reference coordinates.
enum { INVERSION_STEPS = 40 };
static const double LONGEST_STEP = 0.5; // keeps the iterate near the cell, where the map is regular
static const double LAST_STEP = 1e-9;   // the next would be its square, which is below rounding
static const double FAR_OUTSIDE = 2;    // an iterate this far from the cell is given up

bool cell_map_invert(const struct cell_map *map, const double offset[2], double xi[2]) {
  reference_centre(map->shape, xi);
  for (int32_t iteration = 0; iteration < INVERSION_STEPS; iteration++) {
    struct frame frame;
    cell_map_frame(map, xi, &frame);
    const double r[2] = {offset[0] - frame.offset[0], offset[1] - frame.offset[1]};
    const double step[2] = {frame.inverse[0][0] * r[0] + frame.inverse[0][1] * r[1],
                            frame.inverse[1][0] * r[0] + frame.inverse[1][1] * r[1]};
    const double length = fabs(step[0]) + fabs(step[1]);
    const double damping = map->affine || length < LONGEST_STEP ? 1 : LONGEST_STEP / length;
    for (int32_t d = 0; d < 2; d++) xi[d] += damping * step[d];
    if (map->affine || length < LAST_STEP) return true;
    if (!(reference_distance(map->shape, xi) < FAR_OUTSIDE)) return false;
  }
  return false;
}

double cell_map_diameter(const struct cell_map *map) {
  double square = 0;
  for (int32_t a = 1; a < map->shape; a++)
    for (int32_t b = 0; b < a; b++) {
      const double x = map->vertices[a][0] - map->vertices[b][0];
      const double y = map->vertices[a][1] - map->vertices[b][1];
      square = MAX_OF(square, x * x + y * y);
    }
  return sqrt(square);
}

// The area between a bend and its chord, positive to the right of the edge: the integral of
// x cross x' / 2, in which L_k meets only the derivatives of L_(k-1), L_(k+1) and the chord.
static double bend_area(const struct bend *bend, const double chord[2]) {
  double area = 0;
  const double *lower = chord;
  for (int32_t k = 2; k <= bend->degree; k++) {
    const double *mode = bend->modes[k - 2];
    area += (lower[0] * mode[1] - lower[1] * mode[0]) / ((4.0 * k - 2) * (2 * k - 3));
    lower = mode;
  }
  return area;
}

double cell_map_area(const struct cell_map *map) {
  double area = 0;
  for (int32_t k = 0; k < map->shape; k++) {
    const double *a = map->vertices[k], *b = map->vertices[next_side(map->shape, k)];
    area += (a[0] * b[1] - a[1] * b[0]) / 2;
    const double sign = map->reversed[k] ? -1 : 1;
    if (map->bends[k])
      area += sign * bend_area(map->bends[k],
                               (const double[]){sign * (b[0] - a[0]), sign * (b[1] - a[1])});
  }
  return area;
}

void cell_map_box(const struct cell_map *map, double box[4]) {
  for (int32_t d = 0; d < 2; d++) {
    double low = 0, high = 0, margin = 0;
    for (int32_t k = 0; k < map->shape; k++) {
      low = MIN_OF(low, map->vertices[k][d]);
      high = MAX_OF(high, map->vertices[k][d]);
      for (int32_t m = 2; map->bends[k] && m <= map->bends[k]->degree; m++)
        margin += fabs(map->bends[k]->modes[m - 2][d]) / (2 * m - 1); // bounds |L_m|
    }
    box[d] = map->origin[d] + low - margin;
    box[d + 2] = map->origin[d] + high + margin;
  }
}

void edge_chord(const m2d_mesh *mesh, int32_t edge, double chord[2]) {
  vertex_offset(mesh, mesh->edge_vertices[edge][0], mesh->edge_vertices[edge][1], chord);
}

void edge_point(const m2d_mesh *mesh, int32_t edge, double s, double offset[2], double tangent[2]) {
  double chord[2];
  edge_chord(mesh, edge, chord);
  const int32_t degree = edge_degree(mesh, edge);
  struct jet modes[MAX_BEND_DEGREE + 1];
  lobatto_scaled(degree, jet_linear(2 * s - 1, 2, 0), jet_linear(1, 0, 0), modes);
  for (int32_t d = 0; d < 2; d++) {
    struct jet x = jet_linear(s * chord[d], chord[d], 0);
    for (int32_t m = 2; m <= degree; m++)
      x = jet_combine(1, x, mesh->bends[edge].modes[m - 2][d], modes[m]);
    if (offset) offset[d] = x.v;
    if (tangent) tangent[d] = x.x;
  }
}

double cell_area(const m2d_mesh *mesh, int32_t cell) {
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  return cell_map_area(&map);
}

double edge_length(const m2d_mesh *mesh, int32_t edge) {
  double chord[2];
  edge_chord(mesh, edge, chord);
  return sqrt(chord[0] * chord[0] + chord[1] * chord[1]);
}

void mesh_add_stray(m2d_mesh *mesh, int32_t edge, double distance) {
  mesh->stray.distance = fmax(mesh->stray.distance, distance);
  mesh->stray.area += distance * edge_length(mesh, edge);
}

double edge_noise(const m2d_mesh *mesh, int32_t edge) {
  const double *x = mesh->xy[mesh->edge_vertices[edge][0]];
  const double position = mesh->residue ? 0 : fabs(x[0]) + fabs(x[1]);
  return COORDINATE_ROUNDING * (position + edge_length(mesh, edge));
}

m2d_status mesh_bend_edge(m2d_mesh *mesh, int32_t edge, int32_t count, const double *s,
                          const double (*offsets)[2], double noise) {
  double chord[2], matrix[MAX_BEND_DEGREE * MAX_BEND_DEGREE], modes[2 * MAX_BEND_DEGREE];
  lapack_int pivots[MAX_BEND_DEGREE];
  edge_chord(mesh, edge, chord);
  double sag = 0;
  for (int32_t i = 0; i < count; i++) {
    struct jet l[MAX_BEND_DEGREE + 1];
    lobatto_scaled(count + 1, jet_linear(2 * s[i] - 1, 2, 0), jet_linear(1, 0, 0), l);
    for (int32_t m = 0; m < count; m++) matrix[m * count + i] = l[m + 2].v;
    for (int32_t d = 0; d < 2; d++) modes[d * count + i] = offsets[i][d] - s[i] * chord[d];
    sag = MAX_OF(sag, hypot(modes[i], modes[count + i]));
  }
  if (mesh->bends) mesh->bends[edge].degree = 0;
  if (sag <= noise) return M2D_OK;
  blas_serial_begin();
  const lapack_int info =
      LAPACKE_dgesv_work(LAPACK_COL_MAJOR, count, 2, matrix, count, pivots, modes, count);
  blas_serial_end();
  if (info != 0)
    return FAIL(context_of(mesh), M2D_ERROR_MESH, "two nodes of the curved edge %d coincide", edge);
  int32_t kept = count;
  while (kept > 1 && hypot(modes[kept - 1], modes[count + kept - 1]) <= (2 * kept + 1) * noise)
    kept--;
  if (!mesh->bends) NEW(arena_of(mesh), mesh->bends, mesh->edge_count);
  struct bend *bend = &mesh->bends[edge];
  NEW(arena_of(mesh), bend->modes, kept);
  bend->degree = kept + 1;
  for (int32_t m = 0; m < kept; m++)
    for (int32_t d = 0; d < 2; d++) bend->modes[m][d] = modes[d * count + m];
  return M2D_OK;
}

m2d_status mesh_copy_bend(const struct bend *bend, bool reverse, double scale, m2d_mesh *mesh,
                          int32_t edge) {
  if (!mesh->bends) NEW(arena_of(mesh), mesh->bends, mesh->edge_count);
  struct bend *copy = &mesh->bends[edge];
  NEW(arena_of(mesh), copy->modes, bend->degree - 1);
  copy->degree = bend->degree;
  for (int32_t m = 0; m < bend->degree - 1; m++)
    for (int32_t d = 0; d < 2; d++)
      copy->modes[m][d] = (reverse && m % 2 ? -scale : scale) * bend->modes[m][d];
  return M2D_OK;
}

void mesh_extent(const m2d_mesh *mesh, struct extent *extent) {
  enum { CURVE_SAMPLES = 32 }; // points of a curved edge that the box must hold
  *extent = (struct extent){.box = EMPTY_BOX, .smallest_cell = HUGE_VAL};
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct cell_map map;
    cell_map_init(&map, mesh, c);
    const double diameter = cell_map_diameter(&map);
    extent->area += cell_map_area(&map);
    extent->smallest_cell = MIN_OF(extent->smallest_cell, diameter);
    extent->largest_cell = MAX_OF(extent->largest_cell, diameter);
  }
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!on_boundary(mesh, e)) continue;
    const double *a = mesh->xy[mesh->edge_vertices[e][0]], *b = mesh->xy[mesh->edge_vertices[e][1]];
    const int32_t samples = edge_degree(mesh, e) > 1 ? CURVE_SAMPLES : 1;
    box_include(extent->box, b);
    for (int32_t k = 0; k < samples; k++) {
      double offset[2];
      edge_point(mesh, e, (double)k / samples, offset, NULL);
      box_include(extent->box, (const double[]){a[0] + offset[0], a[1] + offset[1]});
    }
  }
  extent->diameter = hypot(extent->box[2] - extent->box[0], extent->box[3] - extent->box[1]);
}
