// Near a vertex the magnetic field is r^a h(theta), with div (eps grad H / det eps) = 0. A linear
// map makes each cell isotropic, so that h = cos(phase) there and the phase grows by a times the
// mapped angle. Between cells h and its flux are continuous, which scales tan(phase). The phase
// after the whole fan grows with a (Pruefer), so bisection finds the least exponent.
#include "singular/regularity.h"

#include "mesh/corner.h"
#include "problem/conduction.h"
#include "singular/fan.h"
#include "singular/polar.h"

#include <string.h>

static const double smooth_exponent = 6;  // above it, raising the order beats grading the mesh
enum { BISECTIONS = 40 };                 // find an exponent to about 1e-11
static const double trace_noise = 1e-12;  // the rounding in transfer_trace()
static const double same_material = 1e-9; // a smaller relative difference is no interface
static const double source_inset = 1e-6;  // keeps samples of the source off the vertex
static const double same_source = 1e-3;   // a larger relative difference between those is a jump

static double phase_after(const struct fan *fan, double a, double phase) {
  for (int32_t k = 0; k < fan->count; k++) {
    phase += a * fan->sectors[k].angle;
    if (k + 1 == fan->count && !fan->closed) break;
    const double ratio = fan->sectors[k].stiffness / fan->sectors[(k + 1) % fan->count].stiffness;
    const double turns = PI * round(phase / PI);
    phase = turns + atan2(ratio * sin(phase - turns), cos(phase - turns));
  }
  return phase;
}

// The trace of the matrix that carries (h, flux) once around the vertex.
static double transfer_trace(const struct fan *fan, double a) {
  double m[2][2] = {{1, 0}, {0, 1}};
  for (int32_t k = 0; k < fan->count; k++) {
    const double c = cos(a * fan->sectors[k].angle), s = sin(a * fan->sectors[k].angle);
    for (int32_t j = 0; j < 2; j++) {
      const double h = m[0][j], flux = m[1][j];
      m[0][j] = c * h + s * flux / fan->sectors[k].stiffness;
      m[1][j] = c * flux - s * h * fan->sectors[k].stiffness;
    }
  }
  return m[0][0] + m[1][1];
}

// Around an inner vertex h is periodic where the trace returns to 2, after a phase of more than pi
// and at most 2 pi. Between walls the phase must reach that of the second wall.
static bool reaches(const struct fan *fan, double a) {
  const double start = fan->walls[0] == WALL_MAGNETIC ? PI / 2 : 0,
               gain = phase_after(fan, a, start) - start;
  if (!fan->closed) return gain >= (fan->walls[0] == fan->walls[1] ? PI : PI / 2);
  return gain >= 2 * PI || (gain > PI && transfer_trace(fan, a) > 2 + trace_noise);
}

static double least_exponent(const struct fan *fan) {
  if (fan->metal) return metal_exponent(fan, smooth_exponent);
  double low = 0, high = smooth_exponent;
  for (int32_t step = 0; step < BISECTIONS; step++) {
    const double middle = (low + high) / 2;
    *(reaches(fan, middle) ? &high : &low) = middle;
  }
  return high;
}

// `phase` receives that of eps.
static m2d_status look_at_corner(const struct setting *s, int32_t cell, int32_t corner,
                                 double material[4], double complex *phase) {
  struct cell_map map;
  struct points at;
  sample eps, mu;
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  points_add(&at, reference_vertices[map.shape - 3][corner], 0);
  TRY(field_sample(s->medium.eps, M2D_VALUE, &at, &eps));
  TRY(field_sample(s->medium.mu_z, M2D_VALUE, &at, &mu));
  const bool tensor = s->medium.eps->components == 3;
  material[0] = cabs(eps[0]);
  material[1] = tensor ? copysign(1, creal(eps[0])) * creal(eps[1]) : 0;
  material[2] = cabs(eps[tensor ? 2 : 0]);
  material[3] = cabs(mu[0]);
  *phase = eps[0] / material[0];
  return M2D_OK;
}

m2d_status material_at_corner(const struct setting *s, int32_t cell, int32_t corner,
                              double material[4]) {
  return look_at_corner(s, cell, corner, material, &(double complex){0});
}

