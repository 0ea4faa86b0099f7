#include "singular/sector_rule.h"

#include "core/sum.h"

#include <float.h>
#include <stdlib.h>

// Gauss rules in the cell's own coordinates serve up to this ratio of its size to its distance.
static const double steepest_cell = 8;
enum { MAX_POLAR_POINTS = 14, MAX_CELL_DEGREE = 64 }; // bound the cost of a wedge and of a cell
// For an error of h^2, rules of degree 1 and 2 serve up to these ratios.
static const double centre_ratio = 0.04, quadratic_ratio = 0.15;
// Rounding: a wedge this narrow is empty, and radii this near are one circle or the innermost one.
static const double no_angle = 1e-14, same_circle = 1e-12, same_innermost = 1e-9;
static const double cancelling = 1e-5; // a ringed integrand needs all digits down to this radius

struct sector_walk {
  const struct corner *corner;
  const struct sector_rule *rule;
  sector_visitor visit;
  const void *user;
  struct plan plan;
  double innermost; // the disc within is left out
  // The current cell.
  void *sums;
  struct corner_view view;
  double nearest, farthest;
  struct sweep sweep;
  struct polar polar[BATCH];
};

// The disc of radius r holds a share of the integral of at most r, and for most terms r^2.
static double digits_at(const struct sector_walk *w, double r) {
  const double share = r / w->corner->radius;
  return w->rule->digits + (w->rule->ringed > 0 && share > cancelling ? 0 : log10(share));
}

// The degree that integrates a power of r, or the cut-off, over a length of `ratio` times its
// scale.
static int32_t degree_for(double digits, double ratio) {
  const double x = 1 + 2 / ratio;
  return (int32_t)ceil(digits / log10(x + sqrt(x * x - 1))) - 1;
}

static double cell_ratio(const struct sector_walk *w) {
  const double width = (w->rule->end - w->rule->start) * w->corner->radius;
  return cell_map_diameter(&w->sweep.map) / fmin(w->nearest, width / 2);
}

static int32_t whole_degree(const struct sector_walk *w) {
  const double ratio = cell_ratio(w);
  if (w->rule->second_order && ratio < quadratic_ratio) return ratio < centre_ratio ? 1 : 2;
  return w->rule->degree + MAX_OF(degree_for(digits_at(w, w->farthest), ratio), 1);
}

// Elements keep a table for each rule, so high degrees come in steps.
static m2d_status sweep_whole(struct sector_walk *w, int32_t cell) {
  const int32_t degree = whole_degree(w);
  const int32_t step = degree > 24 ? 8 : degree > 8 ? 4 : 1;
  w->plan.degree = MIN_OF((degree + step - 1) / step * step, MAX_CELL_DEGREE);
  TRY(sweep_cell(&w->sweep, &w->plan, cell));
  while (sweep_next(&w->sweep)) {
    for (int32_t q = 0; q < w->sweep.at.count; q++)
      polar_at(&w->view, &w->sweep.at.frame[q], &w->polar[q]);
    TRY(w->visit(&w->sweep.at, w->polar, w->user, w->sums));
  }
  return M2D_OK;
}

static m2d_status flush(struct sector_walk *w) {
  if (w->sweep.at.count > 0) TRY(w->visit(&w->sweep.at, w->polar, w->user, w->sums));
  w->sweep.at.count = 0;
  return M2D_OK;
}

static m2d_status add_point(struct sector_walk *w, struct polar point, double weight) {
  struct points *at = &w->sweep.at;
  double offset[2], xi[2];
  for (int32_t d = 0; d < 2; d++) offset[d] = point.r * point.radial[d] - w->view.vertices[0][d];
  if (!cell_map_invert(at->map, offset, xi))
    return FAIL(context_of(at->mesh), M2D_ERROR_MESH,
                "cell %d is too distorted to integrate over; remesh", at->cell);
  w->polar[at->count] = point;
  points_add(at, xi, 0);
  at->weight[at->count - 1] = weight;
  return at->count == BATCH ? flush(w) : M2D_OK;
}

