// The macro spaces hold the gradients of the C1 splines of Powell-Sabin and Hsieh-Clough-Tocher.
// The splines are built here in Bernstein-Bezier form, from random values and slopes.
#include "../support/fixtures.h"
#include "mesh/mesh.h"

enum { CAPACITY = 128 };

// Points are complex numbers.
typedef double complex point;

static struct {
  m2d_mesh *mesh;
  m2d_family family;
  double values[CAPACITY], across[CAPACITY]; // per vertex; the normal slope per edge
  point slopes[CAPACITY];
} spline;

static double dot(point a, point b) { return creal(conj(a) * b); }
static double cross(point a, point b) { return cimag(conj(a) * b); }
static point position(int32_t v) { return spline.mesh->xy[v][0] + I * spline.mesh->xy[v][1]; }
static int32_t vertex(int32_t cell, int32_t k) { return spline.mesh->cell_vertices[cell][k % 3]; }

// The tangent plane at a vertex, this share of the way to x.
static double plane(int32_t v, point x, double share) {
  return spline.values[v] + share * dot(spline.slopes[v], x - position(v));
}

// b[i][j] belongs to the point (i corners[0] + j corners[1] + (degree - i - j) corners[2]) /
// degree.
struct piece {
  point corners[3];
  int degree;
  double b[4][4];
};

static double coordinate(const point c[3], int k, point x) {
  return cross(c[(k + 1) % 3] - x, c[(k + 2) % 3] - x) / cross(c[1] - c[0], c[2] - c[0]);
}

// By de Casteljau's algorithm.
static point piece_gradient(struct piece p, point x) {
  const point *c = p.corners;
  for (int n = p.degree - 1; n >= 1; n--)
    for (int i = 0; i <= n; i++)
      for (int j = 0; i + j <= n; j++)
        p.b[i][j] = coordinate(c, 0, x) * p.b[i + 1][j] + coordinate(c, 1, x) * p.b[i][j + 1] +
                    coordinate(c, 2, x) * p.b[i][j];
  return p.degree * I *
         (p.b[1][0] * (c[2] - c[1]) + p.b[0][1] * (c[0] - c[2]) + p.b[0][0] * (c[1] - c[0])) /
         cross(c[1] - c[0], c[2] - c[0]);
}

static point incentre(int32_t cell) {
  point sum = 0;
  double perimeter = 0;
  for (int k = 0; k < 3; k++) {
    const double opposite = cabs(position(vertex(cell, k + 1)) - position(vertex(cell, k + 2)));
    sum += opposite * position(vertex(cell, k));
    perimeter += opposite;
  }
  return sum / perimeter;
}

static struct piece powell_sabin_piece(int32_t cell, int side, int end) {
  const int32_t v[3] = {vertex(cell, side), vertex(cell, side + 1), vertex(cell, side + 2)};
  const int32_t neighbour = cell_neighbour(spline.mesh, cell, side);
  const point c[3] = {position(v[0]), position(v[1]), position(v[2])}, centre = incentre(cell);
  const point link = neighbour < 0 ? 0 : incentre(neighbour) - centre;
  const double t = neighbour < 0 ? 0.5 : cross(link, centre - c[0]) / cross(link, c[1] - c[0]);
  const point cut = (1 - t) * c[0] + t * c[1];
  struct piece p = {{c[end], cut, centre}, 2, {{0}}};
  p.b[2][0] = spline.values[v[end]];
  p.b[1][1] = plane(v[end], cut, 0.5);
  p.b[1][0] = plane(v[end], centre, 0.5);
  p.b[0][2] = (1 - t) * plane(v[0], cut, 0.5) + t * plane(v[1], cut, 0.5);
  p.b[0][1] = (1 - t) * plane(v[0], centre, 0.5) + t * plane(v[1], centre, 0.5);
  for (int k = 0; k < 3; k++) p.b[0][0] += coordinate(c, k, centre) * plane(v[k], centre, 0.5);
  return p;
}

// The two rows of coefficients next to the side.
static struct piece clough_tocher_rim(int32_t cell, int side) {
  const int32_t u = vertex(cell, side), v = vertex(cell, side + 1);
  const point a = position(u), b = position(v), normal = (u < v ? I : -I) * (b - a) / cabs(b - a);
  struct piece p = {{a, b, (a + b + position(vertex(cell, side + 2))) / 3}, 3, {{0}}};
  p.b[3][0] = spline.values[u];
  p.b[2][1] = plane(u, b, 1.0 / 3);
  p.b[2][0] = plane(u, p.corners[2], 1.0 / 3);
  p.b[0][3] = spline.values[v];
  p.b[1][2] = plane(v, a, 1.0 / 3);
  p.b[0][2] = plane(v, p.corners[2], 1.0 / 3);
  const double without = dot(normal, piece_gradient(p, (a + b) / 2));
  p.b[1][1] = 1;
  p.b[1][1] = (spline.across[spline.mesh->cell_edges[cell][side]] - without) /
              (dot(normal, piece_gradient(p, (a + b) / 2)) - without);
  return p;
}