// The mapped angle is measured in the metric of the inverse of eps.
static m2d_status add_sector(const struct setting *s, int32_t cell, int32_t corner,
                             struct fan *fan) {
  const m2d_mesh *mesh = s->mesh;
  const int32_t before = (corner + cell_shape(mesh, cell) - 1) % cell_shape(mesh, cell);
  double m[4], a[2], b[2];
  double complex phase = 1;
  TRY(look_at_corner(s, cell, corner, m, &phase));
  edge_direction(mesh, mesh->cell_edges[cell][corner], side_reversed(mesh, cell, corner), a);
  edge_direction(mesh, mesh->cell_edges[cell][before], !side_reversed(mesh, cell, before), b);
  const double root = sqrt(m[0] * m[2] - m[1] * m[1]);
  const double dot = m[2] * a[0] * b[0] - m[1] * (a[0] * b[1] + a[1] * b[0]) + m[0] * a[1] * b[1];
  for (int32_t k = 0; k < 4; k++) {
    if (fan->count == 0) fan->first_material[k] = m[k];
    fan->uniform &= fabs(m[k] - fan->first_material[k]) <= same_material * m[k == 1 ? 0 : k];
  }
  fan->sectors[fan->count++] = (struct sector){
      .angle = atan2(root * cross_product(a, b), dot), .stiffness = 1 / root, .phase = conj(phase)};
  fan->uniform &= cabs(conj(phase) - fan->sectors->phase) <= same_material;
  fan->metal |= creal(phase) < 0;
  return M2D_OK;
}

// Notes a jump of the source. Only for where regions meet: a callback may be infinite at a vertex.
static m2d_status compare_source(const struct setting *s, int32_t cell, int32_t corner,
                                 struct fan *fan) {
  struct cell_map map;
  struct points at;
  sample f;
  double xi[2];
  cell_map_init(&map, s->mesh, cell);
  points_begin(&at, s->mesh, &map, cell);
  reference_centre(map.shape, xi);
  for (int32_t d = 0; d < 2; d++)
    xi[d] += (1 - source_inset) * (reference_vertices[map.shape - 3][corner][d] - xi[d]);
  points_add(&at, xi, 0);
  TRY(field_sample(s->source, M2D_VALUE, &at, &f));
  if (fan->count == 0) memcpy(fan->first_source, f, 2 * sizeof *f);
  const double complex *first = fan->first_source;
  fan->source_jumps |=
      cabs(f[0] - first[0]) + cabs(f[1] - first[1]) > same_source * (cabs(f[0]) + cabs(f[1]));
  return M2D_OK;
}

static double impedance_of(const struct setting *s, int32_t edge) {
  const struct surface *surface = s->walls.surface ? s->walls.surface[edge] : NULL;
  return surface ? cabs(surface_impedance(surface, s->conduction.omega)) : 0;
}

// Walks anticlockwise around the vertex from the corner 4 cell + k.
static m2d_status walk_fan(const struct setting *s, int32_t start, bool with_source,
                           struct fan *fan) {
  const m2d_mesh *mesh = s->mesh;
  const int32_t first = mesh->cell_edges[start / 4][start % 4];
  int32_t cell = start / 4, corner = start % 4, edge = -1;
  *fan =
      (struct fan){.sectors = fan->sectors, .closed = !on_boundary(mesh, first), .uniform = true};
  do {
    if (with_source) TRY(compare_source(s, cell, corner, fan));
    TRY(add_sector(s, cell, corner, fan));
    const int32_t before = (corner + cell_shape(mesh, cell) - 1) % cell_shape(mesh, cell);
    edge = mesh->cell_edges[cell][before];
    cell = cell_neighbour(mesh, cell, before);
    if (cell >= 0) corner = side_of_edge(mesh, cell, edge);
  } while (cell >= 0 && edge != first);
  fan->walls[0] = s->walls.kind[first];
  fan->walls[1] = s->walls.kind[edge];
  fan->impedance = fmax(impedance_of(s, first), impedance_of(s, edge));
  fan->wall_jumps = fan->impedance > 0 && s->walls.surface[first] != s->walls.surface[edge];
  fan->curved = edge_degree(mesh, first) > 1 || edge_degree(mesh, edge) > 1;
  return M2D_OK;
}

// On a lossy wall the field is about Z times the perfect one's slope. So it jumps where Z does, and
// by Z^2 at a corner; and E.t meets a logarithm at an interface. Returns an exponent, or 0.
static double wall_exponent(const struct fan *fan, bool corner) {
  const double jump = 0.6;        // between log r outside the skin depth and its root within
  const double felt_above = 1e-3; // with a lower Z, the corner's energy is lost in rounding
  if (fan->walls[0] == fan->walls[1] &&
      (fan->wall_jumps || (corner && fan->impedance > felt_above)))
    return jump;
  return fan->impedance > 0 && !fan->uniform;
}