// Narrows `span` to the part of a ray that lies in the cell; `turn` is its angle from the centre.
static bool clip_ray(const struct sector_walk *w, double turn, double span[2], struct polar *ray) {
  const m2d_shape shape = w->sweep.map.shape;
  const double *centre = w->view.centre, length = hypot(centre[0], centre[1]), c = cos(turn),
               s = sin(turn);
  *ray = (struct polar){.theta = w->view.angle + turn};
  ray->radial[0] = (c * centre[0] - s * centre[1]) / length;
  ray->radial[1] = (s * centre[0] + c * centre[1]) / length;
  for (int32_t k = 0; k < shape; k++) {
    const double *a = w->view.vertices[k], *b = w->view.vertices[next_side(shape, k)];
    const double outward = cross_product(ray->radial, (double[]){b[0] - a[0], b[1] - a[1]});
    if (outward > 0) span[1] = fmin(span[1], cross_product(a, b) / outward);
    if (outward < 0) span[0] = fmax(span[0], cross_product(a, b) / outward);
  }
  return span[0] < span[1];
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The angles at which the outline of the cell's part in a ring may have a vertex.
static int32_t list_turns(const struct sector_walk *w, const double ring[2], double turns[20]) {
  const m2d_shape shape = w->sweep.map.shape;
  int32_t count = 0;
  for (int32_t k = 0; k < shape; k++) {
    const double *a = w->view.vertices[k], *b = w->view.vertices[next_side(shape, k)];
    const double t[2] = {b[0] - a[0], b[1] - a[1]}, tt = t[0] * t[0] + t[1] * t[1];
    const double foot = -(a[0] * t[0] + a[1] * t[1]) / tt, height = cross_product(a, b) / sqrt(tt);
    if (a[0] != 0 || a[1] != 0) turns[count++] = angle_between(w->view.centre, a);
    for (int32_t i = 0; i < 4 && height != 0; i++) {
      const double square = ring[i / 2] * ring[i / 2] - height * height;
      const double s = square > 0 ? foot + (i % 2 ? 1 : -1) * sqrt(square / tt) : -1;
      if (s > 0 && s < 1)
        turns[count++] =
            angle_between(w->view.centre, (double[]){a[0] + s * t[0], a[1] + s * t[1]});
    }
  }
  qsort(turns, (size_t)count, sizeof *turns, ascending);
  return count;
}

// Gauss points in theta and in log r, where powers of r are entire functions.
static m2d_status sweep_wedge(struct sector_walk *w, const double ring[2], const double turns[2],
                              const struct rule *gauss) {
  for (int32_t i = 0; i < gauss->count; i++) {
    double span[2] = {ring[0], ring[1]};
    struct polar point;
    if (!clip_ray(w, turns[0] + (turns[1] - turns[0]) * gauss->xi[i][0], span, &point)) continue;
    const double depth = log(span[1] / span[0]),
                 weight = (turns[1] - turns[0]) * gauss->weight[i] * depth;
    for (int32_t j = 0; j < gauss->count; j++) {
      point.r = span[0] * exp(depth * gauss->xi[j][0]);
      TRY(add_point(w, point, weight * gauss->weight[j] * point.r * point.r));
    }
  }
  return M2D_OK;
}

static m2d_status sweep_ring(struct sector_walk *w, const double ring[2]) {
  const int32_t degree = degree_for(digits_at(w, ring[1]), fmin(cell_ratio(w), RING_RATIO - 1));
  const struct rule *gauss = NULL;
  double turns[20];
  const int32_t margin = MIN_OF(w->rule->degree, 4) + 2; // for the polynomial factor and for r dr
  const int32_t total = MIN_OF(MAX_OF(degree, 0) + margin, 2 * MAX_POLAR_POINTS - 1);
  TRY(rule_on_interval(w->plan.book, total, &gauss));
  const int32_t count = list_turns(w, ring, turns);
  for (int32_t k = 0; k + 1 < count; k++)
    if (turns[k + 1] - turns[k] > no_angle) TRY(sweep_wedge(w, ring, turns + k, gauss));
  return M2D_OK;
}

// The next circle inside the one of radius r.
static double circle_within(const struct sector_walk *w, double r) {
  const double radius = w->corner->radius, kink = w->rule->start * radius,
               below = r * (1 - same_circle);
  const double ring = radius * pow(RING_RATIO, floor(log(below / radius) / log(RING_RATIO)));
  return kink < below ? fmax(kink, ring) : ring;
}

static m2d_status sweep_rings(struct sector_walk *w, int32_t cell) {
  points_begin(&w->sweep.at, w->plan.mesh, &w->sweep.map, cell);
  w->sweep.at.inside = true;
  double ring[2] = {fmin(w->farthest, w->rule->end * w->corner->radius), 0};
  while (ring[0] > fmax(w->nearest, w->innermost * (1 + same_innermost))) {
    ring[1] = ring[0];
    ring[0] = circle_within(w, ring[1]);
    TRY(sweep_ring(w, ring));
  }
  return flush(w);
}

// Each thread has a walk of its own.
static m2d_status sweep_member(const void *walks, int32_t i, void *sums) {
  struct sector_walk *w = *(struct sector_walk *const *)walks + m2d_thread_number();
  w->sums = sums;
  const m2d_mesh *mesh = w->plan.mesh;
  const int32_t cell = w->corner->cells[i];
  const double radius = w->corner->radius, kink = w->rule->start * radius,
               end = w->rule->end * radius;
  view_init(&w->view, mesh, w->corner, cell, w->corner->angles[i]);
  w->nearest = HUGE_VAL;
  w->farthest = 0;
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
    const double *v = w->view.vertices[k];
    w->nearest =
        fmin(w->nearest, fmax(edge_distance(mesh, w->corner, mesh->cell_edges[cell][k]), 0));
    w->farthest = fmax(w->farthest, sqrt(v[0] * v[0] + v[1] * v[1]));
  }
  if (w->nearest >= end || w->farthest <= w->innermost) return M2D_OK;
  cell_map_init(&w->sweep.map, mesh, cell);
  const bool cut = w->farthest > end || (w->nearest < kink && w->farthest > kink) ||
                   w->nearest < w->rule->ringed * radius;
  return cut || cell_ratio(w) > steepest_cell ? sweep_rings(w, cell) : sweep_whole(w, cell);
}

