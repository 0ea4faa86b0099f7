// The map from the reference cell: straight between the vertices, plus blended edge bends.
#pragma once

#include "core/polynomial.h"
#include "mesh/mesh.h"

static inline double cross_product(const double a[2], const double b[2]) {
  return a[0] * b[1] - a[1] * b[0];
}

// One cell's map, relative to its first vertex so that tiny cells keep their precision.
struct cell_map {
  m2d_shape shape;
  bool affine;
  int32_t degree; // of the most curved side
  double origin[2], vertices[4][2];
  const struct bend *bends[4]; // NULL if straight
  bool reversed[4];
};

// The map at one point.
struct frame {
  double x[2];
  double offset[2];      // x - origin, without the rounding of x
  double jacobian[2][2]; // d x_i / d xi_j
  double inverse[2][2];  // d xi_i / d x_j
  double determinant;
  double hessian[2][3]; // of x_i: xx, xy, yy in xi
};

extern const double reference_vertices[2][4][2]; // [shape - 3]

void cell_map_init(struct cell_map *map, const m2d_mesh *mesh, int32_t cell);
void cell_map_frame(const struct cell_map *map, const double xi[2], struct frame *frame);
// Finds xi with offset(xi) = offset by Newton's method; false if that does not converge.
bool cell_map_invert(const struct cell_map *map, const double offset[2], double xi[2]);
double cell_map_diameter(const struct cell_map *map);
double cell_map_area(const struct cell_map *map);
double cell_area(const m2d_mesh *mesh, int32_t cell);
// A box (xmin, ymin, xmax, ymax) that holds the cell, a little wide if the cell is curved.
void cell_map_box(const struct cell_map *map, double box[4]);

// x = origin + xi[0] sides[0] + xi[1] sides[1]
struct affine_map {
  double origin[2], sides[2][2];
};

// Whether a cell is affine. `map` then receives its map.
static inline bool cell_affine_map(const m2d_mesh *mesh, int32_t cell, struct affine_map *map) {
  const int32_t *vertices = mesh->cell_vertices[cell];
  const m2d_shape shape = cell_shape(mesh, cell);
  if (mesh->bends || shape != M2D_TRIANGLE) {
    struct cell_map whole;
    cell_map_init(&whole, mesh, cell);
    if (!whole.affine) return false;
  }
  struct affine_map found = {.origin = {mesh->xy[vertices[0]][0], mesh->xy[vertices[0]][1]}};
  vertex_offset(mesh, vertices[0], vertices[1], found.sides[0]);
  vertex_offset(mesh, vertices[0], vertices[shape - 1], found.sides[1]);
  *map = found;
  return true;
}

// The reference point at s in [0,1] along a side, in the cell's direction.
void reference_side_point(m2d_shape shape, int32_t side, double s, double xi[2]);
void reference_centre(m2d_shape shape, double xi[2]);
// How far xi lies outside the reference cell; negative inside.
double reference_distance(m2d_shape shape, const double xi[2]);

// The linear or bilinear function of each vertex.
void vertex_functions(m2d_shape shape, const double xi[2], struct jet hat[4]);
// modes[k], k = 2 to n: L_k along a side in the cell's direction, and zero on the other sides.
void side_functions(m2d_shape shape, const struct jet hat[4], int32_t side, int32_t n,
                    struct jet *modes);

// The point at s of an edge, from its first vertex, and the derivative there. Either may be NULL.
void edge_point(const m2d_mesh *mesh, int32_t edge, double s, double offset[2], double tangent[2]);
// The vector from the first vertex of an edge to the second, and its length.
void edge_chord(const m2d_mesh *mesh, int32_t edge, double chord[2]);
double edge_length(const m2d_mesh *mesh, int32_t edge);

// Curves an edge through `count` < MAX_BEND_DEGREE inner points, given by their parameter s and
// their offset from the edge's first vertex. Modes no larger than `noise` are dropped from the top,
// so a straight edge stays straight.
m2d_status mesh_bend_edge(m2d_mesh *mesh, int32_t edge, int32_t count, const double *s,
                          const double (*offsets)[2], double noise);

// Gives an edge the bend of another, magnified by `scale`; `reverse` if the two run opposite ways.
m2d_status mesh_copy_bend(const struct bend *bend, bool reverse, double scale, m2d_mesh *mesh,
                          int32_t edge);

// Records that an edge lies up to `distance` from its true curve.
void mesh_add_stray(m2d_mesh *mesh, int32_t edge, double distance);

// How far the walls are displaced, as a field with this wave number feels it: in full only if they
// stray over a wavelength or so.
static inline double felt_stray(const m2d_mesh *mesh, double wave) {
  return fmin(mesh->stray.distance, mesh->stray.area * wave);
}

// The rounding error of a computed coordinate, relative to its size.
#define COORDINATE_ROUNDING (8 * DBL_EPSILON)

// The size of rounding errors in the coordinates around an edge.
double edge_noise(const m2d_mesh *mesh, int32_t edge);

// Area, a box around the mesh, and the extreme cell diameters.
struct extent {
  double area, box[4], diameter, smallest_cell, largest_cell;
};
void mesh_extent(const m2d_mesh *mesh, struct extent *extent);