// A whole exponent is a polynomial. It leaves r^2 log r only at a true corner, and only if the
// walls there are curved, the materials differ, or data drive it.
static struct singularity judge(const struct fan *fan, bool corner, bool forced) {
  const double whole = 1e-5;     // an exponent this near a whole number counts as one
  const double ramp = 3;         // the weight is full from 1 / ramp away from a whole number
  const double log_weight = 0.1; // r^2 log r is nearly a polynomial
  // What arrives at an open boundary goes straight on.
  if (fan->walls[0] == WALL_OPEN || fan->walls[1] == WALL_OPEN)
    return (struct singularity){.exponent = 2};
  const double a = fan->closed && fan->uniform ? 1 : least_exponent(fan);
  const double distance = fabs(a - fmax(round(a), 1));
  // A jump of the source is a line charge, whose field grows like log r where it bends or ends.
  if (fan->source_jumps) return (struct singularity){.exponent = fmin(a, 1), .weight = 1};
  const bool logarithm =
      corner && (!fan->uniform || (!fan->closed && (forced || fan->curved || fan->impedance > 0)));
  struct singularity found = {.exponent = 2, .weight = logarithm ? log_weight : 0};
  if (distance > whole && a < smooth_exponent)
    found = (struct singularity){
        .exponent = a, .weight = pow(fmin(ramp * distance, 1), 2), .metal = fan->metal};
  const double own = wall_exponent(fan, corner);
  return stronger_singularity(found, (struct singularity){own, own > 0 ? log_weight : 0, false});
}

// The corner at which the fan of each vertex starts: on the boundary if it can. -1 where no fan
// needs a look.
static m2d_status find_starts(const struct setting *s, struct arena *arena, int32_t **starts) {
  const m2d_mesh *mesh = s->mesh;
  const bool varied = !medium_is_constant(&s->medium) || s->source->mesh || s->axial_source->mesh;
  NEW(arena, *starts, mesh->vertex_count);
  for (int32_t v = 0; v < mesh->vertex_count; v++) (*starts)[v] = -1;
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; k < cell_shape(mesh, c); k++) {
      int32_t *start = &(*starts)[mesh->cell_vertices[c][k]];
      if (on_boundary(mesh, mesh->cell_edges[c][k]) || (varied && *start < 0)) *start = 4 * c + k;
    }
  return M2D_OK;
}

m2d_status find_singularities(const struct setting *s, const m2d_mesh *mesh, bool forced,
                              struct arena *arena, struct singularity **vertices) {
  SCRATCH(scratch, context_of(s));
  const uint8_t *corners = NULL;
  int32_t *starts = NULL;
  struct fan fan;
  NEW(arena, *vertices, mesh->vertex_count);
  NEW(&scratch, fan.sectors, mesh->cell_count);
  TRY(find_starts(s, &scratch, &starts));
  TRY(mesh_corner_flags(s->mesh, &corners));
  for (int32_t v = 0; v < s->mesh->vertex_count; v++) {
    if (starts[v] < 0) continue;
    TRY(walk_fan(s, starts[v], forced && corners[v] & CORNER_JUNCTION, &fan));
    fan.uniform &= !(forced && s->axial_source->mesh); // it may jump here
    const struct singularity found =
        judge(&fan, corners[v] & (CORNER_BEND | CORNER_JUNCTION), forced);
    struct singularity *worst = &(*vertices)[mesh->cell_vertices[starts[v] / 4][starts[v] % 4]];
    *worst = stronger_singularity(*worst, found);
  }
  return M2D_OK;
}

m2d_status check_metal_corners(const struct setting *s, double needed, double *exponent) {
  SCRATCH(scratch, context_of(s));
  struct singularity *found = NULL;
  const double *x = NULL;
  TRY(find_singularities(s, s->mesh, false, &scratch, &found));
  *exponent = HUGE_VAL;
  for (int32_t v = 0; v < s->mesh->vertex_count; v++) {
    if (!found[v].metal || found[v].exponent >= *exponent) continue;
    *exponent = found[v].exponent;
    x = s->mesh->xy[v];
  }
  if (x && *exponent < needed)
    warn(
        scratch.context,
        "at the corner of a metal at (%g, %g) the field grows like r^%.3f, so %s; round the corner",
        x[0], x[1], *exponent - 1,
        *exponent < CRITICAL_EXPONENT ? "the problem has no solution, and results do not converge"
                                      : "no mesh resolves it");
  return M2D_OK;
}