static struct piece clough_tocher_cubic(int32_t cell, int side) {
  struct piece rims[3];
  double inner[3];
  for (int k = 0; k < 3; k++) rims[k] = clough_tocher_rim(cell, (side + k) % 3);
  for (int k = 0; k < 3; k++)
    inner[k] = (rims[k].b[2][0] + rims[k].b[1][1] + rims[(k + 2) % 3].b[1][1]) / 3;
  rims[0].b[1][0] = inner[0];
  rims[0].b[0][1] = inner[1];
  rims[0].b[0][0] = (inner[0] + inner[1] + inner[2]) / 3;
  return rims[0];
}

static void spline_gradient(double x, double y, double complex *values) {
  double deepest = -HUGE_VAL;
  int32_t cell = -1;
  OK(m2d_mesh_locate(spline.mesh, 1, (double[]){x, y}, &cell, NULL));
  assert_true(cell >= 0);
  for (int k = 0; k < (spline.family == M2D_POWELL_SABIN ? 6 : 3); k++) {
    const struct piece p = spline.family == M2D_POWELL_SABIN
                               ? powell_sabin_piece(cell, k / 2, k % 2)
                               : clough_tocher_cubic(cell, k);
    double depth = HUGE_VAL;
    for (int i = 0; i < 3; i++) depth = fmin(depth, coordinate(p.corners, i, x + I * y));
    if (depth < deepest) continue;
    deepest = depth;
    values[0] = creal(piece_gradient(p, x + I * y));
    values[1] = cimag(piece_gradient(p, x + I * y));
  }
}

static m2d_mesh *irregular_mesh(void) {
  AUTO m2d_mesh *grid = domain("square", 3, M2D_TRIANGLE);
  return moved(grid, (struct motion){.angle = 0.4, .scramble = true, .warp = wobble});
}

// The relative distance of the spline's gradient from its interpolant.
static double interpolation_error(m2d_family family, int order) {
  AUTO m2d_field *gradient = field_of(2, spline_gradient), *interpolant = NULL;
  AUTO m2d_space *space = NULL;
  OK(m2d_space_create(spline.mesh, family, order, &space));
  OK(m2d_space_interpolate(space, gradient, &interpolant));
  return error_of(interpolant, gradient, M2D_NORM_L2) / norm_of(interpolant, M2D_NORM_L2);
}

TEST(macro_spaces_hold_the_gradient_of_a_c1_spline) {
  AUTO m2d_mesh *mesh = irregular_mesh();
  spline.mesh = mesh;
  for (int k = 0; k < CAPACITY; k++) {
    spline.values[k] = random_uniform(-1, 1);
    spline.across[k] = random_uniform(-3, 3);
    spline.slopes[k] = random_uniform(-3, 3);
    spline.slopes[k] += I * random_uniform(-3, 3);
  }
  for (int order = 1; order <= 2; order++) {
    spline.family = order == 1 ? M2D_POWELL_SABIN : M2D_CLOUGH_TOCHER;
    NEAR(interpolation_error(spline.family, order), 0, 1e-11);
    assert_true(interpolation_error(M2D_LAGRANGE_VECTOR, 2) > 1e-2);
  }
}

// The splines have three parameters per vertex, and the cubic ones another per edge.
TEST(their_curl_free_fields_are_as_many_as_those_gradients) {
  AUTO m2d_mesh *mesh = irregular_mesh();
  for (int order = 1; order <= 2; order++) {
    AUTO m2d_space *space = NULL;
    AUTO m2d_form *curl = NULL, *mass = NULL;
    int64_t count = 0;
    OK(m2d_space_create(mesh, order == 1 ? M2D_POWELL_SABIN : M2D_CLOUGH_TOCHER, order, &space));
    OK(m2d_form_create(1, &space, &curl));
    OK(m2d_form_create(1, &space, &mass));
    OK(m2d_form_add(curl, M2D_CELLS, 1, NULL, 0, M2D_CURL, 0, M2D_CURL));
    OK(m2d_form_add(mass, M2D_CELLS, 1, NULL, 0, M2D_VALUE, 0, M2D_VALUE));
    OK(m2d_form_count_below(curl, mass, 1e-6, &count));
    assert_int_equal(count, 3 * mesh->vertex_count + (order - 1) * mesh->edge_count - 1);
  }
}

RUN_TESTS(CASE(macro_spaces_hold_the_gradient_of_a_c1_spline),
          CASE(their_curl_free_fields_are_as_many_as_those_gradients))