// The first ring that holds no digit, or whose points would round onto the corner.
static double innermost_ring(const struct corner *corner, double digits) {
  const double ulps = 64; // keep the points apart from the corner in absolute coordinates
  const double rounding =
      ulps * DBL_EPSILON * (fabs(corner->position[0]) + fabs(corner->position[1]));
  const double share = fmax(pow(10, -digits), rounding / corner->radius);
  return corner->radius * pow(RING_RATIO, ceil(log(share) / log(RING_RATIO)));
}

m2d_status sector_sweep(m2d_mesh *mesh, const struct corner *corner, const struct sector_rule *rule,
                        sector_visitor visit, const void *user, size_t bytes, void *sums) {
  SCRATCH(scratch, context_of(mesh));
  struct sector_walk *walks = NULL;
  NEW(&scratch, walks, scratch.context->threads);
  for (struct sector_walk *w = walks; w < walks + scratch.context->threads; w++) {
    w->corner = corner;
    w->rule = rule;
    w->visit = visit;
    w->user = user;
    w->innermost = innermost_ring(corner, rule->digits);
    TRY(plan_init(&w->plan, mesh, 0, rule->split, false));
  }
  return sum_over(context_of(mesh), "extracting singular coefficients", corner->cell_count,
                  sweep_member, &walks, bytes, sums);
}
